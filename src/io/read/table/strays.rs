//! Rows at either end that have the record's shape, but are no part of it.

use super::body::Reason;
use super::shape::Shape;
use crate::io::read::cells::grid::{Grid, Origin};
use crate::io::read::scan::date::Written;
use crate::io::read::scan::date_format::Reading;
use crate::io::read::scan::digits::{is_historical, whole};
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;
use crate::io::read::scan::{number, words};

type LeftOut = Vec<(usize, Reason)>;

/// The most rows of a header that have dates, as where it lists a gauge's datums.
const DATED_LINES: usize = 24;

/// Drops dated lines of a header, a date in a title, and headings that are numbers.
/// `others` are the rows that have another shape.
pub fn drop_leading(
    grid: &Grid,
    shape: &Shape,
    rows: &mut Vec<usize>,
    others: &[usize],
    left_out: &mut LeftOut,
) {
    let above = dated_lines(grid, shape, rows, others);
    let with_values =
        |row: &usize| shape.values().any(|c| Kind::of(grid.cell(*row, c)) == Kind::Number);
    let reason = Reason::Doubtful("with dates and numbers, but part of the header");
    left_out.extend(rows.drain(..above).filter(with_values).map(|row| (row, reason)));
    // NOAA's tables begin with their first and last year.
    let is_span = |row: usize, next: usize| {
        shape.width > 12 && grid.filled(row).count() == 2 && grid.cell(row, 0) == grid.cell(next, 0)
    };
    if rows.len() > 2 && is_span(rows[0], rows[1]) {
        left_out.push((rows.remove(0), Reason::Plain("the first and last year")));
    } else if rows.len() > 2 && stands_apart(grid, shape, rows[0], rows[1]) {
        rows.remove(0);
    }
    let is_units = |row| grid.filled(row).all(|cell| words::is_unit(cell) && cell != "-");
    if shape.kind == Kind::Number
        && rows.len() > 1
        && (is_units(rows[0])
            || is_numbered_heading(grid, shape, rows, others)
            || is_heading_of_times(grid, shape, rows[0]))
    {
        rows.remove(0);
    }
}

/// Drops a date in a footer, a code for gaps, and means over a range of years.
pub fn drop_trailing(grid: &Grid, shape: &Shape, rows: &mut Vec<usize>, left_out: &mut LeftOut) {
    // NOAA's tables end with their code for a gap.
    let is_code = |row: usize| {
        shape.width > 12
            && grid.filled(row).count() == 1
            && grid.filled(row).all(|cell| cell.starts_with('-'))
    };
    if matches!(rows[..], [_, .., before, last] if stands_apart(grid, shape, last, before) || is_code(last))
    {
        rows.pop();
    }
    // `2001-2002` is a date only among other water years.
    let reads = |row: usize, reading| {
        Written::scan(grid.cell(row, shape.anchor))
            .is_some_and(|date| date.read(&reading).is_some())
    };
    let is_span = |row: usize| reads(row, Reading::YearSpan);
    if rows.get(rows.len().saturating_sub(1) / 2).is_some_and(|&middle| !is_span(middle)) {
        let is_range = |row: &mut usize| is_span(*row) && !reads(*row, Reading::YearFirst);
        let is_first_a_range = rows.first().copied().is_some_and(|mut row| is_range(&mut row));
        left_out.extend(is_first_a_range.then(|| (rows.remove(0), Reason::TOTALS)));
        left_out
            .extend(std::iter::from_fn(|| rows.pop_if(is_range)).map(|row| (row, Reason::TOTALS)));
    }
}

fn stands_apart(grid: &Grid, shape: &Shape, row: usize, neighbour: usize) -> bool {
    let is_sentence = || grid.row(row).next().is_some_and(|first| first.contains(": "));
    // A sheet's rows all have one width.
    let is_narrow = grid.width(row) < shape.width
        || grid.origin == Origin::Sheet
            && shape.numeric.len() > usize::from(shape.kind == Kind::Number);
    (grid.filled(row).count() == 1 || is_sentence()) && is_narrow && row.abs_diff(neighbour) > 1
}

/// How many of the first rows belong to a header: a few, above the table's own headings or among
/// lines such as `Values:`.
fn dated_lines(grid: &Grid, shape: &Shape, rows: &[usize], others: &[usize]) -> usize {
    let heads_table = |row: usize| {
        let is_wide = 2 * grid.filled(row).count() > shape.width;
        is_wide && grid.row(row).any(|cell| Role::of(cell).is_time())
    };
    // Words after an empty line are a title, unless the rows above them are a record already.
    let is_title = |row: usize| {
        grid.is_blank(row - 1) && !runs_on(grid, shape, rows) && shape.kind == Kind::Date
    };
    let Some(&first) = rows.first() else { return 0 };
    let own_heading =
        others.iter().take_while(|&&row| row < first).filter(|&&row| heads_table(row)).last();
    let ends_header = |row: usize| match own_heading {
        None => {
            heads_table(row)
                || grid.filled(row).next().is_some_and(|cell| cell.ends_with(':'))
                || is_title(row)
        }
        // Headings with the same first cell are those of the next page or site.
        Some(&own) => {
            heads_table(row) && grid.cell(row, shape.anchor) != grid.cell(own, shape.anchor)
        }
    };
    let is_few = |above: &usize| *above <= DATED_LINES && 2 * above < rows.len();
    let ends = others.iter().take(200).filter(|&&row| row > first && ends_header(row));
    let counts = ends.map(|&end| rows.partition_point(|&row| row < end)).take_while(is_few);
    counts.filter(|&above| !runs_on(grid, shape, &rows[above - 1..])).last().unwrap_or(0)
}

/// Whether the first of these rows has the date that would come before the next two.
fn runs_on(grid: &Grid, shape: &Shape, rows: &[usize]) -> bool {
    use Reading::*;
    [YearFirst, DayFirst, MonthFirst].iter().any(|reading| {
        let day = |index: usize| {
            let written = Written::scan(grid.cell(*rows.get(index)?, shape.anchor))?;
            Some(written.read(reading)?.date.day_number())
        };
        let steps = || Some((day(1)? - day(0)?, day(2)? - day(1)?));
        steps().is_some_and(|(into, within)| into.abs_diff(within) <= within.unsigned_abs() / 8)
            && grid.filled(rows[0]).count() > 1
    })
}

/// A heading such as `site,1990,1991,1992` or `site,2021.03,2021.04`, above a row for each site.
fn is_heading_of_times(grid: &Grid, shape: &Shape, row: usize) -> bool {
    let month = |cell: &str| {
        let stamp = Written::scan(cell)?.read(&Reading::CutMonth)?;
        is_historical(stamp.date.year).then_some(12 * stamp.date.year + i64::from(stamp.date.month))
    };
    let year = |cell: &str| whole(cell).filter(|&year| is_historical(year));
    let runs = |time: &dyn Fn(&str) -> Option<i64>| {
        let mut times: Vec<i64> = grid
            .row(row)
            .skip(shape.anchor)
            .filter(|cell| !cell.is_empty())
            .map_while(time)
            .collect();
        // Each may stand over several variables.
        times.dedup();
        times.len() >= 3 && times.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1)
    };
    shape.anchor > 0 && (runs(&year) || runs(&month))
}

/// A heading such as `,1,2,3`, `,01434000` or `-,-`, with nothing above the years or steps.
fn is_numbered_heading(grid: &Grid, shape: &Shape, rows: &[usize], others: &[usize]) -> bool {
    let above = others.iter().take_while(|&&row| row < rows[0]).last();
    let is_headed = above.is_some_and(|&above| {
        let names: Vec<&str> = grid.filled(above).collect();
        // A name that repeats stands over a second row, such as that of realisations.
        names.len() >= shape.numeric.len() && names.windows(2).all(|pair| pair[0] != pair[1])
    });
    let counts = |row: &usize| whole(grid.cell(*row, shape.anchor));
    let next = rows[1..].iter().take(3).map(counts).collect::<Option<Vec<_>>>();
    let is_counting = next.is_some_and(|next| {
        next.len() > 1 && next.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1)
    });
    let has_names = shape.kinds(grid, rows[0]).any(|kind| kind == Kind::Text);
    let has_fractions =
        grid.filled(rows[0]).any(|cell| whole(cell).is_none() && Kind::of(cell) == Kind::Number);
    let is_dashes = !grid.filled(rows[0]).any(|cell| cell.contains(char::is_alphanumeric));
    (!is_headed || is_dashes && shape.width > 1)
        && number::is_gap(grid.cell(rows[0], shape.anchor))
        && !has_fractions
        && (is_counting || has_names)
}
