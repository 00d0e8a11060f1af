//! The verification figure.

use super::shared::{CAPTIONS, captioned};
use crate::models::Model;
use crate::report::Value;
use crate::script::prelude::*;
use crate::study::draw::{Subject, Verification};
use crate::study::ensemble::Ensemble;

pub const VERIFICATION_PLOT: Function = Function::new("verification_plot(x, record?)", verification_plot)
    .summary("Box plots of each season's statistics over realisations as long as the record, with the record's marked on them.")
    .details(
        "x is a model, an ensemble, an array of those, or a comparison, whose options then hold. An ensemble from a file needs its record. \
         A box holds the middle half of the realisations, and its whiskers nine in ten. The last box is of the years' means, \
         and days are pooled by month.",
    )
    .options(&[
        &[
            Opt::other("statistics", "text or array", "The panels: \"mean\", \"sd\", \"skew\" or \"lag1\".").otherwise("all four"),
            Opt::text("site", "The site that is drawn.").otherwise("the first"),
            Opt::count("realizations", "How many are generated, or at most taken from an ensemble.").default("1000"),
            Opt::count("seed", "The same seed gives the same flows.").otherwise("drawn and shown"),
            Opt::flag("uncertainty", "Whether each realisation has parameters of its own.").otherwise("as generate runs each model"),
            Opt::count("year_start", "The first month of the year.").default("1"),
        ],
        CAPTIONS,
    ])
    .known_as("box plot, boxplot")
    .on(&[Sort::Generator, Sort::Ensemble, Sort::Comparison])
    .gives(Gives::PLOT)
    .example(r#"dataset("delaware")["trenton"].fit(thomas_fiering()).verification_plot(#{ realizations: 100, seed: 1 })"#);

fn verification_plot(call: &Call) -> Result<Output> {
    let x = call.get("x");
    let subject = |item: &Arg| {
        let subject = match item.is::<Model>() {
            true => Subject::Model(item.model()?),
            false if item.is::<Ensemble>() => Subject::Ensemble(item.ensemble()?),
            false => return Err(item.mismatch("a fitted model, an ensemble or a comparison")),
        };
        Ok((subject.label(), subject))
    };
    let compared = match x.value()? {
        Value::Report(report) => {
            report.stands_for.as_ref().and_then(|it| it.downcast_ref().cloned())
        }
        _ => None,
    };
    let mut figure = compared.map_or_else(|| x.list(subject).map(Verification::of), Ok)?;
    call.get("record").assign(&mut figure.record, |record| record.frame().map(Some))?;
    call.get("site").assign(&mut figure.site, |site| site.text().map(Some))?;
    call.get("statistics").assign(&mut figure.statistics, |names| {
        names.list(|name| name.choice(&Verification::STATISTICS))
    })?;
    call.get("year_start").assign(&mut figure.year_start, Arg::month)?;
    call.get("realizations").assign(&mut figure.generate.realizations, Arg::count)?;
    if let Some(wanted) = call.get("uncertainty").optional(Arg::flag)? {
        figure.generate = figure.generate.with_uncertainty(Some(wanted));
    }
    let has_model = figure.subjects.iter().any(|(_, subject)| matches!(subject, Subject::Model(_)));
    if has_model && (figure.generate.seed.is_none() || call.get("seed").is_given()) {
        figure.generate.seed = Some(call.seed()?);
    }
    captioned(call, figure.plot()?)
}
