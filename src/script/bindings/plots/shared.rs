//! The options that every plot has, and the readers of what is drawn.

use crate::models::Model;
use crate::report::{Plot, Value};
use crate::script::prelude::*;
use crate::study::draw::{Captions, Labels, Source, Subject};
use crate::study::ensemble::Ensemble;

/// `captioned` reads them.
pub const CAPTIONS: &[Opt] = &[
    Opt::text("title", "Printed above the plot.").otherwise("says what is drawn"),
    Opt::other("x_label", "text, or one for each panel", "The name of the x axis.")
        .otherwise("its own"),
    Opt::other("y_label", "text, or one for each panel", "The name of the y axis.")
        .otherwise("its own, with the units"),
    Opt::other(
        "labels",
        "array or map",
        "The legend's names in its order, or new names under the old ones.",
    )
    .otherwise("the data's own"),
    Opt::count("width", "The width of its picture, in pixels of which 96 make an inch.")
        .otherwise("900 for one panel"),
    Opt::count("height", "The height of its picture.").otherwise("as suits the width"),
];

/// The plot with the words and the size that the call gives it.
pub fn captioned(call: &Call, plot: Plot) -> Result<Output> {
    let labels = |given: &Arg| match given.entries() {
        Ok(entries) => {
            let pairs = entries.into_iter().map(|(old, new)| Ok((old, new.text()?)));
            pairs.collect::<Result<_>>().map(Labels::ByName)
        }
        Err(_) => given.list(Arg::text).map(Labels::InOrder),
    };
    let captions = Captions {
        title: call.get("title").optional(Arg::text)?,
        x_label: call.get("x_label").list(Arg::text)?,
        y_label: call.get("y_label").list(Arg::text)?,
        labels: call.get("labels").optional(labels)?,
        width: call.get("width").optional(Arg::count)?,
        height: call.get("height").optional(Arg::count)?,
    };
    Ok(captions.apply(plot)?.into())
}

/// A table, a result's main table, or a record's dates and columns.
pub fn source(arg: &Arg) -> Result<Source> {
    let table = match arg.value()? {
        Value::Series(_) | Value::Frame(_) => return Ok(arg.frame()?.into()),
        Value::Table(table) => Some((*table).clone()),
        Value::Report(report) => report.main_table().cloned(),
        _ => None,
    };
    table.map(Source::from).ok_or_else(|| arg.mismatch("a table or a frame, to have columns"))
}

/// The series, models and ensembles in an array, or else the one thing given.
pub fn subjects(x: &Arg) -> Result<Vec<Subject>> {
    let subject = |item: &Arg| match item {
        _ if item.is::<Model>() => item.model().map(Subject::Model),
        _ if item.is::<Ensemble>() => item.ensemble().map(Subject::Ensemble),
        _ => item.columns().map(Subject::Series),
    };
    if x.is_numbers() { Ok(vec![subject(x)?]) } else { x.list(subject) }
}
