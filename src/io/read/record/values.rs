//! The numbers of a table's columns, with their gaps, marks and detection limits.

use super::tally::{Seen, Tally, side};
use crate::control;
use crate::error::{Error, Result, count};
use crate::io::read::cells::grid::Origin;
use crate::io::read::findings::{Findings, listed, quoted};
use crate::io::read::options::{Censored, ReadOptions};
use crate::io::read::scan::number::{self, Mark, other_mark};
use crate::io::read::table::body::Table;

/// One column of the table, a value for each row.
#[derive(Debug)]
pub struct Numbers {
    pub column: usize,
    pub values: Vec<f64>,
}

/// Reads `columns`, and leaves out those that turn out to hold no numbers.
pub fn read(
    table: &Table,
    columns: &[usize],
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Vec<Numbers>> {
    let mut tallies: Vec<Tally> = columns
        .iter()
        .filter(|&&column| !table.is_empty(column))
        .map(|&column| Tally::new(column, table.len()))
        .collect();
    let missing = options.missing.as_deref().unwrap_or_default();
    for row in 0..table.len() {
        control::check()?;
        tallies.iter_mut().for_each(|tally| tally.add(table.cell(row, tally.column), missing));
    }
    let (mut numeric, others): (Vec<_>, Vec<_>) = tallies.into_iter().partition(Tally::is_numeric);
    let cells = Cells { table, options };
    cells.check_readable(&numeric, &others, findings)?;
    let evidence = [0, 1].map(|side| numeric.iter().any(|tally| tally.decimal[side].times > 0));
    for tally in &mut numeric {
        cells.settle_marks(tally, evidence, findings)?;
    }
    cells.censor(&mut numeric, findings);
    cells.report_words(&numeric, findings);
    Ok(numeric.into_iter().map(|Tally { column, values, .. }| Numbers { column, values }).collect())
}

struct Cells<'a> {
    table: &'a Table<'a>,
    options: &'a ReadOptions,
}

impl Cells<'_> {
    /// A cell with its place, as in `"1,234" (line 5, flow)`.
    fn shown(&self, row: usize, tally: &Tally) -> String {
        let (table, column) = (self.table, tally.column);
        format!(
            "{} ({}, {})",
            quoted(table.cell(row, column)),
            table.place(row),
            listed(&[table.label(column)])
        )
    }

    fn check_readable(
        &self,
        numeric: &[Tally],
        others: &[Tally],
        findings: &mut Findings,
    ) -> Result<()> {
        let is_empty = numeric.iter().all(|tally| tally.numbers == 0);
        for tally in numeric.iter().chain(others.iter().filter(|_| is_empty)) {
            let Some(row) = tally.unreadable.row() else { continue };
            let cell = self.table.cell(row, tally.column);
            let help = match cell.starts_with('(') {
                true => "brackets may mean a negative value or an estimate: write it with a minus sign, or without them".to_string(),
                false => format!("mend it, or pass #{{ missing: {} }} to make it a gap", quoted(cell)),
            };
            return Err(
                Error::data(format!("{} is not a number", self.shown(row, tally))).with_help(help)
            );
        }
        for tally in others {
            let starts_as_number = |row: &usize| {
                let cell = self.table.cell(*row, tally.column);
                let first = cell.trim_start_matches('(').split([' ', '%', ')']).next();
                first.and_then(number::parse).is_some()
            };
            let is_doubtful =
                tally.numbers > 0 || tally.unreadable.row().filter(starts_as_number).is_some();
            if let Some(row) = tally.unreadable.row().or(tally.words.row()).filter(|_| is_doubtful)
            {
                findings.warn(format!(
                    "a column is left out as text, for cells such as {}",
                    self.shown(row, tally)
                ));
            }
        }
        Ok(())
    }

    /// Decides whether marks as in `1,234` part thousands. `evidence` is that of the whole file.
    fn settle_marks(
        &self,
        tally: &mut Tally,
        evidence: [bool; 2],
        findings: &mut Findings,
    ) -> Result<()> {
        for mark in [b'.', b','] {
            if self.table.decimal_marks.contains(&mark) && self.options.decimal.is_none() {
                continue;
            }
            if let (Some(row), Some(given)) =
                (tally.decimal[side(mark)].row(), self.options.decimal_byte()?)
                && given != mark
            {
                return Err(Error::data(format!(
                    "{} does not have the decimal mark \"{}\"",
                    self.shown(row, tally),
                    char::from(given)
                ))
                .with_help("mend it, or leave out the decimal option"));
            }
            let Some(row) = tally.doubtful[side(mark)].row() else { continue };
            if self.parts_thousands(tally, mark, row, evidence, findings)? {
                for (value, cell) in tally.values.iter_mut().zip(self.table.column(tally.column)) {
                    if number::parse(cell).is_some_and(|number| number.mark == Mark::Doubtful(mark))
                    {
                        *value = (*value * 1000.0).round();
                    }
                }
                findings.note(format!("\"{}\" taken to part thousands", char::from(mark)));
            } else if mark == b',' {
                findings.note("decimal commas");
            }
        }
        if tally.decimal[1].times > 0 {
            findings.note("decimal commas");
        }
        Ok(())
    }

    fn parts_thousands(
        &self,
        tally: &Tally,
        mark: u8,
        row: usize,
        evidence: [bool; 2],
        findings: &mut Findings,
    ) -> Result<bool> {
        if let Some(decimal) = self.options.decimal_byte()? {
            return Ok(decimal != mark);
        }
        let (own, other) = (side(mark), side(other_mark(mark)));
        let in_column = tally.decimal.map(|seen| seen.times > 0);
        let origin = self.table.grid.origin;
        let is_comma_separated = origin == Origin::Separated(b',');
        let shown = if in_column == [false; 2] { evidence } else { in_column };
        let settled = match (shown[own], shown[other]) {
            (true, false) => Some(false),
            (false, true) => Some(true),
            (true, true) => None,
            _ if is_comma_separated => Some(mark == b','),
            _ if tally.doubtful[other].times > 0 => None,
            // Beside 963, 1.120 is far more likely a thousand times larger than it looks.
            _ if tally.hundreds > 0 => {
                (mark == b',' || origin == Origin::Separated(b';')).then_some(true)
            }
            _ if origin == Origin::Separated(b';') => {
                // Semicolons mostly go with decimal commas.
                if mark == b'.' {
                    findings.warn(format!("the point in {} is taken as the decimal mark; if it parts thousands, pass #{{ decimal: \",\" }}", self.shown(row, tally)));
                }
                Some(false)
            }
            _ => (mark == b'.').then_some(false),
        };
        settled.ok_or_else(|| {
            let [same, opposite] = [mark, other_mark(mark)].map(char::from);
            Error::data(format!("the mark in {} may part decimals or thousands", self.shown(row, tally)))
                .with_help(format!("pass #{{ decimal: \"{same}\" }} for decimals, or #{{ decimal: \"{opposite}\" }} for thousands"))
        })
    }

    fn censor(&self, tallies: &mut [Tally], findings: &mut Findings) {
        let (factor, taken) = match self.options.censored.unwrap_or(Censored::Half) {
            Censored::Half => (0.5, "half the limit"),
            Censored::Limit => (1.0, "the limit"),
            Censored::Zero => (0.0, "zero"),
            Censored::Missing => (f64::NAN, "a gap"),
        };
        for tally in tallies.iter_mut() {
            tally.below.iter().for_each(|&row| tally.values[row] *= factor);
        }
        let below = |tally: &Tally| Seen {
            times: tally.below.len(),
            first: tally.below.first().copied().unwrap_or(0),
        };
        if let Some(found) = self.found(tallies, below) {
            let text = format!("{found} below a detection limit, each taken as {taken}");
            match self.options.censored {
                Some(_) => findings.note(text),
                None => findings.warn(format!(
                    "{text}; the censored option takes \"half\", \"limit\", \"zero\" or \"missing\""
                )),
            }
        }
    }

    /// How many cells of a sort there are in all, and the first, as in `3 cells such as "T" (..)`.
    fn found(&self, tallies: &[Tally], seen: impl Fn(&Tally) -> Seen) -> Option<String> {
        let (row, tally) = tallies.iter().find_map(|tally| Some((seen(tally).row()?, tally)))?;
        Some(match tallies.iter().map(|tally| seen(tally).times).sum() {
            1 => format!("{} is", self.shown(row, tally)),
            cells => format!("{} such as {} are", count(cells, "cell"), self.shown(row, tally)),
        })
    }

    fn report_words(&self, tallies: &[Tally], findings: &mut Findings) {
        if let Some(found) = self.found(tallies, |tally| tally.words) {
            let mut words: Vec<String> = tallies
                .iter()
                .flat_map(|tally| &tally.distinct_words)
                .map(|word| quoted(word))
                .collect();
            words.sort_unstable();
            words.dedup();
            let all = if words.len() > 1 {
                format!("; the words are {}", listed(&words))
            } else {
                String::new()
            };
            findings.warn(format!("{found} text, and taken as missing{all}"));
        }
        if let Some(found) = self.found(tallies, |tally| tally.above) {
            findings.warn(format!("{found} above a limit, and taken as that limit"));
        }
        if let Some(found) = self.found(tallies, |tally| tally.traces) {
            findings.warn(format!("{found} a trace, and taken as 0"));
        }
        if let Some(found) = self.found(tallies, |tally| tally.footnotes) {
            findings.note(format!("{found} read without the flag"));
        }
    }
}
