//! Tables that fit the width: numbers are never broken, so wide tables come in blocks of columns.

use std::cmp::Ordering;

use comfy_table::{CellAlignment, presets};
use unicode_width::UnicodeWidthStr;

use super::line::summary;
use super::{Ink, Style};
use crate::error::count;
use crate::report::{Column, Notation, Table, Value};

const GAP: usize = 2;
/// A shortened table keeps this many rows at each end.
const END_ROWS: usize = 6;
/// A table of more rows than this is shortened at the prompt.
const BRIEF_ROWS: usize = 60;
const BRIEF_BLOCKS: usize = 3;
/// Text is wrapped to fit one block if it can keep this many columns.
const NARROWEST_TEXT: usize = 24;

/// A column as text.
struct Printed {
    heading: String,
    cells: Vec<String>,
    numeric: bool,
    attached: bool,
    width: usize,
}

impl Printed {
    /// `rows` are those shown; `None` stands for those left out.
    fn new(column: &Column, rows: &[Option<usize>], style: Style) -> Self {
        let shown = || rows.iter().flatten().map(|&row| &column.cells[row]);
        let floats =
            shown().filter_map(|cell| if let Value::Number(x) = cell { Some(*x) } else { None });
        let notation = Notation::of(column.format, floats.clone());
        let all_whole =
            floats.count() == 0 && !matches!(notation, Notation::Percent | Notation::Chance);
        let numeric = shown().any(|cell| cell.number().is_some());
        let star = |row: usize| match column.starred.contains(&row) {
            true => "*",
            false if column.starred.is_empty() => "",
            false => " ",
        };
        let text = |row: usize| match &column.cells[row] {
            Value::Null => String::new(),
            Value::Int(whole) if all_whole => whole.to_string(),
            Value::Text(text) => style.label(text),
            cell => {
                cell.number().map_or_else(|| style.label(&summary(cell)), |x| notation.write(x))
            }
        };
        let mut cells: Vec<String> =
            rows.iter().map(|row| row.map_or("...".to_string(), text)).collect();
        if matches!(notation, Notation::Mixed) {
            align_points(&mut cells);
        }
        for (cell, row) in cells.iter_mut().zip(rows) {
            cell.push_str(star(row.unwrap_or(usize::MAX)));
        }
        let heading =
            style.label(column.heading.as_ref().unwrap_or(&column.name)) + star(usize::MAX);
        let mut printed = Self { heading, cells, numeric, attached: column.attached, width: 0 };
        printed.measure();
        printed
    }

    fn measure(&mut self) {
        self.width = widest_line(&self.cells).max(widest_line([&self.heading])).max(1);
    }

    /// Wraps text to `width`. Numbers stay whole, and only their heading gives way.
    fn narrow(&mut self, width: usize) {
        self.heading = wrapped(&self.heading, width);
        if !self.numeric {
            self.cells.iter_mut().for_each(|cell| *cell = wrapped(cell, width));
        }
        self.measure();
    }

    /// Breaks a heading that is wider than its cells at spaces, into three lines at most.
    fn fold_heading(&mut self) {
        let longest_word = self.heading.split(' ').map(UnicodeWidthStr::width).max().unwrap_or(0);
        let widths = widest_line(&self.cells).max(longest_word)..self.width;
        let mut folds = widths.map(|width| wrapped(&self.heading, width));
        if let Some(folded) = folds.find(|folded| folded.lines().count() <= 3) {
            self.heading = folded;
            self.measure();
        }
    }
}

fn widest_line<'a>(texts: impl IntoIterator<Item = &'a String>) -> usize {
    texts.into_iter().flat_map(|text| text.lines()).map(UnicodeWidthStr::width).max().unwrap_or(0)
}

fn wrapped(text: &str, width: usize) -> String {
    let options = textwrap::Options::new(width.max(1))
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(text, options)
}

/// Pads numbers with different decimals on the right, so that their points line up.
fn align_points(cells: &mut [String]) {
    let fraction = |cell: &str| match cell.parse::<f64>() {
        Ok(x) if x.is_finite() => cell.find(['.', 'e']).map_or(0, |point| cell.len() - point),
        _ => 0,
    };
    let longest = cells.iter().map(|cell| fraction(cell)).max().unwrap_or(0);
    cells.iter_mut().for_each(|cell| cell.push_str(&" ".repeat(longest - fraction(cell))));
}

/// The table with its title and note.
pub fn table(table: &Table, style: Style) -> String {
    let table = table.as_printed();
    let rows = shown_rows(table.len(), BRIEF_ROWS, style);
    let cut = rows.contains(&None);
    grid(table, &rows, cut.then(|| count(table.len(), "row")), style)
}

/// These rows of a table. `all_rows` says how many there are, if some have been left out.
pub fn grid(
    table: &Table,
    rows: &[Option<usize>],
    all_rows: Option<String>,
    style: Style,
) -> String {
    let mut columns: Vec<Printed> =
        table.columns.iter().map(|column| Printed::new(column, rows, style)).collect();
    let mut omitted = Vec::from_iter(all_rows);
    if total_width(&columns) > style.width {
        columns.iter_mut().for_each(Printed::fold_heading);
    }
    let tight = total_width(&columns).saturating_sub(columns.len().saturating_sub(1));
    let all_numbers = columns.iter().skip(1).all(|column| column.numeric);
    let drawn = if all_numbers && tight <= style.width && total_width(&columns) > style.width {
        vec![draw(&[], &columns, 1, style)]
    } else {
        let keys = fit(&mut columns, table.keys, style.width);
        let (keys, rest) = columns.split_at(keys);
        let mut blocks = blocks(rest, room_beside(keys, style.width));
        if style.brief && blocks.len() > BRIEF_BLOCKS {
            blocks.truncate(BRIEF_BLOCKS);
            omitted.push(count(rest.len(), "column") + " of values");
        }
        blocks.iter().map(|block| draw(keys, block, GAP, style)).collect()
    };
    let parts = [
        style.paragraph(Ink::Strong, &table.title),
        drawn.join("\n\n"),
        if omitted.is_empty() { String::new() } else { style.omitted(&omitted.join(" and ")) },
        style.paragraph(Ink::Faint, &table.note),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The rows to show of `len`: at the prompt, only the ends of more than `most`, with `None` between.
pub fn shown_rows(len: usize, most: usize, style: Style) -> Vec<Option<usize>> {
    if !style.brief || len <= most {
        return (0..len).map(Some).collect();
    }
    (0..END_ROWS).map(Some).chain([None]).chain((len - END_ROWS..len).map(Some)).collect()
}

fn room_beside(keys: &[Printed], width: usize) -> usize {
    width.saturating_sub(keys.iter().map(|key| key.width + GAP).sum()).max(1)
}

fn total_width(columns: &[Printed]) -> usize {
    columns.iter().map(|column| column.width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// Wraps text until each column fits beside the keys, and says how many keys there is room for.
fn fit(columns: &mut [Printed], keys: usize, width: usize) -> usize {
    let excess = total_width(columns).saturating_sub(width);
    let widest_text = columns.iter_mut().filter(|column| !column.numeric).max_by_key(|c| c.width);
    if let Some(text) =
        widest_text.filter(|text| excess > 0 && text.width >= NARROWEST_TEXT + excess)
    {
        text.narrow(text.width - excess);
    }
    let keys = keys.min(columns.len().saturating_sub(1));
    if total_width(columns) <= width {
        return keys;
    }
    for key in columns[..keys].iter_mut().filter(|key| key.width > width / 2) {
        key.narrow(width / 2);
    }
    let keys =
        (0..=keys).rfind(|&keys| total_width(&columns[..keys]) <= width * 2 / 3).unwrap_or(0);
    let room = room_beside(&columns[..keys], width);
    columns[keys..].iter_mut().filter(|column| column.width > room).for_each(|c| c.narrow(room));
    keys
}

/// Splits the columns into as few blocks as fit `room`, as evenly as may be.
fn blocks(columns: &[Printed], room: usize) -> Vec<&[Printed]> {
    let split = |most: usize| {
        let (mut blocks, mut rest) = (Vec::new(), columns);
        while !rest.is_empty() {
            let fitting =
                (1..=rest.len().min(most)).take_while(|&n| total_width(&rest[..n]) <= room);
            let may_end = |&n: &usize| rest.get(n).is_none_or(|next| !next.attached);
            let (block, after) = rest.split_at(fitting.filter(may_end).last().unwrap_or(1));
            blocks.push(block);
            rest = after;
        }
        blocks
    };
    let greedy = split(usize::MAX);
    let even = split(columns.len().div_ceil(greedy.len().max(1)));
    if even.len() == greedy.len() { even } else { greedy }
}

fn draw(keys: &[Printed], block: &[Printed], gap: usize, style: Style) -> String {
    let columns: Vec<&Printed> = keys.iter().chain(block).collect();
    let mut grid = comfy_table::Table::new();
    let heading_lines = |column: &&Printed| column.heading.lines().count().max(1);
    let tallest = columns.iter().map(heading_lines).max().unwrap_or(1);
    let lowered =
        |column: &&Printed| "\n".repeat(tallest - heading_lines(column)) + column.heading.as_str();
    grid.load_style(presets::NOTHING).set_header(columns.iter().map(lowered));
    let rule = style.glyph('\u{2500}', '-').to_string();
    grid.add_row(columns.iter().map(|column| rule.repeat(column.width)));
    for row in 0..columns[0].cells.len() {
        grid.add_row(columns.iter().map(|column| &column.cells[row]));
    }
    for (laid_out, column) in grid.column_iter_mut().zip(&columns) {
        laid_out.set_padding((0, gap as u16));
        laid_out.set_cell_alignment(if column.numeric {
            CellAlignment::Right
        } else {
            CellAlignment::Left
        });
    }
    let paint = |(number, line): (usize, String)| match number.cmp(&tallest) {
        Ordering::Less => style.paint(Ink::Strong, line.trim_end()),
        Ordering::Equal => style.paint(Ink::Faint, line.trim_end()),
        Ordering::Greater => paint_stars(line.trim_end(), style),
    };
    grid.lines().enumerate().map(paint).collect::<Vec<_>>().join("\n")
}

fn paint_stars(line: &str, style: Style) -> String {
    let is_starred =
        |word: &str| word.ends_with('*') && word.contains(|c: char| c.is_ascii_digit());
    let paint =
        |word: &str| style.paint(if is_starred(word) { Ink::Good } else { Ink::Plain }, word);
    line.split(' ').map(paint).collect::<Vec<_>>().join(" ")
}
