//! Droughts, storage, persistence and flow duration.

use crate::script::prelude::*;
use crate::series::Units;
use crate::study::supply::{self, DroughtOptions, DurationOptions, Level, StorageOptions};

pub const TOPIC: Topic =
    Topic { name: "supply", title: "Droughts and storage", functions: FUNCTIONS };

/// The options that say what a demand or threshold means; `level` reads them.
pub(super) const LEVEL: &[Opt] = &[
    Opt::flag(
        "absolute",
        "Takes the demand or threshold as a flow in the data's units, not as a fraction.",
    )
    .default("false"),
    Opt::flag("seasonal", "Takes the fraction of each season's own mean.").default("false"),
    Opt::other(
        "pattern",
        "array of numbers",
        "Spreads it over the year, by one weight a season; for days, also by one a month.",
    )
    .otherwise("the same all year"),
];

/// The option that `volume` reads.
pub(super) const VOLUME: Opt = Opt::text("volume", "The unit of volumes, such as \"Mm3\". The flows must have units; each step then has its true days.").otherwise("flow times steps");

const FUNCTIONS: &[Function] = &[
    Function::new("droughts(x)", droughts)
        .summary("The runs of flow under a threshold: their number, length, deficit and intensity.")
        .details(
            "Its fields are count, longest, deepest, max_intensity, mean_length, mean_deficit and \
             mean_intensity. A series also has events, a table of every drought; a gap ends one. \
             For an ensemble each field is the mean over the realisations, table has the spread, \
             and values has each realisation's own.",
        )
        .options(&[&[Opt::number("threshold", "A fraction of the record's mean.").default("1"),
            Opt::count("pool", "Runs parted by at most this many steps count as one, whose length includes those steps.").default("0"), VOLUME], LEVEL])
        .known_as("run theory, theory of runs, deficit, dry spell, threshold level")
        .gives(Gives::Fields(&[Sort::Tabled, Sort::Report], "threshold count longest deepest max_intensity mean_length mean_deficit mean_intensity table"))
        .example(r#"dataset("nile").droughts(#{ threshold: 0.9 })"#),
    Function::new("storage(x)", storage)
        .summary("The smallest reservoir that always meets a demand, by sequent peak.")
        .details(
            "The storage is in the unit of the option volume, or else the flow's units times steps. \
             capacity_for() also allows for losses and some failures. A series gives a number, or a table for an array of \
             demands. An ensemble gives the storage-yield-reliability table, in which p95 is the \
             storage that never fails in 95% of the realisations. With one demand its columns are also fields, and overdrawn is the share of realisations that bring less water than that.\n\n\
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
                VOLUME,
            ],
            LEVEL,
        ])
        .known_as("Rippl, sequent peak, mass curve, storage-yield, storage-yield-reliability, SYR, no-fail storage")
        .example(r#"dataset("delaware")["port_jervis"].storage(#{ demand: [0.5, 0.7, 0.9] })"#),
    Function::new("hurst(x)", hurst)
        .summary("Hurst's coefficient K = ln(R / s) / ln(n / 2), a measure of long-term persistence.")
        .details(
            "R is the range of the cumulative departures from the mean. A hundred independent \
             values give about 0.62, and rivers about 0.73. A series gives a number, and an \
             ensemble the spread over its realisations.",
        )
        .options(&[&[Opt::flag("annual", "Takes the means of whole years, so that seasons do not count.")
            .default("true")]])
        .known_as("rescaled range, persistence, Hurst exponent, long memory")
        .example(r#"dataset("nile").hurst()"#),
    Function::new("flow_duration(x)", flow_duration)
        .summary("A table of the flow that is exceeded for each share of the time.")
        .details("An ensemble is pooled, and stands beside its record. plot() draws the whole curve.")
        .options(&[&[Opt::other("exceedance", "number or array", "The shares of the time.")
            .default("[0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99]")]])
        .known_as("FDC, flow duration curve, exceedance, Q95, Q90, Q50, Q10, duration curve")
        .gives(Gives::Fields(&[Sort::Tabled, Sort::Drawn, Sort::Report], "table"))
        .example(r#"dataset("delaware")["trenton"].flow_duration()"#),
];

/// What a demand or a threshold means.
pub(super) fn level(call: &Call) -> Result<Level> {
    let mut level =
        Level { pattern: call.get("pattern").optional(Arg::numbers)?, ..Level::default() };
    call.get("absolute").assign(&mut level.absolute, Arg::flag)?;
    call.get("seasonal").assign(&mut level.seasonal, Arg::flag)?;
    Ok(level)
}

pub(super) fn volume(call: &Call) -> Result<Option<Units>> {
    Ok(call.get("volume").optional(Arg::text)?.map(Units::from))
}

fn droughts(call: &Call) -> Result<Output> {
    let options = DroughtOptions {
        threshold: call.get("threshold").given(Arg::number)?,
        level: level(call)?,
        volume: volume(call)?,
        pool: call.get("pool").count()?,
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
        volume: volume(call)?,
        ..StorageOptions::default()
    };
    call.get("cycles").assign(&mut options.cycles, Arg::count)?;
    Ok(supply::storage(&flows, &options)?.into())
}

fn hurst(call: &Call) -> Result<Output> {
    Ok(supply::hurst(&call.get("x").flows()?, call.get("annual").flag()?)?.into())
}

fn flow_duration(call: &Call) -> Result<Output> {
    let mut options = DurationOptions::default();
    call.get("exceedance").assign(&mut options.exceedances, |given| given.list(Arg::number))?;
    Ok(supply::flow_duration(&call.get("x").flows()?, &options)?.into())
}
