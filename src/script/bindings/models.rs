//! Fitting, generating and comparing.

use crate::control;
use crate::models::{Factors, Model, Moments, Spec};
use crate::script::prelude::*;
use crate::series::Reducer;
use crate::study::compare::{self, Candidate, CompareOptions};
use crate::study::ensemble::GenerateOptions;

pub const TOPIC: Topic =
    Topic { name: "models", title: "Fitting, generating and comparing", functions: FUNCTIONS };

const BY_SEASON: &str = "a number, or an array by season";

/// What `generate` and `compare` share.
const GENERATION: &[Opt] = &[
    Opt::count("years", "Years in each realisation.").default("100"),
    Opt::count("seed", "The same seed gives the same flows.").otherwise("drawn and shown"),
    Opt::count("warmup", "Years generated and thrown away first. None are needed, since flows start from the stationary distribution.").default("0"),
    Opt::flag("uncertainty", "Whether each realisation has its own parameters, refitted to a synthetic record as long as the real one.").default("false"),
    Opt::choice("negatives", &["clip", "keep"], "What becomes of negative flows where the record has none. Clipping is reported.").default("clip"),
];

const FUNCTIONS: &[Function] = &[
    Function::new("fit(data, spec)", |call| Ok(warned(call.get("spec").spec()?.fit(&call.get("data").frame()?)?, 0)))
        .summary("Fits a spec to a series or a frame, and gives the model.")
        .details(
            "A model has coef, warnings, residuals and fitted and, where they exist, se, sigma2, loglik, aic, aicc, bic and order. \
             A single-site spec fits each column of a frame on its own; model[\"name\"] is then that site's model.",
        )
        .example(r#"dataset("nile").fit(arma(1, 1)).coef"#),
    Function::new("generate(model)", generate)
        .summary("An ensemble of synthetic flows.")
        .details(
            "An ensemble is a recipe and takes no memory: each verb generates it afresh. e[i] is one realisation. \
             Realisation first + i depends only on the model, the seed and that number.",
        )
        .options(&[
            GENERATION,
            &[
                Opt::count("realizations", "How many realisations.").default("1"),
                Opt::count("first", "The number of the first realisation, for splitting a run into shards.").default("0"),
                Opt::other("start", "a year or a date", "The first date.").otherwise("the record's first calendar year"),
                Opt::flag("conditional", "Whether to go on from the record's end, given its last values.").default("false"),
            ],
        ])
        .example(r#"dataset("delaware").fit(multiscale()).generate(#{ years: 50, realizations: 100, seed: 7 })"#),
    Function::new("compare(data, models)", compare)
        .summary("Scores specs or fitted models by how well their flows keep the record's statistics.")
        .details(
            "The fields are scores, seasonal, by_season, annual, percentiles, summary, best and failures; correlogram() overlays the models on the record. \
             An annual model in the array is scored on the annual sums. A spec that cannot be fitted is reported, and the rest go on.",
        )
        .options(&[
            GENERATION,
            &[
                Opt::count("realizations", "How many realisations of each model.").default("1000"),
                Opt::other("split", "a year or a date", "Fits on the record before this date, and scores on the rest.").otherwise("both use the whole record"),
                Opt::text("site", "The site whose tables are printed and whose correlograms are drawn.").otherwise("the first"),
                Opt::number("threshold", "The flow under which a drought runs, as a fraction of the record's mean.").default("1"),
                Opt::number("demand", "The draft for storage, as a fraction of the record's mean.").default("0.7"),
            ],
        ])
        .example(r#"dataset("delaware")["trenton"].compare([thomas_fiering(), multiscale()], #{ seed: 1 })"#),
    Function::new("adjust(model)", adjust)
        .summary("A what-if generator, with the flows' mean and sd times the factors given.")
        .details("Skew and correlations are kept as far as the model can. Demands and thresholds stay fractions of the record's own mean.")
        .options(&[&[Opt::other("mean", BY_SEASON, "The factor for the mean.").default("1"), Opt::other("sd", BY_SEASON, "The factor for the sd.").default("1")]])
        .example(r#"dataset("nile").fit(matalas()).adjust(#{ mean: 0.9, sd: 1.2 })"#),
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
        .example("from_moments(matalas(), #{ mean: 72552, sd: 45029, skew: 1.142, lag1: 0.1 })"),
    Function::new("to_daily(ensemble, daily)", to_daily)
        .summary("Takes a monthly ensemble to daily flows, by nearest-neighbour fragments of a daily record.")
        .details("Each month keeps its value exactly, and takes the pattern of a similar recorded month, the same at all sites. Sites are matched by name.")
        .options(&[&[
            Opt::choice("monthly", &["mean", "sum"], "What a monthly value is of its days.").otherwise("told from the two records"),
            Opt::count("k", "How many neighbours.").otherwise("the square root of the fragments"),
        ]])
        .example(
            r#"let days = [];
for t in 0..3653 { days.push(exp(sin(t / 58.1) + sin(t * t / 7.0))); }
let daily = series(days, #{ start: "2000-01-01" });
let model = daily.aggregate("monthly", "mean").fit(thomas_fiering());
model.generate(#{ years: 5, seed: 1 }).to_daily(daily)"#,
        ),
];

/// Passes on the model's warnings from the one at `from`, since it may never be printed.
fn warned(model: Model, from: usize) -> Output {
    model.warnings().iter().skip(from).for_each(control::warn);
    model.into()
}

fn generation(call: &Call) -> Result<GenerateOptions> {
    Ok(GenerateOptions {
        years: call.get("years").count()?,
        realizations: call.get("realizations").count()?,
        warmup: call.get("warmup").count()?,
        uncertainty: call.get("uncertainty").flag()?,
        keep_negatives: call.get("negatives").text()? == "keep",
        seed: Some(call.seed()?),
        ..GenerateOptions::default()
    })
}

fn generate(call: &Call) -> Result<Output> {
    let model = call.get("model").model()?;
    let (first, start, conditional) = (
        call.get("first").count()? as u64,
        call.get("start").optional(Arg::date)?,
        call.get("conditional").flag()?,
    );
    Ok(model.generate(&GenerateOptions { first, start, conditional, ..generation(call)? })?.into())
}

fn compare(call: &Call) -> Result<Output> {
    let candidate = |item: &Arg| match (item.is::<Spec>(), item.is::<Model>()) {
        (true, _) => item.spec().map(Candidate::Spec),
        (_, true) => item.model().map(Candidate::Model),
        _ => Err(item.mismatch("a spec or a fitted model")),
    };
    let (data, candidates) = (call.get("data").frame()?, call.get("models").list(candidate)?);
    let options = CompareOptions {
        split: call.get("split").optional(Arg::date)?,
        site: call.get("site").optional(Arg::text)?,
        threshold: call.get("threshold").number()?,
        demand: call.get("demand").number()?,
        generate: generation(call)?,
    };
    Ok(compare::compare(&data, &candidates, &options)?.into())
}

fn adjust(call: &Call) -> Result<Output> {
    let model = call.get("model").model()?;
    let adjusted = model
        .adjust(&Factors { mean: call.get("mean").numbers()?, sd: call.get("sd").numbers()? })?;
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

fn to_daily(call: &Call) -> Result<Output> {
    let monthly = call
        .get("monthly")
        .optional(|kind| kind.choice(&[("mean", Reducer::Mean), ("sum", Reducer::Sum)]))?;
    let k = call.get("k").optional(Arg::count)?;
    Ok(call.get("ensemble").ensemble()?.to_daily(&call.get("daily").frame()?, monthly, k)?.into())
}
