//! A function of each value.

use super::step::{Row, Step, Stretch};
use crate::error::Result;
use crate::series::layout::Layout;

/// Applies a function to each value. A gap stays a gap, and any other value must have a result.
pub struct EachValue {
    name: &'static str,
    function: Box<dyn Fn(f64) -> f64 + Send + Sync>,
}

impl EachValue {
    /// `name` is what errors call the function.
    pub fn new(name: &'static str, function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { name, function: Box::new(function) }
    }

    /// The function at one value, whether or not that has a finite result.
    pub fn at(&self, value: f64) -> f64 {
        (self.function)(value)
    }
}

impl Step for EachValue {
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
                    *value = self.at(*value);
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
