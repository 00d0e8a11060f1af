//! Files and data sets.

use std::path::{Path, PathBuf};

use crate::io::{self, Censored, Duplicates, FileKind, Layout, ReadOptions};
use crate::models::{Model, Spec};
use crate::render::{markdown, picture};
use crate::report::{Plot, Value};
use crate::script::prelude::*;
use crate::series::Units;
use crate::study::ensemble::Ensemble;

pub const TOPIC: Topic =
    Topic { name: "files", title: "Files and data sets", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("datasets()", |_| Ok(io::datasets()?.into()))
        .summary("A table of the embedded data sets, with their sources.")
        .example("datasets()"),
    Function::new("dataset(name)", |call| Ok(io::dataset(&call.get("name").text()?)?.into()))
        .summary("An embedded record, as a frame.")
        .details("The names are delaware, gongju, nile, fulda, gas_furnace and city_demand.")
        .example(r#"dataset("delaware")["trenton"]"#),
    Function::new("read(path)", read)
        .summary("A frame from a text file, a workbook, JSON or Parquet, as you have it.")
        .details(
            "The encoding, separator, decimal mark, headings, dates and layout are detected, and \
             one line says what was found and what was left out. It reads plain tables, long tables \
             of site, date and value, yearbook tables, ZRXP, and the exports of the USGS, GRDC, \
             NRFA, BoM, Water Survey of Canada, eHYD and HidroWeb, with their units. The path \"-\" reads a pipe.\n\n\
             Absent dates, empty cells, words and codes such as -999 become gaps. Options are \
             only for what a file does not show, and an error names the one that is needed.",
        )
        .options(&[&[
            Opt::other("sheet", "name, or number from 1", "The sheet of a workbook.").otherwise("the first with data"),
            Opt::count("header", "The line or row of the headings, from 1; or 0 if there are none.").otherwise("detected"),
            Opt::other("columns", "array of headings, or numbers from 1", "The only columns to look at, with those of the dates and sites.").otherwise("all"),
            Opt::choice("layout", &["sites", "seasons"], "Whether each column of values is a series, or a season of its row's year.").otherwise("detected"),
            Opt::text("encoding", "Such as \"cp949\" or \"windows-1250\".").otherwise("detected"),
            Opt::text("separator", "Such as \";\", \"\\t\" or \" \".").otherwise("detected"),
            Opt::text("decimal", "The decimal mark, \".\" or \",\".").otherwise("detected"),
            Opt::text("date_format", "Such as \"%d/%m/%Y\", or \"serial\" for a spreadsheet's day numbers.").otherwise("detected"),
            Opt::other("missing", "number, text or array", "Further codes for a gap. [] keeps -999 and the like as values."),
            Opt::count("period", "Seasons in a year, for a file without dates or with irregular ones.").otherwise("from the dates"),
            Opt::choice("censored", &["half", "limit", "zero", "missing"], "What stands for a value below a detection limit, such as <0.01.").otherwise("half, with a warning"),
            Opt::choice("duplicates", &["mean", "sum", "min", "max", "first", "last"], "How several values for one date become one, as from hourly data.").otherwise("an error if they differ"),
            Opt::choice("water_year", &["end", "start"], "Whether a table's water years are named for the year they end or start in.").default("end"),
            Opt::text("units", "What the values are in, such as \"m3/s\". Nothing is converted.").otherwise("what the file says"),
        ]])
        .example("dataset(\"fulda\").write(\"fulda.csv\");\nread(\"fulda.csv\")"),
    Function::new("write(x, path)", write)
        .summary("Writes a series, frame, table, forecast, ensemble or plot, by the path's extension.")
        .details(
            "Rows go to .csv, .tsv, .json or .parquet with every digit, and a record reads back \
             exactly. An ensemble is streamed, with the columns realization, date and one for each \
             site. Tables and whole reports go to .md, rounded as they print. Plots, and reports \
             that have one, go to .svg or .png.\n\n\
             An older file is replaced only once the new one is complete.",
        )
        .example("let nile = dataset(\"nile\");\nnile.write(\"nile.csv\");\nnile.plot().write(\"nile.svg\")"),
    Function::new("save(model, path)", save)
        .summary("Saves a fitted model as versioned JSON, with its record.")
        .example(r#"dataset("nile").fit(ar(1)).save("nile_model.json")"#),
    Function::new("load(path)", |call| Ok(io::load(&path(call)?)?.into()))
        .summary("A model that save() wrote. It generates and forecasts the same values as before.")
        .example("dataset(\"nile\").fit(ar(1)).save(\"nile_model.json\");\nload(\"nile_model.json\")"),
];

/// The `path` argument, with `~/` for the home folder as in a shell.
pub(super) fn path(call: &Call) -> Result<PathBuf> {
    let text = call.get("path").text()?;
    let at_home = text.strip_prefix("~/").zip(std::env::home_dir());
    Ok(at_home.map_or_else(|| PathBuf::from(&text), |(rest, home)| home.join(rest)))
}

fn read(call: &Call) -> Result<Output> {
    let text = |name| call.get(name).optional(Arg::text);
    let options = ReadOptions {
        sheet: call.get("sheet").optional(text_or_number)?,
        header: call.get("header").optional(Arg::count)?,
        columns: call.get("columns").optional(|columns| columns.list(text_or_number))?,
        layout: call.get("layout").optional(|word| {
            word.choice(&[("sites", Layout::Sites), ("seasons", Layout::Seasons)])
        })?,
        encoding: text("encoding")?,
        separator: text("separator")?,
        decimal: text("decimal")?,
        date_format: text("date_format")?,
        missing: call.get("missing").optional(|codes| codes.list(text_or_number))?,
        period: call.get("period").optional(Arg::count)?,
        censored: call.get("censored").optional(|word| {
            use Censored::*;
            word.choice(&[("half", Half), ("limit", Limit), ("zero", Zero), ("missing", Missing)])
        })?,
        duplicates: call.get("duplicates").optional(|word| {
            use Duplicates::*;
            word.choice(&[
                ("mean", Mean),
                ("sum", Sum),
                ("min", Min),
                ("max", Max),
                ("first", First),
                ("last", Last),
            ])
        })?,
        water_year_by_start: call.get("water_year").text()? == "start",
        units: text("units")?.and_then(|text| Units::parse(&text)),
    };
    Ok(io::read(&path(call)?, &options)?.into())
}

fn text_or_number(arg: &Arg) -> Result<String> {
    if arg.is_number() { Ok(arg.number()?.to_string()) } else { arg.text() }
}

fn write(call: &Call) -> Result<Output> {
    let x = call.get("x");
    if x.is_text() {
        return Err(x.mismatch("the value to write"));
    }
    let path = path(call)?;
    let kind = FileKind::of(&path)?;
    if x.is::<Ensemble>() {
        io::write_ensemble(&x.ensemble()?, &path)?;
    } else if x.is::<Model>() && kind == FileKind::Json {
        // Whoever writes a model as JSON will want to load it again.
        io::save(&x.model()?, &path)?;
    } else {
        write_value(&x.value()?, kind, &path)?;
    }
    Ok(Output::NOTHING)
}

fn write_value(value: &Value, kind: FileKind, path: &Path) -> Result<()> {
    let bytes = match (kind, value) {
        (FileKind::Svg, _) => picture::svg(plot_in(value)?)?,
        (FileKind::Png, _) => picture::png(plot_in(value)?)?,
        (FileKind::Markdown, Value::Report(report)) => markdown::report(report).into_bytes(),
        (FileKind::Markdown, _) => markdown::table(&*io::table_of(value)?).into_bytes(),
        _ => return io::write_value(value, path),
    };
    io::replace(path, |sink| sink.put(&bytes))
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

fn save(call: &Call) -> Result<Output> {
    let model = call.get("model");
    let way_out = |error: Error| match model.is::<Spec>() {
        true => error,
        false => error.with_help(
            "save() is for fitted models; anything else goes to a file with write(x, path)",
        ),
    };
    io::save(&model.model().map_err(way_out)?, &path(call)?)?;
    Ok(Output::NOTHING)
}
