//! Which sheets a value makes, and their names.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::io::write::names::Naming;
use crate::io::write::tabular::{frame_of, table_of};
use crate::report::{Report, Table, Value};
use crate::series::Frame;
use crate::study::ensemble::Ensemble;

const SHEETS: Naming = Naming { noun: "sheet", room: (31, char::len_utf16), repair: sheet_name };
/// Excel keeps this name for itself.
const RESERVED: [&str; 1] = ["History"];

/// What one sheet holds.
pub enum Content<'a> {
    Table(Cow<'a, Table>),
    Record(Frame),
    Ensemble(&'a Ensemble),
}

impl<'a> Content<'a> {
    fn of(value: &'a Value) -> Result<Self> {
        if let Value::Report(report) = value
            && let Some(ensemble) = ensemble_of(report)
        {
            return Ok(Self::Ensemble(ensemble));
        }
        frame_of(value)
            .map_or_else(|| table_of(value).map(Self::Table), |own| Ok(Self::Record(own)))
    }

    /// Its name where the user gives none.
    fn name(&self) -> String {
        let sites = match self {
            Self::Table(table) if table.title.is_empty() => return "table".to_string(),
            Self::Table(table) => return table.title.clone(),
            Self::Record(record) => record.names(),
            Self::Ensemble(ensemble) => ensemble.sites().to_vec(),
        };
        if let [only] = &sites[..] { only.clone() } else { "sites".to_string() }
    }
}

fn ensemble_of(report: &Report) -> Option<&Ensemble> {
    report.stands_for.as_ref()?.downcast_ref()
}

/// A map or an array of tables gives a sheet for each, and so does a result that has several.
pub fn sheets(value: &Value) -> Result<Vec<(String, Content<'_>)>> {
    let is_sheet = |value: &Value| {
        let is_rows =
            matches!(value, Value::List(rows) if matches!(rows.first(), Some(Value::Map(_))));
        is_rows || matches!(value, Value::Map(_)) || value.holds_results()
    };
    let unnamed = |value| Content::of(value).map(|content| (content.name(), content));
    let (mut sheets, mut are_users_names) = (Vec::new(), false);
    match value {
        Value::Map(entries) if entries.iter().any(|(_, value)| is_sheet(value)) => {
            are_users_names = true;
            for (name, value) in entries {
                let content =
                    Content::of(value).map_err(|error| error.within(format!("sheet {name:?}")));
                sheets.push((name.clone(), content?));
            }
        }
        Value::List(items) if value.holds_results() => {
            sheets = items.iter().map(unnamed).collect::<Result<_>>()?;
        }
        Value::Report(report) if !report.is_its_table && ensemble_of(report).is_none() => {
            sheets = of_report(report)?;
        }
        _ => sheets.push(unnamed(value)?),
    }
    let wanted: Vec<String> = sheets.iter().map(|(name, _)| name.clone()).collect();
    let names = SHEETS.apply(&wanted, &RESERVED);
    if are_users_names {
        SHEETS.report(&wanted, &names);
    }
    Ok(names.into_iter().zip(sheets).map(|(name, (_, content))| (name, content)).collect())
}

/// Each table among the fields under its path, and then the single values.
fn of_report(report: &Report) -> Result<Vec<(String, Content<'_>)>> {
    let (mut sheets, mut names, mut values) = (Vec::new(), Vec::new(), Vec::new());
    let mut fields: Vec<(String, &Value)> =
        report.fields.iter().rev().map(|(name, value)| (name.clone(), value)).collect();
    while let Some((name, value)) = fields.pop() {
        match value {
            Value::Table(table) => sheets.push((name, Content::Table(Cow::Borrowed(&**table)))),
            Value::Map(inner) => {
                fields.extend(
                    inner.iter().rev().map(|(key, value)| (format!("{name}.{key}"), value)),
                );
            }
            cell if cell.is_cell() => {
                names.push(name);
                values.push(cell.clone());
            }
            _ => {}
        }
    }
    if !names.is_empty() {
        let fields = Table::new("").column("field", names).column("value", values);
        sheets.push(("fields".to_string(), Content::Table(Cow::Owned(fields))));
    }
    match sheets.is_empty() {
        true => Err(Error::argument(format!("this {} has no tables to write", report.kind))
            .with_help("write it to .html or .md, as it prints")),
        false => Ok(sheets),
    }
}

fn sheet_name(wanted: &str) -> String {
    let is_barred = |c: char| c.is_control() || "[]:*?/\\\u{fffe}\u{ffff}".contains(c);
    match wanted.replace(is_barred, "_").trim_matches(['\'', ' ']) {
        "" => "sheet".to_string(),
        name => name.to_string(),
    }
}
