//! Making ensembles, and summing them up by date.

use super::paths::{note_input, path};
use crate::io::{self, Fingerprint};
use crate::script::journal::Input;
use crate::script::prelude::*;
use crate::series::steps::Operator;
use crate::series::{Frame, Reducer};
use crate::study::describe;
use crate::study::ensemble::{Ensemble, GenerateOptions};

pub const TOPIC: Topic = Topic { name: "ensembles", title: "Ensembles", functions: FUNCTIONS };

/// What `generate` and `compare` share; `read_generation` reads them.
pub(super) const GENERATION: &[Opt] = &[
    Opt::count("years", "Years in each realisation.").default("100"),
    Opt::count("seed", "The same seed gives the same flows.").otherwise("drawn and shown"),
    Opt::count("warmup", "Years generated and thrown away first. None are needed, since flows start from the stationary distribution.").default("0"),
    Opt::choice("negatives", &["clip", "keep"], "What becomes of negative flows where the record has none. Clipping is reported.").default("clip"),
];

const NAME: Opt = Opt::text("name", "What tables call it.");

const FUNCTIONS: &[Function] = &[
    Function::new("generate(model)", generate)
        .summary("An ensemble of synthetic flows.")
        .details(
            "An ensemble is a recipe and takes no memory: each verb generates it afresh. e[i] is one realisation, and e[\"name\"] one site. \
             Arithmetic, select, window, aggregate, rolling, log and their like give another ensemble. \
             Realisation first + i depends only on the model, the seed and that number.",
        )
        .options(&[
            GENERATION,
            &[
                Opt::count("realizations", "How many realisations.").default("1"),
                Opt::flag("uncertainty", "Whether each realisation has its own parameters: longterm draws them, and other models are refitted to a synthetic record as long as the real one.").otherwise("true for longterm, else false"),
                Opt::count("first", "The number of the first realisation, for splitting a run into shards.").default("0"),
                Opt::other("start", "a year or a date", "The first date.").otherwise("the record's first calendar year"),
                Opt::flag("conditional", "Whether to go on from the record's end, given its last values.").default("false"),
            ],
        ])
        .known_as("synthetic flows, synthetic, simulate, Monte Carlo, stochastic, streamflow generation, traces, replicates, seed")
        .on(&[Sort::Generator])
        .gives(Gives::ENSEMBLE)
        .example(r#"dataset("delaware").fit(longterm()).generate(#{ years: 50, realizations: 100, seed: 7 })"#),
    Function::new("to_daily(ensemble, daily)", to_daily)
        .summary("Takes a monthly ensemble to daily flows, by nearest-neighbour fragments of a daily record.")
        .details("Each month keeps its value exactly, and takes the pattern of a similar recorded month, the same at all sites. Sites are matched by name.")
        .options(&[&[
            Opt::choice("monthly", &["mean", "sum"], "What a monthly value is of its days.").otherwise("told from the two records"),
            Opt::count("k", "How many neighbours.").otherwise("the square root of the fragments"),
        ]])
        .known_as("monthly to daily, method of fragments, daily disaggregation")
        .gives(Gives::ENSEMBLE)
        .example(
            r#"let days = [];
for t in 0..3653 { days.push(exp(sin(t / 58.1) + sin(t * t / 7.0))); }
let daily = series(days, #{ start: "2000-01-01" });
let model = daily.aggregate("monthly", "mean").fit(thomas_fiering());
model.generate(#{ years: 5, seed: 1 }).to_daily(daily)"#,
        ),
    Function::new("ensemble(realizations)", ensemble)
        .summary("An ensemble from an array of series or frames, each of which is one realisation.")
        .details("They need the same dates, and frames the same sites. A single frame gives a realisation for each column.")
        .options(&[&[NAME.otherwise("given flows")]])
        .on(&[Sort::Frame, Sort::Records])
        .gives(Gives::ENSEMBLE)
        .example("let q = dataset(\"nile\")[0];\nensemble([q * 0.9, q, q * 1.1])"),
    Function::new("read_ensemble(path)", read_ensemble)
        .summary("An ensemble from a long or wide file, as CSV, TSV, JSON or Parquet.")
        .details(
            "A long file has the columns realization, date and one for each site, as write() gives them. A wide one has \
             the date and then a numbered column for each realisation; for several sites, a row of their names goes \
             above the numbers. The file is read once, and may be larger than memory.",
        )
        .options(&[&[
            NAME.otherwise("the file's name"),
            Opt::count("period", "Seasons in a year, for steps that are numbered and have no dates.").otherwise("from the dates"),
        ]])
        .gives(Gives::ENSEMBLE)
        .example("dataset(\"nile\").fit(ar(1)).generate(#{ realizations: 5, seed: 1 }).write(\"flows.csv\");\nread_ensemble(\"flows.csv\")"),
    Function::new("quantiles(ensemble, p?)", quantiles)
        .summary("A frame of one site's quantiles across the realisations, date by date.")
        .details(
            "p is a probability or an array of them; by default [0.05, 0.5, 0.95], which gives the columns p5, p50 and p95. \
             quantile() pools all the dates instead.",
        )
        .known_as("percentile bands, prediction band")
        .gives(Gives::FRAME)
        .example(r#"dataset("nile").fit(ar(1)).generate(#{ years: 5, realizations: 500, seed: 1, conditional: true }).quantiles()"#),
    Function::new("probability_below(ensemble, level)", probability_below)
        .summary("A series of the share of one site's realisations that are under a level at each date.")
        .details("The level is a number in the flows' units, or a series.")
        .known_as("outlook, position analysis, risk of shortage")
        .gives(Gives::SERIES)
        .example(r#"dataset("nile").fit(ar(1)).generate(#{ years: 5, realizations: 500, seed: 1, conditional: true }).probability_below(800)"#),
    Function::new("map(ensemble, function)", not_mapped)
        .summary("An array of what a closure gives for each realisation.")
        .details("The closure gets a series, or a frame for several sites. ensemble() makes an ensemble again of an array of those. Arrays have a map of their own.")
        .on(&[Sort::Ensemble, Sort::Array])
        .example(r#"dataset("nile").fit(ar(1)).generate(#{ realizations: 5, seed: 1 }).map(|r| r.mann_kendall().p_value)"#),
];

/// Changes `options` by those of `GENERATION` that were given, apart from the seed.
pub(super) fn read_generation(call: &Call, options: &mut GenerateOptions) -> Result<()> {
    call.get("years").assign(&mut options.years, Arg::count)?;
    call.get("realizations").assign(&mut options.realizations, Arg::count)?;
    call.get("warmup").assign(&mut options.warmup, Arg::count)?;
    call.get("negatives").assign(&mut options.keep_negatives, |fate| Ok(fate.text()? == "keep"))
}

fn generate(call: &Call) -> Result<Output> {
    let model = call.get("model").model()?;
    let mut options =
        GenerateOptions::default().with_uncertainty(call.get("uncertainty").optional(Arg::flag)?);
    read_generation(call, &mut options)?;

    call.get("first").assign(&mut options.first, |first| Ok(first.count()? as u64))?;
    call.get("conditional").assign(&mut options.conditional, Arg::flag)?;
    options.start = call.get("start").optional(Arg::date)?;
    options.seed = Some(call.seed()?);
    Ok(model.generate(&options)?.into())
}

fn to_daily(call: &Call) -> Result<Output> {
    let monthly = call
        .get("monthly")
        .optional(|kind| kind.choice(&[("mean", Reducer::Mean), ("sum", Reducer::Sum)]))?;
    let k = call.get("k").optional(Arg::count)?;
    Ok(call.get("ensemble").ensemble()?.to_daily(&call.get("daily").frame()?, monthly, k)?.into())
}

fn ensemble(call: &Call) -> Result<Output> {
    let given = call.get("realizations");
    let records = match given.is::<Frame>() {
        true => given.columns()?.into_iter().map(Frame::from).collect(),
        false => given
            .list(|item| if item.is_array() { Ok(item.series()?.into()) } else { item.frame() })?,
    };
    let name = call.get("name").optional(Arg::text)?;
    Ok(Ensemble::of_records(name.as_deref().unwrap_or("given flows"), &records)?.into())
}

fn read_ensemble(call: &Call) -> Result<Output> {
    let (name, period) =
        (call.get("name").optional(Arg::text)?, call.get("period").optional(Arg::count)?);
    let path = path(call)?;
    let ensemble = io::read_ensemble(&path, name.as_deref(), period)?;
    note_input(call, Input::Data, Fingerprint::of_file(&path)?)?;
    Ok(ensemble.into())
}

fn quantiles(call: &Call) -> Result<Output> {
    let ensemble = call.get("ensemble");
    if !ensemble.is::<Ensemble>() && ensemble.flows().is_ok() {
        return Err(ensemble
            .mismatch("an ensemble")
            .with_help("quantile(x, p) gives those of a series"));
    }
    let probabilities = call.get("p").given(|p| p.list(Arg::number))?;
    Ok(describe::quantiles_by_date(&ensemble.ensemble()?, probabilities.as_deref())?.into())
}

fn probability_below(call: &Call) -> Result<Output> {
    let (ensemble, level) = (call.get("ensemble").ensemble()?, call.get("level"));
    let (flows, level) = match level.is_number() {
        true => (ensemble, level.number()?),
        false => {
            (ensemble.combine_with_record(Operator::Subtract, &level.series()?.into(), false)?, 0.0)
        }
    };
    Ok(describe::probability_below(&flows, level)?.into())
}

/// Why a call of `map` is neither an array's nor the one that `script::mapping` runs.
fn not_mapped(call: &Call) -> Result<Output> {
    let given = call.get("ensemble");
    Err(match given.is::<Ensemble>() || given.is_array() {
        true => call
            .get("function")
            .mismatch("a closure")
            .with_help("write one as in x.map(|item| item * 2)"),
        false => given
            .mismatch("an ensemble or an array")
            .with_help("a series has its values as an array: s.values.map(|x| x * 2)"),
    })
}
