//! What to check and mend in a record before a fit.

use crate::control;
use crate::script::prelude::*;
use crate::study::screen::{self, Method};

pub const TOPIC: Topic = Topic { name: "screening", title: "Before a fit", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("screen(x)", |call| Ok(screen::screen(&call.get("x").frame()?)?.into()))
        .summary("One page on a record's quality: gaps, zeros, repeats, outliers, trend and shift, and what to do.")
        .details(
            "The fields years, gaps, zeros, negatives, repeats and outliers are numbers. trend and shift (a change point) are of the annual means, \
             and are strong only if persistence alone seldom gives the like. flagged names the checks to look into, and table has every finding. \
             A frame is taken site by site.",
        )
        .known_as("data quality, quality control, QC, outliers, check data, screening")
        .on(sorts::RECORD)
        .example(r#"dataset("nile").screen()"#),
    Function::new("extend(x, donors)", extend)
        .summary("A record lengthened, and its gaps filled, from neighbouring gauges by MOVE.1 or MOVE.2.")
        .details(
            "The donors are a series, a frame or an array of series, in any units. Each missing date comes from the best-correlated donor that has it, \
             by a line in logarithms that keeps the variance. Observed values never change. \
             Notes give each donor's overlap and correlation, and the equivalent years of record: how many gauged years would fix the mean as well.",
        )
        .options(&[&[
            Opt::choice("method", &["move1", "move2"], "Takes the line's moments from the overlap, or from the donor's whole span.").default("move1"),
            Opt::flag("report", "Gives a result with the fields series, estimated, gauged_years, equivalent_years, donors and plot.").default("false"),
        ]])
        .known_as("record extension, MOVE.1, donor gauge, index gauge, infill, gap filling, patching")
        .on(&[Sort::Series])
        .gives(Gives::SERIES)
        .example(r#"let d = dataset("delaware"); d["flat_brook"].window("1985", "2024").extend(d["trenton"])"#),
];

fn extend(call: &Call) -> Result<Output> {
    let (site, donors) = (call.get("x").series()?, call.get("donors").columns()?);
    let extension = screen::extend(&site, &donors, call.get("method").choice(&Method::NAMED)?)?;
    if call.get("report").flag()? {
        return Ok(extension.report()?.into());
    }
    extension.in_words().into_iter().for_each(control::note);
    Ok(extension.series.into())
}
