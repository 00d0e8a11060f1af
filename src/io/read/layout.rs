//! Finding the record among titles, comments, totals and footers.

use std::collections::BTreeMap;

use super::date_text::{is_date, is_historical};
use super::findings::{Findings, quoted};
use super::grid::{Grid, Origin, spread};
use super::headings;
use super::kind::Kind;
use super::number::{self, whole};
use super::table::Table;
use super::words::{self, Role, has_digit};
use crate::error::{Error, Result, count};

/// More rows of numbers than this after the last date are a part of the record, not a footer.
const LONGEST_FOOTER: usize = 12;

/// What the rows of the record have in common.
#[derive(Debug)]
pub struct Shape {
    /// The column that a row is known by: that of its date, or else of its first number.
    pub anchor: usize,
    kind: Kind,
    /// The usual number of cells.
    pub width: usize,
    /// The columns that mostly hold numbers.
    pub numeric: Vec<usize>,
}

pub fn table<'a>(grid: &'a Grid, findings: &mut Findings) -> Result<Table<'a>> {
    let filled: Vec<usize> =
        (0..grid.height()).filter(|&row| !grid.is_comment(row) && !grid.is_blank(row)).collect();
    let nothing = || {
        Error::data("the file has no rows of numbers")
            .with_help("if it has, pass the separator, decimal or sheet option")
    };
    let shape = Shape::find(grid, &filled).ok_or_else(nothing)?;
    let (mut rows, others): (Vec<usize>, Vec<usize>) =
        filled.iter().partition(|&&row| shape.fits(grid, row));
    shape.drop_strays(grid, &mut rows, &others);
    let (&first, &last) = rows.first().zip(rows.last()).ok_or_else(nothing)?;
    let names = headings::above(grid, first, &shape)?;
    let roles = names.iter().map(|name| Role::of(name)).collect();
    // Under a lone name, an empty line is a first value that is missing. Under a title it is not.
    let is_lone_name = matches!(&names[..], [name] if !name.is_empty() && !name.contains(' '));
    let above = (0..first).rev().take_while(|&row| is_lone_name && grid.is_blank(row)).last();
    let holes = (above.unwrap_or(first)..last)
        .filter(|&row| !grid.is_comment(row) && grid.is_blank(row))
        .collect();
    let mut table = Table { grid, rows, holes, names, roles };
    shape.check_others(&mut table, &others, findings)?;
    check_widths(&table, &shape, findings)?;
    Ok(table)
}

fn anchor_of(grid: &Grid, row: usize) -> Option<(Kind, usize)> {
    let kinds = || grid.row(row).map(Kind::of).zip(0..);
    let first = |kind| kinds().find(|(own, _)| *own == kind);
    // Several dates and no number are the headings of a table that runs across.
    if kinds().filter(|(kind, _)| *kind == Kind::Date).nth(2).is_some() {
        first(Kind::Number)?;
    }
    first(Kind::Date).or_else(|| first(Kind::Month)).or_else(|| first(Kind::Number))
}

/// The commonest of the items; among equals, the one that comes last.
fn commonest<T: Ord>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut tally = BTreeMap::new();
    for (place, item) in items.enumerate() {
        let entry = tally.entry(item).or_insert((0, 0));
        *entry = (entry.0 + 1, place);
    }
    tally.into_iter().max_by_key(|(_, standing)| *standing).map(|(item, _)| item)
}

impl Shape {
    fn find(grid: &Grid, filled: &[usize]) -> Option<Self> {
        let anchored: Vec<(usize, (Kind, usize))> =
            spread(filled, 199).filter_map(|&row| Some((row, anchor_of(grid, row)?))).collect();
        let (kind, mut anchor) = commonest(anchored.iter().flat_map(|&(_, anchor)| {
            // Lines about the file have a label first, and seldom a date.
            let votes =
                (1 + usize::from(anchor.0 == Kind::Date)) * (1 + usize::from(anchor.1 == 0));
            std::iter::repeat_n(anchor, votes)
        }))?;
        let rows = || anchored.iter().filter(|(_, own)| own.0 == kind).map(|(row, _)| *row);
        let width = commonest(rows().map(|row| grid.width(row)))?.max(anchor + 1);
        let is_numeric = |&column: &usize| {
            let tally =
                |kind| rows().filter(|&row| Kind::of(grid.cell(row, column)) == kind).count();
            tally(Kind::Number) > tally(Kind::Text)
        };
        let numeric: Vec<usize> = (0..width).filter(is_numeric).collect();
        if kind == Kind::Number {
            // Where some sites have numbers and others names, their column says nothing of a row.
            let is_mixed = |&column: &usize| {
                let cells = rows().map(|row| grid.cell(row, column));
                cells
                    .filter(|cell| Kind::of(cell) == Kind::Text && !words::is_summary(cell))
                    .count()
                    > 8
            };
            anchor = anchor.min(*numeric.first()?);
            if is_mixed(&anchor) {
                anchor = numeric.iter().copied().find(|column| !is_mixed(column)).unwrap_or(anchor);
            }
        }
        Some(Self { anchor, kind, width, numeric })
    }

    fn kinds(&self, grid: &Grid, row: usize) -> impl Iterator<Item = Kind> {
        self.numeric.iter().map(move |&column| Kind::of(grid.cell(row, column)))
    }

    fn numbers(&self, grid: &Grid, row: usize) -> usize {
        self.kinds(grid, row).filter(|kind| *kind == Kind::Number).count()
    }

    fn fits(&self, grid: &Grid, row: usize) -> bool {
        let is_total = || grid.row(row).take(self.anchor).any(|label| words::means(label, "total"));
        // As in `1990,Total,75`. In a column of names, `mean` may be the name of a series.
        let is_subtotal = || {
            self.numeric.contains(&(self.anchor + 1))
                && Kind::of(grid.cell(row, self.anchor + 1)) == Kind::Text
                && words::means(grid.cell(row, self.anchor + 1), "total")
        };
        if self.kind == Kind::Date {
            let cell = grid.cell(row, self.anchor);
            return is_date(cell) && whole(cell).is_none();
        }
        match (Kind::of(grid.cell(row, self.anchor)), self.kind) {
            // A row of month names heads a yearbook.
            (Kind::Month, Kind::Month) => !self.kinds(grid, row).any(|kind| kind == Kind::Month),
            (Kind::Number, Kind::Number) => !is_subtotal(),
            (Kind::Gap, Kind::Number) => {
                let is_rule = grid
                    .filled(row)
                    .all(|cell| cell.len() > 2 && !cell.contains(char::is_alphanumeric));
                let is_plain = |cell| matches!(Kind::of(cell), Kind::Number | Kind::Gap);
                let has_data = self.numbers(grid, row) > 0 || grid.row(row).all(is_plain);
                has_data && !is_rule && !is_total()
            }
            _ => false,
        }
    }

    /// Drops what only looks like a row: a date in a title or footer, or headings that are numbers.
    fn drop_strays(&self, grid: &Grid, rows: &mut Vec<usize>, others: &[usize]) {
        const LONGEST_PREAMBLE: usize = 4;
        let heads_table = |&&row: &&usize| {
            let is_wide = 2 * grid.filled(row).count() > self.width;
            is_wide && grid.row(row).any(|cell| Role::of(cell).is_time())
        };
        if let Some(&heading) = others.iter().take(200).find(heads_table) {
            let above = rows.partition_point(|&row| row < heading);
            if above <= LONGEST_PREAMBLE && 2 * above < rows.len() {
                rows.drain(..above);
            }
        }
        let stands_apart = |row: usize, neighbour: usize| {
            let is_sentence = || grid.row(row).next().is_some_and(|first| first.contains(": "));
            (grid.filled(row).count() == 1 || is_sentence())
                && grid.width(row) < self.width
                && row.abs_diff(neighbour) > 1
        };
        // NOAA's tables begin with their first and last year, and end with their code for a gap.
        let is_span = |row: usize, next: usize| {
            self.width > 12
                && grid.filled(row).count() == 2
                && grid.cell(row, 0) == grid.cell(next, 0)
        };
        let is_code = |row: usize| {
            self.width > 12
                && grid.filled(row).count() == 1
                && grid.filled(row).all(|cell| cell.starts_with('-'))
        };
        if rows.len() > 2 && (stands_apart(rows[0], rows[1]) || is_span(rows[0], rows[1])) {
            rows.remove(0);
        }
        if matches!(rows[..], [_, .., before, last] if stands_apart(last, before) || is_code(last))
        {
            rows.pop();
        }
        let is_units = |row| grid.filled(row).all(|cell| words::is_unit(cell) && cell != "-");
        if self.kind == Kind::Number
            && rows.len() > 1
            && (is_units(rows[0])
                || self.is_numbered_heading(grid, rows, others)
                || self.is_heading_of_years(grid, rows[0]))
        {
            rows.remove(0);
        }
    }

    /// A heading such as `site,1990,1991,1992`, above a row for each site.
    fn is_heading_of_years(&self, grid: &Grid, row: usize) -> bool {
        let cells = grid.row(row).skip(self.anchor);
        let years: Vec<i64> =
            cells.map_while(whole).take_while(|&year| is_historical(year)).collect();
        self.anchor > 0
            && years.len() >= 3
            && years.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1)
    }

    /// A heading such as `,1,2,3`, `,01434000` or `-,-`, with nothing above the years or steps.
    fn is_numbered_heading(&self, grid: &Grid, rows: &[usize], others: &[usize]) -> bool {
        let is_headed = others
            .iter()
            .take_while(|&&row| row < rows[0])
            .last()
            .is_some_and(|&above| grid.filled(above).count() >= self.numeric.len());
        let counts = |row: &usize| whole(grid.cell(*row, self.anchor));
        let next = rows[1..].iter().take(3).map(counts).collect::<Option<Vec<_>>>();
        let is_counting = next.is_some_and(|next| {
            next.len() > 1 && next.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1)
        });
        let has_names = self.kinds(grid, rows[0]).any(|kind| kind == Kind::Text);
        let has_fractions = grid
            .filled(rows[0])
            .any(|cell| whole(cell).is_none() && Kind::of(cell) == Kind::Number);
        let is_dashes = !grid.filled(rows[0]).any(|cell| cell.contains(char::is_alphanumeric));
        (!is_headed || is_dashes && self.width > 1)
            && number::is_gap(grid.cell(rows[0], self.anchor))
            && !has_fractions
            && (is_counting || has_names)
    }

    /// Makes sure that no row of the record is among those left out.
    fn check_others(
        &self,
        table: &mut Table,
        others: &[usize],
        findings: &mut Findings,
    ) -> Result<()> {
        let (grid, first, last) = (table.grid, table.rows[0], table.rows[table.len() - 1]);
        let is_undated =
            self.kind == Kind::Number && !table.roles.iter().any(|role| role.is_time());
        let (mut totals, mut wordy, mut dateless) = (Vec::new(), Vec::new(), Vec::new());
        for &row in others.iter().filter(|&&row| row + 1 >= first) {
            let (label, is_inside) = (grid.cell(row, self.anchor), (first..last).contains(&row));
            let values = self.numbers(grid, row);
            let has_values = values > 0 && 3 * values >= self.numeric.len() - 1;
            if row < first && !(has_digit(label) && has_values && table.names[self.anchor] != label)
            {
                continue;
            }
            if (grid.row(row).take(self.anchor + 1).any(words::is_summary)
                || words::means(grid.cell(row, self.anchor + 1), "total"))
                && values > 0
            {
                totals.push(row);
            } else if headings::repeats(table, row, is_inside)? {
                continue;
            } else if is_undated && is_inside && self.is_first_value_a_word(table, row) {
                wordy.push(row);
            } else if has_values && (is_inside || label.starts_with(|c: char| c.is_ascii_digit())) {
                return Err(self.unreadable(table, row));
            } else if has_values {
                dateless.push(row);
            }
        }
        match dateless[..] {
            [] => {}
            [first, ..] if dateless.len() > LONGEST_FOOTER => {
                return Err(self.unreadable(table, first));
            }
            [first, ..] => findings.warn(format!(
                "{} with numbers but no date left out, from {}",
                count(dateless.len(), "row"),
                grid.place(first)
            )),
        }
        if let Some(&row) = totals.first() {
            let rows = count(totals.len(), "row");
            findings.note(format!("{rows} of totals or means left out, from {}", grid.place(row)));
        }
        if !wordy.is_empty() {
            table.rows.extend(wordy);
            table.rows.sort_unstable();
        }
        Ok(())
    }

    /// Without dates, a row that begins with a word such as `Ice` still has its place in time.
    fn is_first_value_a_word(&self, table: &Table, row: usize) -> bool {
        let counts =
            (0..table.len().min(3)).all(|row| whole(table.cell(row, self.anchor)).is_some());
        self.width == 1 || !counts || self.numbers(table.grid, row) > 0
    }

    fn unreadable(&self, table: &Table, row: usize) -> Error {
        let (place, cell) = (table.grid.place(row), table.grid.cell(row, self.anchor));
        let cause = match cell {
            "" => format!("{place} has values but no date"),
            _ => format!("{place}: {} is not a date", quoted(cell)),
        };
        Error::data(cause).with_help("mend the row, or put # in front of it to leave it out")
    }
}

/// A row with too many or too few cells would put its values under the wrong headings.
fn check_widths(table: &Table, shape: &Shape, findings: &mut Findings) -> Result<()> {
    let grid = table.grid;
    let needed = shape.numeric.last().map_or(0, |last| last + 1);
    let mut short = Vec::new();
    for &row in &table.rows {
        if grid.row(row).skip(table.width()).any(|cell| Kind::of(cell) == Kind::Number) {
            let (place, cells, width) = (grid.place(row), grid.width(row), table.width());
            return Err(Error::data(format!(
                "{place} has {cells} cells, but the table has {}",
                count(width, "column")
            ))
            .with_help(
                "a number with a comma in it needs quotes, or another separator such as ;",
            ));
        }
        // One cell alone is a date without values, and so a plain gap.
        if (2..needed).contains(&grid.width(row)) {
            short.push(row);
        }
    }
    let Some(&row) = short.first() else { return Ok(()) };
    let cause = format!("{} has {} of {} cells", grid.place(row), grid.width(row), shape.width);
    if grid.origin == Origin::Spaces && Some(&row) != table.rows.last() {
        return Err(Error::data(format!("{cause}, and nothing shows which are missing"))
            .with_help("write NA for each missing value, or line the columns up"));
    }
    findings.warn(format!(
        "{cause}; the last ones are taken as gaps ({})",
        count(short.len(), "such row")
    ));
    Ok(())
}
