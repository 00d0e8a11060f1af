//! The tables of a comparison: scores, and the papers' tables by season and by year.

use std::ops::Range;

use super::{Entry, Trial};
use crate::report::{Block, Format, Report, Table, Value};
use crate::stats::fidelity::{Profile, STATISTICS, error, is_relative};
use crate::stats::seasonal::SeasonalStats;

const BY_SEASON: [&str; 4] = ["mean", "sd", "skew", "lag1"];

/// One row a model, with the best of each column starred.
pub(super) fn scores(entries: &[Entry]) -> Table {
    let mut table = Table::new("Mean absolute errors")
        .column("model", entries.iter().map(|entry| entry.label.clone()));
    for (column, statistic) in STATISTICS.into_iter().enumerate() {
        let errors: Vec<f64> = entries.iter().map(|entry| entry.misses[column].mean).collect();
        let least = crate::stats::moments::min(&errors);
        table = table.formatted(statistic, Format::Decimals(3), errors.iter().copied());
        table.columns[column + 1].starred =
            (0..errors.len()).filter(|&row| errors.len() > 1 && errors[row] == least).collect();
    }
    table
        .column(
            "negatives",
            entries.iter().map(|entry| (entry.negatives.clipped + entry.negatives.kept) as usize),
        )
        .note("Relative for mean, sd and annual_sd; differences for the rest. * marks the best.")
}

/// The scores with short headings and without the columns that say nothing, to fit one screen.
pub(super) fn short_scores(entries: &[Entry]) -> Table {
    let mut table = scores(entries);
    let says_nothing = |cell: &Value| {
        matches!(cell, Value::Int(0)) || matches!(cell, Value::Number(error) if error.is_nan())
    };
    table.columns.retain(|column| !column.cells.iter().all(says_nothing));
    if entries.iter().all(Entry::is_of_annual_record) {
        table.columns.retain(|column| !column.name.starts_with("annual_"));
    }
    let note = match table.columns.iter().any(|column| column.name.starts_with("annual_")) {
        true => "Relative for mean, sd and yr_sd; yr is of annual sums. * marks the best.",
        false => "Relative for mean and sd. * marks the best.",
    };
    for column in &mut table.columns {
        column.heading = Some(column.name.replace("annual_", "yr_").replace("negatives", "neg"));
    }
    table.note(note)
}

/// Starts a table with `rows` rows for each site, naming the sites if the record has several.
pub(super) fn by_site(title: String, trial: &Trial, sites: &Range<usize>, rows: usize) -> Table {
    if sites.len() == 1 {
        return Table::new(title);
    }
    let names = trial.record.names();
    Table::new(title)
        .column(
            "site",
            sites.clone().flat_map(|site| std::iter::repeat_n(names[site].clone(), rows)),
        )
        .keys(2)
}

/// The record beside each model's value and relative error, by season.
fn seasonal(trial: &Trial, entries: &[Entry], statistics: &[&'static str]) -> Table {
    let (sites, frequency) = (0..trial.profile.seasonal.len(), trial.record.calendar().frequency);
    let values = |profile: &Profile| -> Vec<f64> {
        profile
            .seasonal
            .iter()
            .flat_map(|site| statistics.iter().flat_map(|name| site.named(name)))
            .copied()
            .collect()
    };
    let rows = || {
        sites.clone().flat_map(|_| {
            statistics
                .iter()
                .flat_map(|&name| (0..frequency.period()).map(move |season| (name, season)))
        })
    };
    let title = if let [only] = statistics {
        format!("The {only} by season")
    } else {
        "Statistics by season".to_string()
    };
    let mut table = by_site(title, trial, &sites, statistics.len() * frequency.period());
    if statistics.len() > 1 {
        table = table.column("statistic", rows().map(|(name, _)| name));
    }
    let historical = values(&trial.profile);
    table = table.column("season", rows().map(|(_, season)| frequency.season_name(season)));
    table.keys = table.columns.len() + 1;
    let format = if statistics.iter().any(|name| is_relative(name)) {
        Format::Significant
    } else {
        Format::Decimals(3)
    };
    table = table.formatted("historical", format, historical.iter().copied());
    for entry in entries.iter().filter(|entry| !entry.profile.seasonal.is_empty()) {
        let generated = values(&entry.profile);
        let errors: Vec<f64> = generated
            .iter()
            .zip(&historical)
            .map(|(&got, &wanted)| error(true, got, wanted))
            .collect();
        table = table
            .formatted(&entry.label, format, generated)
            .formatted(format!("{} error", entry.label), Format::Percent, errors)
            .attached("error");
    }
    table
}

/// The record and each model, by the statistics of their annual sums.
fn annual(trial: &Trial, entries: &[Entry], sites: Range<usize>) -> Table {
    let rows: Vec<(&str, &SeasonalStats, &SeasonalStats)> = (sites.clone())
        .flat_map(|site| {
            let historical = &trial.profile.annual[site];
            let models = entries
                .iter()
                .map(move |entry| (entry.label.as_str(), &entry.profile.annual[site], historical));
            std::iter::once(("historical", historical, historical)).chain(models)
        })
        .collect();
    let title = if sites.len() == 1 {
        format!("Annual sums of {}", trial.record.names()[sites.start])
    } else {
        "Annual sums".to_string()
    };
    let mut table = by_site(title, trial, &sites, entries.len() + 1)
        .column("model", rows.iter().map(|row| row.0));
    for statistic in BY_SEASON {
        let value = |stats: &SeasonalStats| stats.named(statistic)[0];
        if is_relative(statistic) {
            let miss = |&(_, own, historical): &(&str, &SeasonalStats, &SeasonalStats)| {
                if std::ptr::eq(own, historical) {
                    Value::Null
                } else {
                    error(true, value(own), value(historical)).into()
                }
            };
            table = table
                .column(statistic, rows.iter().map(|row| value(row.1)))
                .formatted(format!("{statistic}_error"), Format::Percent, rows.iter().map(miss))
                .attached("error");
        } else {
            table = table.formatted(
                statistic,
                Format::Decimals(3),
                rows.iter().map(|row| value(row.1)),
            );
        }
    }
    table
}

/// Adds the fields `seasonal`, `by_season` and `annual`, and prints the chosen site's annual sums.
pub(super) fn add_statistics(report: &mut Report, trial: &Trial, entries: &[Entry]) {
    report.field("seasonal", seasonal(trial, entries, &BY_SEASON[..3]));
    report.field(
        "by_season",
        Value::map(BY_SEASON.map(|statistic| (statistic, seasonal(trial, entries, &[statistic])))),
    );
    report.field("annual", annual(trial, entries, 0..trial.profile.annual.len()));
    report.block(Block::Table(annual(trial, entries, trial.site..trial.site + 1)));
}
