//! Making ensembles, and summing them up by date.

use crate::script::prelude::*;
use crate::series::Reducer;
use crate::study::ensemble::GenerateOptions;

pub const TOPIC: Topic = Topic { name: "ensembles", title: "Ensembles", functions: FUNCTIONS };

/// What `generate` and `compare` share; `read_generation` reads them.
pub(super) const GENERATION: &[Opt] = &[
    Opt::count("years", "Years in each realisation.").default("100"),
    Opt::count("seed", "The same seed gives the same flows.").otherwise("drawn and shown"),
    Opt::count("warmup", "Years generated and thrown away first. None are needed, since flows start from the stationary distribution.").default("0"),
    Opt::choice("negatives", &["clip", "keep"], "What becomes of negative flows where the record has none. Clipping is reported.").default("clip"),
];

const FUNCTIONS: &[Function] = &[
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
                Opt::flag("uncertainty", "Whether each realisation has its own parameters: longterm draws them, and other models are refitted to a synthetic record as long as the real one.").otherwise("true for longterm, else false"),
                Opt::count("first", "The number of the first realisation, for splitting a run into shards.").default("0"),
                Opt::other("start", "a year or a date", "The first date.").otherwise("the record's first calendar year"),
                Opt::flag("conditional", "Whether to go on from the record's end, given its last values.").default("false"),
            ],
        ])
        .example(r#"dataset("delaware").fit(multiscale()).generate(#{ years: 50, realizations: 100, seed: 7 })"#),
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
