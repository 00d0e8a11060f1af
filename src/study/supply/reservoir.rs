//! How well a reservoir of a given size meets a demand.

use super::content::Content;
use super::level::{Level, USUAL_DEMAND, volume_unit};
use super::meters::{Performance, Reservoir};
use super::summary;
use super::survey::{Case, Figure, Meter, unbroken};
use crate::control;
use crate::error::{Error, Result};
use crate::numeric::lanes::Lanes;
use crate::report::{Plot, Report, significant};
use crate::series::{Frame, Series};
use crate::stats::plots::timeline;
use crate::study::ensemble::Flows;

/// What `reservoir` is asked.
#[derive(Debug, Clone)]
pub struct ReservoirOptions {
    /// One for all sites, or one for each.
    pub capacities: Vec<f64>,
    /// The share that is full at the start.
    pub initial: f64,
    /// What is drawn in each step, as `level` reads it.
    pub demand: Option<f64>,
    /// What the demand means.
    pub level: Level,
}

impl ReservoirOptions {
    /// Reservoirs that start full, and supply the usual demand.
    pub fn new(capacities: Vec<f64>) -> Self {
        Self { capacities, initial: 1.0, demand: None, level: Level::default() }
    }
}

impl Meter for Reservoir {
    type Reading = Performance;

    const FIGURES: &[Figure<Performance>] = &[
        Figure::amount("reliability", |run| run.reliability),
        Figure::amount("volumetric_reliability", |run| run.volumetric_reliability),
        Figure { without_events: 1.0, ..Figure::amount("resilience", |run| run.resilience) },
        Figure::amount("vulnerability", |run| run.vulnerability),
        Figure::count("failures", |run| run.failures),
        Figure::count("longest_failure", |run| run.longest_failure),
    ];

    #[inline(always)]
    fn step(&mut self, flows: &Lanes, _: usize, level: f64) {
        self.push(flows, level);
    }

    fn read(&self, lane: usize) -> Performance {
        self.performance(lane)
    }
}

/// Runs a reservoir at each site.
pub fn reservoir(flows: &Flows, options: &ReservoirOptions) -> Result<Report> {
    let &ReservoirOptions { ref capacities, initial, demand, ref level } = options;
    level.check("demand", demand.is_some())?;
    let (sites, demand) = (flows.sites().len(), demand.unwrap_or(USUAL_DEMAND));
    check_size(capacities, initial, sites)?;
    let yardstick = level.yardstick(flows)?;
    yardstick.check_demand(demand)?;
    let capacities: Vec<f64> = capacities.iter().copied().cycle().take(sites).collect();
    let case = |site: usize| Case {
        site,
        meter: Reservoir::new(capacities[site], initial),
        levels: yardstick.flows(site, demand),
    };
    let cases: Vec<_> = (0..sites).map(case).collect();
    let mut report = Report::new("reservoir", format!("Reservoir on {}", flows.subject()));
    report.text(format!(
        "It holds {}, starts {}% full and releases {}. {}",
        capacities.iter().copied().map(significant).collect::<Vec<_>>().join(", "),
        significant(100.0 * initial),
        yardstick.describe(demand),
        volume_unit(flows.calendar().frequency)
    ));
    let demands = cases.iter().map(|case| case.levels.clone()).collect();
    let content = Content { capacities: capacities.clone(), initial, demands };
    report.field("capacity", flows.by_site(capacities)).field("demand", demand);
    let measure = |record: &Frame| -> Result<Vec<Performance>> {
        let sites = cases.iter().zip(record.columns());
        sites.map(|(case, series)| Ok(case.measure(&unbroken(series, "reservoir")?))).collect()
    };
    match flows {
        Flows::Record(record) => {
            summary::add_record::<Reservoir>(&mut report, &flows.sites(), &measure(record)?);
            if let [series] = record.columns() {
                add_content(&mut report, &unbroken(series, "reservoir")?, &content)?;
            }
        }
        Flows::Ensemble(ensemble) => {
            let ensemble = &ensemble.unbroken("reservoir")?;
            let recorded = ensemble.record().map(measure).transpose().unwrap_or_else(|error| {
                control::note(format!("the record is left out: {}", error.message()));
                None
            });
            summary::add_ensemble(&mut report, ensemble, &cases, recorded)?;
            report.text("Resilience and vulnerability are over the realisations that fail.");
            report.field("content", ensemble.then(content)?);
        }
    }
    Ok(report)
}

fn check_size(capacities: &[f64], initial: f64, sites: usize) -> Result<()> {
    if capacities.len() != 1 && capacities.len() != sites {
        let message = format!("there are {} capacities for {sites} sites", capacities.len());
        return Err(Error::argument(message).with_help("give one number, or one for each site"));
    }
    if let Some(capacity) = capacities.iter().find(|&&capacity| capacity < 0.0) {
        return Err(Error::argument(format!("capacity is {capacity}"))
            .with_help("give a volume in the units that storage() gives: flow times steps"));
    }
    if !(0.0..=1.0).contains(&initial) {
        return Err(Error::argument(format!("initial is {initial}"))
            .with_help("give the share that is full at the start, from 0 to 1"));
    }
    Ok(())
}

/// Adds the volume in store at the end of each step, and its plot.
fn add_content(report: &mut Report, series: &Series, step: &Content) -> Result<()> {
    let content = series.then(step)?;
    let panel = timeline(format!("Reservoir on {}", series.name()), std::slice::from_ref(&content));
    report.field("content", content).field("plot", Plot::from(panel));
    Ok(())
}
