//! Putting each observation in its place on the calendar.

use std::collections::HashMap;

use super::calendar;
use super::label::{self, Label};
use super::observations::Observations;
use crate::error::{Error, Result, count, thousands};
use crate::io::read::findings::{Findings, quoted};
use crate::io::read::options::{Duplicates, ReadOptions};
use crate::series::{Calendar, Frame, Frequency, Series, Units};
use crate::{control, limits};

/// A file's series, and for each what it is of.
#[derive(Debug)]
pub struct Record {
    pub frame: Frame,
    /// One for each of the frame's columns.
    pub labels: Vec<Label>,
}

/// Joins the parts of a file. Observations with the same label are one series, whatever their part.
pub fn record(
    parts: &[Observations],
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Record> {
    let timeline = calendar::timeline(parts, options.period, findings)?;
    let ordinals = &timeline.ordinals;
    let (Some(&first), Some(&last)) = (ordinals.iter().min(), ordinals.iter().max()) else {
        return Err(Error::data("the file has no values").with_help("export it again"));
    };
    let (labels, units) = labels(parts, options)?;
    let placing = Placing {
        parts,
        ordinals,
        calendar: Calendar { frequency: timeline.frequency, first },
        len: (last - first) as usize + 1,
        names: label::names(&labels, findings),
        series: labels.iter().zip(0..).collect(),
        duplicates: options.duplicates,
    };
    placing.check_size(findings)?;
    placing.note_order(findings);
    placing.note_lone_row(findings);
    let series = |((name, values), units): ((&String, _), _)| {
        Ok(Series::new(name, placing.calendar, values)?.with_units(units))
    };
    let columns = placing.names.iter().zip(placing.place(findings)?).zip(units).map(series);
    let frame = Frame::new(columns.collect::<Result<_>>()?)?;
    Ok(Record { frame, labels })
}

fn label_of(part: &Observations, group: usize, column: usize) -> Label {
    Label { keys: part.groups[group].keys.clone(), heading: part.columns[column].heading.clone() }
}

/// The label and units of each series, with those of one site together.
fn labels(
    parts: &[Observations],
    options: &ReadOptions,
) -> Result<(Vec<Label>, Vec<Option<Units>>)> {
    let (mut found, mut order) = (HashMap::new(), HashMap::new());
    for part in parts {
        limits::check(
            "the number of columns",
            part.groups.len() * part.columns.len(),
            limits::COLUMNS,
        )?;
        for (group, own) in part.groups.iter().enumerate() {
            let next = order.len();
            let rank = *order.entry(&own.keys).or_insert(next);
            for (index, column) in part.columns.iter().enumerate() {
                let units =
                    [&options.units, &own.units, &column.units].into_iter().find_map(Option::clone);
                let place = (rank, found.len());
                found.entry(label_of(part, group, index)).or_insert((place, units));
            }
        }
        limits::check("the number of columns", found.len(), limits::COLUMNS)?;
    }
    let mut found: Vec<_> = found.into_iter().collect();
    found.sort_unstable_by_key(|(_, (place, _))| *place);
    Ok(found.into_iter().map(|(label, (_, units))| (label, units)).unzip())
}

struct Placing<'a> {
    parts: &'a [Observations],
    /// Those of all the parts, one after another.
    ordinals: &'a [i64],
    calendar: Calendar,
    len: usize,
    names: Vec<String>,
    /// Each label's place among the series.
    series: HashMap<&'a Label, usize>,
    duplicates: Option<Duplicates>,
}

/// One value on its way to a series.
#[derive(Clone, Copy)]
struct Entry<'a> {
    part: &'a Observations,
    /// Its place in that part.
    at: usize,
    series: usize,
    step: usize,
    value: f64,
}

impl<'a> Placing<'a> {
    fn step(&self, observation: usize) -> usize {
        (self.ordinals[observation] - self.calendar.first) as usize
    }

    /// Where the user finds an observation, which is counted through all the parts.
    fn place_of(&self, mut observation: usize) -> String {
        for part in self.parts {
            match observation.checked_sub(part.lines.len()) {
                Some(rest) => observation = rest,
                None => return part.place(observation),
            }
        }
        String::new()
    }

    /// Hands over every value that is not a gap.
    fn visit(&self, mut take: impl FnMut(Entry<'a>) -> Result<()>) -> Result<()> {
        let mut before = 0;
        for part in self.parts {
            for (index, column) in part.columns.iter().enumerate() {
                control::check()?;
                let of_group: Vec<usize> = (0..part.groups.len())
                    .map(|group| self.series[&label_of(part, group, index)])
                    .collect();
                for (at, &value) in
                    column.values.iter().enumerate().filter(|(_, value)| !value.is_nan())
                {
                    let series = of_group[part.group_of[at] as usize];
                    take(Entry { part, at, series, step: self.step(before + at), value })?;
                }
            }
            before += part.lines.len();
        }
        Ok(())
    }

    /// One mistyped year would make a record that is nearly all gaps, and perhaps too large to hold.
    fn check_size(&self, findings: &mut Findings) -> Result<()> {
        let given = self.ordinals.len();
        if self.len > 2 * given + 24 {
            let mut order: Vec<usize> = (0..given).collect();
            order.sort_unstable_by_key(|&observation| self.step(observation));
            let jump = |pair: &&[usize]| self.step(pair[1]) - self.step(pair[0]);
            if let Some(pair) =
                order.windows(2).max_by_key(jump).filter(|pair| 2 * jump(pair) > self.len)
            {
                let [from, to] = [pair[0], pair[1]].map(|at| {
                    format!("{} ({})", self.calendar.label(self.step(at)), self.place_of(at))
                });
                let cause = format!("the dates jump from {from} to {to}");
                if self.len / given > 1000 && self.len > 100_000 {
                    return Err(Error::data(cause).with_help("look for a mistyped year"));
                }
                findings.warn_of_gaps(format!("{cause}, so most of the record is gaps"));
            }
        }
        limits::check("the length of the series", self.len, limits::SERIES_LENGTH)?;
        limits::check(
            "the number of values in the frame",
            self.len * self.names.len(),
            limits::FRAME_VALUES,
        )
    }

    fn note_order(&self, findings: &mut Findings) {
        // Only where each row is one date of one site does the file have an order to speak of.
        let [part] = self.parts else { return };
        if part.groups.len() > 1 || part.lines.windows(2).any(|pair| pair[0] == pair[1]) {
            return;
        }
        let Some(back) = self.ordinals.windows(2).position(|pair| pair[1] < pair[0]) else {
            return;
        };
        match self.ordinals.is_sorted_by(|a, b| a >= b) {
            true => findings.note("newest first"),
            false => findings.warn(format!(
                "the dates are out of order from {}, and have been sorted",
                part.place(back + 1)
            )),
        }
    }

    /// A slip in one row's site name makes a new site, and a gap in the real one.
    fn note_lone_row(&self, findings: &mut Findings) {
        for part in self.parts.iter().filter(|part| part.groups.len() > 1) {
            let mut sizes = vec![0; part.groups.len()];
            part.group_of.iter().for_each(|&group| sizes[group as usize] += 1);
            let lone = part.group_of.iter().position(|&group| sizes[group as usize] == 1);
            if let Some(at) = lone.filter(|_| sizes.iter().any(|&rows| rows > 10)) {
                let name = quoted(
                    &self.names[self.series[&label_of(part, part.group_of[at] as usize, 0)]],
                );
                findings.warn(format!(
                    "{name} has only one row ({}), so its name may be a slip",
                    part.place(at)
                ));
            }
        }
    }

    /// The values of each series.
    fn place(&self, findings: &mut Findings) -> Result<Vec<Vec<f64>>> {
        let mut all = vec![vec![f64::NAN; self.len]; self.names.len()];
        // For means: how many values each step has had, in those series where any has had two.
        let (mut counts, mut merged) = (vec![Vec::new(); all.len()], 0);
        self.visit(|entry| {
            let (slot, value) = (&mut all[entry.series][entry.step], entry.value);
            merged += usize::from(!slot.is_nan());
            *slot = match self.duplicates {
                _ if slot.is_nan() => value,
                None if *slot == value => value,
                None => return Err(self.disagreement(entry)),
                Some(Duplicates::Mean) => {
                    let counts = &mut counts[entry.series];
                    counts.resize(self.len, 1_u32);
                    counts[entry.step] += 1;
                    *slot + (value - *slot) / f64::from(counts[entry.step])
                }
                Some(Duplicates::Sum) => *slot + value,
                Some(Duplicates::Min) => slot.min(value),
                Some(Duplicates::Max) => slot.max(value),
                Some(Duplicates::First) => *slot,
                Some(Duplicates::Last) => value,
            };
            Ok(())
        })?;
        if merged > 0 {
            findings
                .note(format!("{} merged with another of the same date", count(merged, "value")));
        }
        Ok(all)
    }

    #[cold]
    fn disagreement(&self, second: Entry<'a>) -> Error {
        let (mut first, mut values, mut days) = (None, 0, vec![false; self.len]);
        let searched = self.visit(|entry| {
            if entry.series == second.series {
                first = first.or((entry.step == second.step).then_some(entry));
                (values, days[entry.step]) = (values + 1, true);
            }
            Ok(())
        });
        if let Err(interrupted) = searched {
            return interrupted;
        }
        let [a, b] = [first.unwrap_or(second), second]
            .map(|own| format!("{} ({})", own.value, own.part.place(own.at)));
        let a_day = f64::from(values) / days.iter().filter(|has| **has).count() as f64;
        let help = match self.calendar.frequency == Frequency::Daily && a_day >= 1.9 {
            true => format!("with {} rows a day, pass #{{ duplicates: \"mean\" }} for daily means, or \"sum\" for totals", thousands(a_day.round() as u64)),
            false => "mend the file, or pass #{ duplicates: \"mean\" }, or \"first\", \"last\", \"sum\", \"min\" or \"max\"".to_string(),
        };
        let (date, name) = (self.calendar.label(second.step), quoted(&self.names[second.series]));
        Error::data(format!("the date {date} is duplicated, and {name} differs: {a} and {b}"))
            .with_help(help)
    }
}
