//! Droughts as runs of flows under a threshold.

use crate::numeric::lanes::{Lanes, at_least, indicator};

/// The runs so far. A gap ends a run, and one still under way counts as it stands.
#[derive(Debug, Clone, Default)]
pub struct DroughtRuns {
    /// Runs that are parted by at most this many steps count as one.
    pool: f64,
    /// Of the run under way, up to its latest dry step; 0 outside one.
    length: Lanes,
    deficit: Lanes,
    /// The steps since then.
    pause: Lanes,
    count: Lanes,
    longest: Lanes,
    deepest: Lanes,
    total_length: Lanes,
    total_deficit: Lanes,
    /// Of the runs that have ended.
    total_intensity: Lanes,
    max_intensity: Lanes,
}

/// One realisation's droughts. Without any, the means are NaN and the rest 0.
#[derive(Debug, Clone, Copy)]
pub struct DroughtSummary {
    /// How many there were.
    pub count: f64,
    /// The most steps in one.
    pub longest: f64,
    /// The largest deficit: the volume by which one fell short of the threshold.
    pub deepest: f64,
    /// The largest intensity: a drought's deficit over its length.
    pub max_intensity: f64,
    /// The mean of the lengths.
    pub mean_length: f64,
    /// The mean of the deficits.
    pub mean_deficit: f64,
    /// The mean of the intensities.
    pub mean_intensity: f64,
}

impl DroughtRuns {
    /// Runs that are parted by at most `steps` steps count as one. Those steps add to its length,
    /// and take nothing from its deficit.
    pub fn pooling(steps: usize) -> Self {
        Self { pool: steps as f64, ..Self::default() }
    }

    /// Takes one step's flows. Those under `threshold` are in drought.
    #[inline(always)]
    pub fn push(&mut self, flows: &Lanes, threshold: f64) {
        for (lane, flow) in flows.iter().enumerate() {
            let shortfall = at_least(threshold - flow, 0.0);
            let dry = indicator(shortfall > 0.0);
            let waits = indicator(
                (self.pause[lane] < self.pool) & (self.length[lane] > 0.0) & !flow.is_nan(),
            );
            let goes_on = at_least(dry, waits);
            let ended = (1.0 - goes_on) * self.deficit[lane] / at_least(self.length[lane], 1.0);
            let added = dry * (self.pause[lane] + 1.0);
            self.total_intensity[lane] += ended;
            self.max_intensity[lane] = at_least(ended, self.max_intensity[lane]);
            self.count[lane] += dry * indicator(self.length[lane] == 0.0);
            self.length[lane] = goes_on * (self.length[lane] + added);
            self.deficit[lane] = goes_on * (self.deficit[lane] + shortfall);
            self.pause[lane] = (goes_on - dry) * (self.pause[lane] + 1.0);
            self.longest[lane] = at_least(self.length[lane], self.longest[lane]);
            self.deepest[lane] = at_least(self.deficit[lane], self.deepest[lane]);
            self.total_length[lane] += added;
            self.total_deficit[lane] += shortfall;
        }
    }

    /// The length and deficit of the run under way, if the latest step was dry.
    pub fn under_way(&self, lane: usize) -> Option<(usize, f64)> {
        (self.length[lane] > 0.0 && self.pause[lane] == 0.0)
            .then(|| (self.length[lane] as usize, self.deficit[lane]))
    }

    /// One lane's droughts so far.
    pub fn summary(&self, lane: usize) -> DroughtSummary {
        let (count, last) = (self.count[lane], self.deficit[lane] / self.length[lane].max(1.0));
        DroughtSummary {
            count,
            longest: self.longest[lane],
            deepest: self.deepest[lane],
            max_intensity: self.max_intensity[lane].max(last),
            mean_length: self.total_length[lane] / count,
            mean_deficit: self.total_deficit[lane] / count,
            mean_intensity: (self.total_intensity[lane] + last) / count,
        }
    }
}
