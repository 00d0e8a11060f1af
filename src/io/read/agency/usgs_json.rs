//! The US Geological Survey's two kinds of JSON, as rows like those of its CSV: the GeoJSON of the
//! Water Data APIs, and the WaterML of the older Water Services.

use serde_json::{Map, Value};

use super::usgs_api::SITE;
use crate::error::Result;
use crate::io::read::cells::grid::Grid;
use crate::io::read::cells::json;
use crate::io::read::cells::records::Records;
use crate::io::read::findings::Findings;

pub fn is_signed(text: &str) -> bool {
    text.trim_start().starts_with('{')
        && json::is_json(text)
        && !text.contains("\"freshet-model\"")
        && (text.contains("\"timeSeries\"") && text.contains("\"value\"")
            || text.contains("\"FeatureCollection\""))
}

pub fn cells(text: String, findings: &mut Findings) -> Result<Grid> {
    let (document, mut records) = (json::parse(&text)?, Records::default());
    drop(text);
    for series in items(&document["value"]["timeSeries"]) {
        water_ml(series, &mut records)?;
    }
    for properties in
        items(&document["features"]).filter_map(|feature| feature["properties"].as_object())
    {
        flatten(properties, &mut Vec::new(), &mut records)?;
    }
    if items(&document["links"]).any(|link| link["rel"] == "next") || document["next"].is_string() {
        findings.warn("this is one page of a longer answer, so values are missing; download it with a higher limit");
    }
    Ok(records.into_grid())
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

/// One site's parameter, which may have been measured by several methods.
fn water_ml(series: &Value, records: &mut Records) -> Result<()> {
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok());
    let variable = &series["variable"];
    let gap = number(&variable["noDataValue"]);
    let statistic =
        items(&variable["options"]["option"]).find(|option| option["name"] == "Statistic");
    for (index, method) in items(&series["values"]).enumerate() {
        let labels = [
            (SITE, &series["sourceInfo"]["siteCode"][0]["value"]),
            ("parameter_code", &variable["variableCode"][0]["value"]),
            ("statistic_id", statistic.map_or(&Value::Null, |option| &option["optionCode"])),
            ("unit_of_measure", &variable["unit"]["unitCode"]),
        ];
        for reading in items(&method["value"]) {
            for (name, label) in
                labels.iter().filter(|(name, label)| *name == SITE || !label.is_null())
            {
                json::set(records, name, label);
            }
            records.set(
                "time_series_id",
                method["method"][0]["methodID"].as_u64().unwrap_or(index as u64 + 1),
            );
            json::set(records, "time", &reading["dateTime"]);
            let is_gap = gap.is_some() && number(&reading["value"]) == gap;
            json::set(records, "value", if is_gap { &Value::Null } else { &reading["value"] });
            records.end_record()?;
        }
    }
    Ok(())
}

/// A feature's properties as a row. Statistics are nested, and give a row for each innermost one.
fn flatten<'a>(
    fields: &'a Map<String, Value>,
    outer: &mut Vec<(&'a str, &'a Value)>,
    records: &mut Records,
) -> Result<()> {
    let is_nested = |value: &Value| {
        value[0].is_object() && (value[0]["values"].is_array() || !value[0]["value"].is_null())
    };
    let inherited = outer.len();
    outer.extend(
        fields
            .iter()
            .filter(|(_, value)| !is_nested(value))
            .map(|(name, value)| (name.as_str(), value)),
    );
    match fields.values().find(|value| is_nested(value)) {
        Some(inner) => items(inner)
            .filter_map(Value::as_object)
            .try_for_each(|own| flatten(own, outer, records))?,
        None => {
            outer.iter().for_each(|(name, value)| json::set(records, name, value));
            records.end_record()?;
        }
    }
    outer.truncate(inherited);
    Ok(())
}
