//! A change that grows over the years. The model generates before and after the change from the same
//! random numbers, and the flows move evenly from the one to the other.

use std::sync::Arc;

use super::forecast::share_reached;
use super::model::Transition;
use super::simulate::{Paths, Plan, Simulator};
use super::{Factors, Model};
use crate::control;
use crate::error::{Error, Result};
use crate::limits;
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::Streams;
use crate::stats::correlation::pearson;
use crate::stats::moments::mean;

/// Two flows that are less alike than this would give a blend with too little spread.
const LEAST_LIKENESS: f64 = 0.9;

impl Model {
    /// As `adjust`, with factors that grow from 1 over the first `years` of each realisation.
    pub(crate) fn adjust_over(&self, factors: &Factors, years: usize) -> Result<Self> {
        limits::check("over", years, limits::YEARS)?;
        if years == 0 {
            return self.adjust(factors);
        }
        if self.transition.is_some() {
            return Err(Error::unsupported("the model is already changing over the years")
                .with_help("give mean and sd together, in one adjust()"));
        }
        if let Some(adjusted) = self.adjusted_within(factors, years)? {
            return Ok(adjusted);
        }
        let end = self.adjust(factors)?;
        if likeness(self, &end)? < LEAST_LIKENESS {
            return Err(Error::unsupported(format!(
                "{} takes another path under these factors, so it cannot change by degrees",
                self.label()
            ))
            .with_help("use longterm() or another parametric generator, or leave out over"));
        }
        Ok(Self { transition: Some(Arc::new(Transition { from: self.clone(), years })), ..end })
    }

    /// As `Adjust::adjust_within`.
    pub(super) fn adjusted_within(&self, factors: &Factors, years: usize) -> Result<Option<Self>> {
        let Some(adjuster) = self.abilities().adjust else { return Ok(None) };
        let factors = factors.by_season(self.adjusted_seasons())?;
        let (within, warnings) =
            control::collect_warnings(|| adjuster.adjust_within(&factors, years));
        within?.map(|own| self.with_adjustment(own, factors, warnings)).transpose()
    }
}

/// The mean correlation, over some years, between two models' realisations from the same seed.
fn likeness(a: &Model, b: &Model) -> Result<f64> {
    let calendar = a.basis.calendar;
    let plan = Plan::new(calendar, calendar.steps_in_years(10));
    let sample = |model: &Model| model.fixed_sample(model.history(), &plan);
    let by_row: Vec<f64> = sample(a)?
        .into_iter()
        .zip(sample(b)?)
        .map(|(a, b)| pearson(a.into_iter().zip(b)))
        .collect();
    Ok(mean(&by_row))
}

pub(super) struct Blend {
    /// Before the change, and after it.
    pub ends: [Arc<dyn Simulator>; 2],
    pub sites: usize,
    /// The steps before the change begins, and those that it takes.
    pub warmup: usize,
    pub steps: usize,
}

impl Simulator for Blend {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let (from, to) =
            (self.ends[0].clone().start(streams.clone())?, self.ends[1].clone().start(streams)?);
        Ok(Box::new(Blending { blend: self, from, to, step: 0, earlier: Vec::new() }))
    }

    fn is_never_negative(&self) -> bool {
        self.ends.iter().all(|end| end.is_never_negative())
    }

    fn is_slow_to_start(&self) -> bool {
        self.ends[1].is_slow_to_start()
    }

    fn report_fallbacks(&self) {
        self.ends.iter().for_each(|end| end.report_fallbacks());
    }
}

struct Blending {
    blend: Arc<Blend>,
    from: Box<dyn Paths>,
    to: Box<dyn Paths>,
    step: usize,
    earlier: Vec<Lanes>,
}

impl Paths for Blending {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        let Blend { sites, warmup, steps, .. } = *self.blend;
        self.to.advance(rows)?;
        let changing = ((warmup + steps).saturating_sub(self.step) * sites).min(rows.len());
        self.earlier.resize(changing, [0.0; LANES]);
        if changing > 0 {
            self.from.advance(&mut self.earlier)?;
        }
        for (place, (row, earlier)) in rows.iter_mut().zip(&self.earlier).enumerate() {
            let share = (self.step + place / sites)
                .checked_sub(warmup)
                .map_or(0.0, |step| share_reached(step, steps));
            row.iter_mut()
                .zip(earlier)
                .for_each(|(flow, earlier)| *flow = earlier + share * (*flow - earlier));
        }
        self.step += rows.len() / sites;
        Ok(())
    }
}
