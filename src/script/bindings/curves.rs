//! Trend curves and VARX.

use crate::models::forecasters::trend::{Curve, Estimator, Trend};
use crate::models::forecasters::varx::Varx;
use crate::models::summary::Criterion;
use crate::script::prelude::*;
use crate::series::Frame;

pub const TOPIC: Topic =
    Topic { name: "curves", title: "Trend curves and VARX", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("trend(curve = \"linear\")", trend)
        .summary("A curve in time, with independent errors.")
        .details(
            "With t = 0 at the first value, the curves are \"linear\" (intercept + slope t), \
             \"polynomial\" (c0 + c1 t + ...), \"exponential\" (a b^t), \"modified_exponential\" \
             (ceiling - a b^t), \"logistic\" (ceiling / (1 + m exp(-rate t))) and \"gompertz\" \
             (ceiling exp(-m exp(-rate t))).\n\n\
             The classical methods are \"semi_averages\" (linear, modified_exponential, gompertz), \
             \"orthogonal\" (polynomial), \"growth_ratio\" and \"log\" (exponential), and \
             \"hotelling\" (logistic). Forecast intervals allow for the error in the coefficients.",
        )
        .use_when("Growth, such as a city's demand, with or without a ceiling")
        .options(&[
            &[
                Opt::text("method", "\"least_squares\", or the curve's classical method.")
                    .otherwise("least squares; with points, the classical method"),
                Opt::count("degree", "Of a polynomial, up to 10.").otherwise("2"),
                Opt::number("ceiling", "Fixes the ceiling, in the data's units.")
                    .otherwise("estimated"),
                Opt::number("rate", "Fixes the rate of a logistic or Gompertz curve, per step.")
                    .otherwise("estimated"),
                Opt::other(
                    "points",
                    "array of whole numbers",
                    "The values of t from which a classical method takes m or a.",
                )
                .otherwise("all"),
            ],
            TRANSFORM_NONE,
            SPEC_NAME,
        ])
        .known_as("growth curve, demand forecast, logistic, regression")
        .example(r#"dataset("city_demand").fit(trend("logistic"))"#),
    Function::new("varx(p?)", varx)
        .summary("A vector autoregression of order p on a frame, driven by any number of inputs.")
        .details(
            "Each output depends on the last p values of all outputs, and on the inputs now and \
             before. coef holds intercept, then ar1.. and input0.. as matrices with a row for each \
             output. Without p the order is chosen. The transform applies to the outputs alone.\n\n\
             Inputs are series, matched by date, or names of columns of the frame that is fitted. \
             Where their future is not known, an autoregression of their own forecasts and \
             generates them.",
        )
        .use_when("Several outputs that depend on each other and on inputs")
        .options(&[
            &[
                Opt::other(
                    "inputs",
                    "series, frame, names or an array of those",
                    "What drives the outputs.",
                )
                .otherwise("none"),
                Opt::count("input_lags", "The inputs act at lags from 0 to this.").otherwise("p"),
                Opt::flag("seasonal", "Whether the intercepts vary by season.").default("true"),
                Opt::choice("criterion", &["aic", "bic"], "What chooses an order.").default("bic"),
                Opt::count("max_order", "The highest order that is tried.").default("8"),
            ],
            TRANSFORM_NONE,
            SPEC_NAME,
        ])
        .known_as("VAR, vector autoregression")
        .example(
            r#"let f = dataset("fulda");
f["flow"].fit(varx(1, #{ inputs: f.select(["rain", "temperature"]), transform: "log" }))"#,
        ),
];

fn trend(call: &Call) -> Result<Output> {
    let trend = Trend {
        curve: call.get("curve").choice(&Curve::NAMED)?,
        method: call.get("method").optional(|method| method.choice(&Estimator::NAMED))?,
        degree: call.get("degree").optional(Arg::count)?,
        ceiling: call.get("ceiling").optional(Arg::number)?,
        rate: call.get("rate").optional(Arg::number)?,
        points: call.get("points").optional(|points| points.list(Arg::count))?,
        transform: call.transform()?,
    };
    trend.check()?;
    call.spec(trend)
}

fn varx(call: &Call) -> Result<Output> {
    let inputs = call.get("inputs");
    let is_one_series = inputs.is_numbers() && !inputs.items().is_empty();
    let items = if is_one_series { vec![inputs] } else { inputs.items() };
    let (names, series): (Vec<Arg>, Vec<Arg>) = items.into_iter().partition(Arg::is_text);
    let series = series.iter().map(Arg::columns).collect::<Result<Vec<_>>>()?.concat();
    let varx = Varx {
        order: call.get("p").optional(Arg::count)?,
        input_lags: call.get("input_lags").optional(Arg::count)?,
        inputs: (!series.is_empty()).then(|| Frame::new(series)).transpose()?,
        input_columns: names.iter().map(Arg::text).collect::<Result<_>>()?,
        max_order: call.get("max_order").count()?,
        criterion: call.get("criterion").choice(&Criterion::NAMED)?,
        seasonal: call.get("seasonal").flag()?,
        transform: call.transform()?,
    };
    varx.check()?;
    call.spec(varx)
}
