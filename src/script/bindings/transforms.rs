//! New series from old.

use crate::control;
use crate::error::count;
use crate::script::object;
use crate::script::prelude::*;
use crate::series::{Fill, Frame, Series, Transform, TransformSpec};
use crate::stats::scale::resolve_pooled;
use crate::stats::seasonal;

pub const TOPIC: Topic =
    Topic { name: "transforms", title: "New series from old", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("log(x)", |call| each_value(call, libm::log))
        .summary("The natural logarithm of a number, array, series or frame.")
        .example(r#"dataset("nile").log()"#),
    Function::new("log10(x)", |call| each_value(call, libm::log10))
        .summary("The logarithm to base 10 of a number, array, series or frame.")
        .example("log10(1000)"),
    Function::new("exp(x)", |call| each_value(call, libm::exp))
        .summary("The exponential of a number, array, series or frame.")
        .example("exp([0, 1])"),
    Function::new("sqrt(x)", |call| each_value(call, f64::sqrt))
        .summary("The square root of a number, array, series or frame.")
        .example(r#"dataset("nile").sqrt()"#),
    Function::new("abs(x)", |call| each_value(call, f64::abs))
        .summary("The absolute value of a number, array, series or frame.")
        .example(r#"dataset("nile").diff().abs()"#),
    Function::new("box_cox(x, lambda?)", box_cox)
        .summary("The Box-Cox transform ((x + shift)^lambda - 1) / lambda.")
        .details(
            "Without lambda, each column gets the likeliest power from -2 to 2, which is shown.",
        )
        .options(&[&[
            Opt::number("lambda", "The power, if it is not given in its place.")
                .otherwise("estimated"),
            Opt::number("shift", "Added to the values first.").default("0"),
        ]])
        .example(r#"dataset("nile").box_cox(0.5)"#),
    Function::new("diff(x, lag = 1)", diff)
        .summary("Each value less the one lag steps before it. The result starts lag steps later.")
        .example(r#"dataset("gongju").log().diff(12).diff()"#),
    Function::new("lag(x, steps = 1)", lag)
        .summary("At each date, the value that many steps before it; negative steps look ahead.")
        .details("The dates stay as they are, so one end becomes gaps.")
        .example(r#"dataset("city_demand").lag(2)"#),
    Function::new("standardize(x)", standardize)
        .summary("The values less their season's mean, over their season's standard deviation.")
        .options(&[&[Opt::count(
            "harmonics",
            "Smooths the means and sds with this many Fourier harmonics.",
        )
        .otherwise("no smoothing")]])
        .example(r#"dataset("delaware")["trenton"].standardize(#{ harmonics: 2 })"#),
    Function::new("moving_average(x, span)", moving_average)
        .summary("The centred mean of span values, or under an array of weights.")
        .details(
            "An even span has half weights at its ends. Weights are used as given, oldest first, \
             and scaled to add up to 1; an even number of them reaches one step further ahead than \
             back. The ends of the series become gaps, as does any mean over a gap.",
        )
        .example(r#"dataset("city_demand").moving_average([1, 2, 1])"#),
    Function::new("fill(x, how = \"linear\")", fill)
        .summary(
            "Fills gaps: \"linear\", \"previous\", \"seasonal\" (the season's mean), or a number.",
        )
        .details(
            "It says how many it filled. A gap with no neighbour to draw on stays. Models do not \
             need this: they fit from the values that exist, and filling shrinks the variance.",
        )
        .example("series([1, (), (), 4]).fill().values"),
];

/// Changes the series `x`, or each column of the frame `x`.
pub(super) fn each_column(
    call: &Call,
    change: impl FnMut(&Series) -> Result<Series>,
) -> Result<Output> {
    let x = call.get("x");
    let changed = x.frame()?.map(change)?;
    Ok(match changed.columns() {
        [only] if !x.is::<Frame>() => only.clone().into(),
        _ => changed.into(),
    })
}

/// Applies `function` to the number `x`, or to each value of an array, series or frame.
pub(super) fn each_value(call: &Call, function: impl Fn(f64) -> f64) -> Result<Output> {
    let x = call.get("x");
    match object::number(&x.dynamic()) {
        Some(number) => Ok(function(number).into()),
        None if x.is_numbers() => {
            Ok(x.numbers()?.into_iter().map(function).collect::<Vec<_>>().into())
        }
        None if x.is_array() || x.is::<Series>() || x.is::<Frame>() => {
            each_column(call, |series| series.map(call.name(), &function))
        }
        None => Err(x.mismatch("a number, an array, a series or a frame")),
    }
}

fn box_cox(call: &Call) -> Result<Output> {
    let (lambda, shift) = (call.get("lambda").optional(Arg::number)?, call.get("shift").number()?);
    each_column(call, |series| {
        let transform = resolve_pooled(TransformSpec::BoxCox { lambda, shift }, series, "box_cox")
            .map_err(|error| match error.kind() {
                crate::ErrorKind::Data => {
                    error.with_help("make every value positive with #{ shift: ... }")
                }
                _ => error,
            })?;
        if let (None, Transform::BoxCox { lambda, .. }) = (lambda, transform) {
            control::note(format!("the likeliest lambda for \"{}\" is {lambda:.4}", series.name()));
        }
        transform.apply(series)
    })
}

fn diff(call: &Call) -> Result<Output> {
    let lag = call.get("lag").count()?;
    each_column(call, |series| series.diff(lag))
}

fn lag(call: &Call) -> Result<Output> {
    let steps = call.get("steps").integer()?;
    each_column(call, |series| series.lag(steps))
}

fn standardize(call: &Call) -> Result<Output> {
    let harmonics = call.get("harmonics").optional(Arg::count)?;
    each_column(call, |series| seasonal::standardize(series, harmonics))
}

fn moving_average(call: &Call) -> Result<Output> {
    let span = call.get("span");
    each_column(call, |series| match span.is_array() {
        true => series.weighted_average(&span.list(Arg::number)?),
        false => series.moving_average(span.count()?),
    })
}

fn fill(call: &Call) -> Result<Output> {
    let how = match call.get("how") {
        how if how.is_number() => Fill::Constant(how.number()?),
        how => how.choice(&[
            ("linear", Fill::Linear),
            ("previous", Fill::Previous),
            ("seasonal", Fill::SeasonalMean),
        ])?,
    };
    each_column(call, |series| {
        let filled = series.fill(how)?;
        let (gaps, left) = (series.missing(), filled.missing());
        let text =
            format!("filled {} of {} in \"{}\"", gaps - left, count(gaps, "gap"), series.name());
        match left {
            0 if gaps == 0 => {}
            0 => control::note(text),
            _ => control::warn(format!("{text}; the rest have no value to draw on")),
        }
        Ok(filled)
    })
}
