//! Numbers and text.

use super::transforms::each_value;
use crate::limits;
use crate::numeric::digits::{fixed, significant};
use crate::script::prelude::*;
use crate::script::{fields, object};

pub const TOPIC: Topic = Topic { name: "values", title: "Numbers and text", functions: FUNCTIONS };

const MOST_DECIMALS: usize = 300;

const FUNCTIONS: &[Function] = &[
    Function::new("to_json(x)", to_json)
        .summary("Any value as JSON text, at full precision.")
        .details("A missing or infinite number is null, and a table is an array of row objects.")
        .options(&[&[
            Opt::flag("pretty", "Whether to indent it over several lines.").default("false")
        ]])
        .on(&[Sort::Any])
        .example(r#"dataset("nile").head(3).to_json()"#),
    Function::new("fields(x)", |call| Ok(fields::names(&call.get("x").dynamic()).into()))
        .summary("The names that can follow a value's dot.")
        .on(&[Sort::Any])
        .example(r#"dataset("nile")[0].fields()"#),
    Function::new("round(x, digits = 0)", round)
        .summary("A number, array, series, frame or ensemble rounded to this many decimals.")
        .details("Halves go away from zero. Negative digits round to tens, hundreds and so on.")
        .on(sorts::EACH_VALUE)
        .gives(Gives::Same)
        .example("round(3.14159, 2)"),
    Function::new("format(x, decimals?)", format)
        .summary("A number as text, with this many decimals or else about four significant digits.")
        .on(&[Sort::Number])
        .example("`The mean is ${format(919.35)}, or ${format(919.35, 2)}.`"),
    Function::new("percent(x, decimals = 1)", percent)
        .summary("A fraction as text, in per cent.")
        .on(&[Sort::Number])
        .example("percent(0.1234)"),
    Function::new("is_missing(x)", |call| Ok(call.get("x").value()?.is_missing().into()))
        .summary("Whether a value is a gap: NaN or ().")
        .on(&[Sort::Number])
        .example("series([1, (), 3])[1].is_missing()"),
];

fn to_json(call: &Call) -> Result<Output> {
    let json = call.get("x").value()?.to_json();
    Ok(if call.get("pretty").flag()? { format!("{json:#}") } else { json.to_string() }.into())
}

fn round(call: &Call) -> Result<Output> {
    let digits = call.get("digits").integer()?.clamp(-308, 308);
    let scale = libm::exp10(digits.abs() as f64);
    each_value(call, move |x| {
        let rounded =
            if digits < 0 { (x / scale).round() * scale } else { (x * scale).round() / scale };
        if rounded.is_finite() { rounded } else { x }
    })
}

/// The number `x`, which may be missing, and the decimals asked for.
fn number_and_decimals(call: &Call) -> Result<(f64, Option<usize>)> {
    let x = call.get("x");
    let decimals = call.get("decimals").optional(Arg::count)?;
    limits::check("the number of decimals", decimals.unwrap_or(0), MOST_DECIMALS)?;
    Ok((object::number(&x.dynamic()).ok_or_else(|| x.mismatch("a number"))?, decimals))
}

fn format(call: &Call) -> Result<Output> {
    let (x, decimals) = number_and_decimals(call)?;
    Ok(decimals.map_or_else(|| significant(x), |n| fixed(x, n)).into())
}

fn percent(call: &Call) -> Result<Output> {
    let (x, decimals) = number_and_decimals(call)?;
    Ok((fixed(100.0 * x, decimals.unwrap_or(0)) + "%").into())
}
