//! The reader's first rule, on known values in random layouts: each value comes back at its date,
//! or the user is told of its line or column.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use super::Folder;
use crate::support::numbers;

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const SITES: [&str; 3] = ["Upper", "Middle", "Lower"];
const FIRST_YEAR: usize = 1987;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Layout {
    /// A row a month, with its date written in the first, second or third way.
    Wide(usize),
    /// A row a month, with columns for the year and the month.
    Parts,
    /// A row for each site and month. The sites may follow one another in time.
    Long { overlap: bool },
    /// A row for each site and year, and a column a month.
    Yearbook,
}

#[derive(Debug, Clone)]
enum Harm {
    /// A row's date becomes this.
    Date(Index, &'static str),
    /// A run of first rows lose their dates.
    FirstDates(usize, &'static str),
    /// A row gets another separator.
    Separator(Index),
    /// A row is commented out.
    Comment(Index),
    /// Rows of numbers under this label are put in, perhaps between blank lines.
    Block { at: Index, rows: usize, label: &'static str, is_apart: bool },
    /// A number is put beside a row.
    Jotting(Index),
}

#[derive(Debug, Clone)]
struct File {
    layout: Layout,
    separator: &'static str,
    years: usize,
    sites: usize,
    has_title: bool,
    has_headings: bool,
    harms: Vec<Harm>,
}

#[derive(Debug, Default)]
struct Line {
    cells: Vec<String>,
    /// The cell of its date, if it is a row of the record.
    date: Option<usize>,
    /// Each value, its column from 1, and for one of the record its month from the first.
    values: Vec<(f64, usize, Option<usize>)>,
}

/// Makes lines whose values all differ.
#[derive(Default)]
struct Writer {
    written: u32,
}

impl Writer {
    fn line(&mut self, labels: &[&str], months: impl Iterator<Item = Option<usize>>) -> Line {
        let mut line =
            Line { cells: labels.iter().map(|&label| label.into()).collect(), ..Line::default() };
        months.for_each(|month| self.append(&mut line, month));
        line
    }

    fn append(&mut self, line: &mut Line, month: Option<usize>) {
        self.written += 1;
        let value = f64::from(self.written * 37 % 997) + 0.25;
        line.cells.push(value.to_string());
        line.values.push((value, line.cells.len(), month));
    }
}

impl File {
    /// The headings, and the rows of the record.
    fn record(&self, writer: &mut Writer) -> (Vec<&'static str>, Vec<Line>) {
        let (sites, months) = (&SITES[..self.sites], 12 * self.years);
        let year = |month: usize| (FIRST_YEAR + month / 12).to_string();
        let iso = |month: usize| format!("{}-{:02}", year(month), month % 12 + 1);
        let mut rows = Vec::new();
        let mut row = |labels: &[&str], date, months: Vec<usize>| {
            rows.push(Line {
                date: Some(date),
                ..writer.line(labels, months.into_iter().map(Some))
            });
        };
        let headings = match self.layout {
            Layout::Wide(way) => {
                for month in 0..months {
                    let ways = [
                        iso(month),
                        format!("15.{:02}.{}", month % 12 + 1, year(month)),
                        format!("{}-{}", MONTHS[month % 12], year(month)),
                    ];
                    row(&[&ways[way]], 0, vec![month; self.sites]);
                }
                [&["date"], sites].concat()
            }
            Layout::Parts => {
                for month in 0..months {
                    row(&[&year(month), &(month % 12 + 1).to_string()], 0, vec![month; self.sites]);
                }
                [&["year", "month"], sites].concat()
            }
            Layout::Long { overlap } => {
                for (index, site) in sites.iter().enumerate() {
                    let first = if overlap { 0 } else { index * months };
                    (first..first + months)
                        .for_each(|month| row(&[site, &iso(month)], 1, vec![month]));
                }
                vec!["station", "date", "flow"]
            }
            Layout::Yearbook => {
                for (site, first) in sites
                    .iter()
                    .flat_map(|site| (0..months).step_by(12).map(move |first| (site, first)))
                {
                    row(&[site, &year(first)], 1, (first..first + 12).collect());
                }
                [&["station", "year"], &MONTHS[..]].concat()
            }
        };
        (headings, rows)
    }

    fn lines(&self) -> Vec<Line> {
        let mut writer = Writer::default();
        let (headings, rows) = self.record(&mut writer);
        let (width, date) = (rows[0].cells.len(), rows[0].date.unwrap());
        let mut lines = Vec::new();
        lines.extend(self.has_title.then(|| writer.line(&["Monthly flows"], std::iter::empty())));
        lines.extend(self.has_headings.then(|| writer.line(&headings, std::iter::empty())));
        lines.extend(rows);
        for harm in &self.harms {
            let rows: Vec<usize> =
                (0..lines.len()).filter(|&line| lines[line].date.is_some()).collect();
            match *harm {
                Harm::Date(at, spoiled) => lines[*at.get(&rows)].cells[date] = spoiled.into(),
                Harm::FirstDates(count, spoiled) => {
                    rows.iter()
                        .take(count.min(rows.len() / 2))
                        .for_each(|&row| lines[row].cells[date] = spoiled.into());
                }
                Harm::Separator(at) => {
                    let line = &mut lines[*at.get(&rows)];
                    (line.cells, line.date) = (vec![line.cells.join("|")], None);
                }
                Harm::Comment(at) => lines[*at.get(&rows)].cells[0].insert(0, '#'),
                Harm::Jotting(at) => writer.append(&mut lines[*at.get(&rows)], None),
                Harm::Block { at, rows: count, label, is_apart } => {
                    // The ends, where titles and totals are, get as many blocks as the middle.
                    let at = *at.get(&[0, rows[0], *at.get(&rows), lines.len(), lines.len()]);
                    let values = || std::iter::repeat_n(None, width - date - 1);
                    let labels = [&vec![""; date][..], &[label]].concat();
                    let block: Vec<Line> =
                        (0..count).map(|_| writer.line(&labels, values())).collect();
                    let blank = || is_apart.then(Line::default);
                    lines.splice(at..at, blank().into_iter().chain(block).chain(blank()));
                }
            }
        }
        lines
    }
}

fn files() -> impl Strategy<Value = File> {
    use Layout::*;
    let layouts = vec![
        Wide(0),
        Wide(1),
        Wide(2),
        Parts,
        Long { overlap: true },
        Long { overlap: false },
        Yearbook,
    ];
    let spoiled = || select(vec!["?", "NA", "19x7-03", "1987-13", "unknown", "31.02.1988"]);
    let labels = select(vec!["Total", "Mean", "1961-1990", "Area", "check", "Change since 1980"]);
    let harm = prop_oneof![
        (any::<Index>(), spoiled()).prop_map(|(at, date)| Harm::Date(at, date)),
        (1..9_usize, spoiled()).prop_map(|(count, date)| Harm::FirstDates(count, date)),
        any::<Index>().prop_map(Harm::Separator),
        any::<Index>().prop_map(Harm::Comment),
        any::<Index>().prop_map(Harm::Jotting),
        (any::<Index>(), 1..4_usize, labels, any::<bool>())
            .prop_map(|(at, rows, label, is_apart)| Harm::Block { at, rows, label, is_apart }),
    ];
    let sizes = (3..6_usize, 1..=SITES.len());
    let tops = (any::<bool>(), prop::bool::weighted(0.75));
    (select(layouts), select(vec![",", ";", "\t"]), sizes, tops, prop::collection::vec(harm, 0..3))
        .prop_map(|(layout, separator, (years, sites), (has_title, has_headings), harms)| File {
            layout,
            separator,
            years,
            sites,
            has_title,
            has_headings,
            harms,
        })
}

/// Whether the messages name a line, alone or as in `lines 2-4, 9`.
fn names_line(said: &str, line: usize) -> bool {
    said.split("line").skip(1).any(|rest| {
        let list = rest
            .trim_start_matches('s')
            .split(|c: char| !c.is_ascii_digit() && !" ,-".contains(c))
            .next();
        list.unwrap().split(',').map(str::trim).any(|run| {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            first
                .parse()
                .ok()
                .zip(last.parse().ok())
                .is_some_and(|(first, last)| (first..=last).contains(&line))
        })
    })
}

/// The month, from the file's first, of each value that was read.
fn months_of(frame: &Value) -> Vec<(f64, Option<usize>)> {
    let first = frame["start"]
        .as_str()
        .unwrap()
        .split_once('-')
        .filter(|_| frame["period"] == 12)
        .and_then(|(year, month)| {
            (12 * year.parse::<usize>().ok()? + month.parse::<usize>().ok()?)
                .checked_sub(12 * FIRST_YEAR + 1)
        });
    let columns = frame["columns"].as_object().unwrap().values();
    columns
        .flat_map(|column| {
            numbers(column)
                .into_iter()
                .zip(0..)
                .map(|(value, step)| (value, first.map(|first| first + step)))
        })
        .collect()
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_value_comes_back_or_is_mentioned(file in files()) {
        let (folder, lines) = (Folder::new(), file.lines());
        let text: String = lines.iter().map(|line| line.cells.join(file.separator) + "\n").collect();
        folder.put("f", &text);
        let outcome = folder.attempt(r#"print(to_json(read("f")))"#);
        let said = &outcome.stderr;
        let Ok(frame) = serde_json::from_str::<Value>(&outcome.stdout) else {
            prop_assert!(!file.harms.is_empty(), "a sound file was refused:\n{text}{said}");
            prop_assert!((1..=lines.len()).any(|line| names_line(said, line)), "no line is named:\n{text}{said}");
            return Ok(());
        };
        let read = months_of(&frame);
        // With most of its years spoiled, a file may be read without dates, but not without a warning.
        let is_undated = !file.harms.is_empty() && ["look like dates", "are no dates"].iter().any(|words| said.contains(words));
        for (line, number) in lines.iter().zip(1..) {
            for &(value, column, month) in &line.values {
                let is_back = read.iter().any(|&(own, at)| own == value && (month.is_none() || is_undated || at == month));
                let is_named = names_line(said, number) || said.contains(&format!("column {column}"));
                prop_assert!(is_back || is_named && !file.harms.is_empty(), "{value} of line {number} is lost:\n{text}{said}");
            }
        }
    }
}

#[test]
fn a_water_year_that_lacks_its_october_moves_no_other() {
    let folder = Folder::new();
    let row = |step: usize| format!("{},{},{step}.5\n", 1991 + step / 12, (step + 9) % 12 + 1);
    let rows: String = (0..48).filter(|&step| step != 12).map(row).collect();
    folder.put("w.csv", format!("water_year,month,flow\n{rows}"));
    let ran = folder.run(r#"let q = read("w.csv")[0]; `${q.start} ${q.len} ${q[0]} ${q[24]}`"#);
    assert_eq!(ran.stdout, "1990-10 48 0.5 24.5\n");
}
