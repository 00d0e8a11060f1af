//! A function of each value.

use super::step::{Row, Step, Stretch};
use crate::error::Result;
use crate::series::layout::Layout;

/// Applies a function to each value. A gap stays a gap, and any other value must have a result.
pub struct EachValue<F> {
    name: &'static str,
    function: F,
}

impl<F: Fn(f64) -> f64> EachValue<F> {
    /// `name` is what errors call the function.
    pub fn new(name: &'static str, function: F) -> Self {
        Self { name, function }
    }
}

impl<F: Fn(f64) -> f64> Step for EachValue<F> {
    type State<const W: usize> = ();

    fn name(&self) -> String {
        self.name.to_string()
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        Ok(input.without_units())
    }

    fn start<const W: usize>(&self, _: &Layout) {}

    fn push<const W: usize>(
        &self,
        (): &mut (),
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        for (step, rows) in stretch.steps() {
            for (site, row) in rows.iter().enumerate() {
                let mut results = *row;
                for (lane, value) in results[..stretch.lanes]
                    .iter_mut()
                    .enumerate()
                    .filter(|(_, value)| !value.is_nan())
                {
                    *value = (self.function)(*value);
                    if !value.is_finite() {
                        return Err(
                            stretch.no_finite_result(self.name, row[lane], step, site, lane)
                        );
                    }
                }
                out.push(results);
            }
        }
        Ok(())
    }
}
