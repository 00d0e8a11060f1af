//! The latest steps of a stream.

use super::step::Row;

/// Holds the latest `steps` steps, in one piece.
#[derive(Debug)]
pub struct History<const W: usize> {
    steps: usize,
    rows: Vec<Row<W>>,
}

impl<const W: usize> History<W> {
    pub fn new(steps: usize) -> Self {
        Self { steps, rows: Vec::new() }
    }

    /// Takes one step's rows, and gives those of the latest steps once there are enough.
    #[inline(always)]
    pub fn push(&mut self, step: &[Row<W>]) -> Option<&[Row<W>]> {
        let held = self.steps * step.len();
        // Old rows go half a window at a time, which keeps the cost of a step constant.
        if self.rows.len() > held + held / 2 + 64 {
            self.rows.drain(..self.rows.len() - held);
        }
        self.rows.extend_from_slice(step);
        self.rows.get(self.rows.len().checked_sub(held)?..)
    }
}
