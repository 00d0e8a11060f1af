//! The sites and dates of a stream of values, which are known before any value is.

use super::Calendar;

/// What a record, or every realisation of an ensemble, has a value for.
#[derive(Debug, Clone)]
pub struct Layout {
    /// The names of the sites.
    pub sites: Vec<String>,
    /// Starts at the first step.
    pub calendar: Calendar,
    /// How many steps there are.
    pub steps: usize,
}
