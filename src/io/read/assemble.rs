//! Putting each observation in its place on the calendar.

use std::collections::HashMap;

use super::calendar::Timeline;
use super::findings::{Findings, quoted};
use super::labels::Keys;
use super::options::Duplicates;
use super::table::Table;
use crate::error::{Error, Result, count, thousands};
use crate::series::{Calendar, Frame, Frequency, Series};
use crate::{control, limits};

/// Values with their times, in the order of the file. All the lists have one length.
#[derive(Debug)]
pub struct Observations {
    pub timeline: Timeline,
    /// The table's row that each came from.
    pub rows: Vec<u32>,
    pub keys: Keys,
    /// Whether the keys are an ensemble's realisations.
    pub are_realizations: bool,
    pub columns: Vec<(String, Vec<f64>)>,
}

impl Observations {
    /// Keeps the observations for which `keep` is true. The timeline is not yet there.
    pub fn retain(&mut self, keep: &[bool]) {
        fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
            let mut keep = keep.iter();
            items.retain(|_| keep.next() == Some(&true));
        }
        retain(&mut self.rows, keep);
        retain(&mut self.keys.of_row, keep);
        self.columns.iter_mut().for_each(|(_, values)| retain(values, keep));
    }

    fn series_name(&self, key: usize, column: &str) -> String {
        match self.keys.names.get(key) {
            None => column.to_string(),
            Some(key) if self.are_realizations => format!("{column}_{key}"),
            Some(key) if self.columns.len() == 1 => key.clone(),
            Some(key) => format!("{key}_{column}"),
        }
    }
}

pub fn frame(
    table: &Table,
    observations: Observations,
    duplicates: Option<Duplicates>,
    findings: &mut Findings,
) -> Result<Frame> {
    let Timeline { frequency, ordinals } = &observations.timeline;
    let (Some(&first), Some(&last)) = (ordinals.iter().min(), ordinals.iter().max()) else {
        return Err(Error::data("the file has no values").with_help("export it again"));
    };
    let calendar = Calendar { frequency: *frequency, first };
    let placing = Placing {
        table,
        observations: &observations,
        calendar,
        len: (last - first) as usize + 1,
        duplicates,
    };
    placing.check_size(findings)?;
    placing.note_order(findings);
    placing.note_lone_row(findings);
    let (mut placed, mut merged) = (Vec::new(), 0);
    for (name, values) in &observations.columns {
        control::check()?;
        placed.push(placing.place(name, values, &mut merged)?);
    }
    if merged > 0 {
        findings.note(format!("{} merged with another of the same date", count(merged, "value")));
    }
    let (mut series, mut taken) = (Vec::new(), HashMap::new());
    for key in 0..observations.keys.names.len().max(1) {
        for ((column, _), by_key) in observations.columns.iter().zip(&mut placed) {
            let name = distinct(observations.series_name(key, column), &mut taken, findings);
            series.push(Series::new(&name, calendar, std::mem::take(&mut by_key[key]))?);
        }
    }
    Frame::new(series)
}

/// A heading that comes twice gets a number.
fn distinct(
    mut name: String,
    uses: &mut HashMap<String, usize>,
    findings: &mut Findings,
) -> String {
    loop {
        let times = uses.entry(name.clone()).and_modify(|times| *times += 1).or_insert(1);
        if *times == 1 {
            return name;
        }
        findings.note("repeated names numbered");
        name = format!("{name}_{times}");
    }
}

struct Placing<'a> {
    table: &'a Table<'a>,
    observations: &'a Observations,
    calendar: Calendar,
    len: usize,
    duplicates: Option<Duplicates>,
}

impl Placing<'_> {
    fn index(&self, observation: usize) -> usize {
        (self.observations.timeline.ordinals[observation] - self.calendar.first) as usize
    }

    fn line(&self, observation: usize) -> String {
        self.table.place(self.observations.rows[observation] as usize)
    }

    /// One mistyped year would make a record that is nearly all gaps, and perhaps too large to hold.
    fn check_size(&self, findings: &mut Findings) -> Result<()> {
        let observations = self.observations;
        let (given, keys) = (observations.rows.len(), observations.keys.names.len().max(1));
        if self.len > 2 * given + 24 {
            let mut order: Vec<usize> = (0..given).collect();
            order.sort_unstable_by_key(|&observation| self.index(observation));
            let jump = |pair: &&[usize]| self.index(pair[1]) - self.index(pair[0]);
            if let Some(pair) =
                order.windows(2).max_by_key(jump).filter(|pair| 2 * jump(pair) > self.len)
            {
                let [from, to] = [pair[0], pair[1]].map(|at| {
                    format!("{} ({})", self.calendar.label(self.index(at)), self.line(at))
                });
                let cause = format!("the dates jump from {from} to {to}");
                if self.len / given > 1000 && self.len > 100_000 {
                    return Err(Error::data(cause).with_help("look for a mistyped year"));
                }
                findings.warn(format!("{cause}, so most of the record is gaps"));
            }
        }
        let columns = keys * observations.columns.len();
        limits::check("the number of columns", columns, limits::COLUMNS)?;
        limits::check("the length of the series", self.len, limits::SERIES_LENGTH)?;
        limits::check("the number of values in the frame", self.len * columns, limits::FRAME_VALUES)
    }

    fn note_order(&self, findings: &mut Findings) {
        let Observations { rows, keys, timeline, .. } = self.observations;
        // Only where each row is one date of one site does the file have an order to speak of.
        if !keys.names.is_empty() || rows.windows(2).any(|pair| pair[0] == pair[1]) {
            return;
        }
        let Some(back) = timeline.ordinals.windows(2).position(|pair| pair[1] < pair[0]) else {
            return;
        };
        match timeline.ordinals.is_sorted_by(|a, b| a >= b) {
            true => findings.note("newest first"),
            false => findings.warn(format!(
                "the dates are out of order from {}, and have been sorted",
                self.line(back + 1)
            )),
        }
    }

    /// A slip in one row's site name makes a new site, and a gap in the real one.
    fn note_lone_row(&self, findings: &mut Findings) {
        let keys = &self.observations.keys;
        let sizes = keys.sizes();
        let lone = keys.of_row.iter().position(|&key| sizes[key as usize] == 1);
        if let Some(at) = lone.filter(|_| sizes.iter().any(|&rows| rows > 10)) {
            let name = quoted(&keys.names[keys.of_row[at] as usize]);
            findings.warn(format!(
                "{name} has only one row ({}), so its name may be a slip",
                self.line(at)
            ));
        }
    }

    /// One column's values as a series for each key. Adds to `merged` each value that met another.
    fn place(&self, name: &str, values: &[f64], merged: &mut usize) -> Result<Vec<Vec<f64>>> {
        let keys = &self.observations.keys;
        let mut series = vec![vec![f64::NAN; self.len]; keys.names.len().max(1)];
        let is_mean = self.duplicates == Some(Duplicates::Mean);
        let mut counts = vec![0_u32; if is_mean { self.len * series.len() } else { 0 }];
        for (observation, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan())
        {
            let (key, index) = (keys.of_row[observation] as usize, self.index(observation));
            let slot = &mut series[key][index];
            *merged += usize::from(!slot.is_nan());
            if is_mean {
                counts[key * self.len + index] += 1;
            }
            *slot = match self.duplicates {
                _ if slot.is_nan() => value,
                None if *slot == value => value,
                None => return Err(self.disagreement(name, values, observation)),
                Some(Duplicates::Mean) => {
                    *slot + (value - *slot) / f64::from(counts[key * self.len + index])
                }
                Some(Duplicates::Sum) => *slot + value,
                Some(Duplicates::Min) => slot.min(value),
                Some(Duplicates::Max) => slot.max(value),
                Some(Duplicates::First) => *slot,
                Some(Duplicates::Last) => value,
            };
        }
        Ok(series)
    }

    fn disagreement(&self, column: &str, values: &[f64], second: usize) -> Error {
        let keys = &self.observations.keys.of_row;
        let is_twin =
            |&other: &usize| (keys[other], self.index(other)) == (keys[second], self.index(second));
        let first = (0..second).filter(is_twin).find(|&other| !values[other].is_nan()).unwrap_or(0);
        let name = quoted(&self.observations.series_name(keys[second] as usize, column));
        let [a, b] = [first, second].map(|at| format!("{} ({})", values[at], self.line(at)));
        let is_finer = self.calendar.frequency == Frequency::Daily
            && values.len() >= 2 * self.len
            && self.observations.keys.names.is_empty();
        let help = match is_finer {
            true => format!("with {} rows a day, pass #{{ duplicates: \"mean\" }} for daily means, or \"sum\" for totals", thousands((values.len() as f64 / self.len as f64).round() as u64)),
            false => "mend the file, or pass #{ duplicates: \"mean\" }, or \"first\", \"last\", \"sum\", \"min\" or \"max\"".to_string(),
        };
        Error::data(format!(
            "the date {} is duplicated, and {name} differs: {a} and {b}",
            self.calendar.label(self.index(second))
        ))
        .with_help(help)
    }
}
