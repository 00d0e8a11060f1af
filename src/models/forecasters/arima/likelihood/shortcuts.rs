//! What `fast` does on a long record: leaps over its stretches, and Whittle's approximation.

use super::pack::{Pack, Real};
use super::stretches::Stretches;
use super::whittle::Whittle;
use super::{Likelihood, Objective};
use crate::models::forecasters::arima::order::Terms;

/// The fewest steps on which leaps pay: without gaps, and with them.
const LONG: [usize; 2] = [2_000, 400];
/// With this many terms the likelihood has long ridges, which take a descent a hundred steps.
const MANY_TERMS: usize = 6;
/// From so many steps in all its evaluations, a fit takes long enough to be felt.
const LABORIOUS: usize = 15_000_000;

impl Likelihood {
    /// From now on a long record is taken a stretch at a time, which rounds differently.
    pub fn take_shortcuts(&mut self) {
        if self.objective != Objective::Ml || self.steps() < LONG[usize::from(self.has_gaps)] {
            return;
        }
        if self.has_gaps && self.span > 0 {
            self.differences = vec![Pack::ZERO; self.rows.len()];
            (0..self.columns.len()).for_each(|column| self.load(column, &[]));
        }
        let response = &self.columns[self.offsets.len()].values[self.first..];
        self.stretches = Some(Stretches::new(response, self.period));
        self.has_level = self.is_level(0);
    }

    /// Whether the record is taken a stretch at a time.
    pub fn is_long(&self) -> bool {
        self.stretches.is_some()
    }

    /// Whether the evaluations so far took long, and leaps would have cut them short.
    pub fn wanted_leaps(&self) -> bool {
        let steps = self.steps();
        let could_leap = self.objective == Objective::Ml && steps >= LONG[0];
        could_leap && !self.is_long() && self.evaluations * steps >= LABORIOUS
    }

    /// Whether `approximate` is at hand for these terms, and saves much.
    pub fn is_worth_approximating(&self, terms: Terms) -> bool {
        self.is_long()
            && self.steps() >= LONG[0]
            && terms.seasonal_ar() + terms.seasonal_ma() > 0
            && terms.count() >= MANY_TERMS
            && self.denominators().is_empty()
    }

    /// A rough `evaluate`, less another constant, with the regression left at its least squares.
    pub fn approximate(&mut self, terms: Terms, parameters: &[Pack]) -> Pack {
        let mut whittle = self.whittle.take().unwrap_or_else(|| {
            Whittle::new(self.differenced(self.offsets.len()).into_iter(), self.period)
        });
        let value = whittle.evaluate(terms, parameters);
        self.whittle = Some(whittle);
        value
    }

    /// A column after differencing.
    fn differenced(&self, column: usize) -> Vec<f64> {
        let rows = match self.differences.is_empty() {
            true => &self.rows[..],
            false => &self.differences[self.span * self.columns.len()..],
        };
        rows.iter().skip(column).step_by(self.columns.len()).map(|value| value.first()).collect()
    }

    /// Whether a plain term's differences are all the same, but for rounding.
    fn is_level(&self, column: usize) -> bool {
        let values = self.differenced(column);
        column < self.offsets.len()
            && self.columns[column].denominator.is_empty()
            && values.iter().all(|value| (value - values[0]).abs() < 1e-9 * values[0].abs())
    }

    fn steps(&self) -> usize {
        self.rows.len() / self.columns.len()
    }
}
