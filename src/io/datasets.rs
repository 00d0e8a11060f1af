//! The records that are compiled in. `data/README.md` has their full credits.

use super::read::embedded;
use crate::error::{Error, Result};
use crate::report::Table;
use crate::series::{Frame, Units};

struct Dataset {
    name: &'static str,
    content: &'static str,
    source: &'static str,
    /// Those of each column; empty where the source gives none.
    units: &'static [&'static str],
    csv: &'static str,
}

const DATASETS: [Dataset; 7] = [
    Dataset {
        name: "delaware",
        content: "monthly flow at 4 gauges, m3/s",
        source: "US Geological Survey, by way of SynHydro",
        units: &["m3/s"; 4],
        csv: include_str!("../../data/delaware.csv"),
    },
    Dataset {
        name: "gongju",
        content: "monthly nitrogen and phosphorus, mg/l",
        source: "Korean Ministry of Environment, as tabled by Ryu and Han",
        units: &["mg/l"; 2],
        csv: include_str!("../../data/gongju.csv"),
    },
    Dataset {
        name: "nile",
        content: "annual flow at Aswan, 1e8 m3",
        source: "R's datasets package",
        units: &["1e8 m3"],
        csv: include_str!("../../data/nile.csv"),
    },
    Dataset {
        name: "fulda",
        content: "monthly rain, temperature and flow",
        source: "spotpy's daily example",
        units: &["mm", "degC", "m3/s"],
        csv: include_str!("../../data/fulda.csv"),
    },
    Dataset {
        name: "gas_furnace",
        content: "gas feed and CO2 output, undated",
        source: "Box and Jenkins' Series J",
        units: &[],
        csv: include_str!("../../data/gas_furnace.csv"),
    },
    Dataset {
        name: "city_demand",
        content: "mean daily supply by year, 1e5 t",
        source: "Choi's table",
        units: &["1e5 t/day"],
        csv: include_str!("../../data/city_demand.csv"),
    },
    Dataset {
        name: "delaware_daily",
        content: "daily flow at 2 gauges, m3/s",
        source: "US Geological Survey, by way of SynHydro",
        units: &["m3/s"; 2],
        csv: include_str!("../../data/delaware_daily.csv"),
    },
];

/// The names that `dataset` takes.
pub fn dataset_names() -> Vec<&'static str> {
    DATASETS.iter().map(|set| set.name).collect()
}

/// An embedded record: `delaware`, `delaware_daily`, `gongju`, `nile`, `fulda`, `gas_furnace` or
/// `city_demand`.
pub fn dataset(name: &str) -> Result<Frame> {
    let set = DATASETS.iter().find(|set| set.name == name);
    let set = set.ok_or_else(|| Error::unknown("data set", name, &dataset_names()))?;
    let mut units = set.units.iter();
    embedded(set.csv)?
        .map(|column| Ok(column.with_units(units.next().and_then(|text| Units::parse(text)))))
}

/// What a data set holds, and whom to credit for it.
pub fn dataset_credit(name: &str) -> Option<String> {
    let set = DATASETS.iter().find(|set| set.name == name)?;
    Some(format!("{}. Source: {}.", set.content, set.source))
}

/// What is embedded, and whom to credit.
pub fn datasets() -> Result<Table> {
    let frames = DATASETS.iter().map(|set| dataset(set.name)).collect::<Result<Vec<_>>>()?;
    let heads = || frames.iter().map(|frame| &frame.columns()[0]);
    let sources = DATASETS.map(|set| format!("{}: {}.", set.name, set.source));
    Ok(Table::new("")
        .column("name", dataset_names())
        .column("start", heads().map(|head| head.start()))
        .column("end", heads().map(|head| head.end()))
        .column("content", DATASETS.map(|set| set.content))
        .note(format!("Sources. {}", sources.join(" "))))
}
