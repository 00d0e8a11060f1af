//! How well a reservoir of a given size meets a demand.

use std::sync::Arc;

use super::design::Design;
use super::level::{Level, USUAL_DEMAND, Yardstick};
use super::meters::{Performance, Reservoir};
use super::routing::{Operation, Routing, Trace};
use super::summary;
use super::survey::unbroken;
use super::volume::{self, StepVolume};
use crate::control;
use crate::error::{Error, Result, count};
use crate::report::{Plot, Report, Value, significant};
use crate::series::{Frame, Layout, Series};
use crate::stats::plots::timeline;
use crate::study::ensemble::{Ensemble, Flows};

/// What `reservoir` is asked.
#[derive(Debug, Clone)]
pub struct ReservoirOptions {
    /// One for all sites, or one for each.
    pub capacities: Vec<f64>,
    /// What is drawn in each step, as `level` reads it.
    pub demand: Option<f64>,
    /// What the demand means.
    pub level: Level,
    /// The losses and the rules.
    pub design: Design,
}

/// One capacity for each of so many sites.
pub(super) fn for_each_site(capacities: &[f64], sites: usize, design: &Design) -> Result<Vec<f64>> {
    if capacities.len() != 1 && capacities.len() != sites {
        let message = format!("there are {} capacities for {sites} sites", capacities.len());
        return Err(Error::argument(message).with_help("give one number, or one for each site"));
    }
    capacities.iter().try_for_each(|&capacity| design.check_capacity(capacity))?;
    Ok(capacities.iter().copied().cycle().take(sites).collect())
}

/// A reservoir at each site, with its demand.
struct Study<'a> {
    design: &'a Design,
    capacities: Vec<f64>,
    yardstick: Yardstick,
    demand: f64,
}

/// Runs a reservoir at each site.
pub fn reservoir(flows: &Flows, options: &ReservoirOptions) -> Result<Report> {
    let ReservoirOptions { capacities, demand, level, design } = options;
    level.check("demand", demand.is_some())?;
    design.check(&flows.layout())?;
    let capacities = for_each_site(capacities, flows.sites().len(), design)?;
    let study = Study {
        design,
        capacities,
        yardstick: level.yardstick(flows)?,
        demand: demand.unwrap_or(USUAL_DEMAND),
    };
    study.yardstick.check_demand(study.demand)?;
    let mut report = Report::new("reservoir", format!("Reservoir on {}", flows.subject()));
    report.text(format!(
        "It holds {}, starts {}% full and supplies {}.{} {}",
        design.volume_in_words(
            &study.capacities.iter().copied().map(significant).collect::<Vec<_>>().join(", "),
            &flows.layout()
        ),
        significant(100.0 * design.initial),
        study.yardstick.describe(study.demand),
        design.in_words(&flows.layout()),
        volume::in_words(&flows.layout(), design.volume.as_ref())
    ));
    report.field("capacity", flows.by_site(study.capacities.clone())).field("demand", study.demand);
    match flows {
        Flows::Record(record) => study.of_record(record, &mut report)?,
        Flows::Ensemble(ensemble) => {
            study.of_ensemble(&ensemble.unbroken("reservoir")?, &mut report)?
        }
    }
    Ok(report)
}

impl Study<'_> {
    fn demands(&self, site: usize) -> Vec<f64> {
        self.yardstick.flows(site, self.demand)
    }

    fn measure(&self, record: &Frame) -> Result<Vec<Performance>> {
        let of_site = |(site, series): (usize, &Series)| {
            let series = unbroken(series, "reservoir")?;
            let case = self.design.case(
                &Layout::of(&series.clone().into()),
                0,
                self.capacities[site],
                self.demands(site),
            )?;
            Ok(case.measure(&series))
        };
        record.columns().iter().enumerate().map(of_site).collect()
    }

    /// The steps that follow the reservoirs of these `sites` of `layout`, under their names.
    fn routings(
        &self,
        layout: &Layout,
        sites: std::ops::Range<usize>,
    ) -> Result<[(&'static str, Routing); 3]> {
        let operation = |site: usize| {
            Ok(Operation {
                lake: self.design.lake(self.capacities[site], layout.calendar.period())?,
                demands: self.demands(site),
                volume: StepVolume::of(layout, site, self.design.volume.as_ref())?,
            })
        };
        let sites: Arc<[Operation]> = sites.map(operation).collect::<Result<_>>()?;
        Ok(Trace::NAMED.map(|(name, trace)| {
            (name, Routing { sites: sites.clone(), trace, volume: self.design.volume.clone() })
        }))
    }

    /// What each reliability is a share of. Users confuse them.
    fn meanings(&self, layout: &Layout, runs: &str) -> String {
        let (steps, years) = (
            count(layout.steps, layout.calendar.frequency.step_name()),
            self.design.years_in_words(layout),
        );
        format!(
            "Each reliability is a share without a shortfall: reliability of the {steps}, annual_reliability of the {years}, and run_reliability of {runs}."
        )
    }

    fn of_record(&self, record: &Frame, report: &mut Report) -> Result<()> {
        let layout = Layout::of(record);
        summary::add_record::<Reservoir>(report, &layout.sites, &self.measure(record)?);
        report.text(self.meanings(&layout.slice(layout.inner()), "this one run"));
        let mut traces = [(); 3].map(|()| Vec::new());
        for (site, series) in record.columns().iter().enumerate() {
            for (columns, (_, routing)) in
                traces.iter_mut().zip(self.routings(&layout, site..site + 1)?)
            {
                let trace = unbroken(series, "reservoir")?.then(&routing)?;
                columns.push(if layout.sites.len() > 1 {
                    trace.renamed(series.name())
                } else {
                    trace
                });
            }
        }
        if let [content] = &traces[0][..] {
            report.field(
                "plot",
                Plot::from(timeline(
                    format!("Reservoir on {}", layout.sites[0]),
                    std::slice::from_ref(content),
                )),
            );
        }
        for ((name, _), columns) in Trace::NAMED.into_iter().zip(traces) {
            report.field(name, Value::record(Frame::new(columns)?));
        }
        Ok(())
    }

    fn of_ensemble(&self, ensemble: &Ensemble, report: &mut Report) -> Result<()> {
        let (layout, sites) = (ensemble.layout(), 0..self.capacities.len());
        let cases = sites
            .clone()
            .map(|site| self.design.case(layout, site, self.capacities[site], self.demands(site)));
        let recorded =
            ensemble.record().map(|record| self.measure(record)).transpose().unwrap_or_else(
                |error| {
                    control::note(format!("the record is left out: {}", error.message()));
                    None
                },
            );
        summary::add_ensemble(report, ensemble, &cases.collect::<Result<Vec<_>>>()?, recorded)?;
        report.text(format!(
            "{} Resilience and vulnerability are over the realisations that fail.",
            self.meanings(layout, "whole realisations")
        ));
        for (name, routing) in self.routings(layout, sites)? {
            report.field(name, ensemble.then(routing)?);
        }
        Ok(())
    }
}
