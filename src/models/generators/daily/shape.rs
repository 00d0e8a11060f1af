//! What is stored of how one site's months are cut into days.

use serde::{Deserialize, Serialize};

use crate::numeric::lanes::{at_least, at_most, ln};

/// Levels of monthly flow with a power of their own: a very dry year's driest month and a usual
/// year's, and a usual year's wettest month and a very wet year's.
pub const LEVELS: usize = 4;

/// One site's scale of flows, and the powers to which its fragments are raised.
///
/// A power under 1 evens out a month's days, and one over 1 sharpens its peaks.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Shape {
    /// Added to a flow before its logarithm is taken, so that dry days have one.
    pub trickle: f64,
    /// As `log` gives them, in ascending order.
    pub levels: [f64; LEVELS],
    /// At those levels. Between them it is on a line, and beyond them it stays.
    pub powers: [f64; LEVELS],
}

impl Shape {
    /// The scale on which flows are compared.
    #[inline(always)]
    pub fn log(&self, flow: f64) -> f64 {
        ln(at_least(flow, 0.0) + self.trickle)
    }

    /// The power for a month whose mean has this `log`.
    #[inline(always)]
    pub fn power(&self, log: f64) -> f64 {
        let mut power = self.powers[0];
        for upper in 1..LEVELS {
            let width = at_least(self.levels[upper] - self.levels[upper - 1], 1e-9);
            let reached = at_most(at_least((log - self.levels[upper - 1]) / width, 0.0), 1.0);
            power += reached * (self.powers[upper] - self.powers[upper - 1]);
        }
        power
    }

    /// Whether numbers from a file give finite flows.
    pub fn is_valid(&self) -> bool {
        (f64::MIN_POSITIVE..1e200).contains(&self.trickle)
            && self.levels.iter().all(|level| level.abs() < 1e3)
            && self.powers.iter().all(|power| (0.25..=2.0).contains(power))
    }
}
