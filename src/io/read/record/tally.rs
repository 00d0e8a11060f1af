//! One pass down a column: its numbers, and a count of whatever else it holds.

use crate::io::read::scan::digits::has_digit;
use crate::io::read::scan::number::{self, Mark, Number, Qualifier};
use crate::io::read::scan::words::means;

/// How often something was seen, and on which row first.
#[derive(Debug, Default, Clone, Copy)]
pub struct Seen {
    pub times: usize,
    pub first: usize,
}

impl Seen {
    fn add(&mut self, row: usize) {
        self.first = if self.times == 0 { row } else { self.first };
        self.times += 1;
    }

    pub fn row(self) -> Option<usize> {
        (self.times > 0).then_some(self.first)
    }
}

/// A column's values so far, and what else its cells held. Pairs are for the point and the comma.
#[derive(Debug, Default)]
pub struct Tally<'a> {
    pub column: usize,
    pub values: Vec<f64>,
    pub numbers: usize,
    /// Whole numbers of three digits, beside which `1.234` is likely to be thousands.
    pub hundreds: usize,
    pub decimal: [Seen; 2],
    pub doubtful: [Seen; 2],
    pub gap_words: usize,
    pub below: Vec<usize>,
    pub above: Seen,
    pub footnotes: Seen,
    pub traces: Seen,
    pub words: Seen,
    /// Those of the words that agencies put for a reading, such as `Ice`.
    no_readings: usize,
    pub distinct_words: Vec<&'a str>,
    pub unreadable: Seen,
}

/// The place of a mark in a pair.
pub fn side(mark: u8) -> usize {
    usize::from(mark == b',')
}

impl<'a> Tally<'a> {
    pub fn new(column: usize, rows: usize) -> Self {
        Self { column, values: Vec::with_capacity(rows), ..Self::default() }
    }

    pub fn add(&mut self, cell: &'a str, missing: &[String]) {
        let row = self.values.len();
        let is_listed = missing.iter().any(|word| word.eq_ignore_ascii_case(cell));
        let value = match number::parse(cell).filter(|_| !is_listed) {
            Some(number) => self.add_number(number, row),
            None if cell.is_empty() => f64::NAN,
            None if is_listed || number::is_gap(cell) => {
                self.gap_words += usize::from(cell.len() > 1 && cell.contains(char::is_alphabetic));
                f64::NAN
            }
            None => self.add_text(cell, row),
        };
        self.values.push(value);
    }

    fn add_number(&mut self, number: Number, row: usize) -> f64 {
        self.numbers += 1;
        match number.mark {
            Mark::Absent => self.hundreds += usize::from((100.0..999.0).contains(&number.value)),
            Mark::Decimal(mark) => self.decimal[side(mark)].add(row),
            Mark::Doubtful(mark) => self.doubtful[side(mark)].add(row),
        }
        match number.qualifier {
            Qualifier::Plain => {}
            Qualifier::Below => self.below.push(row),
            Qualifier::Above => self.above.add(row),
            Qualifier::Footnote => self.footnotes.add(row),
        }
        number.value
    }

    fn add_text(&mut self, cell: &'a str, row: usize) -> f64 {
        const WORDS_KEPT: usize = 8;
        if means(cell, "trace") {
            self.traces.add(row);
            return 0.0;
        }
        // Spreadsheets show errors as `#DIV/0!` and `Err:502`.
        if has_digit(cell) && !cell.starts_with('#') && !cell.starts_with("Err:") {
            self.unreadable.add(row);
        } else {
            self.words.add(row);
            self.no_readings += usize::from(means(cell, "no_reading"));
            if self.distinct_words.len() < WORDS_KEPT && !self.distinct_words.contains(&cell) {
                self.distinct_words.push(cell);
            }
        }
        f64::NAN
    }

    /// A winter of `Ice` is still a column of numbers; remarks with a stray number are not.
    pub fn is_numeric(&self) -> bool {
        let words = self.words.times - self.no_readings;
        let is_prose = words > self.numbers && self.distinct_words.len() > 3;
        let is_all_gaps = self.words.times + self.unreadable.times + self.traces.times == 0;
        match self.numbers {
            0 => is_all_gaps && self.gap_words > 0 || self.no_readings == self.values.len(),
            numbers => !is_prose && self.unreadable.times <= 9 * numbers,
        }
    }
}
