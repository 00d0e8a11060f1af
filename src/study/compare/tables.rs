//! The tables of a comparison: scores, risk, percentiles, and the papers' tables by season and year.

use std::ops::Range;

use super::comparison::{Comparison, Entry, Evidence};
use super::observed::Observed;
use super::percentiles::{Figure, Placement};
use super::risk::Risk;
use super::unfitted::Unfitted;
use crate::report::{Format, Table, Value};
use crate::stats::fidelity::Profile;
use crate::stats::moments::min;
use crate::stats::seasonal::SeasonalStats;
use crate::stats::statistic::{Deviation, Statistic};

/// What a single site has in each season.
pub(super) const BY_SEASON: [Statistic; 4] =
    [Statistic::Mean, Statistic::Sd, Statistic::Skew, Statistic::Lag1];

pub(super) fn by_model(title: &str, entries: &[Entry]) -> Table {
    Table::new(title).column("model", entries.iter().map(|entry| entry.label.as_str()))
}

/// Adds a column of errors under `heading`, with the least starred.
pub(super) fn with_errors(
    table: Table,
    name: &str,
    heading: Option<&str>,
    errors: Vec<f64>,
) -> Table {
    let least = min(&errors);
    let starred =
        (0..errors.len()).filter(|&row| errors.len() > 1 && errors[row] == least).collect();
    let mut table = table.formatted(name, Format::Small(3), errors);
    if let Some(column) = table.columns.last_mut() {
        (column.starred, column.heading) = (starred, heading.map(String::from));
    }
    table
}

fn biases(entries: &[Entry], statistic: Statistic) -> Vec<f64> {
    let all = entries.iter().flat_map(|entry| &entry.assessment.biases);
    all.filter(|bias| bias.statistic == statistic).map(|bias| bias.mean).collect()
}

fn negatives(entries: &[Entry]) -> impl Iterator<Item = usize> {
    let counts = entries.iter().map(|entry| entry.assessment.negatives);
    counts.map(|negatives| (negatives.clipped + negatives.kept) as usize)
}

/// One row a model, with the best of each column starred.
pub(super) fn scores(entries: &[Entry]) -> Table {
    let add = |table, statistic: Statistic| {
        with_errors(table, statistic.name(), None, biases(entries, statistic))
    };
    (Statistic::FITTED.into_iter().fold(by_model("Mean absolute errors", entries), add))
        .column("negatives", negatives(entries))
        .note("Relative for mean, sd and annual_sd; differences for the rest. * marks the best.")
}

/// The scores with short headings and without the columns that say nothing, to fit one screen.
pub(super) fn short_scores(Comparison { observed, entries, .. }: &Comparison) -> Table {
    let (mut table, mut has_years) = (by_model("Mean absolute errors", entries), false);
    for statistic in Statistic::FITTED {
        let errors = biases(entries, statistic);
        if statistic.applies(observed.sites(), observed.period()) && !min(&errors).is_nan() {
            let heading = statistic.name().replace("annual_", "yr_");
            table = with_errors(table, statistic.name(), Some(&heading), errors);
            has_years |= statistic.is_annual();
        }
    }
    if negatives(entries).any(|count| count > 0) {
        table = table.column("neg", negatives(entries));
    }
    table.note(match has_years {
        true => "Relative for mean, sd and yr_sd; yr is of annual sums. * marks the best.",
        false => "Relative for mean and sd. * marks the best.",
    })
}

/// The errors in what no model is fitted to. Unless `whole`, only the columns that have any.
pub(super) fn unfitted(Comparison { observed, entries, .. }: &Comparison, whole: bool) -> Table {
    let mut table = by_model("Errors in what was not fitted", entries);
    for statistic in Unfitted::ALL.into_iter().filter(|which| which.applies(observed.sites())) {
        let all = entries.iter().flat_map(|entry| &entry.assessment.unfitted);
        let errors: Vec<f64> =
            all.filter(|error| error.0 == statistic).map(|error| error.1).collect();
        if whole || !min(&errors).is_nan() {
            table = with_errors(table, statistic.name(), None, errors);
        }
    }
    table.note("Differences for correlations, and relative for the rest. Only longterm is fitted to the driest month.")
}

/// How each model's droughts and storage held.
pub(super) fn risk(comparison: &Comparison) -> Table {
    let entries = &comparison.entries;
    let each =
        |part: fn(Risk) -> f64| entries.iter().map(move |entry| entry.risk.map_or(f64::NAN, part));
    let (title, untried) = match comparison.evidence {
        Evidence::Halves => (
            "Risk on each half of the record, from a fit to the other",
            " What cannot be refitted to a half is not tried.",
        ),
        Evidence::Split => ("Risk on the years after the split", ""),
        Evidence::Seen | Evidence::Lacking => ("Risk on the record itself", ""),
    };
    let untried = if entries.iter().any(|entry| entry.risk.is_none()) { untried } else { "" };
    by_model(title, entries)
        .formatted("drier", Format::Chance, each(|risk| risk.drier))
        .formatted("wetter", Format::Chance, each(|risk| risk.wetter))
        .formatted("loss", Format::Small(3), each(|risk| risk.loss))
        .note(format!(
            "Of storage and the driest 1, 3 and 10 years, 5% should be drier than the model's p95, and 5% wetter than its p5. loss counts a shortfall of p95 19 times as much as a surplus. The least drier wins, unless its loss is over twice the least.{untried}"
        ))
}

/// The record's percentiles at these `sites`. Unless `whole`, only the figures that say something new.
pub(super) fn percentiles(
    comparison: &Comparison,
    placement: &Placement,
    sites: Range<usize>,
    whole: bool,
) -> Table {
    let Comparison { observed, entries, options, .. } = comparison;
    let figures: Vec<(usize, Figure)> = Figure::ALL
        .into_iter()
        .enumerate()
        .filter(|(_, figure)| whole || figure.applies(observed.period()))
        .collect();
    let rows = || {
        sites
            .clone()
            .flat_map(|site| figures.iter().map(move |&(place, figure)| (site, place, figure)))
    };
    let subject = match sites.len() {
        1 => observed.record.columns()[sites.start].name(),
        _ => "the record",
    };
    let title =
        format!("Percentile of {subject} among realisations of {} years", placement.span.years);
    let mut table = by_site(title, observed, &sites, figures.len())
        .column("statistic", rows().map(|(.., figure)| figure.name()))
        .column("historical", rows().map(|(site, place, _)| placement.figures[site][place]));
    for entry in entries {
        if let Some(percentiles) = &entry.assessment.percentiles {
            let cells = rows().map(|(site, place, _)| percentiles[site][place]);
            table = table.formatted(&entry.label, Format::Decimals(0), cells);
        }
    }
    table.note(format!(
        "{}. Under 5 or over 95, the model seldom gives such a record. Droughts run under {} times the mean; storage is for a demand of {} times it.",
        placement.span.dates(),
        options.threshold,
        options.demand
    ))
}

/// Starts a table with `rows` rows for each site, naming the sites if the record has several.
pub(super) fn by_site(
    title: String,
    observed: &Observed,
    sites: &Range<usize>,
    rows: usize,
) -> Table {
    if sites.len() == 1 {
        return Table::new(title);
    }
    let names = observed.record.names();
    Table::new(title)
        .column(
            "site",
            sites.clone().flat_map(|site| std::iter::repeat_n(names[site].clone(), rows)),
        )
        .keys(2)
}

/// The record beside each model's value and relative error, by season.
pub(super) fn seasonal(comparison: &Comparison, statistics: &[Statistic]) -> Table {
    let Comparison { observed, entries, .. } = comparison;
    let (sites, frequency) =
        (0..observed.profile.seasonal.len(), observed.record.calendar().frequency);
    let values = |profile: &Profile| -> Vec<f64> {
        profile
            .seasonal
            .iter()
            .flat_map(|site| statistics.iter().flat_map(|&statistic| site.get(statistic)))
            .copied()
            .collect()
    };
    let rows = || {
        sites.clone().flat_map(|_| {
            statistics.iter().flat_map(|statistic| {
                (0..frequency.period()).map(|season| (statistic.name(), season))
            })
        })
    };
    let title = if let [only] = statistics {
        format!("The {only} by season")
    } else {
        "Statistics by season".to_string()
    };
    let mut table = by_site(title, observed, &sites, statistics.len() * frequency.period());
    if statistics.len() > 1 {
        table = table.column("statistic", rows().map(|(name, _)| name));
    }
    let historical = values(&observed.profile);
    table = table.column("season", rows().map(|(_, season)| frequency.season_name(season)));
    table.keys = table.columns.len() + 1;
    let format = if statistics.iter().any(|statistic| statistic.deviation() == Deviation::Relative)
    {
        Format::Significant
    } else {
        Format::Decimals(3)
    };
    table = table.formatted("historical", format, historical.iter().copied());
    for entry in entries.iter().filter(|entry| entry.assessment.has_seasons()) {
        let generated = values(&entry.assessment.profile);
        let errors: Vec<f64> = generated
            .iter()
            .zip(&historical)
            .map(|(&got, &wanted)| Deviation::Relative.between(got, wanted))
            .collect();
        table = table
            .formatted(&entry.label, format, generated)
            .formatted(format!("{} error", entry.label), Format::Percent, errors)
            .attached("error");
    }
    table
}

/// The record and each model, by the statistics of their annual sums.
pub(super) fn annual(comparison: &Comparison, sites: Range<usize>) -> Table {
    let Comparison { observed, entries, .. } = comparison;
    let rows: Vec<(&str, &SeasonalStats, &SeasonalStats)> = (sites.clone())
        .flat_map(|site| {
            let historical = &observed.profile.annual[site];
            let models = entries.iter().map(move |entry| {
                (entry.label.as_str(), &entry.assessment.profile.annual[site], historical)
            });
            std::iter::once(("historical", historical, historical)).chain(models)
        })
        .collect();
    let title = if sites.len() == 1 {
        format!("Annual sums of {}", observed.record.names()[sites.start])
    } else {
        "Annual sums".to_string()
    };
    let mut table = by_site(title, observed, &sites, entries.len() + 1)
        .column("model", rows.iter().map(|row| row.0));
    for statistic in BY_SEASON {
        let value = |stats: &SeasonalStats| stats.get(statistic)[0];
        if statistic.deviation() == Deviation::Relative {
            let miss = |&(_, own, historical): &(&str, &SeasonalStats, &SeasonalStats)| {
                if std::ptr::eq(own, historical) {
                    Value::Null
                } else {
                    Deviation::Relative.between(value(own), value(historical)).into()
                }
            };
            table = table
                .column(statistic.name(), rows.iter().map(|row| value(row.1)))
                .formatted(format!("{statistic}_error"), Format::Percent, rows.iter().map(miss))
                .attached("error");
        } else {
            table = table.formatted(
                statistic.name(),
                Format::Decimals(3),
                rows.iter().map(|row| value(row.1)),
            );
        }
    }
    table
}
