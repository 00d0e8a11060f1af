//! A meter's figures as a report's fields and table.

use super::survey::{BINNED, Case, Figure, Meter, Spread, survey};
use crate::error::Result;
use crate::report::{Format, Report, Table, Value};
use crate::study::ensemble::Ensemble;

/// A table that starts with a `site` column if there are several, each with `rows_each` rows.
/// The next column also names the row.
pub(in crate::study) fn site_table(
    title: impl Into<String>,
    sites: &[String],
    rows_each: usize,
) -> Table {
    let table = Table::new(title);
    if sites.len() == 1 {
        return table;
    }
    let names = sites.iter().flat_map(|site| std::iter::repeat_n(site.as_str(), rows_each));
    table.column("site", names).keys(2)
}

/// Adds the figures of each site's record: fields, and a table with a row a site.
pub(super) fn add_record<M: Meter>(report: &mut Report, sites: &[String], readings: &[M::Reading]) {
    let mut table = Table::new("").column("site", sites.to_vec());
    let mut facts = Vec::new();
    for figure in M::FIGURES {
        let cells = readings.iter().map(figure.of).map(|value| match figure.is_count {
            true => Value::Int(value as i64),
            false => figure.shown(value).into(),
        });
        table = table.column(figure.name, cells.clone());
        facts.push((figure.name, Value::by_name(sites, cells)));
    }
    if sites.len() == 1 {
        report.facts(facts).field("table", table);
    } else {
        for (name, value) in facts {
            report.field(name, value);
        }
        report.table("table", table);
    }
}

/// Surveys an ensemble with a case for each site, and adds each figure's mean as a field, a table
/// of its spread beside the `recorded` figures, and each realisation's own `values`.
pub(super) fn add_ensemble<M: Meter>(
    report: &mut Report,
    ensemble: &Ensemble,
    cases: &[Case<M>],
    recorded: Option<Vec<M::Reading>>,
) -> Result<()> {
    const COLUMNS: [(&str, f64); 3] = [("p5", 0.05), ("p50", 0.5), ("p95", 0.95)];
    let names = ensemble.sites();
    let sites = survey(ensemble, "measuring", cases, &COLUMNS.map(|column| column.1))?;
    for (place, figure) in M::FIGURES.iter().enumerate() {
        let means = sites.iter().map(|spreads| figure.shown(spreads[place].mean));
        report.field(figure.name, Value::by_name(names, means));
    }
    let rows = || sites.iter().flat_map(|spreads| M::FIGURES.iter().zip(spreads));
    let mut table = site_table("", names, M::FIGURES.len())
        .column("figure", rows().map(|(figure, _)| figure.name));
    if let Some(readings) = recorded {
        let shown = |reading, figure: &Figure<_>| figure.shown((figure.of)(reading));
        let cells = readings.iter().flat_map(|site| M::FIGURES.iter().map(move |f| shown(site, f)));
        table = table.formatted("record", Format::Unlike, cells);
    }
    let means = rows().map(|(figure, spread)| figure.shown(spread.mean));
    table = table.formatted("mean", Format::Unlike, means);
    for (place, (name, _)) in COLUMNS.into_iter().enumerate() {
        let cells = rows().map(|(figure, spread)| figure.shown(spread.quantiles[place]));
        table = table.formatted(name, Format::Unlike, cells);
    }
    let binned = if rows().all(|(_, spread)| spread.exact) { "" } else { BINNED };
    let note = format!("The mean and percentiles are over the realisations.{binned}");
    report.table("table", table.note(note));
    let listed = |spreads: Vec<Spread>| {
        let lists = spreads.into_iter().map(|spread| spread.values).collect::<Option<Vec<_>>>()?;
        Some(Value::map(M::FIGURES.iter().map(|figure| figure.name).zip(lists)))
    };
    if let Some(lists) = sites.into_iter().map(listed).collect::<Option<Vec<_>>>() {
        report.field("values", Value::by_name(names, lists));
    }
    Ok(())
}
