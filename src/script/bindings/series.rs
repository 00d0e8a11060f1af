//! Making series and frames, and taking parts of them.

use super::transforms::{each_column, stepped};
use crate::control;
use crate::error::count;
use crate::report::Value;
use crate::script::argument::UNNAMED;
use crate::script::fields;
use crate::script::prelude::*;
use crate::series::steps::{Columns, Slice};
use crate::series::{Aggregation, Calendar, Frame, Frequency, Layout, Reducer, Series, Units};
use crate::study::ensemble::{Ensemble, Flows};

pub const TOPIC: Topic = Topic { name: "data", title: "Series and frames", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("series(values)", series)
        .summary("A series from an array of numbers, in which () or NaN is a gap.")
        .details(
            "A series is regular: annual, quarterly, monthly, daily, or undated with any period. \
             Its fields are name, values, dates, len, period, frequency, start, end, missing \
             and units. s[0] is its first value, s[-1] its last, and s[\"1990-03\"] the one at that date.\n\n\
             The operators + - * / and ** work between series, frames and numbers. They align by \
             date, and keep the dates that both sides have.",
        )
        .options(&[&[
            Opt::text(
                "start",
                "The first date: \"1990\", \"1990-Q1\", \"1990-01\" or \"1990-01-31\".",
            )
            .otherwise("undated"),
            Opt::count("period", "Seasons in a year.").otherwise("what start implies, else 1"),
            Opt::text("name", "The name of the site or quantity.").default(UNNAMED),
        ]])
        .on(&[Sort::Numbers])
        .gives(Gives::SERIES)
        .example(r#"series([3.1, 4.5, (), 2.8], #{ start: "1990-Q1", name: "flow" })"#),
    Function::new("frame(columns)", |call| Ok(call.get("columns").frame()?.into()))
        .summary("A frame from an array of series, lined up by date and padded with gaps.")
        .details(
            "f[\"name\"] and f[0] are columns, and a for loop visits each. The fields are names, \
             dates, len (the number of dates), period, frequency, start, end, missing and units. \
             Whatever takes a series also takes a frame of one column.",
        )
        .known_as("merge, join, combine, data frame")
        .on(&[Sort::Records])
        .gives(Gives::FRAME)
        .example(
            "let q = dataset(\"nile\")[0];\nframe([q, q.moving_average(11).rename(\"smooth\")])",
        ),
    Function::new("select(x, names)", select)
        .summary("Only these columns of a frame, an ensemble or a table, by name or number, in this order.")
        .on(&[Sort::Frame, Sort::Ensemble, Sort::Table])
        .gives(Gives::Alike)
        .example(r#"dataset("delaware").select(["port_jervis", "trenton"])"#),
    Function::new("names(x)", |call| Ok(names(call)?.into()))
        .summary("The names of the columns of a frame or table.")
        .on(&[Sort::Frame, Sort::Ensemble, Sort::Table])
        .example(r#"dataset("fulda").names()"#),
    Function::new("rename(x, name, new_name?)", rename)
        .summary("A series under a new name, or a frame or ensemble with new names for its columns.")
        .details("For a frame, give an array of all the names, or one old name and its new one.")
        .gives(Gives::Alike)
        .example(r#"dataset("delaware").rename("trenton", "outlet").names"#),
    Function::new("with_units(x, units)", with_units)
        .summary("A series, frame or ensemble that is said to be in these units. No value changes.")
        .details(
            "Any text is a label, and () takes the units away. These are known in their usual \
             spellings: m3/s, l/s, cfs, ML/day and mgd for rates, and m3, ML, GL, Mm3, af, kaf and \
             maf for volumes in a step. x.units gives them back, or () if there are none or a \
             frame's columns differ.",
        )
        .known_as("set units")
        .gives(Gives::Same)
        .example(r#"series([3.1, 4.5]).with_units("cumecs").units"#),
    Function::new("len(x)", |call| field(call, "len"))
        .summary("The number of dates, table rows, realisations, array items or characters.")
        .on(&[Sort::Series, Sort::Frame, Sort::Ensemble, Sort::Table, Sort::Array, Sort::Text, Sort::Map])
        .example(r#"dataset("nile").len()"#),
    Function::new("values(x)", |call| field(call, "values"))
        .summary("The values of a series as an array, with NaN for a gap.")
        .on(&[Sort::Series, Sort::Map])
        .gives(Gives::NUMBERS)
        .example(r#"dataset("city_demand").values()"#),
    Function::new("dates(x)", |call| field(call, "dates"))
        .summary("The dates of a series or frame, as an array of text.")
        .example(r#"dataset("city_demand").dates()"#),
    Function::new("window(x, from, to?)", window)
        .summary("The part of a series, frame or ensemble from one date to another, inclusive.")
        .details(
            "A coarser date covers its whole span, so \"1995\" ends with December. Give () for \
             either date to keep that end. Undated steps are numbered from 1.",
        )
        .known_as("subset, date range, period of record, slice")
        .gives(Gives::Same)
        .example(r#"dataset("gongju").window("1990", "1991-06")"#),
    Function::new("aggregate(x, to, how = \"mean\")", aggregate)
        .summary("A \"monthly\", \"quarterly\" or \"annual\" series, frame or ensemble from a finer one.")
        .details(
            "how is \"mean\", \"sum\", \"min\" or \"max\". An incomplete period is a gap, and is \
             dropped at either end. Where min_coverage lets a sum have gaps, the mean of the rest \
             stands in for each.\n\n\
             In a mean of months or quarters each weighs the same, unless weights is \"days\". That \
             gives the mean of the days, and so keeps the volume of a flow.",
        )
        .options(&[&[
            Opt::count(
                "year_start",
                "The first month of the year. A water year is named for the year it ends in.",
            )
            .default("1"),
            Opt::number("min_coverage", "The share of a period's values that must be present.")
                .default("1"),
            Opt::choice("weights", &["equal", "days"], "What each month or quarter weighs in a mean.")
                .default("equal"),
        ]])
        .known_as("water year, hydrological year, resample, monthly mean, annual mean, annual total, annual maximum, annual minimum, daily to monthly")
        .gives(Gives::Same)
        .example(r#"dataset("fulda").aggregate("annual", "mean", #{ year_start: 10 })"#),
];

fn series(call: &Call) -> Result<Output> {
    let start = call.get("start").optional(Arg::date)?;
    let calendar = Calendar::described(start.as_deref(), call.get("period").optional(Arg::count)?)?;
    Ok(Series::new(&call.get("name").text()?, calendar, call.get("values").numbers()?)?.into())
}

fn field(call: &Call, name: &str) -> Result<Output> {
    fields::field(&call.get("x").dynamic(), name).map(Output)
}

fn names(call: &Call) -> Result<Vec<String>> {
    match call.get("x").value()? {
        Value::Table(table) => Ok(table.names()),
        _ => Ok(call.get("x").flows()?.sites()),
    }
}

fn select(call: &Call) -> Result<Output> {
    let known = names(call)?;
    let name_of = |item: &Arg| match item.is_number() {
        true => (known.get(item.count()?).cloned())
            .ok_or_else(|| item.mismatch(&format!("below {}", known.len()))),
        false => item.text(),
    };
    let chosen = call.get("names").items().iter().map(name_of).collect::<Result<Vec<_>>>()?;
    match call.get("x").value()? {
        Value::Table(table) => Ok(table.select(&chosen)?.into()),
        _ => match call.get("x").flows()? {
            Flows::Record(record) => Ok(record.select(&chosen)?.into()),
            Flows::Ensemble(ensemble) => stepped(call, Columns::named(ensemble.layout(), &chosen)?),
        },
    }
}

fn rename(call: &Call) -> Result<Output> {
    let known = call.get("x").flows()?.sites();
    let names = match call.get("new_name").optional(Arg::text)? {
        None => call.get("name").list(Arg::text)?,
        Some(new) => {
            let (old, mut names) = (call.get("name").text()?, known.clone());
            let place = known.iter().position(|name| *name == old);
            names[place.ok_or_else(|| Error::unknown("column", &old, &known))?] = new;
            names
        }
    };
    if names.len() != known.len() {
        return Err(call.get("name").mismatch(&format!("{} names", known.len())));
    }
    if call.get("x").is::<Ensemble>() {
        return stepped(call, Columns::renamed(names));
    }
    let mut names = names.iter();
    each_column(call, &mut |column| Ok(column.renamed(names.next().map_or("", String::as_str))))
}

fn with_units(call: &Call) -> Result<Output> {
    let units = call.get("units").optional(Arg::text)?.and_then(|text| Units::parse(&text));
    if call.get("x").is::<Ensemble>() {
        return stepped(call, Columns::with_units(call.get("x").ensemble()?.layout(), units));
    }
    each_column(call, &mut |column| Ok(column.with_units(units.clone())))
}

fn window(call: &Call) -> Result<Output> {
    let (from, to) = (call.get("from").optional(Arg::date)?, call.get("to").optional(Arg::date)?);
    let Layout { sites, calendar, steps, .. } = call.get("x").flows()?.layout();
    let (from, to) = (
        from.unwrap_or_else(|| calendar.label(0)),
        to.unwrap_or_else(|| calendar.label(steps - 1)),
    );
    stepped(call, Slice(calendar.window(steps, &from, &to, &sites[0])?))
}

fn aggregate(call: &Call) -> Result<Output> {
    let frequencies = [Frequency::Monthly, Frequency::Quarterly, Frequency::Annual];
    let how = Aggregation {
        to: call.get("to").choice(&frequencies.map(|frequency| (frequency.name(), frequency)))?,
        reducer: call.get("how").choice(&Reducer::NAMED)?,
        year_start: call.get("year_start").month()?,
        min_coverage: call.get("min_coverage").number()?,
        by_days: call.get("weights").text()? == "days",
    };
    let flows = call.get("x").flows()?;
    let coarser = match &flows {
        Flows::Ensemble(ensemble) => ensemble.aggregate(how)?.into(),
        Flows::Record(_) => each_column(call, &mut |series| series.aggregate(how))?,
    };
    if let (Flows::Record(record), false) = (&flows, call.get("min_coverage").is_given()) {
        note_spoilt_periods(record, how)?;
    }
    let from = flows.calendar().frequency;
    let is_uneven = matches!(from, Frequency::Monthly | Frequency::Quarterly) && from != how.to;
    if is_uneven && how.reducer == Reducer::Mean && !call.get("weights").is_given() {
        let step = if from == Frequency::Monthly { "month" } else { "quarter" };
        control::note(format!(
            "each {step} weighs the same in the mean; #{{ weights: \"days\" }} weighs by length"
        ));
    }
    Ok(coarser)
}

/// One missing day makes a gap of its month, which nobody would guess from the result.
fn note_spoilt_periods(record: &Frame, how: Aggregation) -> Result<()> {
    let mut spoilt = 0;
    for series in record.columns() {
        spoilt += series.spoilt_periods(how)?;
    }
    if spoilt > 0 {
        control::note(format!(
            "{} with only some values became gaps; #{{ min_coverage: 0.9 }} allows a few to be missing",
            count(spoilt, how.to.step_name())
        ));
    }
    Ok(())
}
