//! Gives the first steps of conditional scores the mean and spread of the forecast.

use super::chain::{Stage, Stretch};
use crate::numeric::lanes::Lanes;

/// A shift and a stretch for each of the first rows.
pub struct Steering {
    sites: usize,
    changes: Vec<(f64, f64)>,
}

impl Steering {
    /// `change` gives the shift and the stretch for a step and a site.
    pub fn new(steps: usize, sites: usize, change: impl Fn(usize, usize) -> (f64, f64)) -> Self {
        Self {
            sites,
            changes: (0..steps * sites).map(|row| change(row / sites, row % sites)).collect(),
        }
    }
}

impl Stage for Steering {
    fn apply(&self, stretch: Stretch, _: &mut [Lanes], rows: &mut [Lanes]) {
        for (row, (shift, factor)) in
            rows.iter_mut().zip(self.changes.iter().skip(stretch.first_step * self.sites))
        {
            *row = row.map(|score| shift + factor * score);
        }
    }
}
