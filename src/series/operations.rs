//! New series from old: arithmetic, differences, lags, moving averages and filled gaps.

use super::Series;
use crate::error::{Error, Result, count};

/// What `Series::fill` puts in a gap.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fill {
    /// The straight line between the gap's neighbours.
    Linear,
    /// The last value before the gap.
    Previous,
    /// The mean of the gap's season.
    SeasonalMean,
    /// This number.
    Constant(f64),
}

impl Series {
    /// Applies `function` to each value. `what` names it in the error for a value without a result.
    pub(crate) fn map(&self, what: &str, function: impl Fn(f64) -> f64) -> Result<Self> {
        self.combine(what, self, |value, _| function(value))
    }

    /// Combines two series over the dates that they share. A gap in either stays a gap.
    pub(crate) fn combine(
        &self,
        what: &str,
        other: &Self,
        function: impl Fn(f64, f64) -> f64,
    ) -> Result<Self> {
        other.values_on(self.calendar(), 0)?;
        let offset = other.calendar().first - self.calendar().first;
        let (start, end) = (offset.max(0), (offset + other.len() as i64).min(self.len() as i64));
        if start >= end {
            let span = |s: &Self| format!("\"{}\" ({} to {})", s.name(), s.start(), s.end());
            return Err(Error::data(format!("{} and {} share no dates", span(self), span(other)))
                .with_help("arithmetic aligns series by date"));
        }
        let calendar = self.calendar().advanced(start);
        let pairs = self.values()[start as usize..end as usize]
            .iter()
            .zip(&other.values()[(start - offset) as usize..]);
        let apply = |(index, (&a, &b)): (usize, (&f64, &f64))| match function(a, b) {
            _ if a.is_nan() || b.is_nan() => Ok(f64::NAN),
            result if result.is_finite() => Ok(result),
            _ => Err(Error::data(format!(
                "{what} has no finite result for \"{}\" at {}, where it is {a}",
                self.name(),
                calendar.label(index)
            ))
            .with_help("leave that date out with window(), or shift the values first")),
        };
        Self::new(self.name(), calendar, pairs.enumerate().map(apply).collect::<Result<_>>()?)
    }

    /// Each value less the one `lag` steps before it. The result starts `lag` steps later.
    pub(crate) fn diff(&self, lag: usize) -> Result<Self> {
        if lag == 0 || lag >= self.len() {
            return Err(Error::argument(format!(
                "\"{}\" has {}, so it has no differences at lag {lag}",
                self.name(),
                count(self.len(), "value")
            ))
            .with_help("the lag must be at least 1 and less than the length"));
        }
        let values =
            self.values().iter().zip(&self.values()[lag..]).map(|(before, now)| now - before);
        Self::new(self.name(), self.calendar().advanced(lag as i64), values.collect())
    }

    /// At each date, the value `steps` before it. The dates stay, so one end becomes gaps.
    pub(crate) fn lag(&self, steps: i64) -> Result<Self> {
        if steps.unsigned_abs() >= self.len() as u64 {
            return Err(Error::argument(format!(
                "a lag of {steps} leaves nothing of the {} of \"{}\"",
                count(self.len(), "value"),
                self.name()
            ))
            .with_help("the lag must be less than the length"));
        }
        self.with_values(self.values_on(self.calendar().advanced(-steps), self.len())?)
    }

    /// The centred mean of `span` values. An even span has half weights at its ends.
    pub(crate) fn moving_average(&self, span: usize) -> Result<Self> {
        self.check_span(span, span | 1)?;
        let mut weights = vec![1.0; span | 1];
        if span.is_multiple_of(2) {
            // The mean of the two placements either side of the centre.
            (weights[0], weights[span]) = (0.5, 0.5);
        }
        self.weighted_average(&weights)
    }

    /// The centred mean under `weights`, oldest first, which are scaled to add up to 1. An even
    /// number of them reaches one step further ahead than back, as in R. The ends become gaps.
    pub(crate) fn weighted_average(&self, weights: &[f64]) -> Result<Self> {
        self.check_span(weights.len(), weights.len())?;
        let total: f64 = weights.iter().sum();
        // What is left of weights that cancel is only rounding.
        let rounding = 1e-12 * weights.iter().map(|weight| weight.abs()).sum::<f64>();
        if !total.is_normal() || total.abs() <= rounding {
            let total = if total.is_finite() { 0.0 } else { total };
            return Err(Error::argument(format!("the weights add up to {total}"))
                .with_help("give finite weights whose sum is not 0"));
        }
        let mut values = vec![f64::NAN; self.len()];
        for (window, mean) in
            self.values().windows(weights.len()).zip(&mut values[(weights.len() - 1) / 2..])
        {
            crate::control::check()?;
            *mean = window.iter().zip(weights).map(|(value, weight)| value * weight).sum::<f64>()
                / total;
        }
        self.with_values(values)
    }

    /// `reach` is how many values one mean takes in.
    fn check_span(&self, span: usize, reach: usize) -> Result<()> {
        if span > 0 && reach <= self.len() {
            return Ok(());
        }
        Err(Error::argument(format!(
            "a moving average of {span} does not fit the {} of \"{}\"",
            count(self.len(), "value"),
            self.name()
        ))
        .with_help("the span must be at least 1 and less than the length"))
    }

    /// Fills the gaps that `how` can reach; a gap with no neighbour to draw on stays.
    pub(crate) fn fill(&self, how: Fill) -> Result<Self> {
        let mut values = self.values().to_vec();
        let means: Vec<f64> = self
            .by_season()
            .iter()
            .map(|season| season.iter().sum::<f64>() / season.len() as f64)
            .collect();
        let mut start = 0;
        for run in self.values().chunk_by(|a, b| a.is_nan() == b.is_nan()) {
            let end = start + run.len();
            if run[0].is_nan() {
                let before = start.checked_sub(1).map_or(f64::NAN, |index| values[index]);
                let after = values.get(end).copied().unwrap_or(f64::NAN);
                for (step, value) in values[start..end].iter_mut().enumerate() {
                    *value = match how {
                        Fill::Linear => {
                            before + (after - before) * (step + 1) as f64 / (run.len() + 1) as f64
                        }
                        Fill::Previous => before,
                        Fill::SeasonalMean => means[self.calendar().season(start + step)],
                        Fill::Constant(constant) => constant,
                    };
                }
            }
            start = end;
        }
        self.with_values(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn annual(start: &str, values: &[f64]) -> Series {
        Series::from_values("q", start, values.to_vec()).unwrap()
    }

    #[test]
    fn arithmetic_aligns_by_date_and_refuses_infinities() {
        let (a, b) = (annual("2000", &[1.0, 2.0, 3.0]), annual("2001", &[10.0, 0.0, 30.0]));
        let sum = a.combine("+", &b, |x, y| x + y).unwrap();
        assert_eq!((sum.start().as_str(), sum.values()), ("2001", &[12.0, 3.0][..]));
        assert!(a.combine("/", &b, |x, y| x / y).unwrap_err().message().contains("2002"));
    }

    #[test]
    fn an_even_moving_average_has_half_weights_at_its_ends() {
        let smooth = annual("2000", &[1.0, 2.0, 4.0, 8.0, 16.0]).moving_average(4).unwrap();
        assert_eq!(
            (smooth.missing(), smooth.values()[2]),
            (4, (0.5 + 2.0 + 4.0 + 8.0 + 8.0) / 4.0)
        );
    }

    #[test]
    fn linear_filling_leaves_the_ends() {
        let filled =
            annual("2000", &[f64::NAN, 1.0, f64::NAN, f64::NAN, 4.0]).fill(Fill::Linear).unwrap();
        assert_eq!((filled.missing(), &filled.values()[1..]), (1, &[1.0, 2.0, 3.0, 4.0][..]));
    }
}
