//! Tables whose headings are times: a column a month, a day, a quarter or a year.

use super::date_column;
use super::date_text::{Reading, Written, is_date, is_historical};
use super::findings::{Findings, quoted};
use super::grid::{Cells, Origin, Span};
use super::number::whole;
use super::options::ReadOptions;
use super::table::Table;
use super::time::RowDates;
use super::words::{self, Role};
use crate::error::{Error, Result};
use crate::series::{Date, Frequency};

/// Which part of the date the headings give.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Month,
    Quarter,
    Day,
    Year,
    /// All of it, this exactly; each row is then a site.
    Date(Frequency),
}

/// The columns whose headings are times.
#[derive(Debug)]
pub struct Across {
    pub part: Part,
    /// Each column, and a date that holds its part.
    pub columns: Vec<(usize, Date)>,
    /// Whether years were written as `1990-91`.
    pub are_spans: bool,
}

const NEW_YEAR: Date = Date { year: 0, month: 1, day: 1 };

impl Across {
    /// The headings that complete what the rows say; `free` are the columns not yet explained.
    pub fn find(
        table: &Table,
        free: &[usize],
        rows: Option<&RowDates>,
        options: &ReadOptions,
        findings: &mut Findings,
    ) -> Result<Option<Self>> {
        let numbered = |part: Part, number: fn(&str) -> Option<u32>, least: usize, cycle: u32| {
            let found: Vec<(usize, u32)> =
                free.iter().filter_map(|&c| Some((c, number(&table.names[c])?))).collect();
            let runs = found.windows(2).all(|pair| pair[0].1 % cycle + 1 == pair[1].1)
                || found.windows(2).all(|pair| pair[1].1 % cycle + 1 == pair[0].1);
            (runs && (least..=cycle as usize).contains(&found.len()))
                .then(|| Self::numbered(part, found))
        };
        let Some(rows) = rows else { return Self::dated(table, free, options, findings) };
        // Under this heading a frame was written, whose sites may have any names.
        let is_ours = table.names[0] == "date";
        Ok(match (rows.has_year, rows.has_month, rows.precision) {
            (true, false, Frequency::Annual) if options.period == Some(1) => None,
            (_, false, precision) => Self::named_months(table, free)
                .filter(|months| !is_ours || months.columns.len() == 12)
                .or_else(|| numbered(Part::Month, words::month, 12, 12).filter(|_| !is_ours))
                .or_else(|| Self::initials(table, free))
                .or_else(|| {
                    numbered(Part::Quarter, words::quarter, 4, 4)
                        .filter(|_| precision == Frequency::Annual && !is_ours)
                })
                .or_else(|| Self::unheaded(table, free, findings).filter(|_| rows.has_year)),
            (true, true, Frequency::Monthly) if options.period != Some(12) => {
                let is_days = |across: &Self| {
                    across.columns.len() == 31 && has_short_months(table, across, rows)
                };
                numbered(Part::Day, words::day, 31, 31).filter(is_days)
            }
            (false, true, _) => Self::dated(table, free, options, findings)?
                .filter(|across| across.part == Part::Year),
            _ => None,
        })
    }

    fn numbered(part: Part, found: Vec<(usize, u32)>) -> Self {
        let date = |number| match part {
            Part::Day => Date { day: number, ..NEW_YEAR },
            Part::Quarter => Date { month: 3 * number - 2, ..NEW_YEAR },
            _ => Date { month: number, ..NEW_YEAR },
        };
        Self {
            part,
            columns: found.into_iter().map(|(c, number)| (c, date(number))).collect(),
            are_spans: false,
        }
    }

    /// Three or more month names, each once. A season's table need not have all twelve.
    fn named_months(table: &Table, free: &[usize]) -> Option<Self> {
        let month = |name: &str| {
            words::month(name)
                .filter(|_| !name.contains(|c: char| c.is_ascii_digit()) || !name.is_ascii())
        };
        let found: Vec<(usize, u32)> =
            free.iter().filter_map(|&c| Some((c, month(&table.names[c])?))).collect();
        let mut months: Vec<u32> = found.iter().map(|(_, month)| *month).collect();
        months.sort_unstable();
        months.dedup();
        (months.len() >= 3 && months.len() == found.len())
            .then(|| Self::numbered(Part::Month, found))
    }

    /// Headings `J F M A M J J A S O N D`, from any month.
    fn initials(table: &Table, free: &[usize]) -> Option<Self> {
        let columns: Vec<usize> =
            free.iter().copied().filter(|&c| table.names[c].len() == 1).collect();
        let letters: String = columns.iter().map(|&c| table.names[c].to_uppercase()).collect();
        let first =
            "JFMAMJJASONDJFMAMJJASON".find(&letters).filter(|_| letters.len() == 12)? as u32;
        Some(Self::numbered(
            Part::Month,
            columns.into_iter().zip((first..).map(|m| m % 12 + 1)).collect(),
        ))
    }

    fn unheaded(table: &Table, free: &[usize], findings: &mut Findings) -> Option<Self> {
        if table.has_headings() || !matches!(free.len(), 12 | 13) {
            return None;
        }
        findings.warn("the 12 columns after the year have no headings, and are taken as January to December; #{ period: 1 } reads them as sites");
        Some(Self::numbered(Part::Month, free.iter().copied().zip(1..=12).collect()))
    }

    /// Headings that are years or dates, which are read as a column of them would be.
    fn dated(
        table: &Table,
        free: &[usize],
        options: &ReadOptions,
        findings: &mut Findings,
    ) -> Result<Option<Self>> {
        let is_time = |name: &str| match whole(name) {
            Some(year) if name.len() == 4 => is_historical(year),
            _ => is_date(name),
        };
        // R puts an X before a heading that starts with a digit.
        let heading = |column: usize| table.names[column].trim_start_matches('X');
        let columns: Vec<usize> = free.iter().copied().filter(|&c| is_time(heading(c))).collect();
        if columns.is_empty() || 2 * columns.len() < free.len() && columns.len() < 3 {
            return Ok(None);
        }
        let text = columns.iter().map(|&c| heading(c)).collect::<Vec<_>>().join("\n");
        let mut cells = Cells::default();
        for name in text.lines() {
            cells.push(Span::of(name, &text));
            cells.end_row(table.rows[0], false)?;
        }
        let grid = cells.into_grid(text, Origin::Lines);
        let rows = (0..grid.height()).collect();
        let headings = Table {
            grid: &grid,
            rows,
            holes: Vec::new(),
            names: vec![String::new()],
            roles: vec![Role::Date],
        };
        let format = options.date_format.as_deref().map(Reading::from_format).transpose()?;
        let read = date_column::read(&headings, 0, format.as_ref(), findings)?;
        let part = if read.precision == Frequency::Annual {
            Part::Year
        } else {
            Part::Date(read.precision)
        };
        Ok(Some(Self {
            part,
            columns: columns.into_iter().zip(read.dates).collect(),
            are_spans: read.are_spans,
        }))
    }

    /// The date of the cell in a row of date `row`, under a heading of date `heading`.
    pub fn date(&self, row: Date, heading: Date) -> Date {
        match self.part {
            Part::Month | Part::Quarter => Date { month: heading.month, ..row },
            Part::Day => Date { day: heading.day, ..row },
            Part::Year => Date { year: heading.year, ..row },
            Part::Date(_) => heading,
        }
    }

    /// How exact a cell's date is, where its row's is this exact.
    pub fn precision(&self, of_rows: Frequency) -> Frequency {
        match self.part {
            _ if of_rows == Frequency::Daily => Frequency::Daily,
            Part::Month => Frequency::Monthly,
            Part::Quarter => Frequency::Quarterly,
            Part::Day => Frequency::Daily,
            Part::Year => of_rows,
            Part::Date(precision) => precision,
        }
    }

    pub fn unit(&self) -> &'static str {
        match self.part {
            Part::Month => "month",
            Part::Quarter => "quarter",
            Part::Day => "day",
            Part::Year => "year",
            Part::Date(_) => "date",
        }
    }
}

/// Thirty-one numbered sites would have values on the 31st of February too.
fn has_short_months(table: &Table, across: &Across, rows: &RowDates) -> bool {
    let last =
        across.columns.iter().find(|(_, date)| date.day == 31).map_or(0, |(column, _)| *column);
    let is_value = |cell| super::number::parse(cell).is_some_and(|number| number.value > 0.0);
    let mut februaries =
        rows.dates.iter().zip(table.column(last)).filter(|(date, _)| date.month == 2);
    februaries.all(|(_, cell)| !is_value(cell))
}

/// Gives each row of a day-by-month table the year in the nearest title above it.
pub fn years_from_titles(table: &Table, rows: &mut RowDates) -> Result<()> {
    let grid = table.grid;
    let year_in = |row: usize| {
        let numbers = grid.row(row).flat_map(|cell| cell.split(|c: char| !c.is_ascii_digit()));
        let years = numbers
            .filter_map(|number| Written::scan(number)?.whole().filter(|_| number.len() == 4));
        // In `October 1990 to September 1991` the later year names the water year.
        years.filter(|year| (1800..2200).contains(year)).max()
    };
    let (mut year, mut above) = (None, 0);
    for (index, (&row, date)) in table.rows.iter().zip(&mut rows.dates).enumerate() {
        // Between two days of one table there may be a blank line, but no title.
        let is_title = |row: &usize| {
            !grid
                .row(*row)
                .next()
                .is_some_and(|first| words::is_summary(first) && grid.filled(*row).count() > 3)
        };
        year = (above..row).rev().filter(is_title).find_map(year_in).or(year);
        above = row + 1;
        date.year = year.ok_or_else(|| {
            Error::data(format!("{} has days and months, but no year", table.place(index)))
                .with_help(format!(
                    "add a column {}, or a title with the year above the table",
                    quoted("year")
                ))
        })?;
    }
    rows.has_year = true;
    Ok(())
}

/// The month that a year's label starts with, where the months run past December under one label.
pub fn first_month(dates: &[Date]) -> Option<u32> {
    let forward = dates.first()?.year <= dates.last()?.year;
    let pairs = || {
        dates.windows(2).map(|pair| if forward { (pair[0], pair[1]) } else { (pair[1], pair[0]) })
    };
    let new_years = || pairs().filter(|(a, b)| a.month >= 10 && b.month == 1);
    if new_years().next().is_none() || new_years().any(|(a, b)| a.year != b.year) {
        return None;
    }
    let turn = pairs().find(|(a, b)| b.year == a.year + 1).map(|(_, b)| b.month);
    turn.or(pairs().next().map(|(a, _)| a.month)).filter(|&month| month > 1)
}
