//! The storage that meets a demand without fail, and the storage-yield-reliability table.

use super::level::{Level, Yardstick, volume_unit};
use super::summary::site_table;
use super::survey::{BINNED, Case, Meter, Spread, survey, unbroken};
use crate::control;
use crate::error::{Error, Result, thousands};
use crate::limits;
use crate::numeric::lanes::Lanes;
use crate::report::{Layer, Mark, Panel, PanelKind, Plot, Report, Table, Value, significant};
use crate::series::{Frame, Series};
use crate::stats::supply::SequentPeak;
use crate::study::ensemble::Ensemble;
use crate::study::flows::Flows;

/// Demands in one table.
const MOST_DEMANDS: usize = 200;

/// What `storage` is asked.
#[derive(Debug, Clone)]
pub struct StorageOptions {
    /// The demands, as `level` reads them.
    pub demands: Vec<f64>,
    /// Whether a record's answer is a table even for one demand.
    pub as_table: bool,
    /// What a demand means.
    pub level: Level,
    /// Whether the flows are run twice, so that a drought at their end goes on into their start.
    pub twice: bool,
    /// The shares of an ensemble's realisations that the storage must suffice for.
    pub reliabilities: Vec<f64>,
}

#[derive(Clone)]
struct Sizing {
    peak: SequentPeak,
    twice: bool,
}

impl Meter for Sizing {
    const FIGURES: &[&str] = &["storage", "overdrawn"];

    #[inline(always)]
    fn step(&mut self, flows: &Lanes, _: usize, level: f64) {
        self.peak.push(flows, level);
    }

    fn figures(&self, lane: usize) -> impl IntoIterator<Item = f64> {
        let storage =
            if self.twice { self.peak.storage(lane) } else { self.peak.storage_once(lane) };
        // A demand of exactly the mean is not overdrawn by its rounding.
        [storage, f64::from(self.peak.overdraft(lane) > 1e-9 * storage && storage > 0.0)]
    }
}

/// The sequent-peak storage. For a record it is a number, a map by site or a table by demand;
/// for an ensemble, a report with its spread over the realisations.
pub fn storage(flows: &Flows, options: &StorageOptions) -> Result<Value> {
    let yardstick = options.level.yardstick(flows)?;
    options.check(&yardstick)?;
    let meter = Sizing { peak: SequentPeak::default(), twice: options.twice };
    let cases = (0..flows.sites().len()).flat_map(|site| {
        let (meter, yardstick) = (&meter, &yardstick);
        let case = move |&demand| Case {
            site,
            meter: meter.clone(),
            levels: yardstick.flows(site, demand),
        };
        options.demands.iter().map(case)
    });
    let study = Study { flows, options, cases: cases.collect(), yardstick: &yardstick };
    match flows {
        Flows::Record(record) => study.of_record(record),
        Flows::Ensemble(ensemble) => study.of_ensemble(ensemble).map(Value::from),
    }
}

impl StorageOptions {
    fn check(&self, yardstick: &Yardstick) -> Result<()> {
        if self.demands.is_empty() || self.reliabilities.is_empty() {
            return Err(Error::argument("storage was given an empty array")
                .with_help("give at least one demand and one reliability, or leave them out"));
        }
        limits::check("the number of demands", self.demands.len(), MOST_DEMANDS)?;
        limits::check("the number of reliabilities", self.reliabilities.len(), MOST_DEMANDS)?;
        if let Some(share) = self.reliabilities.iter().find(|share| !(0.0..=1.0).contains(*share)) {
            return Err(Error::argument(format!("reliability is {share}"))
                .with_help("give a share of the realisations from 0 to 1, such as 0.95"));
        }
        self.demands.iter().try_for_each(|&demand| yardstick.check_demand(demand))
    }
}

struct Study<'a> {
    flows: &'a Flows,
    options: &'a StorageOptions,
    yardstick: &'a Yardstick,
    /// Demand by demand within site by site.
    cases: Vec<Case<Sizing>>,
}

impl Study<'_> {
    /// Each case's demand, as it was given.
    fn demands(&self) -> impl Iterator<Item = f64> {
        self.options.demands.iter().copied().cycle().take(self.cases.len())
    }

    /// The table's first columns.
    fn table(&self, title: String) -> Table {
        let yields = self.cases.iter().zip(self.demands());
        site_table(title, &self.flows.sites(), self.options.demands.len())
            .column("demand", self.demands())
            .column(
                "yield",
                yields.map(|(case, demand)| self.yardstick.mean_flow(case.site, demand)),
            )
    }

    fn explanation(&self) -> String {
        format!(
            "By sequent peak, with the flows run {}. Demand is {}. {}",
            if self.options.twice { "twice" } else { "once" },
            self.yardstick.describe_any(),
            volume_unit(self.flows.calendar().frequency)
        )
    }

    /// One case's storage on the record, where a reservoir could keep up that demand.
    fn recorded(&self, case: &Case<Sizing>, demand: f64, record: &Frame) -> Result<f64> {
        control::check()?;
        let series = unbroken(&record.columns()[case.site], "storage")?;
        match case.measure(&series)[..] {
            [storage, 0.0] => Ok(storage),
            [storage, _] if !self.options.twice => {
                control::warn(format!("{}, so this storage lasts only to the record's end", overdrawn(&series, demand)));
                Ok(storage)
            }
            _ => Err(Error::argument(format!("{}, so no storage is enough", overdrawn(&series, demand)))
                .with_help("lower the demand; or #{ cycles: 1 } gives the storage that lasts to the record's end")),
        }
    }

    fn of_record(&self, record: &Frame) -> Result<Value> {
        let each = self.cases.iter().zip(self.demands());
        let storages: Vec<f64> = each
            .map(|(case, demand)| self.recorded(case, demand, record))
            .collect::<Result<_>>()?;
        if !self.options.as_table {
            return Ok(self.flows.by_site(storages));
        }
        let table = self.table(format!("Storage for {}", self.flows.subject()));
        Ok(table.column("storage", storages).note(self.explanation()).into())
    }

    fn of_ensemble(&self, ensemble: &Ensemble) -> Result<Report> {
        let reliabilities = &self.options.reliabilities;
        let surveyed = survey(ensemble, "storage", &self.cases, reliabilities)?;
        let storages: Vec<&Spread> = surveyed.iter().map(|figures| &figures[0]).collect();
        let mut columns = Vec::new();
        if let Some(record) = ensemble.record() {
            columns.push(("record".to_string(), self.record_column(record)?));
        }
        columns.push(("mean".to_string(), storages.iter().map(|spread| spread.mean).collect()));
        for (place, share) in reliabilities.iter().enumerate() {
            let name = format!("p{}", (share * 1e8).round() / 1e6).replace('.', "_");
            if columns.iter().all(|(known, _)| *known != name) {
                columns
                    .push((name, storages.iter().map(|spread| spread.quantiles[place]).collect()));
            }
        }
        let mut report = Report::new("storage", format!("Storage for {}", self.flows.subject()));
        let table = columns.iter().fold(self.table(String::new()), |table, (name, cells)| {
            table.column(name, cells.iter().copied())
        });
        let binned = if storages.iter().all(|spread| spread.exact) { "" } else { BINNED };
        let last = &columns[columns.len() - 1].0;
        let percent = last[1..].replace('_', ".");
        let note = format!(
            "{last} is the storage that never fails in {percent}% of the realisations.{binned}"
        );
        report.text(self.explanation()).table("table", table.note(note));
        if let [demand] = self.options.demands[..] {
            report.field("demand", demand);
            for (name, cells) in columns {
                report.field(&name, self.flows.by_site(cells));
            }
            if let Some(lists) = storages.iter().map(|spread| spread.values.clone()).collect() {
                report.field("values", self.flows.by_site::<Vec<f64>>(lists));
            }
        } else {
            report.field("plot", self.curves(&columns));
        }
        self.warn_of_overdrafts(&surveyed, ensemble.realizations());
        Ok(report)
    }

    /// The record's own storages, with a gap and a note where it has none.
    fn record_column(&self, record: &Frame) -> Result<Vec<f64>> {
        let cell = |(case, demand)| match self.recorded(case, demand, record) {
            Err(error) if !error.is_interrupt() => {
                control::note(format!("the record has no storage: {}", error.message()));
                Ok(f64::NAN)
            }
            outcome => outcome,
        };
        self.cases.iter().zip(self.demands()).map(cell).collect()
    }

    /// Storage against demand, a panel a site.
    fn curves(&self, columns: &[(String, Vec<f64>)]) -> Plot {
        let demands = &self.options.demands;
        let mut order: Vec<usize> = (0..demands.len()).collect();
        order.sort_by(|&a, &b| demands[a].total_cmp(&demands[b]));
        let sorted = |values: &[f64]| order.iter().map(|&row| values[row]).collect::<Vec<_>>();
        let panel = |(site, name): (usize, String)| {
            let axes = Panel::new(
                PanelKind::Chart,
                format!("Storage and yield of {name}"),
                "demand",
                "storage",
            );
            columns.iter().filter(|(name, _)| name != "mean").fold(axes, |panel, (name, cells)| {
                let storages = sorted(&cells[site * demands.len()..]);
                panel.layer(Layer::new(name, Mark::Line, sorted(demands), storages))
            })
        };
        Plot { panels: self.flows.sites().into_iter().enumerate().map(panel).collect() }
    }

    /// Tells of the case in which most realisations bring less water than is demanded.
    fn warn_of_overdrafts(&self, surveyed: &[Vec<Spread>], realizations: usize) {
        let shares = surveyed.iter().map(|figures| figures[1].mean);
        let cases =
            shares.zip(self.cases.iter().zip(self.demands())).filter(|(share, _)| *share > 0.0);
        if let Some((share, (case, demand))) = cases.max_by(|a, b| a.0.total_cmp(&b.0)) {
            control::warn(format!(
                "a demand of {} is above the mean flow of {} of the {} realisations of \"{}\"; no storage would keep that up for ever, and theirs grows with their length",
                significant(demand),
                thousands((share * realizations as f64).round() as u64),
                thousands(realizations as u64),
                self.flows.sites()[case.site]
            ));
        }
    }
}

fn overdrawn(series: &Series, demand: f64) -> String {
    format!("a demand of {} is above the mean flow of \"{}\"", significant(demand), series.name())
}
