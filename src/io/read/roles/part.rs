//! A table together with what its rows and columns mean, whether declared or guessed.

use super::across::Across;
use super::keys::Keys;
use super::years::WaterYear;
use crate::io::read::table::body::Table;
use crate::series::{Date, Frequency};

/// When each of some rows or observations is.
#[derive(Debug, Clone)]
pub enum Times {
    /// Not yet checked to exist. What the precision does not give is 1.
    Dates { dates: Vec<Date>, precision: Frequency },
    /// The numbers of undated steps, and the seasons in a cycle of them.
    Steps { steps: Vec<i64>, period: usize },
}

impl Times {
    /// Numbers that tell the times apart and keep their order.
    pub fn codes(&self) -> Vec<i64> {
        let code =
            |date: &Date| (date.year * 12 + i64::from(date.month)) * 31 + i64::from(date.day);
        match self {
            Self::Dates { dates, .. } => dates.iter().map(code).collect(),
            Self::Steps { steps, .. } => steps.clone(),
        }
    }
}

/// Where the values are.
#[derive(Debug)]
pub enum Values {
    /// In those of these columns that hold numbers, each of which is a series.
    Down(Vec<usize>),
    /// In columns whose headings complete the rows' times.
    Across(Across),
}

/// One table of a file, ready to be read.
#[derive(Debug)]
pub struct Part<'a> {
    pub table: Table<'a>,
    /// Those of the table's rows.
    pub times: Times,
    /// The columns that gave them.
    pub time_columns: Vec<usize>,
    pub water_year: Option<WaterYear>,
    pub keys: Keys,
    pub values: Values,
    /// One of the columns of values, which only fills the gaps of the first.
    pub fallback: Option<usize>,
    /// Columns that are left out for a known reason.
    pub reasons: Vec<(usize, &'static str)>,
}

impl<'a> Part<'a> {
    pub fn new(
        table: Table<'a>,
        times: Times,
        time_columns: Vec<usize>,
        keys: Keys,
        values: Values,
    ) -> Self {
        Self {
            table,
            times,
            time_columns,
            water_year: None,
            keys,
            values,
            fallback: None,
            reasons: Vec::new(),
        }
    }
}
