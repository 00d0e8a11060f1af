//! Fitting.

use crate::control;
use crate::models::{Factors, Model, Moments};
use crate::script::prelude::*;

pub const TOPIC: Topic = Topic { name: "models", title: "Fitting", functions: FUNCTIONS };

/// The kind of an option that may change through the year.
pub(super) const BY_SEASON: &str = "a number, or an array by season";

const FUNCTIONS: &[Function] = &[
    Function::new("fit(data, spec)", |call| Ok(warned(call.get("spec").spec()?.fit(&call.get("data").frame()?)?, 0)))
        .summary("Fits a spec to a series or a frame, and gives the model.")
        .details(
            "A model has coef, warnings, residuals and fitted and, where they exist, se, sigma2, loglik, aic, aicc, bic and order. \
             A single-site spec fits each column of a frame on its own; model[\"name\"] is then that site's model.",
        )
        .known_as("calibrate, estimate, parameter estimation")
        .gives(Gives::MODEL)
        .example(r#"dataset("nile").fit(arma(1, 1)).coef"#),
    Function::new("adjust(model)", adjust)
        .summary("A what-if generator, with the flows' mean and sd times the factors given.")
        .details("Skew and correlations are kept as far as the model can. Demands and thresholds stay fractions of the record's own mean.")
        .options(&[&[Opt::other("mean", BY_SEASON, "The factor for the mean.").default("1"), Opt::other("sd", BY_SEASON, "The factor for the sd.").default("1"),
            Opt::count("over", "The years over which the factors grow evenly from 1, in each realisation or forecast. Then they stay.").otherwise("at once")]])
        .known_as("climate change, scenario, what if, delta change, change factor, perturb")
        .on(&[Sort::Adjustable])
        .gives(Gives::Same)
        .example(r#"dataset("nile").fit(matalas()).adjust(#{ mean: 0.9, sd: 1.2 })"#),
    Function::new("update(model, record)", |call| Ok(call.get("model").model()?.update(&call.get("record").frame()?)?.into()))
        .summary("The same parameters on a newer record, for forecasts and conditional flows.")
        .details(
            "The record may be whole, or only its latest steps; the model goes on from its last date. Its values replace the model's own, and are converted if both have units. \
             A model's inputs go in as further columns. Demands and thresholds stay fractions of the mean that the model was fitted to.",
        )
        .known_as("new data, latest flows")
        .on(&[Sort::Predictor])
        .gives(Gives::Same)
        .example(r#"let q = dataset("delaware")["trenton"]; q.window("1945", "2019").fit(longterm()).update(q).forecast(3)"#),
    Function::new("from_moments(spec)", from_moments)
        .summary("A generator from published statistics of the flows, without a record.")
        .details(
            "One number is annual, 4 are quarters and 12 are months. With m0, each statistic is an array with an item for each site. \
             For multisite_ar, m0 and m1 are of the transformed, standardised flows, and alone they give a generator of such scores.",
        )
        .options(&[&[
            Opt::other("mean", BY_SEASON, "The flows' mean.").otherwise("needed"),
            Opt::other("sd", BY_SEASON, "The flows' standard deviation.").otherwise("needed"),
            Opt::other("skew", BY_SEASON, "For matalas and multiscale.").otherwise("not kept"),
            Opt::other("lag1", BY_SEASON, "The correlation with the step before.").otherwise("0"),
            Opt::other("lag2", BY_SEASON, "The correlation with two steps before, for ARMA(1,1) and AR(2).").otherwise("not kept"),
            Opt::other("annual_sd", "a number", "The sd of the annual sums, for multiscale.").otherwise("not kept"),
            Opt::other("annual_lag1", "a number", "Their lag-1 correlation, for multiscale.").otherwise("not kept"),
            Opt::other("m0", "an array of rows", "The sites' correlations at lag 0.").otherwise("one site"),
            Opt::other("m1", "an array of rows", "Those at lag 1: each row now, each column a step before.").otherwise("one site"),
            Opt::other("sites", "an array of names", "The names of the sites.").otherwise("flow, or site1, site2 and so on"),
        ]])
        .known_as("ungauged, published statistics")
        .gives(Gives::MODEL)
        .example("from_moments(matalas(), #{ mean: 72552, sd: 45029, skew: 1.142, lag1: 0.1 })"),
];

/// Passes on the model's warnings from the one at `from`, since it may never be printed.
fn warned(model: Model, from: usize) -> Output {
    model.warnings().iter().skip(from).for_each(control::warn);
    model.into()
}

fn adjust(call: &Call) -> Result<Output> {
    let model = call.get("model").model()?;
    let factors = Factors { mean: call.get("mean").numbers()?, sd: call.get("sd").numbers()? };
    let adjusted =
        model.adjust_over(&factors, call.get("over").optional(Arg::count)?.unwrap_or(0))?;
    Ok(warned(adjusted, model.warnings().len()))
}

fn from_moments(call: &Call) -> Result<Output> {
    let rows = |name| call.get(name).optional(|matrix| matrix.list(Arg::numbers));
    let (m0, m1) = (rows("m0")?, rows("m1")?);
    let by_site = |name| match &m0 {
        Some(_) => rows(name),
        None => Ok(call.get(name).optional(Arg::numbers)?.map(|seasons| vec![seasons])),
    };
    let (mean, sd) = match (by_site("mean")?, by_site("sd")?, &m0) {
        (Some(mean), Some(sd), _) => (mean, sd),
        (None, None, Some(m0)) => (vec![vec![0.0]; m0.len()], vec![vec![1.0]; m0.len()]),
        _ => {
            return Err(Error::argument("from_moments needs both mean and sd")
                .with_help("give each as a number, or as an array by season"));
        }
    };
    // One number may stand for every season.
    let period = mean.iter().chain(&sd).map(Vec::len).max().unwrap_or(1);
    let spread =
        |seasons: Vec<f64>| if let [only] = seasons[..] { vec![only; period] } else { seasons };
    let shared = |name| {
        by_site(name).map(|sites| sites.map(|sites| sites.into_iter().map(spread).collect()))
    };
    let moments = Moments {
        sites: call.get("sites").list(Arg::text)?,
        skew: shared("skew")?,
        lag1: shared("lag1")?,
        lag2: shared("lag2")?,
        annual_sd: call.get("annual_sd").optional(Arg::numbers)?,
        annual_lag1: call.get("annual_lag1").optional(Arg::numbers)?,
        mean: mean.into_iter().map(spread).collect(),
        sd: sd.into_iter().map(spread).collect(),
        m0,
        m1,
    };
    Ok(warned(call.get("spec").spec()?.match_moments(&moments)?, 0))
}
