//! A meter's figures as a report's fields and table.

use super::survey::{BINNED, Case, Heading, Meter, Spread, survey};
use crate::error::Result;
use crate::report::{Format, Report, Table, Value};
use crate::study::ensemble::Ensemble;

/// The percentiles over the realisations that are tabled.
const COLUMNS: [(&str, f64); 3] = [("p5", 0.05), ("p50", 0.5), ("p95", 0.95)];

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
    add_figures(report, sites, &Heading::all::<M>(), &figures::<M>(readings));
}

/// By reading and then by figure.
fn figures<M: Meter>(readings: &[M::Reading]) -> Vec<Vec<f64>> {
    let of = |reading| M::FIGURES.iter().map(|figure| (figure.of)(reading)).collect();
    readings.iter().map(of).collect()
}

fn add_figures(report: &mut Report, sites: &[String], headings: &[Heading], figures: &[Vec<f64>]) {
    let mut table = Table::new("").column("site", sites.to_vec());
    let mut facts = Vec::new();
    for (place, figure) in headings.iter().enumerate() {
        let cells = figures.iter().map(|site| match figure.is_count {
            true => Value::Int(site[place] as i64),
            false => figure.shown(site[place]).into(),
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
    let sites = survey(ensemble, "measuring", cases, &COLUMNS.map(|column| column.1))?;
    let recorded = recorded.as_deref().map(figures::<M>);
    add_spreads(report, ensemble.sites(), &Heading::all::<M>(), sites, recorded);
    Ok(())
}

fn add_spreads(
    report: &mut Report,
    names: &[String],
    headings: &[Heading],
    sites: Vec<Vec<Spread>>,
    recorded: Option<Vec<Vec<f64>>>,
) {
    for (place, figure) in headings.iter().enumerate() {
        let means = sites.iter().map(|spreads| figure.shown(spreads[place].mean));
        report.field(figure.name, Value::by_name(names, means));
    }
    let rows = || sites.iter().flat_map(|spreads| headings.iter().zip(spreads));
    let mut table = site_table("", names, headings.len())
        .column("figure", rows().map(|(figure, _)| figure.name));
    if let Some(readings) = recorded {
        let cells = rows().zip(readings.concat()).map(|((figure, _), value)| figure.shown(value));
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
        Some(Value::map(headings.iter().map(|figure| figure.name).zip(lists)))
    };
    if let Some(lists) = sites.into_iter().map(listed).collect::<Option<Vec<_>>>() {
        report.field("values", Value::by_name(names, lists));
    }
}
