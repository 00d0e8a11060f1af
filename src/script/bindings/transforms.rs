//! New series from old.

use crate::control;
use crate::error::count;
use crate::report::Value;
use crate::script::object;
use crate::script::prelude::*;
use crate::series::steps::{
    Convert, Difference, EachValue, Lag, MovingAverage, Rolling, Step, Total,
};
use crate::series::{Fill, Frame, Reducer, Series, Transform, TransformSpec};
use crate::stats::scale::resolve_pooled;
use crate::stats::seasonal;
use crate::study::ensemble::{Ensemble, Flows};

pub const TOPIC: Topic =
    Topic { name: "transforms", title: "New series from old", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("log(x)", |call| each_value(call, libm::log))
        .summary("The natural logarithm of a number, array, series, frame or ensemble.")
        .on(sorts::EACH_VALUE)
        .gives(Gives::Same)
        .example(r#"dataset("nile").log()"#),
    Function::new("log10(x)", |call| each_value(call, libm::log10))
        .summary("The logarithm to base 10 of a number, array, series, frame or ensemble.")
        .on(sorts::EACH_VALUE)
        .gives(Gives::Same)
        .example("log10(1000)"),
    Function::new("exp(x)", |call| each_value(call, libm::exp))
        .summary("The exponential of a number, array, series, frame or ensemble.")
        .on(sorts::EACH_VALUE)
        .gives(Gives::Same)
        .example("exp([0, 1])"),
    Function::new("sqrt(x)", |call| each_value(call, f64::sqrt))
        .summary("The square root of a number, array, series, frame or ensemble.")
        .on(sorts::EACH_VALUE)
        .gives(Gives::Same)
        .example(r#"dataset("nile").sqrt()"#),
    Function::new("abs(x)", |call| each_value(call, f64::abs))
        .summary("The absolute value of a number, array, series, frame or ensemble.")
        .on(sorts::EACH_VALUE)
        .gives(Gives::Same)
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
        .known_as("transformation, normalise, power transform")
        .gives(Gives::Same)
        .example(r#"dataset("nile").box_cox(0.5)"#),
    Function::new("diff(x, lag = 1)", diff)
        .summary("Each value less the one lag steps before it. The result starts lag steps later.")
        .gives(Gives::Same)
        .example(r#"dataset("gongju").log().diff(12).diff()"#),
    Function::new("lag(x, steps = 1)", lag)
        .summary("At each date, the value that many steps before it; negative steps look ahead.")
        .details("The dates stay as they are, so one end becomes gaps.")
        .gives(Gives::Same)
        .example(r#"dataset("city_demand").lag(2)"#),
    Function::new("standardize(x)", standardize)
        .summary("The values less their season's mean, over their season's standard deviation.")
        .options(&[&[Opt::count(
            "harmonics",
            "Smooths the means and sds with this many Fourier harmonics.",
        )
        .otherwise("no smoothing")]])
        .known_as("deseasonalise, anomaly, z-score, seasonal adjustment")
        .on(sorts::RECORD)
        .gives(Gives::Same)
        .example(r#"dataset("delaware")["trenton"].standardize(#{ harmonics: 2 })"#),
    Function::new("moving_average(x, span)", moving_average)
        .summary("The centred mean of span values, or under an array of weights.")
        .details(
            "An even span has half weights at its ends. Weights are used as given, oldest first, \
             and scaled to add up to 1; an even number of them reaches one step further ahead than \
             back. The ends of the series become gaps, as does any mean over a gap.",
        )
        .known_as("smooth, running mean")
        .gives(Gives::Same)
        .example(r#"dataset("city_demand").moving_average([1, 2, 1])"#),
    Function::new("rolling(x, n, how = \"mean\")", rolling)
        .summary("The \"mean\", \"sum\", \"min\" or \"max\" of the n steps that end at each date.")
        .details("The dates stay as they are, so the first n - 1 become gaps, as does any whose steps hold a gap.")
        .known_as("moving sum, n-day mean, running mean, moving window")
        .gives(Gives::Same)
        .example(r#"dataset("nile").rolling(10).min()"#),
    Function::new("convert(x, units)", convert)
        .summary("A series, frame or ensemble in other units.")
        .details(
            "Rates are m3/s, l/s, cfs, ML/day and mgd, and volumes in a step are m3, ML, GL, Mm3, af, kaf and maf. Between the two, each step \
             has its true days. The units come from the file, or from with_units().",
        )
        .known_as("units, unit conversion, cfs, cumecs, acre-feet, ML/day, megalitres")
        .gives(Gives::Same)
        .example(r#"dataset("delaware")["trenton"].convert("Mm3").aggregate("annual", "sum")"#),
    Function::new("total(x)", total)
        .summary("The sum of the sites of a frame or an ensemble, date by date.")
        .details("A gap at any site is a gap in the total. sum() adds over the dates instead.")
        .on(&[Sort::Frame, Sort::Ensemble])
        .gives(Gives::Alike)
        .example(r#"dataset("delaware").select(["port_jervis", "flat_brook"]).total()"#),
    Function::new("fill(x, how = \"linear\")", fill)
        .summary(
            "Fills gaps: \"linear\", \"previous\", \"seasonal\" (the season's mean), or a number.",
        )
        .details(
            "It says how many it filled, and warns of a long run. A gap with no neighbour to draw on stays. Models do not \
             need this: they fit from the values that exist, and filling shrinks the variance.",
        )
        .known_as("gaps, missing data, missing values, infill, gap filling, interpolate, impute")
        .on(sorts::RECORD)
        .gives(Gives::Same)
        .example("series([1, (), (), 4]).fill().values"),
];

/// Changes the series `x`, or each column of the frame `x`.
pub(super) fn each_column(
    call: &Call,
    change: &mut dyn FnMut(&Series) -> Result<Series>,
) -> Result<Output> {
    let x = call.get("x");
    let changed = x.frame()?.map(change)?;
    Ok(match changed.columns() {
        [only] if !x.is::<Frame>() => only.clone().into(),
        _ => changed.into(),
    })
}

/// Passes the series, frame or ensemble `x` through a step that keeps its sites.
pub(super) fn stepped(call: &Call, step: impl Step + Send + Sync + 'static) -> Result<Output> {
    match call.get("x") {
        x if x.is::<Ensemble>() => Ok(x.ensemble()?.then(step)?.into()),
        _ => each_column(call, &mut |series| series.then(&step)),
    }
}

/// Applies `function` to the number `x`, or to each value of an array, series, frame or ensemble.
pub(super) fn each_value(
    call: &Call,
    function: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> Result<Output> {
    through_each_value(call, EachValue::new(call.name(), function))
}

fn through_each_value(call: &Call, step: EachValue) -> Result<Output> {
    let x = call.get("x");
    match object::number(&x.dynamic()) {
        Some(number) => Ok(step.at(number).into()),
        None if x.is_numbers() => {
            Ok(x.numbers()?.into_iter().map(|value| step.at(value)).collect::<Vec<_>>().into())
        }
        None if x.is_array() || x.is::<Series>() || x.is::<Frame>() || x.is::<Ensemble>() => {
            stepped(call, step)
        }
        None => Err(x.mismatch("a number, an array, a series, a frame or an ensemble")),
    }
}

fn box_cox(call: &Call) -> Result<Output> {
    let (lambda, shift) = (call.get("lambda").optional(Arg::number)?, call.get("shift").number()?);
    if call.get("x").is::<Ensemble>() {
        let lambda = lambda.ok_or_else(|| {
            Error::argument(
                "box_cox needs lambda for an ensemble, so that all its realisations share one",
            )
            .with_help("find one on the record, with box_cox(record), and give it here")
        })?;
        let transform = Transform::BoxCox { lambda, shift };
        return each_value(call, move |value| transform.forward(value));
    }
    each_column(call, &mut |series| {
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
    stepped(call, Difference(call.get("lag").count()?))
}

fn lag(call: &Call) -> Result<Output> {
    stepped(call, Lag(call.get("steps").integer()?))
}

fn standardize(call: &Call) -> Result<Output> {
    let harmonics = call.get("harmonics").optional(Arg::count)?;
    each_column(call, &mut |series| seasonal::standardize(series, harmonics))
}

fn moving_average(call: &Call) -> Result<Output> {
    let span = call.get("span");
    let average = match span.is_array() {
        true => MovingAverage::weighted(span.list(Arg::number)?),
        false => MovingAverage::of_span(span.count()?),
    };
    stepped(call, average?)
}

fn rolling(call: &Call) -> Result<Output> {
    stepped(
        call,
        Rolling { span: call.get("n").count()?, reducer: call.get("how").choice(&Reducer::NAMED)? },
    )
}

fn convert(call: &Call) -> Result<Output> {
    stepped(call, Convert(call.get("units").text()?.into()))
}

fn total(call: &Call) -> Result<Output> {
    let x = call.get("x");
    if x.is_numbers() {
        return Err(x
            .mismatch("a frame or an ensemble")
            .with_help("sum(x) adds up an array of numbers"));
    }
    Ok(match x.flows()? {
        Flows::Ensemble(ensemble) => ensemble.then(Total)?.into(),
        Flows::Record(record) => Value::record(record.then(&Total)?).into(),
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
    each_column(call, &mut |series| {
        let filled = series.fill(how)?;
        let (gaps, left) = (series.missing(), filled.missing());
        let text =
            format!("filled {} of {} in \"{}\"", gaps - left, count(gaps, "gap"), series.name());
        match left {
            0 if gaps == 0 => {}
            0 => control::note(text),
            _ => control::warn(format!("{text}; the rest have no value to draw on")),
        }
        if let Some(run) =
            series.long_run_filled(&filled).filter(|_| !matches!(how, Fill::Constant(_)))
        {
            let calendar = series.calendar();
            control::warn(format!(
                "the {} of \"{}\" from {} are made up, and any flood or drought in them is lost; extend() draws on a neighbouring gauge instead",
                count(run.len(), calendar.frequency.step_name()),
                series.name(),
                calendar.label(run.start)
            ));
        }
        Ok(filled)
    })
}
