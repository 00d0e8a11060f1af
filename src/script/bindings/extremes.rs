//! Floods, low flows and the drought index.

use std::sync::Arc;

use crate::report::Value;
use crate::script::prelude::*;
use crate::series::Frame;
use crate::stats::extremes::{Distribution, l_moments};
use crate::study::ensemble::Flows;
use crate::study::extremes::{self, Frequency, FrequencyOptions, Tail};

pub const TOPIC: Topic = Topic {
    name: "extremes",
    title: "Floods, low flows and the drought index",
    functions: FUNCTIONS,
};

const DISTRIBUTION: Opt = Opt::choice(
    "distribution",
    &["gev", "gumbel", "glo", "pearson3", "lp3", "lognormal", "weibull"],
    "What is fitted to a record.",
);
const YEAR_START: Opt =
    Opt::count("year_start", "The month in which the years begin; 10 gives water years.");
const MIN_COVERAGE: Opt =
    Opt::number("min_coverage", "The share of a year's means that must exist for it to count.")
        .default("0.9");

const FUNCTIONS: &[Function] = &[
    Function::new("frequency(x)", frequency)
        .summary("Flood or low-flow frequency: the level of each return period, with limits and a plot.")
        .details(
            "It fits each year's highest or lowest mean of span steps; a mean belongs to the year in which it ends. \
             Years without flow enter as a probability of zero. The fields are n, coef, zero_share, table (period, level, lower, upper), \
             extremes (the record's years), worst (how rare the record's worst is) and plot. A frame is taken site by site.\n\n\
             An ensemble's years are pooled and ranked, with no distribution. With a span of several years, \
             that tells how rare the worst recorded drought was.",
        )
        .options(&[&[
            DISTRIBUTION.default("gev"),
            Opt::choice("tail", &["high", "low"], "Floods or low flows.").default("high"),
            Opt::count("span", "The steps that are averaged: days of a daily record, months of a monthly one.").default("1"),
            YEAR_START.default("1"),
            MIN_COVERAGE,
            Opt::other("periods", "number or array", "The return periods of the table, in years.")
                .otherwise("2 to 100; for a large ensemble, to 1000"),
            Opt::number("confidence", "The probability that the limits hold the true level.").default("0.9"),
            Opt::count("seed", "The bootstrap's seed.").default("1"),
        ]])
        .known_as("flood, peak, flood frequency, return period, design flood, 100-year flood, GEV, Gumbel, log-Pearson, LP3, Bulletin 17, extreme value, annual maximum series, AMAX, peak flow, AEP, recurrence interval")
        .gives(Gives::Fields(&[Sort::Frequencies, Sort::Tabled, Sort::Drawn, Sort::Report], "distribution n coef zero_share table"))
        .example(r#"dataset("delaware_daily")["flat_brook"].frequency(#{ year_start: 10 })"#),
    Function::new("return_level(f, years)", |call| {
        let years = call.get("years");
        Ok(analysis(call)?.return_levels(&years.list(Arg::number)?, is_several(&years)?)?.into())
    })
    .summary("The flood or low flow with a return period of so many years, from frequency().")
    .details("An array of years gives an array, and several sites give a map.")
    .known_as("Q100, T-year flood")
    .on(&[Sort::Frequencies])
    .example(r#"dataset("nile").frequency().return_level(100)"#),
    Function::new("return_period(f, value)", |call| {
        let value = call.get("value");
        Ok(analysis(call)?.return_periods(&value.list(Arg::number)?, is_several(&value)?)?.into())
    })
    .summary("The return period of a flood or low flow in years, from frequency().")
    .details(
        "It is one over the chance that a year reaches the value: a recurrence interval. \
         Beyond a fitted bound, or beyond all an ensemble's years, it is infinite, with a warning.",
    )
    .known_as("recurrence interval, ARI")
    .on(&[Sort::Frequencies])
    .example(r#"dataset("nile").frequency(#{ tail: "low" }).return_period(600)"#),
    Function::new("low_flow(x, span = 7, years = 10)", low_flow)
        .summary("7Q10 and its like: the lowest mean of span steps, with a return period of so many years.")
        .details(
            "On daily flows, 7Q2 is low_flow(x, 7, 2) and 30Q5 is low_flow(x, 30, 5). An ensemble gives the level of its pooled years, \
             and several sites give a map. frequency() with tail: \"low\" and these options adds the limits and a plot.",
        )
        .options(&[&[DISTRIBUTION.default("lp3"), YEAR_START.otherwise("4; without dates, 1"), MIN_COVERAGE]])
        .known_as("7Q10, 7Q2, 30Q5, 1Q10, MAM7, minimum flow, design low flow")
        .gives(Gives::Figure)
        .example(r#"dataset("delaware_daily")["flat_brook"].low_flow(7, 10)"#),
    Function::new("l_moments(x)", |call| {
        let sites = call.get("x").frame()?;
        let each = sites.columns().iter().map(|site| l_moments(site.values()).map(Vec::from));
        Ok(Value::by_name(&sites.names(), each.collect::<Result<Vec<_>>>()?).into())
    })
    .summary("The unbiased L-moments [l1, l2, t3, t4]: mean, L-scale, L-skewness and L-kurtosis.")
    .details("Gaps are left out. A frame gives a map by column.")
    .known_as("L-skewness, L-CV, probability weighted moments, PWM")
    .on(&[Sort::Series, Sort::Frame, Sort::Numbers])
    .example(r#"dataset("nile").l_moments()"#),
    Function::new("ssi(x, months)", ssi)
        .summary("The standardised streamflow index of drought, over so many months; on rain, the SPI.")
        .details(
            "Each sum of months gets the normal score of a gamma distribution, with a mass at zero, that is fitted to its calendar month. \
             Under -1 is a moderate drought, and under -2 an extreme one; no score lies beyond 8 either way. \
             Daily flows are first taken to monthly means. An ensemble is scored by its record's distributions.",
        )
        .options(&[&[Opt::other("baseline", "series or frame", "The record whose distributions are used, such as a reference period.")
            .otherwise("the record itself")]])
        .known_as("SPI, drought index, SRI, SDI, standardised precipitation index, standardised runoff index")
        .gives(Gives::Same)
        .example(r#"dataset("delaware")["trenton"].ssi(12).droughts(#{ threshold: -1, absolute: true, pool: 2 })"#),
];

/// The options that `frequency` and `low_flow` share, and the month if one was given.
fn shared_options(call: &Call) -> Result<(FrequencyOptions, Option<u32>)> {
    let mut options = FrequencyOptions {
        distribution: call.get("distribution").given(|name| name.choice(&Distribution::NAMED))?,
        span: call.get("span").count()?,
        ..FrequencyOptions::default()
    };
    call.get("min_coverage").assign(&mut options.min_coverage, Arg::number)?;
    Ok((options, call.get("year_start").given(Arg::month)?))
}

fn frequency(call: &Call) -> Result<Output> {
    let (mut options, year_start) = shared_options(call)?;
    options.year_start = year_start.unwrap_or(options.year_start);
    options.periods = call.get("periods").given(|given| given.list(Arg::number))?;
    call.get("tail").assign(&mut options.tail, |name| name.choice(&Tail::NAMED))?;
    call.get("confidence").assign(&mut options.confidence, Arg::number)?;
    call.get("seed").assign(&mut options.seed, |seed| Ok(seed.count()? as u64))?;
    Ok(extremes::frequency(&call.get("x").flows()?, &options)?.into())
}

fn low_flow(call: &Call) -> Result<Output> {
    let ((options, year_start), years) = (shared_options(call)?, call.get("years").number()?);
    Ok(extremes::low_flow(&call.get("x").flows()?, years, year_start, options)?.into())
}

/// What the result `f` of `frequency` stands for.
fn analysis(call: &Call) -> Result<Arc<Frequency>> {
    let f = call.get("f");
    let found = match f.value()? {
        Value::Report(report) => report.stands_for.clone().and_then(|it| it.downcast().ok()),
        _ => None,
    };
    found.ok_or_else(|| {
        f.mismatch("the result of frequency()")
            .with_help(format!("as in x.frequency().{}(100)", call.name()))
    })
}

/// Whether an argument is an array. Otherwise it must be a number.
fn is_several(numbers: &Arg) -> Result<bool> {
    if numbers.is_array() { Ok(true) } else { numbers.number().map(|_| false) }
}

fn ssi(call: &Call) -> Result<Output> {
    let (x, baseline) = (call.get("x"), call.get("baseline").optional(Arg::frame)?);
    Ok(match extremes::ssi(&x.flows()?, call.get("months").count()?, baseline.as_ref())? {
        Flows::Ensemble(ensemble) => ensemble.into(),
        Flows::Record(record) if x.is::<Frame>() => record.into(),
        Flows::Record(record) => Value::record(record).into(),
    })
}
