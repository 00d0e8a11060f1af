//! What a comparison shows of a daily record.

use std::ops::Range;

use super::comparison::{Comparison, Entry};
use super::days::{DayFigure, Days, SCORES, figures};
use super::tables::{by_model, by_site, with_errors};
use crate::report::{Format, Table};
use crate::stats::moments::mean;

fn scores_of(recorded: &Days, entry: &Entry) -> [f64; SCORES.len()] {
    entry.assessment.days.as_ref().map_or([f64::NAN; SCORES.len()], |own| recorded.scores(own))
}

/// One row a model, with the best of each column starred.
pub(super) fn scores(entries: &[Entry], recorded: &Days) -> Table {
    let rows: Vec<_> = entries.iter().map(|entry| scores_of(recorded, entry)).collect();
    let mut table = by_model("Errors in the days", entries);
    for (place, (name, _)) in SCORES.into_iter().enumerate() {
        table = with_errors(table, name, None, rows.iter().map(|row| row[place]).collect());
    }
    table.note(
        "Of each year's least 7-day mean and largest day, the duration curve, the lag-1 correlation, the change from day to day, and that on the first of a month. Relative but for lag1.",
    )
}

/// The entry whose days are closest overall, if any has days.
pub(super) fn best<'a>(entries: &'a [Entry], recorded: &Days) -> Option<&'a Entry> {
    let overall = entries.iter().map(|entry| (entry, mean(&scores_of(recorded, entry))));
    overall.filter(|own| !own.1.is_nan()).min_by(|a, b| a.1.total_cmp(&b.1)).map(|own| own.0)
}

/// The record's figures at these `sites`, beside each model's and its error.
pub(super) fn statistics(comparison: &Comparison, recorded: &Days, sites: Range<usize>) -> Table {
    let Comparison { observed, entries, .. } = comparison;
    let rows = || -> Vec<(usize, usize, DayFigure)> {
        let of_site = |site| figures().enumerate().map(move |(at, figure)| (site, at, figure));
        sites.clone().flat_map(of_site).collect()
    };
    let title = match sites.len() {
        1 => format!("The days of {}", observed.record.names()[sites.start]),
        _ => "The days".to_string(),
    };
    let mut table = by_site(title, observed, &sites, figures().count())
        .column("statistic", rows().into_iter().map(|(.., figure)| figure.name()))
        .column("historical", rows().into_iter().map(|(site, at, _)| recorded.figures[site][at]));
    table.keys = table.columns.len();
    for entry in entries {
        let Some(own) = &entry.assessment.days else { continue };
        let error = |(site, at, figure): (usize, usize, DayFigure)| {
            figure.error(own[site][at], recorded.figures[site][at])
        };
        table = table
            .column(&entry.label, rows().into_iter().map(|(site, at, _)| own[site][at]))
            .formatted(
                format!("{} error", entry.label),
                Format::Percent,
                rows().into_iter().map(error),
            )
            .attached("error");
    }
    table.note("p10 is not reached in 10% of the years, and q95 is exceeded on 95% of the days. seam is the change on the first of a month over that on other days.")
}
