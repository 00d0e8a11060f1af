//! Reservoirs tried on one site's flows, in search of the edge of a reliability.

use super::design::Design;
use super::level::own_means;
use super::meters::Reservoir;
use super::performance::{BY_RUN, BY_STEP, BY_YEAR};
use super::survey::{Meter, survey, tell_if_short, unbroken};
use super::volume::StepVolume;
use crate::control;
use crate::error::{Error, Result, count};
use crate::report::significant;
use crate::series::Layout;
use crate::series::steps::Columns;
use crate::stats::moments::mean;
use crate::study::ensemble::Flows;

/// The answer is found to this share of itself.
const PRECISION: f64 = 1e-8;
/// The values that are tried in one pass over flows that must be generated for it.
const TRIED_AT_ONCE: usize = 7;

/// What a reliability is a share of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Counted {
    /// Steps without a shortfall.
    Steps,
    /// Whole years without one.
    Years,
    /// Whole realisations without one.
    Runs,
}

/// The reliability to reach.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    /// Above 0, and at most 1.
    pub reliability: f64,
    /// What it is a share of.
    pub by: Counted,
}

/// One site's flows, on which reservoirs are tried.
pub(super) struct Trials<'a> {
    flows: Flows,
    pub layout: Layout,
    design: &'a Design,
    target: Target,
    at_once: usize,
}

impl<'a> Trials<'a> {
    pub fn new(
        all: &Flows,
        site: usize,
        design: &'a Design,
        target: Target,
        who: &str,
    ) -> Result<Self> {
        let (flows, at_once) = match all {
            Flows::Record(record) => {
                let series = unbroken(&record.columns()[site], who)?;
                tell_if_short(&series);
                (Flows::Record(series.into()), 1)
            }
            Flows::Ensemble(ensemble) => {
                let own = ensemble
                    .then(Columns::named(ensemble.layout(), &ensemble.sites()[site..=site])?)?
                    .unbroken(who)?;
                own.held()?.map_or((Flows::Ensemble(own), TRIED_AT_ONCE), |held| {
                    (Flows::Ensemble(held), 1)
                })
            }
        };
        let trials = Self { layout: flows.layout(), flows, design, target, at_once };
        trials.check().map(|()| trials)
    }

    fn check(&self) -> Result<()> {
        let Target { reliability, by } = self.target;
        if !(reliability > 0.0 && reliability <= 1.0) {
            return Err(Error::argument(format!("reliability is {reliability}"))
                .with_help("give a share above 0 and at most 1, such as 0.98"));
        }
        let years = self.design.whole_years(self.layout.calendar, self.layout.steps);
        let (each, what) = match by {
            Counted::Steps => (self.layout.steps, self.layout.calendar.frequency.step_name()),
            Counted::Years if years == 0 => {
                return Err(Error::data("the flows hold no whole year to count")
                    .with_help("use #{ by: \"step\" }, or longer flows"));
            }
            Counted::Years => (years, "year"),
            Counted::Runs => (1, "run"),
        };
        let cases = each
            * if let Flows::Ensemble(ensemble) = &self.flows { ensemble.realizations() } else { 1 };
        if reliability < 1.0 && (1.0 - reliability) * (cases as f64) < 1.0 - 1e-9 {
            control::warn(format!(
                "a reliability of {reliability} allows no shortfall at all in {}; an ensemble with more realisations can tell it from 1",
                count(cases, what)
            ));
        }
        Ok(())
    }

    /// Whether each reservoir, given by its capacity and its demands by season, reaches the target.
    pub fn reached(&self, reservoirs: impl Iterator<Item = (f64, Vec<f64>)>) -> Result<Vec<bool>> {
        control::check()?;
        let cases: Vec<_> = reservoirs
            .map(|(capacity, demands)| self.design.case(&self.layout, 0, capacity, demands))
            .collect::<Result<_>>()?;
        let figure = match self.target.by {
            Counted::Steps => BY_STEP,
            Counted::Years => BY_YEAR,
            Counted::Runs => BY_RUN,
        };
        let shares: Vec<f64> = match &self.flows {
            Flows::Record(record) => cases
                .iter()
                .map(|case| (Reservoir::FIGURES[figure].of)(&case.measure(&record.columns()[0])))
                .collect(),
            Flows::Ensemble(ensemble) => survey(ensemble, "searching", &cases, &[])?
                .iter()
                .map(|spreads| spreads[figure].mean)
                .collect(),
        };
        // A mean of shares may be short in its last digits.
        Ok(shares.iter().map(|share| *share >= self.target.reliability - 1e-13).collect())
    }

    /// The value nearest to `failing` that reaches the target, given that `holding` does.
    pub fn boundary(
        &self,
        mut holding: f64,
        mut failing: f64,
        reservoir: impl Fn(f64) -> (f64, Vec<f64>),
    ) -> Result<f64> {
        let least_gap = 1e-6 * PRECISION * (holding - failing).abs();
        while (holding - failing).abs() > least_gap.max(PRECISION * holding) {
            let values: Vec<f64> = (1..=self.at_once)
                .map(|part| holding + (failing - holding) * part as f64 / (self.at_once + 1) as f64)
                .collect();
            let held = self
                .reached(values.iter().map(|&value| reservoir(value)))?
                .iter()
                .take_while(|&&reached| reached)
                .count();
            (holding, failing) = (
                held.checked_sub(1).map_or(holding, |last| values[last]),
                values.get(held).copied().unwrap_or(failing),
            );
        }
        Ok(holding)
    }

    /// The volume that a flow of 1 brings in an average step.
    pub fn step_volume(&self) -> Result<f64> {
        Ok(StepVolume::of(&self.layout, 0, self.design.volume.as_ref())?
            .over(365.25 / self.layout.calendar.period() as f64))
    }

    /// The mean flow that is left for the demand, after the release and the least evaporation.
    pub fn usable_flow(&self) -> Result<f64> {
        let lake = self.design.lake(0.0, self.layout.calendar.period())?;
        Ok(own_means(&self.flows)?[0].mean
            - mean(&lake.min_release)
            - mean(&lake.evaporation) * lake.least_area / self.step_volume()?)
    }

    /// As in `no shortfall in 98% of the years, over 80 whole years from Jan`.
    pub fn in_words(&self) -> String {
        let share = match self.target.reliability {
            1.0 => "any".to_string(),
            share => format!("{}%", significant(100.0 * share)),
        };
        let step = self.layout.calendar.frequency.step_name();
        let (what, span) = match self.target.by {
            Counted::Steps => (step, count(self.layout.steps, step)),
            Counted::Years => ("year", self.design.years_in_words(&self.layout)),
            Counted::Runs => ("whole run", count(self.layout.steps, step)),
        };
        let runs = match &self.flows {
            Flows::Ensemble(ensemble) => {
                format!(" and pooled over {}", count(ensemble.realizations(), "realisation"))
            }
            Flows::Record(_) => String::new(),
        };
        format!(
            "no shortfall in {share} of the {what}s, over {span}{runs}, starting {}% full",
            significant(100.0 * self.design.initial)
        )
    }

    pub fn warn_if_draining(&self, demand: f64, usable: f64) {
        if demand > usable {
            control::warn(format!(
                "a demand of {} is more than the {} that \"{}\" leaves on average, so the answer leans on the water in store at the start, and on the length of the flows",
                significant(demand),
                significant(usable),
                self.layout.sites[0]
            ));
        }
    }
}
