//! Centred moving averages.

use std::iter::repeat_n;

use super::history::History;
use super::step::{Row, Step, Stretch};
use crate::control;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::lanes::vectorised;
use crate::series::layout::Layout;

/// A weighted mean about each date. The ends become gaps, as does any mean over a gap.
#[derive(Debug, Clone)]
pub struct MovingAverage {
    /// What the user asked for.
    span: usize,
    /// Oldest first.
    weights: Vec<f64>,
    total: f64,
}

impl MovingAverage {
    /// The mean of `span` values. An even span has half weights at its ends.
    pub fn of_span(span: usize) -> Result<Self> {
        limits::check("the span", span, limits::SERIES_LENGTH)?;
        let mut weights = vec![1.0; span | 1];
        if span.is_multiple_of(2) {
            // The mean of the two placements either side of the centre.
            (weights[0], weights[span]) = (0.5, 0.5);
        }
        Ok(Self { span, ..Self::weighted(weights)? })
    }

    /// The mean under `weights`, oldest first, which are scaled to add up to 1. An even number of
    /// them reaches one step further ahead than back, as in R.
    pub fn weighted(weights: Vec<f64>) -> Result<Self> {
        let total: f64 = weights.iter().sum();
        // What is left of weights that cancel is only rounding.
        let rounding = 1e-12 * weights.iter().map(|weight| weight.abs()).sum::<f64>();
        if !weights.is_empty() && (!total.is_normal() || total.abs() <= rounding) {
            let total = if total.is_finite() { 0.0 } else { total };
            return Err(Error::argument(format!("the weights add up to {total}"))
                .with_help("give finite weights whose sum is not 0"));
        }
        Ok(Self { span: weights.len(), weights, total })
    }

    /// The steps that one mean reaches back, and ahead.
    fn reach(&self) -> (usize, usize) {
        ((self.weights.len() - 1) / 2, self.weights.len() / 2)
    }
}

impl Step for MovingAverage {
    type State<const W: usize> = History<W>;

    fn name(&self) -> String {
        format!("moving average of {}", self.span)
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        if self.span == 0 || self.weights.len() > input.steps {
            let (span, values, name) = (self.span, count(input.steps, "value"), &input.sites[0]);
            return Err(Error::argument(format!(
                "a moving average of {span} does not fit the {values} of \"{name}\""
            ))
            .with_help("the span must be at least 1 and less than the length"));
        }
        let (back, ahead) = self.reach();
        Ok(Layout { gaps: input.gaps.widened(back, ahead), ..input.clone() })
    }

    fn steps_held(&self) -> usize {
        self.weights.len()
    }

    fn start<const W: usize>(&self, _: &Layout) -> History<W> {
        History::new(self.weights.len())
    }

    fn push<const W: usize>(
        &self,
        history: &mut History<W>,
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        let ((back, ahead), sites) = (self.reach(), stretch.layout.sites.len());
        let gaps = |steps: usize, wanted: bool| {
            repeat_n([f64::NAN; W], usize::from(wanted) * steps * sites)
        };
        out.extend(gaps(back, stretch.first_step == 0));
        for (_, rows) in stretch.steps() {
            control::check()?;
            if let Some(window) = history.push(rows) {
                out.extend((0..sites).map(|site| weigh(self, &window[site..], sites)));
            }
        }
        out.extend(gaps(ahead, stretch.is_last()));
        Ok(())
    }
}

vectorised! {
    fn weigh<const W: usize>(average: &MovingAverage, rows: &[Row<W>], stride: usize) -> Row<W> {
        let mut sum = [-0.0; W];
        for (step, weight) in average.weights.iter().enumerate() {
            for (sum, value) in sum.iter_mut().zip(&rows[step * stride]) {
                *sum += value * weight;
            }
        }
        sum.map(|sum| sum / average.total)
    }
}
