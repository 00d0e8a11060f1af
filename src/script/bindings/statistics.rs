//! Moments, quantiles, correlations and harmonics.

use crate::report::Value;
use crate::script::arithmetic::combine;
use crate::script::object::cast;
use crate::script::prelude::*;
use crate::series::steps::Operator;
use crate::series::{Frame, Series};
use crate::stats::correlation;
use crate::study::describe::{self, Descriptor};
use crate::study::ensemble::Flows;

pub const TOPIC: Topic = Topic { name: "statistics", title: "Statistics", functions: FUNCTIONS };

const BY_SITE: &str = "It takes an array or a series, and leaves out gaps. A frame gives a map by \
    column. An ensemble gives one number, over all its realisations and sites.";

const FUNCTIONS: &[Function] = &[
    Function::new("mean(x)", |call| statistic(call, Descriptor::Mean))
        .summary("The mean of an array, a series, each column of a frame, or a whole ensemble.")
        .details(
            "Gaps are left out. An ensemble gives one number, over all its realisations and \
             sites; stats() has each site's own.",
        )
        .known_as("average, mean annual flow, MAF")
        .on(sorts::VALUES)
        .gives(Gives::Figure)
        .example(r#"dataset("nile").mean()"#),
    Function::new("sd(x)", |call| statistic(call, Descriptor::Sd))
        .summary("The standard deviation, with divisor n - 1.")
        .details(BY_SITE)
        .known_as("standard deviation, variability, CV, coefficient of variation")
        .on(sorts::VALUES)
        .gives(Gives::Figure)
        .example(r#"dataset("delaware").sd()"#),
    Function::new("variance(x)", |call| statistic(call, Descriptor::Variance))
        .summary("The variance, with divisor n - 1.")
        .details(BY_SITE)
        .on(sorts::VALUES)
        .gives(Gives::Figure)
        .example("variance([2, 4, 9])"),
    Function::new("skew(x)", |call| statistic(call, Descriptor::Skew))
        .summary("The skew G1, which is adjusted for the size of the sample.")
        .details(BY_SITE)
        .known_as("skewness")
        .on(sorts::VALUES)
        .gives(Gives::Figure)
        .example(r#"dataset("nile").skew()"#),
    Function::new("min(x, y?)", |call| extreme(call, Descriptor::Min, Operator::Min))
        .summary("The smallest value; or, given two things, the smaller at each place.")
        .details(BY_SITE)
        .on(sorts::VALUES)
        .example(r#"dataset("nile").min()"#),
    Function::new("max(x, y?)", |call| extreme(call, Descriptor::Max, Operator::Max))
        .summary("The largest value; or, given two things, the larger at each place.")
        .details(BY_SITE)
        .on(sorts::VALUES)
        .example(r#"dataset("fulda")["temperature"].max(0).mean()"#),
    Function::new("sum(x)", sum)
        .summary("The sum of the values.")
        .details(BY_SITE)
        .on(sorts::VALUES)
        .gives(Gives::Figure)
        .example(r#"dataset("fulda")["rain"].window("1980", "1980").sum()"#),
    Function::new("quantile(x, p)", |call| {
        quantiles(call, &call.get("p").list(Arg::number)?, call.get("p").is_array())
    })
    .summary("The value with the share p of the values under it, or an array for an array of p.")
    .details(
        "It interpolates as R and NumPy do. An ensemble is pooled, site by site; beyond six \
             million values the answer comes from fine bins, and is within 0.2%.",
    )
    .known_as("percentile")
    .on(sorts::VALUES)
    .example(r#"dataset("nile").quantile([0.1, 0.5, 0.9])"#),
    Function::new("median(x)", |call| quantiles(call, &[0.5], false))
        .summary("The middle value: quantile(x, 0.5).")
        .on(sorts::VALUES)
        .gives(Gives::Figure)
        .example(r#"dataset("nile").median()"#),
    Function::new("stats(x)", stats)
        .summary("A table by season: n, mean, sd, skew and the correlation with the step before.")
        .details("It takes a series, a frame or an ensemble, whose realisations are pooled. Daily flows have a row for each day of the year, but print a summary by month.")
        .known_as("summary, seasonal, summary statistics, regime, seasonality, climatology, monthly statistics, moments")
        .gives(Gives::TABLE)
        .example(r#"dataset("delaware")["port_jervis"].stats()"#),
    Function::new("acf(s, lags?)", |call| serial(call, correlation::acf))
        .summary("The autocorrelations at lags 1 to lags, as an array.")
        .details("They use one mean and the divisor n, as in R. correlogram() draws them.")
        .known_as("autocorrelation, serial correlation")
        .gives(Gives::NUMBERS)
        .example(r#"dataset("nile").acf(5)"#),
    Function::new("pacf(s, lags?)", |call| serial(call, correlation::pacf))
        .summary("The partial autocorrelations at lags 1 to lags, as an array.")
        .known_as("partial autocorrelation")
        .gives(Gives::NUMBERS)
        .example(r#"dataset("nile").pacf(5)"#),
    Function::new("ccf(x, y, lags?)", ccf)
        .summary("A table of cross-correlations from -lags to lags. At a positive lag x leads.")
        .details("The two are matched by date. R's ccf has the opposite sign of lag.")
        .known_as("lagged correlation, lag time")
        .on(&[Sort::Series])
        .gives(Gives::TABLE)
        .example(r#"let f = dataset("fulda"); ccf(f["rain"], f["flow"], 3)"#),
    Function::new("periodic_acf(s, lag = 1)", periodic_acf)
        .summary("For each season, the correlation of its values with those lag steps before.")
        .on(&[Sort::Series])
        .gives(Gives::NUMBERS)
        .example(r#"dataset("delaware")["trenton"].periodic_acf(2)"#),
    Function::new("cross_correlation(frame, lag = 0)", cross_correlation)
        .summary(
            "The matrix, as rows, of each column's correlation with each column lag steps before.",
        )
        .options(&[&[
            Opt::count("season", "Uses only this season, counted from 1.").otherwise("all")
        ]])
        .known_as("correlation, correlation matrix, spatial correlation")
        .example(r#"dataset("delaware").log().standardize().cross_correlation(1)"#),
    Function::new("anderson_limits(n)", anderson_limits)
        .summary("The 95% limits [low, high] of the lag-1 correlation of n independent values.")
        .gives(Gives::NUMBERS)
        .example("anderson_limits(36)"),
    Function::new("harmonics(s)", harmonics)
        .summary(
            "The Fourier harmonics of the seasonal means, and the variance that each explains.",
        )
        .details("An array is taken as one value for each season.")
        .options(&[
            &[Opt::choice("of", &["mean", "sd"], "The seasonal statistic.").default("mean")],
        ])
        .known_as("Fourier, periodicity, annual cycle")
        .gives(Gives::TABLE)
        .example(r#"dataset("delaware")["trenton"].harmonics()"#),
];

fn statistic(call: &Call, statistic: Descriptor) -> Result<Output> {
    Ok(statistic.of(&call.get("x").flows()?, call.name())?.into())
}

/// The items of an array of integers, whose sum and extremes stay integers so that they can index.
fn integers(x: &Arg) -> Result<Option<Vec<i64>>> {
    let Value::List(items) = x.value()? else { return Ok(None) };
    Ok(items
        .iter()
        .map(|item| if let Value::Int(whole) = item { Some(*whole) } else { None })
        .collect())
}

fn sum(call: &Call) -> Result<Output> {
    let whole =
        integers(&call.get("x"))?.and_then(|items| items.into_iter().try_fold(0, i64::checked_add));
    whole.map_or_else(|| statistic(call, Descriptor::Sum), |total| Ok(total.into()))
}

fn extreme(call: &Call, which: Descriptor, operator: Operator) -> Result<Output> {
    let (x, y) = (call.get("x"), call.get("y"));
    if !y.is_given() {
        let items = integers(&x)?.unwrap_or_default().into_iter();
        let whole = if which == Descriptor::Min { items.min() } else { items.max() };
        return whole.map_or_else(|| statistic(call, which), |found| Ok(found.into()));
    }
    let (x, y) = if x.is_number() { (y, x) } else { (x, y) };
    let operand = |side: &Arg| -> Result<Output> {
        Ok(match side.is_number() {
            true => side.number()?.into(),
            false => match side.flows()? {
                Flows::Record(record) => Value::record(record).into(),
                Flows::Ensemble(ensemble) => ensemble.into(),
            },
        })
    };
    let picked = combine(&operand(&x)?.0, operator, &operand(&y)?.0)?;
    Ok(match cast::<Series>(&picked) {
        Some(series) if x.is_numbers() => series.values().into(),
        _ => Output(picked),
    })
}

fn quantiles(call: &Call, probabilities: &[f64], as_array: bool) -> Result<Output> {
    let flows = call.get("x").flows()?;
    let shaped = |site: Vec<f64>| if as_array { site.into() } else { Value::seasonal(&site) };
    Ok(flows
        .by_site(describe::quantiles(&flows, probabilities)?.into_iter().map(shaped).collect())
        .into())
}

fn stats(call: &Call) -> Result<Output> {
    let x = call.get("x");
    Ok(describe::by_season(&x.flows()?, x.is::<Frame>())?.into())
}

fn serial(call: &Call, measure: fn(&[f64], usize) -> Vec<f64>) -> Result<Output> {
    let series = call.get("s").series()?;
    let lags = describe::lags_for(&series, call.get("lags").optional(Arg::count)?, call.name())?;
    let correlations = measure(series.values(), lags);
    describe::warn_of_undefined(&correlations, call.name());
    Ok(correlations.into())
}

fn ccf(call: &Call) -> Result<Output> {
    let (x, y) = (call.get("x").series()?, call.get("y").series()?);
    Ok(describe::ccf(&x, &y, call.get("lags").optional(Arg::count)?)?.into())
}

fn periodic_acf(call: &Call) -> Result<Output> {
    Ok(describe::periodic_acf(&call.get("s").series()?, call.get("lag").count()?)?.into())
}

fn cross_correlation(call: &Call) -> Result<Output> {
    let (frame, season) = (call.get("frame").frame()?, call.get("season").optional(Arg::count)?);
    Ok(describe::cross_correlation(&frame, call.get("lag").count()?, season)?.into())
}

fn anderson_limits(call: &Call) -> Result<Output> {
    let n = call.get("n");
    if n.count()? < 3 {
        return Err(n.mismatch("at least 3"));
    }
    let (low, high) = correlation::anderson_limits(n.count()?);
    Ok(vec![low, high].into())
}

fn harmonics(call: &Call) -> Result<Output> {
    Ok(describe::harmonics(&call.get("s").series()?, call.get("of").text()? == "sd")?.into())
}
