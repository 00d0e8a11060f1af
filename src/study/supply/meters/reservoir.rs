//! A reservoir under the standard operating policy: meet the demand if possible, and spill when full.

use crate::numeric::lanes::{LANES, at_least, at_most, indicator};
use crate::series::steps::Row;

/// A reservoir and its failures so far. It must not be given a gap.
///
/// It is tracked by its drawdown, in the arithmetic of `SequentPeak`, so that the storage found
/// there does not fail here by a rounding.
#[derive(Debug, Clone)]
pub struct Reservoir<const W: usize = LANES> {
    capacity: f64,
    steps: f64,
    demanded: f64,
    drawdown: Row<W>,
    failed_steps: Row<W>,
    unmet: Row<W>,
    failures: Row<W>,
    longest: Row<W>,
    /// The length of the failure under way, and its worst shortfall as a share of the demand.
    length: Row<W>,
    worst: Row<W>,
    total_worst: Row<W>,
}

/// How one realisation's demand was met, by the measures of Hashimoto, Stedinger and Loucks.
#[derive(Debug, Clone, Copy)]
pub struct Performance {
    /// The share of steps in which all the demand was met.
    pub reliability: f64,
    /// The share of the demanded volume that was supplied.
    pub volumetric_reliability: f64,
    /// The reciprocal of a failure's mean length; NaN without a failure.
    pub resilience: f64,
    /// The mean over the failures of their worst shortfall, as a share of the demand; NaN without one.
    pub vulnerability: f64,
    /// The number of runs of failed steps.
    pub failures: f64,
    /// The most steps in one.
    pub longest_failure: f64,
}

impl<const W: usize> Reservoir<W> {
    /// A reservoir that starts with the share `initial` of its `capacity`.
    pub fn new(capacity: f64, initial: f64) -> Self {
        let zeros = [0.0; W];
        Self {
            capacity,
            steps: 0.0,
            demanded: 0.0,
            drawdown: [capacity * (1.0 - initial); W],
            failed_steps: zeros,
            unmet: zeros,
            failures: zeros,
            longest: zeros,
            length: zeros,
            worst: zeros,
            total_worst: zeros,
        }
    }

    /// Takes one step's inflows, and releases `demand` or as much of it as there is.
    #[inline(always)]
    pub fn push(&mut self, flows: &Row<W>, demand: f64) {
        // A capacity that was found in another order of sums may be short in its last digits.
        let slack = 1e-12 * self.capacity;
        let per_demand = if demand > 0.0 { 1.0 / demand } else { 0.0 };
        self.steps += 1.0;
        self.demanded += demand;
        for (lane, flow) in flows.iter().enumerate() {
            let needed = at_least(self.drawdown[lane] + (demand - flow), 0.0);
            let shortfall = at_most(needed - self.capacity, demand);
            let failed = indicator(shortfall > slack);
            let worst = failed * at_least(shortfall * per_demand, self.worst[lane]);
            self.drawdown[lane] = at_most(needed, self.capacity);
            self.failed_steps[lane] += failed;
            self.unmet[lane] += failed * shortfall;
            self.failures[lane] += failed * indicator(self.length[lane] == 0.0);
            self.length[lane] = failed * (self.length[lane] + 1.0);
            self.longest[lane] = at_least(self.length[lane], self.longest[lane]);
            self.total_worst[lane] += failed * (worst - self.worst[lane]);
            self.worst[lane] = worst;
        }
    }

    /// The volume in store.
    pub fn content(&self, lane: usize) -> f64 {
        self.capacity - self.drawdown[lane]
    }

    /// One lane's performance so far.
    pub fn performance(&self, lane: usize) -> Performance {
        let unmet = if self.demanded > 0.0 { self.unmet[lane] / self.demanded } else { 0.0 };
        Performance {
            reliability: 1.0 - self.failed_steps[lane] / self.steps,
            volumetric_reliability: 1.0 - unmet,
            resilience: self.failures[lane] / self.failed_steps[lane],
            vulnerability: self.total_worst[lane] / self.failures[lane],
            failures: self.failures[lane],
            longest_failure: self.longest[lane],
        }
    }
}
