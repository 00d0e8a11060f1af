//! The model's own year, which may start in any season.

use serde::{Deserialize, Serialize};

use crate::series::Calendar;

/// A cycle of seasons, and the one that begins it.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Year {
    /// Seasons in it.
    pub period: usize,
    /// Counted from the calendar's first.
    pub first: usize,
}

impl Year {
    /// How many steps into the year a season lies.
    pub fn position(self, season: usize) -> usize {
        (season + self.period - self.first) % self.period
    }

    /// The season that lies `steps` before the year's last.
    pub fn season_before_end(self, steps: usize) -> usize {
        (self.first + self.period - 1 - steps % self.period) % self.period
    }

    /// The values, which start with `calendar`, padded with gaps to whole years and cut into them.
    /// Each year is by season.
    pub fn split(self, calendar: Calendar, values: &[f64]) -> Vec<Vec<f64>> {
        let lead = self.position(calendar.season(0));
        let mut years =
            vec![vec![f64::NAN; self.period]; (lead + values.len()).div_ceil(self.period)];
        for (step, &value) in values.iter().enumerate() {
            years[(lead + step) / self.period][calendar.season(step)] = value;
        }
        years
    }
}
