//! Identifying, checking and forecasting.

use super::arima::{FAST, PERIOD, common, named_series, transfers};
use crate::models::Model;
use crate::models::forecast::ForecastRequest;
use crate::models::forecasters::tfn::Tfn;
use crate::script::prelude::*;
use crate::study;
use crate::study::forecast::Backtest;
use crate::study::identify::identify_transfer;

pub const TOPIC: Topic = Topic {
    name: "forecasting",
    title: "Identifying, checking and forecasting",
    functions: FUNCTIONS,
};

const LEVEL: Opt =
    Opt::number("level", "The probability that the interval holds the value.").default("0.95");

const FUNCTIONS: &[Function] = &[
    Function::new("identify(y, x?)", identify)
        .summary("What the correlations of a series, or of an output y with inputs x, suggest as a model.")
        .details(
            "For one series: the correlograms and unit-root tests under each choice of differencing. \
             Its fields are differencing, acf, pacf, order, seasonal, candidates, suggestion and plot.\n\n\
             With x, which is a series, a transfer() or an array of those: the cross-correlogram \
             after prewhitening, the impulse weights, the noise's correlograms, and a warning if y \
             leads x. Its fields are ccf, weights, r, s, b, noise, seasonal, candidates, suggestion \
             and plot.",
        )
        .options(&[
            &[Opt::count("lags", "Lags in the correlograms.").otherwise("two cycles; 12 with x")],
            PERIOD,
            FAST,
            TRANSFORM_NONE,
        ])
        .known_as("order selection, prewhitening")
        .on(&[Sort::Series])
        .gives(Gives::Fields(&[Sort::Tabled, Sort::Drawn, Sort::Report], "seasonal candidates suggestion warnings"))
        .example(r#"dataset("gongju")["tn"].identify(#{ transform: "log" })"#),
    Function::new("diagnose(model)", diagnose)
        .summary("Tests of whether a model's residuals are white and normal, with a verdict in words.")
        .details(
            "Its fields are tests (a table), ljung_box, box_pierce, normality, acf, pacf, adequate, \
             verdict and plot. checks holds a family's own tests, such as the cross-correlation test \
             of a transfer function. For several sites each field is a map by site.",
        )
        .options(&[&[Opt::count("lags", "Lags in the portmanteau tests and correlograms.")
            .otherwise("two cycles or 10, and at most a fifth of the residuals")]])
        .known_as("residuals, diagnostics, model checking")
        .on(&[Sort::Predictor])
        .gives(Gives::Fields(&[Sort::Tabled, Sort::Drawn, Sort::Report], "tests verdict adequate ljung_box box_pierce normality checks"))
        .example(r#"dataset("nile").fit(arima([1, 0, 1])).diagnose()"#),
    Function::new("forecast(model, steps = 12)", forecast)
        .summary("A forecast from the end of the record, with its interval.")
        .details(
            "median, mean, lower and upper are arrays in the data's units, and se is on the model's \
             scale; for several sites each is a map by site. Under a transform the mean is not the \
             median. It also has dates, table and plot, and write() saves either. Except for a trend, \
             the interval takes the parameters as known; generate() with conditional and uncertainty does not.\n\n\
             inputs are matched by name and date, and a plain array starts at the first step.",
        )
        .options(&[&[
            LEVEL,
            Opt::other("inputs", "series, frame, array, or map of those", "Future values of the model's inputs.")
                .otherwise("the spec's own later values, then forecast"),
            Opt::other("observed", "series or frame", "What came to pass, to show beside the forecast."),
        ]])
        .known_as("predict, prediction, prediction interval, confidence interval")
        .on(&[Sort::Predictor])
        .gives(Gives::Fields(&[Sort::Tabled, Sort::Drawn, Sort::Report], "median mean lower upper se dates level table"))
        .example(r#"dataset("nile").fit(arima([1, 0, 1])).forecast(5)"#),
    Function::new("backtest(data, specs)", backtest)
        .summary("Scores each spec's forecasts of held-out values, beside a seasonal naive forecast.")
        .details(
            "Each spec is fitted afresh at each origin, to the record before it alone; a fitted model \
             stands for its spec. The table has model, rmse, mae, mape, smape, mase, nse, kge, \
             crps, skill and coverage, and site for a frame. A score that is not defined, as mape is where a value \
             is 0, is missing. A spec that cannot be fitted is reported, and the rest go on.",
        )
        .options(&[&[
            Opt::count("holdout", "Steps forecast from each origin.").default("12"),
            Opt::count("origins", "How many origins. The last leaves just the holdout.").default("1"),
            Opt::count("step", "Steps from one origin to the next.").default("1"),
            LEVEL,
            Opt::choice("inputs", &["known", "forecast"], "Whether a model sees its inputs' held-out values.")
                .default("known"),
        ]])
        .known_as("NSE, Nash-Sutcliffe, KGE, Kling-Gupta, RMSE, CRPS, skill, hindcast, cross-validation")
        .gives(Gives::TABLE)
        .example(r#"dataset("nile").backtest([arima([1, 0, 1]), arima([0, 1, 1])], #{ holdout: 5, origins: 10 })"#),
    Function::new("impulse_response(model, lags = 24)", impulse_response)
        .summary("How a unit of each input, or else a shock, works through a model over the lags.")
        .details("For arima and tfn its fields are weights, cumulative, table and plot, from lag 0.")
        .known_as("unit hydrograph")
        .on(&[Sort::Responsive])
        .gives(Gives::Fields(&[Sort::Tabled, Sort::Drawn, Sort::Report], "table"))
        .example(r#"dataset("nile").fit(arima([1, 0, 1])).impulse_response(8)"#),
];

fn identify(call: &Call) -> Result<Output> {
    let (output, common) = (call.get("y").series()?, common(call)?);
    let lags = call.get("lags").optional(Arg::count)?;
    let report = match call.get("x").optional(transfers)? {
        Some(transfers) => identify_transfer(&output, &Tfn::new(transfers, common)?, lags),
        None => study::identify::identify(&output, &common, lags),
    };
    Ok(report?.into())
}

fn diagnose(call: &Call) -> Result<Output> {
    let lags = call.get("lags").optional(Arg::count)?;
    Ok(study::diagnose::diagnose(&call.get("model").model()?, lags)?.report().into())
}

fn forecast(call: &Call) -> Result<Output> {
    let model = call.get("model").model()?;
    let request = ForecastRequest {
        level: call.get("level").number()?,
        inputs: call.get("inputs").optional(named_series)?.unwrap_or_default(),
        ..ForecastRequest::new(call.get("steps").count()?)
    };
    let observed = call.get("observed").optional(Arg::frame)?;
    Ok(study::forecast::forecast(&model, &request, observed.as_ref())?.into())
}

fn backtest(call: &Call) -> Result<Output> {
    let record = call.get("data").frame()?;
    let specs = call.get("specs").list(|item| match item.is::<Model>() {
        true => Ok(item.model()?.spec().clone()),
        false => item.spec(),
    })?;
    let mut backtest = Backtest::default();
    call.get("holdout").assign(&mut backtest.request.steps, Arg::count)?;
    call.get("level").assign(&mut backtest.request.level, Arg::number)?;
    call.get("inputs")
        .assign(&mut backtest.request.later_inputs, |how| Ok(how.text()? == "known"))?;
    call.get("origins").assign(&mut backtest.origins, Arg::count)?;
    call.get("step").assign(&mut backtest.step, Arg::count)?;
    Ok(backtest.run(&record, &specs)?.into())
}

fn impulse_response(call: &Call) -> Result<Output> {
    Ok(call.get("model").model()?.impulse_response(call.get("lags").count()?)?.into())
}
