//! How a model generates: `LANES` realisations at once, a stretch of time after another.

use std::sync::Arc;

use crate::error::Result;
use crate::numeric::lanes::{Lanes, at_least, exp, ln};
use crate::numeric::random::Streams;
use crate::series::{Calendar, Date, Frequency, Transform};

/// The stretch of time that each realisation covers.
#[derive(Debug, Clone, Copy)]
pub struct Plan {
    /// Starts at the first step to generate, which may be in any season.
    pub calendar: Calendar,
    /// The most steps that will be asked for.
    pub steps: usize,
    /// Whether to go on from the record's end, where `calendar` then starts. Otherwise a
    /// stationary model starts from its stationary distribution.
    pub conditional: bool,
    /// Whether the flows will be refitted in place of the record, so that a model with inputs
    /// must be driven by the recorded ones.
    pub replica: bool,
    /// Whether each realisation has parameters of its own, as far apart as the record allows.
    pub uncertain: bool,
    /// The least number of steps for which generated inputs run before the first.
    pub input_run_in: usize,
    /// The first steps, which will be thrown away.
    pub warmup: usize,
}

impl Plan {
    /// Flows that owe nothing to the record's last values, or to its inputs.
    pub fn new(calendar: Calendar, steps: usize) -> Self {
        Self {
            calendar,
            steps,
            conditional: false,
            replica: false,
            uncertain: false,
            input_run_in: 0,
            warmup: 0,
        }
    }
}

/// A model made ready for one plan. It is shared by all threads.
pub trait Simulator: Send + Sync {
    /// Begins the realisations that `streams` belong to.
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>>;

    /// Whether every value is certain to be finite and not negative, which saves checking.
    fn is_never_negative(&self) -> bool {
        false
    }

    /// Whether `start` costs far more than the values do, so that even a few realisations are worth
    /// spreading over threads.
    fn is_slow_to_start(&self) -> bool {
        false
    }

    /// Warns of any fallback that generating has needed. Called after each pass over an ensemble.
    fn report_fallbacks(&self) {}
}

/// `LANES` realisations under way.
pub trait Paths {
    /// Generates the next steps in the data's units: a row for each site, step after step.
    /// A lane may depend on its own stream only, and not on how the steps are split among calls.
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()>;
}

/// Copies one site's rows into their places among those of `sites` sites.
pub fn interleave(own: &[Lanes], site: usize, sites: usize, all: &mut [Lanes]) {
    for (row, step) in own.iter().zip(all.chunks_exact_mut(sites)) {
        step[site] = *row;
    }
}

/// Gives the season of each step in turn.
#[derive(Debug, Clone)]
pub struct SeasonClock {
    calendar: Calendar,
    period: usize,
    step: usize,
    season: usize,
}

impl SeasonClock {
    /// Starts at the calendar's first value.
    pub fn new(calendar: Calendar) -> Self {
        Self { calendar, period: calendar.period(), step: 0, season: calendar.season(0) }
    }

    /// The season of the step that is due; the clock then moves on.
    #[inline(always)]
    pub fn tick(&mut self) -> usize {
        let due = self.season;
        self.step += 1;
        self.season = match self.calendar.frequency {
            // Only a leap day keeps the season from moving on.
            Frequency::Daily if due == Date::END_OF_FEBRUARY => self.calendar.season(self.step),
            _ if due + 1 == self.period => 0,
            _ => due + 1,
        };
        due
    }
}

/// A model that generates a whole year or month at a time.
pub trait Spans {
    /// Appends the next span's rows, laid out as in `Paths::advance`.
    fn append(&mut self, rows: &mut Vec<Lanes>) -> Result<()>;
}

/// Hands out the rows of `Spans` in any amounts.
pub struct Spanned<S> {
    source: S,
    rows: Vec<Lanes>,
    used: usize,
}

impl<S: Spans> Spanned<S> {
    /// Leaves out the first `skipped` rows, as for a start in the middle of a year.
    pub fn new(mut source: S, skipped: usize) -> Result<Self> {
        let mut rows = Vec::new();
        while rows.len() < skipped {
            source.append(&mut rows)?;
        }
        Ok(Self { source, rows, used: skipped })
    }
}

impl<S: Spans> Paths for Spanned<S> {
    fn advance(&mut self, mut rows: &mut [Lanes]) -> Result<()> {
        while !rows.is_empty() {
            if self.used == self.rows.len() {
                self.rows.clear();
                self.used = 0;
                self.source.append(&mut self.rows)?;
            }
            let (now, later) = rows.split_at_mut(rows.len().min(self.rows.len() - self.used));
            now.copy_from_slice(&self.rows[self.used..][..now.len()]);
            self.used += now.len();
            rows = later;
        }
        Ok(())
    }
}

/// `Transform::inverse` of `mean + sd z`, for a row of scores.
#[inline(always)]
pub fn invert_transform(transform: Transform, mean: f64, sd: f64, row: &mut Lanes) {
    match transform {
        Transform::None => {
            for z in row {
                *z = mean + sd * *z;
            }
        }
        Transform::Log { shift } | Transform::BoxCox { lambda: 0.0, shift } => {
            for z in row {
                *z = exp(mean + sd * *z) - shift;
            }
        }
        Transform::Sqrt { shift } => {
            for z in row {
                let root = at_least(mean + sd * *z, 0.0);
                *z = root * root - shift;
            }
        }
        Transform::BoxCox { lambda, shift } => {
            let beyond = if lambda > 0.0 { 0.0 } else { f64::INFINITY };
            for z in row {
                let base = 1.0 + lambda * (mean + sd * *z);
                let power = exp(ln(at_least(base, f64::MIN_POSITIVE)) / lambda);
                *z = (if base > 0.0 { power } else { beyond }) - shift;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_keeps_to_the_calendar_through_leap_days_and_centuries() {
        for (month, day) in [(1, 1), (2, 28), (2, 29), (3, 1)] {
            let calendar =
                Calendar::starting(Frequency::Daily, Date::new(1896, month, day).unwrap());
            let mut clock = SeasonClock::new(calendar);
            assert!((0..40_000).all(|step| clock.tick() == calendar.season(step)), "{month}-{day}");
        }
    }
}
