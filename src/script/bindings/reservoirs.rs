//! Reservoirs: how one performs, what it yields, and how large it must be.

use super::models::BY_SEASON;
use super::supply::{LEVEL, VOLUME, level, volume};
use crate::script::prelude::*;
use crate::study::ensemble::Flows;
use crate::study::supply::{self, Area, Counted, Design, ReservoirOptions, Target};

pub const TOPIC: Topic =
    Topic { name: "reservoirs", title: "Reservoirs and yield", functions: FUNCTIONS };

const CAPACITY: Opt = Opt::other(
    "capacity",
    "number, or one a site",
    "A volume, with the dead storage. It must be given.",
);

/// What `design` reads.
const DESIGN: &[Opt] = &[
    VOLUME,
    Opt::number("initial", "The share that is full at the start.").default("1"),
    Opt::number("dead", "The volume under which nothing can be let out.").default("0"),
    Opt::other(
        "min_release",
        BY_SEASON,
        "A flow in the data's units, which goes down the river before the demand is served.",
    )
    .default("0"),
    Opt::other("evaporation", BY_SEASON, "In mm a step, net of rain: mm a day for daily flows, even where it is given by month. It needs area and volume.")
        .otherwise("none"),
    Opt::other(
        "area",
        "a number, or pairs",
        "The water surface in km2, or pairs of content and km2 that are joined by lines.",
    )
    .otherwise("none"),
    Opt::other(
        "restrictions",
        "pairs",
        "Share full and share supplied under it, as [[0.5, 0.9], [0.25, 0.75]].",
    )
    .otherwise("none"),
    Opt::count("year_start", "The month in which the years of the annual figures begin.")
        .default("1"),
];

/// What `target` reads.
const TARGET: &[Opt] = &[
    Opt::number("reliability", "The share without a shortfall.").default("1"),
    Opt::choice(
        "by",
        &["step", "year", "run"],
        "What that is a share of: steps, whole years, or whole realisations.",
    )
    .default("year"),
];

const FUNCTIONS: &[Function] = &[
    Function::new("reservoir(x)", reservoir)
        .summary("How a reservoir of a given size performs, and what it holds, supplies and lets out.")
        .details(
            "Each step it gains the inflow, loses evaporation, lets out min_release, supplies the demand as far as restrictions allow, and spills the rest. \
             reliability, annual_reliability and run_reliability are the shares of steps, whole years and whole realisations without a shortfall, and restricted \
             that of years with a restriction. volumetric_reliability is the share of the full demand that is met, resilience one over the mean length of a \
             failure, and vulnerability the mean of each failure's worst shortfall. For an ensemble each is the mean over the realisations, and table has the spread.\n\n\
             content, supplied and outflow are series or ensembles, so one reservoir's outflow can feed the next. Larger networks belong in a tool such as Pywr.",
        )
        .options(&[&[CAPACITY, Opt::number("demand", "A fraction of the record's mean.").default("0.7")], LEVEL, DESIGN])
        .known_as("reliability, resilience, vulnerability, behaviour analysis, behavior analysis, water balance, dam, spill, hedging, operating rule, environmental flow, evaporation, dead storage")
        .gives(Gives::Fields(&[Sort::Tabled, Sort::Report], "capacity demand reliability annual_reliability run_reliability volumetric_reliability resilience vulnerability failures longest_failure restricted content supplied outflow table"))
        .example(r#"dataset("delaware")["flat_brook"].reservoir(#{ volume: "Mm3", capacity: 30, demand: 2.2, absolute: true, evaporation: 60, area: 3.5 })"#),
    Function::new("firm_yield(x)", firm_yield)
        .summary("The largest demand that a reservoir meets with a given reliability, in the flow's units.")
        .details("The reservoir is that of reservoir(). An ensemble's realisations are pooled. With a pattern, the yield is the mean over the seasons. absolute changes nothing.")
        .options(&[&[CAPACITY], TARGET, LEVEL, DESIGN])
        .known_as("yield, safe yield, deployable output, draft")
        .example(r#"dataset("delaware")["flat_brook"].firm_yield(#{ volume: "Mm3", capacity: 30, reliability: 0.95 })"#),
    Function::new("capacity_for(x)", capacity_for)
        .summary("The smallest reservoir that meets a demand with a given reliability.")
        .details("The reservoir is that of reservoir(). An ensemble's realisations are pooled. Unlike storage(), it runs the flows once.")
        .options(&[&[Opt::number("demand", "A fraction of the record's mean. It must be given.")], TARGET, LEVEL, DESIGN])
        .known_as("reservoir size, reservoir sizing, reservoir capacity, capacity, design storage")
        .example(r#"dataset("delaware")["flat_brook"].capacity_for(#{ volume: "Mm3", demand: 0.7, reliability: 0.95 })"#),
];

fn pair(arg: &Arg) -> Result<(f64, f64)> {
    match arg.items()[..] {
        [ref first, ref second] => Ok((first.number()?, second.number()?)),
        _ => Err(arg.mismatch("an array of pairs, such as [[0.5, 0.9], [0.25, 0.75]]")),
    }
}

fn design(call: &Call) -> Result<Design> {
    let area = |area: &Arg| {
        if area.is_array() {
            area.list(pair).map(Area::Curve)
        } else {
            area.number().map(Area::Fixed)
        }
    };
    let mut design = Design {
        volume: volume(call)?,
        evaporation: call.get("evaporation").optional(Arg::numbers)?,
        area: call.get("area").optional(area)?,
        ..Design::default()
    };
    call.get("initial").assign(&mut design.initial, Arg::number)?;
    call.get("dead").assign(&mut design.dead, Arg::number)?;
    call.get("min_release").assign(&mut design.min_release, Arg::numbers)?;
    call.get("restrictions").assign(&mut design.restrictions, |pairs| pairs.list(pair))?;
    call.get("year_start").assign(&mut design.year_start, Arg::month)?;
    Ok(design)
}

fn capacities(call: &Call, flows: &Flows) -> Result<Vec<f64>> {
    let capacity = call.get("capacity");
    match capacity.entries() {
        // The map by site that `storage` and `capacity_for` give.
        Ok(entries) => {
            let of_site = |site: &String| match entries.iter().find(|(name, _)| name == site) {
                Some((_, volume)) => volume.number(),
                None => Err(capacity.mismatch(&format!("given for \"{site}\" too"))),
            };
            flows.sites().iter().map(of_site).collect()
        }
        Err(_) if capacity.is_array() => capacity.list(Arg::number),
        Err(_) => Ok(vec![capacity.number()?]),
    }
}

fn target(call: &Call) -> Result<Target> {
    let by = call.get("by").choice(&[
        ("step", Counted::Steps),
        ("year", Counted::Years),
        ("run", Counted::Runs),
    ])?;
    Ok(Target { reliability: call.get("reliability").number()?, by })
}

fn reservoir(call: &Call) -> Result<Output> {
    let (flows, demand) = (call.get("x").flows()?, call.get("demand").given(Arg::number)?);
    let options = ReservoirOptions {
        capacities: capacities(call, &flows)?,
        demand,
        level: level(call)?,
        design: design(call)?,
    };
    Ok(supply::reservoir(&flows, &options)?.into())
}

fn firm_yield(call: &Call) -> Result<Output> {
    let flows = call.get("x").flows()?;
    Ok(flows
        .by_site(supply::firm_yield(
            &flows,
            &capacities(call, &flows)?,
            &level(call)?,
            &design(call)?,
            target(call)?,
        )?)
        .into())
}

fn capacity_for(call: &Call) -> Result<Output> {
    let (flows, demand) = (call.get("x").flows()?, call.get("demand").number()?);
    let found = supply::capacity_for(&flows, demand, &level(call)?, &design(call)?, target(call)?)?;
    Ok(flows.by_site(found).into())
}
