//! Files and data sets.

use super::paths::{note_input, path};
use crate::io::{self, Censored, Duplicates, Fingerprint, Layout, ReadOptions};
use crate::models::Spec;
use crate::script::journal::Input;
use crate::script::prelude::*;
use crate::series::Units;

pub const TOPIC: Topic =
    Topic { name: "files", title: "Files and data sets", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("datasets()", |_| Ok(io::datasets()?.into()))
        .summary("A table of the embedded data sets, with their sources.")
        .known_as("example data, sample data")
        .gives(Gives::TABLE)
        .example("datasets()"),
    Function::new("dataset(name)", dataset)
        .summary("An embedded record, as a frame.")
        .details("The names are delaware, delaware_daily, gongju, nile, fulda, gas_furnace and city_demand.")
        .gives(Gives::FRAME)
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
        .known_as("import, CSV, Excel, xlsx, spreadsheet, workbook, open, USGS, NWIS, GRDC, gauge, gage, detection limit, censored")
        .gives(Gives::FRAME)
        .example("dataset(\"fulda\").write(\"fulda.csv\");\nread(\"fulda.csv\")"),
    super::writing::WRITE,
    Function::new("save(model, path)", save)
        .summary("Saves a fitted model as versioned JSON, with its record.")
        .example(r#"dataset("nile").fit(ar(1)).save("nile_model.json")"#),
    Function::new("load(path)", load)
        .summary("A model that save() wrote. It generates and forecasts the same values as before.")
        .gives(Gives::MODEL)
        .example("dataset(\"nile\").fit(ar(1)).save(\"nile_model.json\");\nload(\"nile_model.json\")"),
];

fn dataset(call: &Call) -> Result<Output> {
    let name = call.get("name").text()?;
    let record = io::dataset(&name)?;
    call.context().journal().dataset(&name);
    Ok(record.into())
}

fn load(call: &Call) -> Result<Output> {
    let path = path(call)?;
    let model = io::load(&path)?;
    note_input(call, Input::Model, Fingerprint::of_file(&path)?)?;
    Ok(model.into())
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
    let path = path(call)?;
    let bytes = io::bytes_of(&path)?;
    let found = Fingerprint::of_bytes(&path, &bytes);
    let record = io::record_in(bytes, &path, &options)?;
    note_input(call, Input::Data, found)?;
    Ok(record.into())
}

fn text_or_number(arg: &Arg) -> Result<String> {
    if arg.is_number() { Ok(arg.number()?.to_string()) } else { arg.text() }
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
