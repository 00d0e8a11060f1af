//! Steps along time: parts, lags and differences.

use std::iter::repeat_n;
use std::ops::Range;

use super::arithmetic::Operator;
use super::history::History;
use super::step::{Row, Step, Stretch};
use crate::error::{Error, Result, count};
use crate::series::layout::{Gaps, Layout};

/// Appends the rows of a stretch that lie in `steps`.
fn copy<const W: usize>(stretch: Stretch<W>, steps: Range<usize>, out: &mut Vec<Row<W>>) {
    let sites = stretch.layout.sites.len();
    let row =
        |step: usize| (step.saturating_sub(stretch.first_step) * sites).min(stretch.rows.len());
    out.extend_from_slice(&stretch.rows[row(steps.start)..row(steps.end)]);
}

/// Only these steps.
#[derive(Debug, Clone)]
pub struct Slice(pub Range<usize>);

impl Step for Slice {
    type State<const W: usize> = ();

    // Demands stay fractions of the whole record's mean, whichever years are looked at.
    const CHANGES_THE_RECORD: bool = false;

    fn name(&self) -> String {
        "window".to_string()
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        if self.0.is_empty() {
            return Err(Error::data(format!("\"{}\" would have no values", input.sites[0]))
                .with_help("keep at least one date that is not a gap"));
        }
        Ok(input.slice(self.0.clone()))
    }

    fn start<const W: usize>(&self, _: &Layout) {}

    fn push<const W: usize>(
        &self,
        (): &mut (),
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        copy(stretch, self.0.clone(), out);
        Ok(())
    }
}

/// At each date, the value this many steps before it. The dates stay, so one end becomes gaps.
#[derive(Debug, Clone, Copy)]
pub struct Lag(pub i64);

impl Step for Lag {
    type State<const W: usize> = ();

    fn name(&self) -> String {
        format!("lag {}", self.0)
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        let (Self(lag), Gaps { leading, trailing, elsewhere }) = (*self, input.gaps);
        if self.steps_held() >= input.steps {
            let (values, name) = (count(input.steps, "value"), &input.sites[0]);
            return Err(Error::argument(format!(
                "a lag of {lag} leaves nothing of the {values} of \"{name}\""
            ))
            .with_help("the lag must be less than the length"));
        }
        let leading = leading.saturating_add_signed(lag as isize);
        let trailing = trailing.saturating_add_signed(-lag as isize);
        Ok(Layout { gaps: Gaps { leading, trailing, elsewhere }, ..input.clone() })
    }

    fn steps_held(&self) -> usize {
        self.0.unsigned_abs() as usize
    }

    fn start<const W: usize>(&self, _: &Layout) {}

    fn push<const W: usize>(
        &self,
        (): &mut (),
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        let (lag, steps) = (self.steps_held(), stretch.layout.steps);
        let gaps = |wanted: bool| {
            repeat_n([f64::NAN; W], usize::from(wanted) * lag * stretch.layout.sites.len())
        };
        out.extend(gaps(self.0 > 0 && stretch.first_step == 0));
        copy(stretch, if self.0 > 0 { 0..steps - lag } else { lag..steps }, out);
        out.extend(gaps(self.0 < 0 && stretch.is_last()));
        Ok(())
    }
}

/// Each value less the one this many steps before it. The result starts that much later.
#[derive(Debug, Clone, Copy)]
pub struct Difference(pub usize);

impl Step for Difference {
    type State<const W: usize> = History<W>;

    fn name(&self) -> String {
        format!("diff {}", self.0)
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        let lag = self.0;
        if lag == 0 || lag >= input.steps {
            let (values, name) = (count(input.steps, "value"), &input.sites[0]);
            return Err(Error::argument(format!(
                "\"{name}\" has {values}, so it has no differences at lag {lag}"
            ))
            .with_help("the lag must be at least 1 and less than the length"));
        }
        // A change in what is stored is a volume that passes.
        let units = input.units.iter().map(|it| Some(it.as_ref()?.unstored().clone())).collect();
        Ok(Layout { gaps: input.gaps, units, ..input.slice(lag..input.steps) })
    }

    fn steps_held(&self) -> usize {
        self.0
    }

    fn start<const W: usize>(&self, _: &Layout) -> History<W> {
        History::new(self.0 + 1)
    }

    fn push<const W: usize>(
        &self,
        history: &mut History<W>,
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        for (_, rows) in stretch.steps() {
            let before = history.push(rows).unwrap_or_default();
            out.extend(
                rows.iter().zip(before).map(|(now, before)| Operator::Subtract.apply(now, before)),
            );
        }
        Ok(())
    }
}
