//! Finding dates in a calendar, and matching one calendar with another.

use std::ops::Range;

use super::calendar::Calendar;
use crate::error::{Error, Result};

impl Calendar {
    /// Which of `steps` steps lie from one date to another, inclusive. `name` is whose they are.
    pub fn window(self, steps: usize, from: &str, to: &str, name: &str) -> Result<Range<usize>> {
        let (start, end) = (self.span(from)?.start.max(0), self.span(to)?.end.min(steps as i64));
        if start >= end {
            return Err(Error::argument(format!("\"{name}\" has no values from {from} to {to}"))
                .with_help(format!(
                    "it runs from {} to {}",
                    self.label(0),
                    self.label(steps - 1)
                )));
        }
        Ok(start as usize..end as usize)
    }

    /// Refuses to match the values of `name`, on this calendar, with others of another frequency.
    pub fn require_frequency_of(self, other: Self, name: &str) -> Result<()> {
        if self.frequency == other.frequency {
            return Ok(());
        }
        let [own, other] = [self, other].map(|calendar| match calendar.is_dated() {
            true => calendar.frequency.name().to_string(),
            false => format!("undated with period {}", calendar.period()),
        });
        Err(Error::data(format!("\"{name}\" is {own}, but the other data are {other}"))
            .with_help("bring them to one frequency with aggregate()"))
    }
}
