//! What one cell looks like, before its column is understood.

use super::{date, number, words};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// A date that is no number. `1990` and `199001` are numbers until their column is known.
    Date,
    /// The name of a month or of a quarter.
    Month,
    Number,
    /// Empty, or a usual word for a gap.
    Gap,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        if number::parse(cell).is_some() {
            Self::Number
        } else if date::is_date(cell) {
            Self::Date
        } else if number::is_gap(cell) || cell.starts_with('#') || words::means(cell, "no_reading")
        {
            Self::Gap
        } else if words::month_named(cell).or_else(|| words::quarter(cell)).is_some() {
            Self::Month
        } else {
            Self::Text
        }
    }
}
