//! Choosing among generators.

use super::ensembles::{GENERATION, read_generation};
use crate::models::{Model, Spec};
use crate::script::prelude::*;
use crate::study::compare::{self, CompareOptions, Contender};
use crate::study::ensemble::Ensemble;

pub const TOPIC: Topic =
    Topic { name: "comparing", title: "Comparing generators", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("compare(data, models)", compare)
        .summary("Scores specs, fitted models or ensembles by the record's statistics, and by their drought risk.")
        .details(
            "best keeps the statistics in scores most closely, and unfitted has those that no model is fitted to. \
             best_for_risk is the one to size storage with: each spec is fitted to one half of the record and tried on the \
             droughts of the other, as risk shows; risk_is_unseen is false where the record is too short for that. The other fields are verdict, summary, seasonal, by_season, annual, \
             percentiles and failures; correlogram() overlays the models on the record.\n\n\
             On a daily record, daily scores the 7-day minima, annual maxima, duration curve and day-to-day persistence; daily_statistics has their values, and best_for_days the closest.\n\n\
             An annual model in the array is scored on the annual sums, and an ensemble at its own size. \
             A spec that cannot be fitted is reported, and the rest go on.",
        )
        .options(&[
            GENERATION,
            &[
                Opt::count("realizations", "How many realisations of each model.").default("1000"),
                Opt::flag("uncertainty", "Whether risk and percentiles are judged with parameter uncertainty. Scores never are.").otherwise("as generate runs each model"),
                Opt::count("year_start", "The first month of the year, for whatever counts years.").default("1"),
                Opt::other("split", "a year or a date", "Fits on the record before this date, and scores on the rest.").otherwise("both use the whole record"),
                Opt::text("site", "The site whose tables are printed and whose correlograms are drawn.").otherwise("the first"),
                Opt::number("threshold", "The flow under which a drought runs, as a fraction of the record's mean.").default("1"),
                Opt::number("demand", "The draft for storage, as a fraction of the record's mean.").default("0.7"),
            ],
        ])
        .known_as("model selection, validation, verification, best model, split-sample test")
        .gives(Gives::Fields(&[Sort::Comparison, Sort::Tabled, Sort::Drawn, Sort::Report], "best best_for_risk verdict summary scores unfitted risk seasonal by_season annual percentiles failures warnings"))
        .example(r#"dataset("delaware")["trenton"].compare([thomas_fiering(), multiscale(), longterm()], #{ seed: 1 })"#),
];

fn compare(call: &Call) -> Result<Output> {
    let contender = |item: &Arg| match item {
        _ if item.is::<Spec>() => item.spec().map(Contender::Spec),
        _ if item.is::<Model>() => item.model().map(Contender::Model),
        _ if item.is::<Ensemble>() => item.ensemble().map(Contender::Ensemble),
        _ => Err(item.mismatch("a spec, a fitted model or an ensemble")),
    };
    let (data, contenders) = (call.get("data").frame()?, call.get("models").list(contender)?);
    let mut options = CompareOptions {
        uncertainty: call.get("uncertainty").optional(Arg::flag)?,
        split: call.get("split").optional(Arg::date)?,
        site: call.get("site").optional(Arg::text)?,
        ..CompareOptions::default()
    };
    read_generation(call, &mut options.generate)?;
    call.get("threshold").assign(&mut options.threshold, Arg::number)?;
    call.get("demand").assign(&mut options.demand, Arg::number)?;
    call.get("year_start").assign(&mut options.year_start, Arg::month)?;
    if contenders.iter().any(Contender::is_generated) {
        options.generate.seed = Some(call.seed()?);
    }
    Ok(compare::compare(&data, &contenders, &options)?.report()?.into())
}
