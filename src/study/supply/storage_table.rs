//! Storages by site and demand, and how they are shown: the storage-yield-reliability table.

use super::summary::site_table;
use super::survey::{BINNED, Spread};
use crate::report::{
    Layer, Mark, Panel, PanelKind, Plot, Report, Table, Value, percent, percentile_name,
};
use crate::stats::moments::ascending_order;

/// The rows of a storage table, which go demand by demand within site by site.
pub(super) struct Yields {
    pub title: String,
    /// How the storages were found, and in what units.
    pub method: String,
    /// What demands and storages are in, for the axes of a plot.
    pub units: [String; 2],
    pub sites: Vec<String>,
    /// As they were given.
    pub demands: Vec<f64>,
    /// By row: the demand as a flow.
    pub flows: Vec<f64>,
}

/// The storages of an ensemble, by row.
pub(super) struct Storages<'a> {
    /// The record's own, with NaN where it has none.
    pub recorded: Option<Vec<f64>>,
    /// Over the realisations.
    pub spreads: Vec<&'a Spread>,
    /// The probabilities of the spreads' quantiles.
    pub reliabilities: &'a [f64],
}

/// A column of storages under its name.
type Column = (String, Vec<f64>);

impl Yields {
    fn table(&self, title: &str) -> Table {
        site_table(title, &self.sites, self.demands.len())
            .column("demand", self.demands.repeat(self.sites.len()))
            .column("yield", self.flows.clone())
    }

    /// The table of a record's storages.
    pub fn of_record(&self, storages: Vec<f64>) -> Table {
        self.table(&self.title).column("storage", storages).note(&self.method)
    }

    /// The table of an ensemble's storages; with fields for one demand, and a plot for several.
    pub fn of_ensemble(&self, storages: Storages) -> Report {
        let Storages { recorded, spreads, reliabilities } = storages;
        let (mut quantiles, mut last_percent) = (Vec::<Column>::new(), 0.0);
        for (place, share) in reliabilities.iter().enumerate() {
            let name = percentile_name(*share);
            if quantiles.iter().all(|(known, _)| *known != name) {
                quantiles.push((name, spreads.iter().map(|row| row.quantiles[place]).collect()));
                last_percent = percent(*share);
            }
        }
        let recorded = recorded.map(|cells| ("record".to_string(), cells));
        let mean = ("mean".to_string(), spreads.iter().map(|row| row.mean).collect());
        let columns = || recorded.iter().chain([&mean]).chain(&quantiles);
        let table = columns()
            .fold(self.table(""), |table, (name, cells)| table.column(name, cells.clone()));
        let note = format!(
            "{} is the storage that never fails in {last_percent}% of the realisations.{}",
            quantiles[quantiles.len() - 1].0,
            if spreads.iter().all(|row| row.exact) { "" } else { BINNED }
        );
        let mut report = Report::new("storage", &self.title);
        report.text(&self.method).table("table", table.note(note));
        let [demand] = self.demands[..] else {
            report.field("plot", self.curves(recorded.iter().chain(&quantiles)));
            return report;
        };
        report.field("demand", demand);
        for (name, cells) in columns() {
            report.field(name, Value::by_name(&self.sites, cells.clone()));
        }
        if let Some(lists) =
            spreads.iter().map(|row| row.values.clone()).collect::<Option<Vec<_>>>()
        {
            report.field("values", Value::by_name(&self.sites, lists));
        }
        report
    }

    /// Storage against demand, a panel a site.
    fn curves<'a>(&self, columns: impl Iterator<Item = &'a Column> + Clone) -> Plot {
        let demands = &self.demands;
        let order = ascending_order(demands);
        let sorted = |values: &[f64]| order.iter().map(|&row| values[row]).collect::<Vec<_>>();
        let panel = |(site, name): (usize, &String)| {
            let axes = Panel::new(
                PanelKind::Chart,
                format!("Storage and yield of {name}"),
                &format!("demand ({})", self.units[0]),
                &format!("storage ({})", self.units[1]),
            );
            columns.clone().fold(axes, |panel, (name, cells)| {
                let storages = sorted(&cells[site * demands.len()..]);
                let share = name.strip_prefix('p').map(|percent| percent.replace('_', "."));
                let name = share.map_or(name.clone(), |percent| {
                    format!("enough in {percent}% of realisations")
                });
                panel.layer(Layer::new(name, Mark::Line, sorted(demands), storages))
            })
        };
        Plot::new(self.sites.iter().enumerate().map(panel).collect())
    }
}
