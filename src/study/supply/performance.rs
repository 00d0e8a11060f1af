//! The figures by which a reservoir is judged.

use super::meters::{Moment, Performance, Reservoir};
use super::survey::{Figure, Meter};
use crate::numeric::lanes::Lanes;

/// The places of the three reliabilities among the figures.
pub(super) const BY_STEP: usize = 0;
pub(super) const BY_YEAR: usize = 6;
pub(super) const BY_RUN: usize = 7;

impl Meter for Reservoir {
    type Reading = Performance;

    const FIGURES: &[Figure<Performance>] = &[
        Figure::share("reliability", |run| run.reliability),
        Figure::amount("volumetric_reliability", |run| run.volumetric_reliability),
        Figure::<Performance>::amount("resilience", |run| run.resilience).without_events(1.0),
        Figure::amount("vulnerability", |run| run.vulnerability),
        Figure::count("failures", |run| run.failures),
        Figure::count("longest_failure", |run| run.longest_failure),
        Figure::share("annual_reliability", |run| run.annual_reliability),
        Figure::share("run_reliability", |run| f64::from(run.failures == 0.0)),
        Figure::share("restricted", |run| run.restricted),
    ];

    #[inline(always)]
    fn step(&mut self, flows: &Lanes, now: Moment, level: f64) {
        self.push(flows, now, level);
    }

    fn read(&self, lane: usize) -> Performance {
        self.performance(lane)
    }
}
