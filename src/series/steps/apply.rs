//! A record through a step, as the case of one realisation.

use super::arithmetic::{Arithmetic, Operator};
use super::step::{Row, Step, Stretch};
use crate::control;
use crate::error::Result;
use crate::series::frame::Frame;
use crate::series::layout::Layout;
use crate::series::series::Series;

const STRETCH_VALUES: usize = 1 << 12;

/// Passes `columns`, which `input` describes, through `step`.
fn run(step: &impl Step, input: &Layout, columns: &[&[f64]]) -> Result<Frame> {
    let output = step.output(input)?;
    let mut state = step.start::<1>(input);
    stream(input, columns, &output, &mut |stretch, out| step.push(&mut state, stretch, out))
}

type Push<'a> = &'a mut dyn FnMut(Stretch<1>, &mut Vec<Row<1>>) -> Result<()>;

/// The part of `run` that is the same for every step.
fn stream(input: &Layout, columns: &[&[f64]], output: &Layout, push: Push) -> Result<Frame> {
    let (mut rows, mut out) = (Vec::new(), Vec::new());
    let mut results: Vec<Vec<f64>> =
        output.sites.iter().map(|_| Vec::with_capacity(output.steps)).collect();
    let steps_each = STRETCH_VALUES.div_ceil(columns.len());
    for first_step in (0..input.steps).step_by(steps_each) {
        control::check()?;
        rows.clear();
        for index in first_step..input.steps.min(first_step + steps_each) {
            rows.extend(columns.iter().map(|column| [column[index]]));
        }
        let stretch =
            Stretch { layout: input, first_step, rows: &rows, lanes: 1, realization: None };
        push(stretch, &mut out)?;
        for made in out.chunks_exact(results.len()) {
            results.iter_mut().zip(made).for_each(|(result, [value])| result.push(*value));
        }
        out.clear();
    }
    output.frame(results)
}

impl Layout {
    /// The record that has these values at each site.
    pub fn frame(&self, columns: Vec<Vec<f64>>) -> Result<Frame> {
        let column = |((name, units), values): ((&String, &Option<_>), _)| {
            Ok(Series::new(name, self.calendar, values)?.with_units(units.clone()))
        };
        Frame::new(
            self.sites.iter().zip(&self.units).zip(columns).map(column).collect::<Result<_>>()?,
        )
    }
}

impl Frame {
    /// What `step` makes of it.
    pub(crate) fn then(&self, step: &impl Step) -> Result<Self> {
        run(step, &Layout::of(self), &self.columns().iter().map(Series::values).collect::<Vec<_>>())
    }

    /// Combines columns of the same name, over the dates that the two share. A single column
    /// meets each of the other frame's.
    pub(crate) fn combine(&self, operator: Operator, other: &Self) -> Result<Self> {
        let (left, right) = (Layout::of(self), Layout::of(other));
        let [own, theirs] = left.shared_steps(&right)?;
        let (left, right) = (left.slice(own.clone()), right.slice(theirs.clone()));
        let columns: Vec<&[f64]> = (self.columns().iter().map(|site| &site.values()[own.clone()]))
            .chain(other.columns().iter().map(|site| &site.values()[theirs.clone()]))
            .collect();
        run(&Arithmetic::between(&left, operator, &right)?, &left.beside(&right), &columns)
    }
}

impl Series {
    /// What `step` makes of it, where that is one series too.
    pub(crate) fn then(&self, step: &impl Step) -> Result<Self> {
        Ok(Frame::from(self.clone()).then(step)?.columns()[0].clone())
    }
}
