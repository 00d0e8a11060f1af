//! Tables that scripts make and rearrange.

use std::ops::Range;
use std::sync::Arc;

use super::transforms::{each_column, stepped};
use crate::report::{Format, Table, Value};
use crate::script::prelude::*;
use crate::series::steps::Slice;
use crate::study::ensemble::Ensemble;

pub const TOPIC: Topic = Topic { name: "tables", title: "Tables", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("table(data)", table)
        .summary("A table from an array of rows, a map of columns, or a series or frame.")
        .details(
            "A row is a map, or an array in the order of the columns option. A map does not keep \
             the order it was written in, so without that option text columns come first.\n\n\
             A table's fields are rows (an array of maps), columns and len. t[\"name\"] is a \
             column as an array, t[0] is a row, and a for loop visits each row.",
        )
        .options(&[&[
            Opt::other("columns", "array of text", "The columns' names, in order."),
            Opt::text("title", "Printed above the table."),
            Opt::text("note", "Printed under the table."),
            Opt::other("formats", "map", "By column: a number of decimals, or \"percent\". Files still get every digit.").otherwise("about four digits"),
        ]])
        .on(&[Sort::Series, Sort::Frame, Sort::Table, Sort::Tabled, Sort::Map])
        .gives(Gives::TABLE)
        .example(
            "let rows = [];\n\
             for site in dataset(\"delaware\") { rows.push([site.name, site.mean()]); }\n\
             table(rows, #{ columns: [\"site\", \"mean\"], title: \"Mean flow\" })",
        ),
    Function::new("sweep(grid, function)", not_swept)
        .summary("A stress test: a table with a row for each combination of values, and what a closure gives for it.")
        .details(
            "The closure gets a map with one value for each name. A number that it gives becomes the column value, and a map becomes several. \
             Calls that give no seed get the same one in every cell, so that the cells differ by their values and not by chance.",
        )
        .known_as("stress test, sensitivity, sensitivity analysis, decision scaling, response surface")
        .on(&[Sort::Map])
        .gives(Gives::TABLE)
        .example(
            r#"let model = dataset("nile").fit(longterm());
sweep(#{ mean: [0.9, 1.0], sd: [1.0, 1.2] }, |p| model.adjust(p).generate(#{ realizations: 100, seed: 1 }).storage(#{ demand: 0.7 }).p95)"#,
        ),
    Function::new("head(x, n = 6)", |call| part(call, |n, _| 0..n))
        .summary("The first n rows of a table, dates of a series, frame or ensemble, or items of an array.")
        .on(&[Sort::Series, Sort::Frame, Sort::Ensemble, Sort::Table, Sort::Tabled, Sort::Array])
        .gives(Gives::Same)
        .example(r#"dataset("delaware").head(3)"#),
    Function::new("tail(x, n = 6)", |call| part(call, |n, len| len - n..len))
        .summary("The last n rows of a table, dates of a series, frame or ensemble, or items of an array.")
        .on(&[Sort::Series, Sort::Frame, Sort::Ensemble, Sort::Table, Sort::Tabled, Sort::Array])
        .gives(Gives::Same)
        .example(r#"dataset("delaware").tail(3)"#),
    Function::new("sort_rows(table, column)", sort_rows)
        .summary("A table with its rows in the order of one column. Gaps come last.")
        .options(&[&[Opt::flag("descending", "Whether the largest comes first.").default("false")]])
        .gives(Gives::Same)
        .example(r#"table(dataset("nile")).sort_rows("date", #{ descending: true }).head(3)"#),
];

/// The engine has its own `sweep` for a map and a closure, so this one sees only other arguments.
fn not_swept(call: &Call) -> Result<Output> {
    call.get("grid").entries()?;
    Err(call.get("function").mismatch("a closure, such as |p| p.mean * 2"))
}

fn table(call: &Call) -> Result<Output> {
    let data = call.get("data");
    let names = call.get("columns").optional(|names| names.list(Arg::text))?;
    let mut table = match data.value()? {
        Value::List(rows) => Table::from_rows(&rows, names.as_deref())?,
        _ if data.is::<Ensemble>() => {
            return Err(data.mismatch("rows, columns, a series or a frame"));
        }
        Value::Map(columns) => Table::from_columns(columns)?,
        Value::Series(_) | Value::Frame(_) => Table::from_frame(&data.frame()?),
        _ => Arc::unwrap_or_clone(table_in(&data, "rows, columns, a series or a frame")?),
    };
    if let Some(names) = names {
        table = table.select(&names)?;
    }
    for (name, format) in call.get("formats").optional(Arg::entries)?.unwrap_or_default() {
        table = table.with_format(&name, read_format(&format)?)?;
    }
    table.summary = None;
    table.title = call.get("title").optional(Arg::text)?.unwrap_or(table.title);
    table.note = call.get("note").optional(Arg::text)?.unwrap_or(table.note);
    Ok(table.into())
}

fn read_format(format: &Arg) -> Result<Format> {
    const MOST_DECIMALS: usize = 15;
    match (format.count(), format.text()) {
        (Ok(decimals @ 0..=MOST_DECIMALS), _) => Ok(Format::Decimals(decimals)),
        (_, Ok(word)) if word == "percent" => Ok(Format::Chance),
        _ => Err(format.mismatch(&format!("0 to {MOST_DECIMALS} decimals, or \"percent\""))),
    }
}

/// A table, or the main table of a report.
fn table_in(arg: &Arg, wanted: &str) -> Result<Arc<Table>> {
    let found = match arg.value()? {
        Value::Table(table) => Some(table),
        Value::Report(report) => report.main_table().cloned().map(Arc::new),
        _ => None,
    };
    found.ok_or_else(|| arg.mismatch(wanted))
}

/// The part of `x` that `span` picks, given the count asked for and the length.
fn part(call: &Call, span: fn(usize, usize) -> Range<usize>) -> Result<Output> {
    let (x, n) = (call.get("x"), call.get("n").count()?);
    let span = |len: usize| span(n.min(len), len);
    if let Ok(items) = x.dynamic().into_array() {
        return Ok(Output(items[span(items.len())].to_vec().into()));
    }
    if x.is::<Ensemble>() {
        return stepped(call, Slice(span(x.ensemble()?.steps())));
    }
    if let Value::Series(_) | Value::Frame(_) = x.value()? {
        return each_column(call, &mut |series| series.slice(span(series.len())));
    }
    let table = table_in(&x, "a table, a series, a frame or an array")?;
    Ok(table.pick_rows(&span(table.len()).collect::<Vec<_>>()).into())
}

fn sort_rows(call: &Call) -> Result<Output> {
    let table = table_in(&call.get("table"), "a table")?;
    Ok(table.sorted(&call.get("column").text()?, call.get("descending").flag()?)?.into())
}
