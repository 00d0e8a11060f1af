//! Filling the gaps of a series.

use std::ops::Range;

use super::Series;

use crate::error::Result;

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
    /// The longest run of gaps that `filled` no longer has, if it could hide a flood or a drought:
    /// over a month, and over two steps.
    pub(crate) fn long_run_filled(&self, filled: &Self) -> Option<Range<usize>> {
        let (mut longest, mut start) = (0..0, 0);
        for (step, (old, new)) in self.values().iter().zip(filled.values()).enumerate() {
            if !old.is_nan() || new.is_nan() {
                start = step + 1;
            } else if step + 1 - start > longest.len() {
                longest = start..step + 1;
            }
        }
        (longest.len() > self.period().div_ceil(12).max(2)).then_some(longest)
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
        Ok(self.with_values(values)?.with_units(self.units().cloned()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::series::Frame;
    use crate::series::steps::{MovingAverage, Operator};

    fn annual(start: &str, values: &[f64]) -> Series {
        Series::from_values("q", start, values.to_vec()).unwrap()
    }

    #[test]
    fn arithmetic_aligns_by_date_and_refuses_infinities() {
        let (a, b) = (annual("2000", &[1.0, 2.0, 3.0]), annual("2001", &[10.0, 0.0, 30.0]));
        let (a, b) = (Frame::from(a), Frame::from(b));
        let sum = a.combine(Operator::Add, &b).unwrap().columns()[0].clone();
        assert_eq!((sum.start().as_str(), sum.values()), ("2001", &[12.0, 3.0][..]));
        assert!(a.combine(Operator::Divide, &b).unwrap_err().message().contains("2002"));
    }

    #[test]
    fn an_even_moving_average_has_half_weights_at_its_ends() {
        let smooth = annual("2000", &[1.0, 2.0, 4.0, 8.0, 16.0])
            .then(&MovingAverage::of_span(4).unwrap())
            .unwrap();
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
