//! Fields, indexing and iteration of freshet's types.

use std::any::{TypeId, type_name};
use std::sync::Arc;

use rhai::{Dynamic, Engine, Map, Module};

use super::native::define;
use super::object::{self, Custom, cast, from_value, report_of};
use super::outcome::{Outcome, finish};
use super::sorts::Sort;
use super::tree;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::models::{Model, Spec};
use crate::report::{Plot, Report, Table, Value};
use crate::series::steps::Columns;
use crate::series::{Frame, Series};
use crate::study::ensemble::Ensemble;

const SERIES_FIELDS: &[&str] =
    &["name", "values", "dates", "len", "period", "frequency", "start", "end", "missing", "units"];
const TABLE_FIELDS: &[&str] = &["rows", "columns", "len"];
/// Fields that other languages have as functions, so that `coef(model)` and `s.start()` work too.
pub const CALLABLE_FIELDS: [&str; 10] = [
    "period",
    "start",
    "end",
    "missing",
    "rows",
    "columns",
    "coef",
    "residuals",
    "fitted",
    "warnings",
];

/// Names the types, and gives them `x.name`, `x[key]` and `for`.
pub fn register(engine: &mut Engine) {
    let mut types = Module::new();
    for (own, shown) in [
        (type_name::<Series>(), "series"),
        (type_name::<Frame>(), "frame"),
        (type_name::<Arc<Table>>(), "table"),
        (type_name::<Arc<Plot>>(), "plot"),
        (type_name::<Arc<Report>>(), "report"),
        (type_name::<Spec>(), "spec"),
        (type_name::<Model>(), "model"),
        (type_name::<Ensemble>(), "ensemble"),
        (type_name::<Custom>(), "part of a spec"),
    ] {
        types.set_custom_type_raw(own, shown);
    }
    let [series, frame, table, ensemble, ..] = object::own_types();
    // Rhai tries the indexer for any property without a getter.
    for owner in object::own_types() {
        define(engine, "index$get$", &[owner, TypeId::of::<Dynamic>()], |_, args| {
            finish(index(args[0], args[1]))
        });
        define(engine, tree::GETTER_FOR_CHANGE, &[owner], |_, _| finish(Err(unchangeable())));
    }
    // These have getters too, so that `x.len` is the field even beside a column of that name.
    for (owner, names) in [(frame, SERIES_FIELDS), (frame, &["names"]), (table, TABLE_FIELDS)] {
        for name in names {
            define(engine, &format!("get${name}"), &[owner], move |_, args| {
                finish(field(args[0], name))
            });
        }
    }
    for name in CALLABLE_FIELDS {
        define(engine, name, &[TypeId::of::<Dynamic>()], move |_, args| {
            finish(field(args[0], name))
        });
    }

    for owner in [series, frame, table, ensemble] {
        types.set_iter_result(owner, iterate);
    }
    engine.register_global_module(types.into());
}

fn iterate(owner: Dynamic) -> Box<dyn Iterator<Item = Outcome>> {
    let places = 0..item_count(&owner).unwrap_or(0);
    Box::new(places.map(move |place| finish(item(&owner, place))))
}

/// How many items `x[i]` and `for` reach.
fn item_count(owner: &Dynamic) -> Option<usize> {
    (cast::<Series>(owner).map(|series| series.len()))
        .or_else(|| cast::<Frame>(owner).map(|frame| frame.columns().len()))
        .or_else(|| cast::<Arc<Table>>(owner).map(|table| table.len()))
        .or_else(|| cast::<Ensemble>(owner).map(|ensemble| ensemble.realizations()))
}

fn item(owner: &Dynamic, place: usize) -> Result<Dynamic> {
    if let Some(ensemble) = cast::<Ensemble>(owner) {
        return Ok(from_value(&Value::record(ensemble.realization(place)?)));
    }
    Ok(from_value(&match object::to_value(owner)? {
        Value::Series(series) => series.values()[place].into(),
        Value::Frame(frame) => frame.columns()[place].clone().into(),
        Value::Table(table) => Value::Map(table.row(place)),
        _ => Value::Null,
    }))
}

/// The error for an attempt to change one of freshet's values, or a part of one.
pub fn unchangeable() -> Error {
    Error::argument("series, frames, tables and models never change in place").with_help(
        "change a copy, as in let v = q.values; v[0] = 5; and make a new one with series(), frame() or table()",
    )
}

fn index(owner: &Dynamic, key: &Dynamic) -> Result<Dynamic> {
    if tree::is_key_for_change(key) {
        return Err(unchangeable());
    }
    if let Ok(name) = key.as_immutable_string_ref() {
        return named_part(owner, &name)?.map_or_else(|| field(owner, &name), Ok);
    }
    let whole = object::number(key).filter(|number| number.fract() == 0.0);
    let (Some(place), Some(len)) = (whole, item_count(owner)) else {
        let (owner, key) = (object::describe(owner), object::describe(key));
        return Err(Error::argument(format!("{owner} cannot be indexed by {key}")).with_help(
            "use a name in quotes or a whole number; window() and select() take parts",
        ));
    };
    let from_start = if place < 0.0 { place + len as f64 } else { place };
    if !(0.0..len as f64).contains(&from_start) {
        let owner = object::describe(owner);
        return Err(Error::argument(format!(
            "{owner} of {} has no item {place}",
            count(len, "item")
        ))
        .with_help("items count from 0, and -1 is the last"));
    }
    item(owner, from_start as usize)
}

/// The column, site or dated value that `name` picks.
fn named_part(owner: &Dynamic, name: &str) -> Result<Option<Dynamic>> {
    if let Some(model) = cast::<Model>(owner)
        && model.report()?.get(name).is_err()
    {
        let itself = (model.basis().sites == [name]).then_some(&model);
        return Ok(model.part(name).or(itself.cloned()).map(Dynamic::from));
    }
    if let Some(ensemble) = cast::<Ensemble>(owner).filter(|it| it.report().get(name).is_err()) {
        let site = Columns::named(ensemble.layout(), &[name.to_string()]).ok();
        return site.map(|site| ensemble.then(site).map(Dynamic::from)).transpose();
    }
    if let Some(series) = cast::<Series>(owner).filter(|_| name.starts_with(char::is_numeric)) {
        let span = series.window(name, name)?;
        let value = if let [only] = span.values() { Value::Number(*only) } else { span.into() };
        return Ok(Some(from_value(&value)));
    }
    let of_frame = |frame: Frame| frame.column(name).ok().cloned().map(Value::Series);
    let of_table = |table: Arc<Table>| Some(Value::List(table.get(name).ok()?.cells.clone()));
    let part = cast(owner).and_then(of_frame).or_else(|| cast(owner).and_then(of_table));
    Ok(part.as_ref().map(from_value))
}

/// The field of that name.
pub fn field(owner: &Dynamic, name: &str) -> Result<Dynamic> {
    let found = match object::to_value(owner)? {
        Value::Series(series) => series_field(&series, name),
        Value::Frame(frame) => frame_field(&frame, name)?,
        Value::Table(table) => table_field(&table, name),
        Value::Report(report) => report.get(name).ok().cloned().or(ensemble_field(owner, name)?),
        _ => None,
    };
    if let (None, Some(model), "fitted" | "residuals") = (&found, cast::<Model>(owner), name) {
        // The model knows why it has none.
        model.fitted_and_residuals()?;
    }
    found.as_ref().map(from_value).ok_or_else(|| {
        let has_columns = owner.is::<Frame>() || owner.is::<Arc<Table>>();
        let what = match has_columns {
            true => "column or field",
            false if owner.is::<Ensemble>() => "site or field",
            false => "field",
        };
        let unknown = Error::unknown(what, name, &names(owner));
        let help = match super::bindings::find(name) {
            Some(_) => format!("{name} is a function, so it needs brackets: .{name}()"),
            None => unknown.help().unwrap_or_default().to_string(),
        };
        Error::argument(format!("{} has no {what} \"{name}\"", object::describe(owner)))
            .with_help(help)
    })
}

fn series_field(series: &Series, name: &str) -> Option<Value> {
    Some(match name {
        "name" => series.name().into(),
        "values" => series.values().into(),
        "dates" => {
            Value::List((0..series.len()).map(|i| series.calendar().label(i).into()).collect())
        }
        "len" => series.len().into(),
        "period" => series.period().into(),
        "frequency" => series.calendar().frequency.name().into(),
        "start" => series.start().into(),
        "end" => series.end().into(),
        "missing" => series.missing().into(),
        "units" => series.units().into(),
        _ => return None,
    })
}

fn frame_field(frame: &Frame, name: &str) -> Result<Option<Value>> {
    Ok(match name {
        "names" => Some(frame.names().into()),
        "missing" => Some(frame.columns().iter().map(Series::missing).sum::<usize>().into()),
        "units" => match frame.column(name) {
            Ok(column) => Some(column.clone().into()),
            Err(_) => Some(frame.units().into()),
        },
        "name" | "values" => match frame.column(name) {
            Ok(column) if frame.columns().len() > 1 => Some(column.clone().into()),
            _ => series_field(frame.only(&format!(".{name}"))?, name),
        },
        _ => series_field(&frame.columns()[0], name),
    })
}

/// What a series has as a field, but an ensemble cannot hold ready.
fn ensemble_field(owner: &Dynamic, name: &str) -> Result<Option<Value>> {
    let Some(ensemble) = cast::<Ensemble>(owner) else { return Ok(None) };
    match name {
        "dates" => {
            limits::check("the length of the array", ensemble.steps(), limits::ARRAY_LENGTH)?;
            Ok(Some(
                Vec::from_iter((0..ensemble.steps()).map(|step| ensemble.calendar().label(step)))
                    .into(),
            ))
        }
        "values" | "missing" => Err(Error::argument(format!(
            "an ensemble has no field \"{name}\", but each realisation has"
        ))
        .with_help(format!("use e[0].{name}, or e.map(|r| r.{name})"))),
        _ => Ok(None),
    }
}

fn table_field(table: &Table, name: &str) -> Option<Value> {
    Some(match name {
        "rows" => Value::List((0..table.len()).map(|row| Value::Map(table.row(row))).collect()),
        "columns" => table.names().into(),
        "len" => table.len().into(),
        _ => return None,
    })
}

/// The columns, sites or keys that `x["name"]` can pick.
pub fn keys(owner: &Dynamic) -> Vec<String> {
    let of_model = |model: Model| {
        let sites = model.basis().sites.iter();
        sites.filter(|site| model.part(site).is_some()).cloned().collect()
    };
    (cast::<Frame>(owner).map(|frame| frame.names()))
        .or_else(|| cast::<Arc<Table>>(owner).map(|table| table.names()))
        .or_else(|| cast::<Model>(owner).map(of_model))
        .or_else(|| cast::<Ensemble>(owner).map(|ensemble| ensemble.sites().to_vec()))
        .or_else(|| Some(owner.read_lock::<Map>()?.keys().map(ToString::to_string).collect()))
        .unwrap_or_default()
}

/// The fields that every value of this sort has.
pub fn fixed(sort: Sort) -> Vec<&'static str> {
    match sort {
        Sort::Series => SERIES_FIELDS.to_vec(),
        Sort::Frame => [&["names"], SERIES_FIELDS].concat(),
        Sort::Table => TABLE_FIELDS.to_vec(),
        _ => Vec::new(),
    }
}

/// Every name that can follow the value's dot: its parts, then its fields.
pub fn names(owner: &Dynamic) -> Vec<String> {
    let mut names = keys(owner);
    let own = match () {
        () if owner.is::<Series>() => fixed(Sort::Series),
        () if owner.is::<Frame>() => fixed(Sort::Frame),
        () if owner.is::<Arc<Table>>() => fixed(Sort::Table),
        () => Vec::new(),
    };
    names.extend(own.into_iter().map(String::from));
    if let Some(report) = report_of(owner) {
        names.extend(report.fields.iter().map(|(name, _)| name.clone()));
    }
    names
}
