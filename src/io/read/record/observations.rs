//! Values with their times and keys, in the order of the file.

use crate::error::{Error, Result};
use crate::io::read::roles::keys::Group;
use crate::io::read::roles::part::Times;
use crate::io::read::table::body::Heading;
use crate::series::{Date, Units};

/// One quantity, with a value for each observation.
#[derive(Debug)]
pub struct Column {
    pub heading: Heading,
    pub units: Option<Units>,
    pub values: Vec<f64>,
}

/// What one table holds. `times`, `lines`, `group_of` and each column have one length.
#[derive(Debug)]
pub struct Observations {
    pub times: Times,
    /// The line or row of the file that each came from.
    pub lines: Vec<u32>,
    /// What messages put before a line's number, such as `row`.
    pub line_word: String,
    pub groups: Vec<Group>,
    /// For each, an index into `groups`.
    pub group_of: Vec<u32>,
    pub columns: Vec<Column>,
}

impl Observations {
    /// Where the user finds one.
    pub fn place(&self, index: usize) -> String {
        format!("{} {}", self.line_word, self.lines[index])
    }

    /// None for undated steps.
    pub fn dates(&self) -> &[Date] {
        match &self.times {
            Times::Dates { dates, .. } => dates,
            Times::Steps { .. } => &[],
        }
    }

    /// Drops days such as the 30th of February, which a table may have cells for but no values.
    pub(super) fn drop_impossible_days(&mut self) -> Result<()> {
        let exists = |date: &Date| Date::new(date.year, date.month, date.day).is_some();
        if self.dates().iter().all(exists) {
            return Ok(());
        }
        for (index, date) in self.dates().iter().enumerate().filter(|(_, date)| !exists(date)) {
            if self.columns.iter().any(|column| column.values[index].abs() > 0.0) {
                let (place, Date { year, month, day }) = (self.place(index), date);
                return Err(Error::data(format!(
                    "{place} has a value for {year}-{month:02}-{day:02}, and there is no such day"
                ))
                .with_help("look for a slip in the date, or for cells that have shifted"));
            }
        }
        self.retain(exists);
        Ok(())
    }

    /// A yearbook has cells for the months before a gauge was built, which are no part of its record.
    pub(super) fn drop_blank_ends(&mut self) {
        let dated = || self.dates().iter().zip(&self.columns[0].values);
        let filled = || dated().filter(|(_, value)| !value.is_nan()).map(|(date, _)| *date);
        let span = filled().min().zip(filled().max());
        self.retain(|date| span.is_some_and(|(first, last)| (first..=last).contains(date)));
    }

    fn retain(&mut self, keeps: impl Fn(&Date) -> bool) {
        fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
            let mut keep = keep.iter();
            items.retain(|_| keep.next() == Some(&true));
        }
        let Times::Dates { dates, .. } = &mut self.times else { return };
        let keep: Vec<bool> = dates.iter().map(keeps).collect();
        retain(dates, &keep);
        retain(&mut self.lines, &keep);
        retain(&mut self.group_of, &keep);
        self.columns.iter_mut().for_each(|column| retain(&mut column.values, &keep));
    }
}
