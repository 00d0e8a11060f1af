//! Columns whose headings are times: a column a month, a day, a quarter or a year.

use crate::series::{Date, Frequency};

/// What each of the columns stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Year,
    Quarter,
    Month,
    /// A ten-day period of the year.
    Dekad,
    /// A ten-day period of the row's month.
    DekadOfMonth,
    Day,
    /// A whole date, this exactly; each row is then a site.
    Date(Frequency),
    /// A season without a date.
    Step,
}

/// The columns whose headings are times.
#[derive(Debug)]
pub struct Across {
    pub unit: Unit,
    /// Each column, from the left, and a date that holds its part of the time.
    pub columns: Vec<(usize, Date)>,
    /// Whether years were written as `1990-91`.
    pub are_spans: bool,
}

impl Across {
    /// Columns with the numbers, from 1, of their quarters, months, ten-day periods or days.
    pub fn numbered(unit: Unit, found: impl IntoIterator<Item = (usize, u32)>) -> Self {
        const NEW_YEAR: Date = Date { year: 0, month: 1, day: 1 };
        let date = |number: u32| match unit {
            Unit::Quarter => Date { month: 3 * number - 2, ..NEW_YEAR },
            Unit::Month => Date { month: number, ..NEW_YEAR },
            Unit::Dekad | Unit::DekadOfMonth => dekad_start(number),
            Unit::Day => Date { day: number, ..NEW_YEAR },
            _ => NEW_YEAR,
        };
        let columns = found.into_iter().map(|(column, number)| (column, date(number))).collect();
        Self { unit, columns, are_spans: false }
    }

    pub fn has(&self, column: usize) -> bool {
        self.columns.binary_search_by_key(&column, |(own, _)| *own).is_ok()
    }

    /// The date of the cell in a row of date `row`, under a heading of date `heading`.
    pub fn date(&self, row: Date, heading: Date) -> Date {
        match self.unit {
            Unit::Year => Date { year: heading.year, ..row },
            Unit::Quarter | Unit::Month => Date { month: heading.month, ..row },
            Unit::Dekad => Date { year: row.year, ..heading },
            Unit::DekadOfMonth | Unit::Day => Date { day: heading.day, ..row },
            Unit::Date(_) | Unit::Step => heading,
        }
    }

    /// How exact a cell's date is, where its row's is this exact.
    pub fn precision(&self, of_rows: Frequency) -> Frequency {
        match self.unit {
            _ if of_rows == Frequency::Daily => Frequency::Daily,
            Unit::Year | Unit::Step => of_rows,
            Unit::Quarter => Frequency::Quarterly,
            Unit::Month => Frequency::Monthly,
            Unit::Dekad | Unit::DekadOfMonth | Unit::Day => Frequency::Daily,
            Unit::Date(precision) => precision,
        }
    }

    /// The noun for messages.
    pub fn noun(&self) -> &'static str {
        match self.unit {
            Unit::Year => "year",
            Unit::Quarter => "quarter",
            Unit::Month => "month",
            Unit::Dekad | Unit::DekadOfMonth => "ten-day period",
            Unit::Day => "day",
            Unit::Date(_) => "date",
            Unit::Step => "season",
        }
    }
}

/// The first day of a ten-day period, which is numbered from 1 in January.
pub(super) fn dekad_start(number: u32) -> Date {
    Date { year: 0, month: number.div_ceil(3), day: (number - 1) % 3 * 10 + 1 }
}
