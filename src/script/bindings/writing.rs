//! `write`, which takes any value to the format that its path names.

use std::path::Path;

use super::paths::path;
use crate::io::{self, Arrangement, Export, FileKind};
use crate::models::Model;
use crate::render::document::Entry;
use crate::render::{markdown, picture};
use crate::report::{Plot, Value};
use crate::script::prelude::*;
use crate::study::ensemble::Ensemble;

pub(super) const WRITE: Function = Function::new("write(x, path)", write)
    .summary("Writes a record, table, ensemble, plot or whole document, by the path's extension.")
    .details(
        "Rows go to .csv, .tsv, .json, .parquet or .xlsx with every digit, and a record reads back \
         exactly. The path \"-\" is CSV on stdout. In a workbook, a map of tables gives a sheet each. \
         Records and ensembles also go to .nc, as CF-NetCDF. An ensemble is streamed. Plots, and \
         reports that have one, go to .svg or .png.\n\n\
         An array of text, results and plots becomes one document in .html or .md, which ends with \
         what is needed to repeat it. Its text is Markdown. From a shell, --report makes one of all that a script prints.\n\n\
         An older file or folder is replaced only once the new one is complete.",
    )
    .known_as("export, report, document, NetCDF, CSV, Excel, xlsx, HTML, PDF, Markdown, Pywr, RiverWare, PNG, SVG, Parquet, save")
    .on(&[Sort::Series, Sort::Frame, Sort::Ensemble, Sort::Table, Sort::Drawn, Sort::Report, Sort::Array])
    .options(&[&[Opt::choice(
        "layout",
        &["long", "wide", "riverware"],
        "How an ensemble is set out: a row for each realisation and date; a column for each realisation, as Pywr reads it; or a folder of RiverWare traces.",
    )
    .default("long")]])
    .example(
        "let nile = dataset(\"nile\");\nnile.write(\"nile.csv\");\n\
         write([\"# The Nile\", nile.plot(), nile.stats()], \"nile.html\")",
    );

fn write(call: &Call) -> Result<Output> {
    let x = call.get("x");
    let is_document = |path: &Path| FileKind::of(path).is_ok_and(FileKind::is_document);
    if x.is_text() && !path(call).is_ok_and(|path| is_document(&path)) {
        return Err(x.mismatch("the value to write"));
    }
    let path = path(call)?;
    let arrangement = call.get("layout").choice(&[
        ("long", Arrangement::Long),
        ("wide", Arrangement::Wide),
        ("riverware", Arrangement::RiverWare),
    ])?;
    let mut console = call.context().settings.console;
    let stream = (path == Path::new("-")).then_some(&mut console as _);
    let export = Export { path: &path, arrangement, stream };
    // A folder has no extension to name its format.
    let kind = (arrangement != Arrangement::RiverWare).then(|| export.kind()).transpose()?;
    match kind {
        Some(kind) if kind.is_document() => write_for_readers(call, x.value()?, kind, &path)?,
        _ if x.is::<Ensemble>() => export.ensemble(&x.ensemble()?)?,
        // Whoever writes a model as JSON will want to load it again.
        Some(FileKind::Json) if x.is::<Model>() => io::save(&x.model()?, &path)?,
        Some(FileKind::Svg) => put(&path, &picture::svg(plot_in(&x.value()?)?)?)?,
        Some(FileKind::Png) => put(&path, &picture::png(plot_in(&x.value()?)?)?)?,
        _ => export.value(&x.value()?)?,
    }
    Ok(Output::NOTHING)
}

fn put(path: &Path, bytes: &[u8]) -> Result<()> {
    io::replace(path, |sink| sink.put(bytes))
}

fn write_for_readers(call: &Call, value: Value, kind: FileKind, path: &Path) -> Result<()> {
    if let Some(text) = (kind == FileKind::Markdown).then(|| bare_markdown(&value)).flatten() {
        return put(path, text?.as_bytes());
    }
    let is_text = |item: &Value| matches!(item, Value::Text(_));
    let items = match value {
        Value::List(items) if items.iter().any(is_text) => items,
        other => vec![other],
    };
    call.context().write_document(path, &items.into_iter().map(Entry::Value).collect::<Vec<_>>())
}

/// One result or table as Markdown to be pasted elsewhere, or `None` for what makes a document.
fn bare_markdown(value: &Value) -> Option<Result<String>> {
    let is_heading =
        |text: &str| text.starts_with('#') && text.trim_start_matches('#').starts_with(' ');
    let is_column =
        |(_, value): &(String, Value)| matches!(value, Value::Series(_)) || !value.holds_results();
    let is_table = match value {
        Value::Report(report) => return Some(Ok(markdown::report(report))),
        Value::Series(_) | Value::Frame(_) | Value::Table(_) => true,
        Value::List(items) if items.iter().all(Value::is_cell) => {
            !matches!(items.first(), Some(Value::Text(text)) if is_heading(text))
        }
        Value::List(rows) => rows.iter().all(|row| matches!(row, Value::Map(_))),
        Value::Map(columns) => columns.iter().all(is_column),
        _ => false,
    };
    is_table.then(|| Ok(markdown::table(&*io::table_of(value)?)))
}

fn plot_in(value: &Value) -> Result<&Plot> {
    let plot = match value {
        Value::Plot(plot) => Some(&**plot),
        Value::Report(report) => report.main_plot(),
        _ => None,
    };
    plot.ok_or_else(|| {
        Error::argument("only a plot, or a result that has one, can be written as a picture")
            .with_help("make one first, as in plot(x).write(\"flow.png\")")
    })
}
