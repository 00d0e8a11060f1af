//! How well a reservoir meets its demand.

use std::sync::Arc;

use super::lake::Lake;
use super::moment::Moment;
use crate::numeric::lanes::{LANES, Lanes, at_least, indicator};

/// Where the years fall in the flows that a reservoir is run on.
#[derive(Debug, Clone, Copy, Default)]
pub struct Years {
    /// The season that begins one.
    pub first_season: usize,
    /// Whether the last step ends one.
    pub end_whole: bool,
}

/// What a reservoir has been through. Each is a count or a sum by lane.
#[derive(Debug, Clone, Default)]
struct Tally {
    failed_steps: Lanes,
    unmet: Lanes,
    failures: Lanes,
    longest: Lanes,
    /// The length of the failure under way, and its worst shortfall as a share of the demand.
    length: Lanes,
    worst: Lanes,
    total_worst: Lanes,
    /// Whether the year under way has had a shortfall, and whether a restriction.
    this_year: [Lanes; 2],
    /// The whole years before it that had.
    earlier_years: [Lanes; 2],
}

/// A reservoir and its failures so far. It must not be given a gap.
#[derive(Debug, Clone)]
pub struct Reservoir {
    lake: Arc<Lake>,
    years: Years,
    content: Lanes,
    steps: f64,
    demanded: f64,
    years_begun: f64,
    tally: Tally,
}

/// How one realisation's demand was met, by the measures of Hashimoto, Stedinger and Loucks (1982).
#[derive(Debug, Clone, Copy)]
pub struct Performance {
    /// The share of steps in which all the demand was met, as far as the restrictions allowed it.
    pub reliability: f64,
    /// The share of the whole years without a shortfall; NaN without a whole year.
    pub annual_reliability: f64,
    /// The share of them with a restriction.
    pub restricted: f64,
    /// The share of the full demand's volume that was supplied.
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

impl Reservoir {
    /// The lake as it starts.
    pub fn new(lake: Lake, years: Years) -> Self {
        Self {
            content: [lake.initial; LANES],
            lake: Arc::new(lake),
            years,
            steps: 0.0,
            demanded: 0.0,
            years_begun: 0.0,
            tally: Tally::default(),
        }
    }

    /// Takes one step's inflows, and supplies `demand` or as much of it as it may.
    #[inline(always)]
    pub fn push(&mut self, flows: &Lanes, now: Moment, demand: f64) {
        let tally = &mut self.tally;
        if now.season == self.years.first_season {
            // What came before the first whole year is dropped.
            let counts = f64::from(self.years_begun > 0.0);
            for (earlier, this) in tally.earlier_years.iter_mut().zip(&mut tally.this_year) {
                *earlier = std::array::from_fn(|lane| earlier[lane] + counts * this[lane]);
                *this = [0.0; LANES];
            }
            self.years_begun += 1.0;
        }
        let balance = self.lake.pass(&mut self.content, flows, now, demand);
        // A capacity that was found in another order of sums may be short in its last digits.
        let (slack, full) = (1e-11 * self.lake.capacity, demand * now.volume);
        self.steps += 1.0;
        self.demanded += full;
        let mut is_quiet = true;
        for lane in 0..LANES {
            let wanted = full * balance.allowed[lane];
            tally.unmet[lane] += full - wanted;
            tally.this_year[1][lane] =
                at_least(indicator(balance.allowed[lane] < 1.0), tally.this_year[1][lane]);
            is_quiet &= (wanted - balance.supplied[lane] <= slack) & (tally.length[lane] == 0.0);
        }
        // In most steps no lane fails, or has just failed.
        if is_quiet {
            return;
        }
        for lane in 0..LANES {
            let wanted = full * balance.allowed[lane];
            let shortfall = wanted - balance.supplied[lane];
            let failed = indicator(shortfall > slack);
            let worst = failed
                * at_least(shortfall / at_least(wanted, f64::MIN_POSITIVE), tally.worst[lane]);
            tally.failed_steps[lane] += failed;
            tally.unmet[lane] += failed * shortfall;
            tally.failures[lane] += failed * indicator(tally.length[lane] == 0.0);
            tally.length[lane] = failed * (tally.length[lane] + 1.0);
            tally.longest[lane] = at_least(tally.length[lane], tally.longest[lane]);
            tally.total_worst[lane] += failed * (worst - tally.worst[lane]);
            tally.worst[lane] = worst;
            tally.this_year[0][lane] = at_least(failed, tally.this_year[0][lane]);
        }
    }

    /// One lane's performance, after the last step.
    pub fn performance(&self, lane: usize) -> Performance {
        let (tally, last_counts) =
            (&self.tally, f64::from(self.years.end_whole && self.years_begun > 0.0));
        let years = (self.years_begun - 1.0).max(0.0) + last_counts;
        let [failed_years, restricted] = [0, 1].map(|kind| {
            tally.earlier_years[kind][lane] + last_counts * tally.this_year[kind][lane]
        });
        let unmet = if self.demanded > 0.0 { tally.unmet[lane] / self.demanded } else { 0.0 };
        Performance {
            reliability: 1.0 - tally.failed_steps[lane] / self.steps,
            annual_reliability: (years - failed_years) / years,
            restricted: restricted / years,
            volumetric_reliability: 1.0 - unmet,
            resilience: tally.failures[lane] / tally.failed_steps[lane],
            vulnerability: tally.total_worst[lane] / tally.failures[lane],
            failures: tally.failures[lane],
            longest_failure: tally.longest[lane],
        }
    }
}
