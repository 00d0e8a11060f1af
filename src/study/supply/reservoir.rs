//! How well a reservoir of a given size meets a demand.

use super::level::{Level, volume_unit};
use super::summary::Summary;
use super::survey::{Case, Meter, unbroken};
use crate::control;
use crate::error::{Error, Result};
use crate::numeric::lanes::Lanes;
use crate::report::{Plot, Report, significant};
use crate::series::{Frame, Series};
use crate::stats::plots::timeline;
use crate::stats::supply::Reservoir;
use crate::study::flows::Flows;

const SUMMARY: Summary = Summary {
    without_events: |figure| if figure == "resilience" { 1.0 } else { 0.0 },
    counts: &["failures", "longest_failure"],
};

impl Meter for Reservoir {
    const FIGURES: &[&str] = &[
        "reliability",
        "volumetric_reliability",
        "resilience",
        "vulnerability",
        "failures",
        "longest_failure",
    ];

    #[inline(always)]
    fn step(&mut self, flows: &Lanes, _: usize, level: f64) {
        self.push(flows, level);
    }

    fn figures(&self, lane: usize) -> impl IntoIterator<Item = f64> {
        let p = self.performance(lane);
        [
            p.reliability,
            p.volumetric_reliability,
            p.resilience,
            p.vulnerability,
            p.failures,
            p.longest_failure,
        ]
    }
}

/// Runs a reservoir at each site. `capacities` has one for all sites or one for each, and
/// `initial` is the share that is full at the start.
pub fn reservoir(
    flows: &Flows,
    capacities: &[f64],
    initial: f64,
    demand: f64,
    level: &Level,
) -> Result<Report> {
    let sites = flows.sites().len();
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
    report.field("capacity", flows.by_site(capacities)).field("demand", demand);
    let measure = |record: &Frame| -> Result<Vec<Vec<f64>>> {
        let sites = cases.iter().zip(record.columns());
        sites.map(|(case, series)| Ok(case.measure(&unbroken(series, "reservoir")?))).collect()
    };
    match flows {
        Flows::Record(record) => {
            SUMMARY.of_record::<Reservoir>(&mut report, flows, &measure(record)?);
            if let [series] = record.columns() {
                add_content(&mut report, &unbroken(series, "reservoir")?, &cases[0])?;
            }
        }
        Flows::Ensemble(ensemble) => {
            let recorded = ensemble.record().map(measure).transpose().unwrap_or_else(|error| {
                control::note(format!("the record is left out: {}", error.message()));
                None
            });
            SUMMARY.of_ensemble(&mut report, ensemble, &cases, recorded)?;
            report.text("Resilience and vulnerability are over the realisations that fail.");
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
fn add_content(report: &mut Report, series: &Series, case: &Case<Reservoir>) -> Result<()> {
    let mut volumes = Vec::with_capacity(series.len());
    case.follow(series, |meter| volumes.push(meter.content(0)));
    let content = series.renamed("content").with_values(volumes)?;
    let panel = timeline(format!("Reservoir on {}", series.name()), std::slice::from_ref(&content));
    report.field("content", content).field("plot", Plot::from(panel));
    Ok(())
}
