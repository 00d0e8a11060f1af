//! A wide file: a row for each date, and a column for each realisation. With several sites, one
//! row of headings has the site and the next the realisation.

use std::collections::{HashMap, HashSet};

use super::spool::{Contents, Order, Spooler};
use crate::error::{Error, Result};
use crate::io::cell::Cell;

/// The name of the site where the file gives none.
const UNNAMED: &str = "flow";

/// The rows of a wide file so far.
pub struct Wide {
    /// The first row of headings, without the dates' column.
    headings: Vec<String>,
    contents: Contents,
    /// By realisation, then site: its column. Empty until the headings are understood.
    columns: Vec<usize>,
}

/// The number that ends a heading such as `7` or `trace_7`.
pub fn number_in(heading: &str) -> Option<u64> {
    heading[heading.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse().ok()
}

impl Wide {
    pub fn headed(headings: &[String]) -> Self {
        let (sites, dates, realizations) = Default::default();
        let contents = Contents { shape: "wide", order: Order::ByDate, sites, dates, realizations };
        Self { headings: headings[1..].to_vec(), contents, columns: Vec::new() }
    }

    pub fn push(&mut self, cells: &[Cell], spooler: &mut Spooler) -> Result<()> {
        let date = cells[0].text();
        // What has no digit is no date, but the name of a row of headings or of the dates' column.
        let is_heading =
            self.contents.dates.is_empty() && !date.contains(|c: char| c.is_ascii_digit());
        if self.columns.is_empty() {
            let second: Vec<String> =
                cells[1..].iter().map(|cell| cell.text().into_owned()).collect();
            let headings = std::mem::take(&mut self.headings);
            match is_heading {
                true => self.arrange(&headings, &second)?,
                false => self.arrange(&vec![UNNAMED.to_string(); headings.len()], &headings)?,
            }
        }
        if is_heading {
            return Ok(());
        }
        let step = self.contents.dates.len();
        self.contents.dates.push(date.into_owned());
        self.columns.iter().try_for_each(|&column| spooler.push(step, &cells[column]))
    }

    /// Finds the column of each realisation at each site, given what each column is of.
    fn arrange(&mut self, sites: &[String], realizations: &[String]) -> Result<()> {
        let distinct = |names: &[String]| {
            let mut seen = HashSet::new();
            names.iter().filter(|name| seen.insert(*name)).cloned().collect::<Vec<_>>()
        };
        (self.contents.sites, self.contents.realizations) =
            (distinct(sites), distinct(realizations));
        // The columns of a plain record are sites, which must not pass for realisations.
        let numbers: Option<Vec<u64>> =
            self.contents.realizations.iter().map(|name| number_in(name)).collect();
        let count = self.contents.realizations.len() as u64;
        let counts_up = |numbers: Vec<u64>| {
            numbers
                .iter()
                .max()
                .zip(numbers.iter().min())
                .is_some_and(|(most, least)| most - least == count - 1)
        };
        if !numbers.is_some_and(counts_up) {
            return Err(Error::data("it has no column \"realization\", and its headings do not number realisations")
                .with_help("head them 0, 1, 2 and so on; or take any columns as realisations with ensemble(read(path))"));
        }
        let places: HashMap<_, _> = sites.iter().zip(realizations).zip(1..).collect();
        let Contents { sites: names, realizations: numbers, .. } = &self.contents;
        if places.len() != sites.len() || places.len() != names.len() * numbers.len() {
            return Err(Error::data("its headings do not give each site each realisation once")
                .with_help("every site needs the same realisations"));
        }
        self.columns = numbers
            .iter()
            .flat_map(|number| names.iter().map(|site| places[&(site, number)]).collect::<Vec<_>>())
            .collect();
        Ok(())
    }

    pub fn finish(self) -> Contents {
        self.contents
    }
}
