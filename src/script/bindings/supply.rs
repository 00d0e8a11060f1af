//! Droughts, storage and reservoirs.

use crate::script::prelude::*;
use crate::study::supply::{
    self, DroughtOptions, DurationOptions, Level, ReservoirOptions, StorageOptions,
};

pub const TOPIC: Topic =
    Topic { name: "supply", title: "Droughts and storage", functions: FUNCTIONS };

/// The options that say what a demand or threshold means; `level` reads them.
const LEVEL: &[Opt] = &[
    Opt::flag("absolute", "Takes the level as a flow in the data's units, not as a fraction.")
        .default("false"),
    Opt::flag("seasonal", "Takes the fraction of each season's own mean.").default("false"),
    Opt::other(
        "pattern",
        "array of numbers",
        "Spreads the level over the year, by one weight a season.",
    )
    .otherwise("the same all year"),
];

const FUNCTIONS: &[Function] = &[
    Function::new("droughts(x)", droughts)
        .summary("The runs of flow under a threshold: their number, length, deficit and intensity.")
        .details(
            "Its fields are count, longest, deepest, max_intensity, mean_length, mean_deficit and \
             mean_intensity. A series also has events, a table of every drought; a gap ends one. \
             For an ensemble each field is the mean over the realisations, table has the spread, \
             and values has each realisation's own.",
        )
        .options(&[&[Opt::number("threshold", "A fraction of the record's mean.").default("1")], LEVEL])
        .example(r#"dataset("nile").droughts(#{ threshold: 0.9 })"#),
    Function::new("storage(x)", storage)
        .summary("The smallest reservoir that always meets a demand, by sequent peak.")
        .details(
            "The storage is in the flow's units times steps: for monthly means in m3/s, multiply \
             by 2.63 to get million m3. A series gives a number, or a table for an array of \
             demands. An ensemble gives the storage-yield-reliability table, in which p95 is the \
             storage that never fails in 95% of the realisations.\n\n\
             The mean is that of the record the model was fitted to, even after adjust(), so every \
             model faces the same demand. A model without a record uses the ensemble's own.",
        )
        .options(&[
            &[
                Opt::other("demand", "number or array", "A fraction of the record's mean.")
                    .otherwise("0.7; for an ensemble, 0.3 to 0.9"),
                Opt::other("reliability", "number or array", "The shares of an ensemble's realisations to size for.")
                    .default("[0.5, 0.9, 0.95, 0.99]"),
                Opt::count("cycles", "2 runs the flows twice, so that a last drought goes on into the first; or 1.")
                    .default("2"),
            ],
            LEVEL,
        ])
        .example(r#"dataset("delaware")["port_jervis"].storage(#{ demand: [0.5, 0.7, 0.9] })"#),
    Function::new("reservoir(x)", reservoir)
        .summary("The reliability, resilience and vulnerability of a reservoir of a given size.")
        .details(
            "It releases the demand while it can, and spills when full. reliability is the share \
             of steps without a shortfall, and volumetric_reliability the share of the demand that \
             is met. resilience is one over the mean length of a failure. vulnerability is the mean \
             of each failure's worst shortfall, as a share of the demand. content is the volume \
             in store, as a series or an ensemble. For an ensemble each field is the mean over the \
             realisations, and table has the spread.",
        )
        .options(&[
            &[
                Opt::other("capacity", "number, or one a site", "In the units that storage() gives: flow times steps.")
                    .otherwise("must be given"),
                Opt::number("demand", "A fraction of the record's mean.").default("0.7"),
                Opt::number("initial", "The share that is full at the start.").default("1"),
            ],
            LEVEL,
        ])
        .example(r#"dataset("delaware")["port_jervis"].reservoir(#{ capacity: 400, demand: 0.7 })"#),
    Function::new("hurst(x)", hurst)
        .summary("Hurst's coefficient K = ln(R / s) / ln(n / 2), a measure of long-term persistence.")
        .details(
            "R is the range of the cumulative departures from the mean. A hundred independent \
             values give about 0.62, and rivers about 0.73. A series gives a number, and an \
             ensemble the spread over its realisations.",
        )
        .options(&[&[Opt::flag("annual", "Takes the means of whole years, so that seasons do not count.")
            .default("true")]])
        .example(r#"dataset("nile").hurst()"#),
    Function::new("flow_duration(x)", flow_duration)
        .summary("A table of the flow that is exceeded for each share of the time.")
        .details("An ensemble is pooled, and stands beside its record. plot() draws the whole curve.")
        .options(&[&[Opt::other("exceedance", "number or array", "The shares of the time.")
            .default("[0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99]")]])
        .example(r#"dataset("delaware")["trenton"].flow_duration()"#),
];

/// What a demand or a threshold means.
fn level(call: &Call) -> Result<Level> {
    let mut level =
        Level { pattern: call.get("pattern").optional(Arg::numbers)?, ..Level::default() };
    call.get("absolute").assign(&mut level.absolute, Arg::flag)?;
    call.get("seasonal").assign(&mut level.seasonal, Arg::flag)?;
    Ok(level)
}

fn droughts(call: &Call) -> Result<Output> {
    let options = DroughtOptions {
        threshold: call.get("threshold").given(Arg::number)?,
        level: level(call)?,
    };
    Ok(supply::droughts(&call.get("x").flows()?, &options)?.into())
}

fn storage(call: &Call) -> Result<Output> {
    let (flows, demand) = (call.get("x").flows()?, call.get("demand"));
    let mut options = StorageOptions {
        demands: demand.given(|given| given.list(Arg::number))?,
        as_table: demand.is_array(),
        level: level(call)?,
        reliabilities: call.get("reliability").given(|given| given.list(Arg::number))?,
        ..StorageOptions::default()
    };
    call.get("cycles").assign(&mut options.cycles, Arg::count)?;
    Ok(supply::storage(&flows, &options)?.into())
}

fn reservoir(call: &Call) -> Result<Output> {
    let (flows, capacity) = (call.get("x").flows()?, call.get("capacity"));
    let capacities = match capacity.entries() {
        // The map by site that `storage` gives.
        Ok(entries) => {
            let of_site = |site: &String| match entries.iter().find(|(name, _)| name == site) {
                Some((_, volume)) => volume.number(),
                None => Err(capacity.mismatch(&format!("given for \"{site}\" too"))),
            };
            flows.sites().iter().map(of_site).collect::<Result<_>>()?
        }
        Err(_) if capacity.is_array() => capacity.list(Arg::number)?,
        Err(_) => vec![capacity.number()?],
    };
    let demand = call.get("demand").given(Arg::number)?;
    let mut options =
        ReservoirOptions { demand, level: level(call)?, ..ReservoirOptions::new(capacities) };
    call.get("initial").assign(&mut options.initial, Arg::number)?;
    Ok(supply::reservoir(&flows, &options)?.into())
}

fn hurst(call: &Call) -> Result<Output> {
    Ok(supply::hurst(&call.get("x").flows()?, call.get("annual").flag()?)?.into())
}

fn flow_duration(call: &Call) -> Result<Output> {
    let mut options = DurationOptions::default();
    call.get("exceedance").assign(&mut options.exceedances, |given| given.list(Arg::number))?;
    Ok(supply::flow_duration(&call.get("x").flows()?, &options)?.into())
}
