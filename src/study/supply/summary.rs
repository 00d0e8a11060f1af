//! A meter's figures as a report's fields and table.

use super::survey::{BINNED, Case, Meter, Spread, survey};
use crate::error::Result;
use crate::report::{Format, Report, Table, Value};
use crate::study::ensemble::Ensemble;
use crate::study::flows::Flows;

/// A table that starts with a `site` column if there are several, each with `rows_each` rows.
/// The next column also names the row.
pub(super) fn site_table(title: impl Into<String>, sites: &[String], rows_each: usize) -> Table {
    let table = Table::new(title);
    if sites.len() == 1 {
        return table;
    }
    let names = sites.iter().flat_map(|site| std::iter::repeat_n(site.as_str(), rows_each));
    table.column("site", names).keys(2)
}

/// How one meter's figures are shown.
pub(super) struct Summary<'a> {
    /// Each figure's value where there is no event to measure.
    pub without_events: fn(&str) -> f64,
    /// The figures that are whole numbers in any one realisation.
    pub counts: &'a [&'a str],
}

impl Summary<'_> {
    fn figure(&self, name: &str, value: f64) -> f64 {
        if value.is_nan() { (self.without_events)(name) } else { value }
    }

    /// Adds the figures of each site's record: fields, and a table with a row a site.
    pub fn of_record<M: Meter>(&self, report: &mut Report, flows: &Flows, sites: &[Vec<f64>]) {
        let mut table = Table::new("").column("site", flows.sites());
        let mut facts = Vec::new();
        for (place, &name) in M::FIGURES.iter().enumerate() {
            let cell = |figures: &Vec<f64>| match self.counts.contains(&name) {
                true => Value::Int(figures[place] as i64),
                false => self.figure(name, figures[place]).into(),
            };
            table = table.column(name, sites.iter().map(cell));
            facts.push((name, flows.by_site(sites.iter().map(cell).collect())));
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

    /// Surveys an ensemble with a case for each site, and adds each figure's mean as a field, a
    /// table of its spread beside the `recorded` figures, and each realisation's own `values`.
    pub fn of_ensemble<M: Meter>(
        &self,
        report: &mut Report,
        ensemble: &Ensemble,
        cases: &[Case<M>],
        recorded: Option<Vec<Vec<f64>>>,
    ) -> Result<()> {
        const COLUMNS: [(&str, f64); 3] = [("p5", 0.05), ("p50", 0.5), ("p95", 0.95)];
        let flows = Flows::Ensemble(ensemble.clone());
        let sites = survey(ensemble, report.kind, cases, &COLUMNS.map(|column| column.1))?;
        for (place, &name) in M::FIGURES.iter().enumerate() {
            let means = sites.iter().map(|spreads| self.figure(name, spreads[place].mean));
            report.field(name, flows.by_site(means.collect()));
        }
        let names = || sites.iter().flat_map(|_| M::FIGURES.iter().copied());
        let spreads = || sites.iter().flatten();
        let shown = |values: Vec<f64>| -> Vec<f64> {
            names().zip(values).map(|(name, value)| self.figure(name, value)).collect()
        };
        let mut table =
            site_table("", ensemble.sites(), M::FIGURES.len()).column("figure", names());
        if let Some(recorded) = recorded {
            table = table.formatted("record", Format::Unlike, shown(recorded.concat()));
        }
        table = table.formatted(
            "mean",
            Format::Unlike,
            shown(spreads().map(|spread| spread.mean).collect()),
        );
        for (place, (name, _)) in COLUMNS.into_iter().enumerate() {
            table = table.formatted(
                name,
                Format::Unlike,
                shown(spreads().map(|spread| spread.quantiles[place]).collect()),
            );
        }
        let binned = if spreads().all(|spread| spread.exact) { "" } else { BINNED };
        let note = format!("The mean and percentiles are over the realisations.{binned}");
        report.table("table", table.note(note));
        let listed = |spreads: Vec<Spread>| {
            let lists =
                spreads.into_iter().map(|spread| spread.values).collect::<Option<Vec<_>>>()?;
            Some(Value::map(M::FIGURES.iter().copied().zip(lists)))
        };
        if let Some(lists) = sites.into_iter().map(listed).collect::<Option<Vec<_>>>() {
            report.field("values", flows.by_site(lists));
        }
        Ok(())
    }
}
