//! A file's cells, as spans of one text.

use crate::control;
use crate::error::{Error, Result};
use crate::io::read::scan::digits::whole;
use crate::limits;

/// How the cells were told apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// By this character.
    Separated(u8),
    /// By runs of spaces, so that an empty cell leaves no trace.
    Spaces,
    /// Not at all: each line is one cell.
    Lines,
    /// By a workbook, whose own numbers always have a decimal point.
    Sheet,
    /// By JSON or Parquet, where the first row is the names and a gap needs no code.
    Typed,
}

impl Origin {
    /// What the user counts in such a file.
    pub fn row_word(self) -> &'static str {
        if matches!(self, Self::Sheet | Self::Typed) { "row" } else { "line" }
    }
}

/// Where a cell lies in the text. The limit on a file's size lets 32 bits do.
#[derive(Debug, Clone, Copy, Default)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The place in `text` of `part`, which is a slice of it.
    pub fn of(part: &str, text: &str) -> Self {
        let start = (part.as_ptr().addr() - text.as_ptr().addr()) as u32;
        Self { start, end: start + part.len() as u32 }
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Debug, Clone, Copy)]
struct Row {
    /// The index after its last cell.
    end: u32,
    line: u32,
    is_comment: bool,
}

/// The spans of a grid in the making.
#[derive(Debug, Default)]
pub struct Cells {
    spans: Vec<Span>,
    rows: Vec<Row>,
}

impl Cells {
    pub fn push(&mut self, span: Span) {
        self.spans.push(span);
    }

    /// Ends the row that began on `line` of the file.
    pub fn end_row(&mut self, line: usize, is_comment: bool) -> Result<()> {
        let start = self.rows.last().map_or(0, |row| row.end as usize);
        limits::check("the number of cells in a row", self.spans.len() - start, limits::ROW_CELLS)?;
        limits::check("the number of cells", self.spans.len(), limits::FRAME_VALUES)?;
        limits::check("the number of rows", self.rows.len(), 2 * limits::SERIES_LENGTH)?;
        self.rows.push(Row { end: self.spans.len() as u32, line: line as u32, is_comment });
        control::check()
    }

    /// Puts a row of names above the others.
    pub fn head(&mut self, names: Vec<Span>) {
        let end = names.len() as u32;
        self.rows.iter_mut().for_each(|row| row.end += end);
        self.rows.insert(0, Row { end, line: 0, is_comment: false });
        self.spans.splice(..0, names);
    }

    /// Changes a cell of the first row, if it reaches that far.
    pub fn set_first(&mut self, column: usize, span: Span) {
        if self.rows.first().is_some_and(|row| column < row.end as usize) {
            self.spans[column] = span;
        }
    }

    pub fn into_grid(self, text: String, origin: Origin) -> Grid {
        let Self { spans, rows } = self;
        Grid { text, spans, rows, origin, sheet: None, column_numbers: Vec::new() }
    }
}

/// What a workbook says of a sheet, beside its cells.
#[derive(Debug, Clone)]
pub struct Sheet {
    pub name: String,
    /// Whether its day numbers count from 1904, as older Macs had them.
    pub counts_from_1904: bool,
}

/// Rows of trimmed cells. Rows may differ in width.
#[derive(Debug)]
pub struct Grid {
    text: String,
    spans: Vec<Span>,
    rows: Vec<Row>,
    pub origin: Origin,
    pub sheet: Option<Sheet>,
    /// The user's number for each column, where some were passed over; otherwise empty.
    pub column_numbers: Vec<usize>,
}

impl Grid {
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    fn spans(&self, row: usize) -> &[Span] {
        let start = row.checked_sub(1).map_or(0, |above| self.rows[above].end);
        &self.spans[start as usize..self.rows[row].end as usize]
    }

    fn text(&self, span: &Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The cells of a row, empty ones included.
    pub fn width(&self, row: usize) -> usize {
        self.spans(row).len()
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        self.spans(row).iter().map(|span| self.text(span))
    }

    /// The cells of a row that are not empty.
    pub fn filled(&self, row: usize) -> impl Iterator<Item = &str> {
        self.row(row).filter(|cell| !cell.is_empty())
    }

    /// Empty beyond the row's end.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.spans(row).get(column).map_or("", |span| self.text(span))
    }

    pub fn is_blank(&self, row: usize) -> bool {
        self.filled(row).next().is_none()
    }

    pub fn is_comment(&self, row: usize) -> bool {
        self.rows[row].is_comment
    }

    /// Whether a row has this cell, in any letter case.
    pub fn has(&self, row: usize, cell: &str) -> bool {
        self.row(row).any(|own| own.eq_ignore_ascii_case(cell))
    }

    /// The rows from `top` down that are neither blank nor comments.
    pub fn rows_from(&self, top: usize) -> impl Iterator<Item = usize> {
        (top..self.height()).filter(|&row| !self.is_comment(row) && !self.is_blank(row))
    }

    /// The first row near the top that passes, as a known format's headings would.
    pub fn find_headings(&self, passes: impl Fn(usize) -> bool) -> Option<usize> {
        const TITLES: usize = 30;
        self.rows_from(0).take(TITLES).find(|&row| passes(row))
    }

    /// The row as one text, for what is said in words.
    pub fn sentence(&self, row: usize) -> String {
        self.filled(row).collect::<Vec<_>>().join(" ")
    }

    /// Makes a comment a row like others, whose first cell starts with the one-byte mark.
    pub fn uncomment(&mut self, row: usize) {
        let first = self.rows[row].end as usize - self.width(row);
        self.spans[first].start -= 1;
        self.rows[row].is_comment = false;
    }

    /// The user's number for a column, from 1.
    pub fn column_number(&self, column: usize) -> usize {
        self.column_numbers.get(column).copied().unwrap_or(column + 1)
    }

    /// The user's number for a row, from 1.
    pub fn line(&self, row: usize) -> u32 {
        self.rows[row].line
    }

    /// The grid with only these columns, each given by a cell near its top or else by its number.
    pub fn only(self, wanted: &[String]) -> Result<Self> {
        const HEADING_ROWS: usize = 500;
        let width = (0..self.height()).map(|row| self.width(row)).max().unwrap_or(0);
        let find = |name: &String| {
            let by_number = whole(name).filter(|_| !name.starts_with('0')).and_then(|number| {
                (0..width).find(|&column| self.column_number(column) as i64 == number)
            });
            let mut rows = (0..self.height().min(HEADING_ROWS)).filter(|&row| self.width(row) > 1);
            by_number
                .or_else(|| rows.find_map(|row| self.row(row).position(|cell| cell == name)))
                .ok_or_else(|| {
                    Error::argument(format!("there is no column \"{name}\""))
                        .with_help("give its heading as the file spells it, or its number from 1")
                })
        };
        let columns = wanted.iter().map(find).collect::<Result<Vec<_>>>()?;
        let mut cells = Cells::default();
        for (row, own) in self.rows.iter().enumerate() {
            // A title or a comment has no columns to choose from.
            let spans = self.spans(row);
            match spans.len() <= 1 {
                true => cells.spans.extend(spans),
                false => cells.spans.extend(
                    columns.iter().map(|&column| spans.get(column).copied().unwrap_or_default()),
                ),
            }
            cells.end_row(own.line as usize, own.is_comment)?;
        }
        let column_numbers = columns.iter().map(|&column| self.column_number(column)).collect();
        Ok(Self { spans: cells.spans, rows: cells.rows, column_numbers, ..self })
    }

    /// Where the user finds a row, as in `line 12`.
    pub fn place(&self, row: usize) -> String {
        format!("{} {}", self.origin.row_word(), self.line(row))
    }
}

/// A cell without spaces around it, visible or not.
pub fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => cell,
        _ => cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}')),
    }
}

/// At most `most` of the items from all along them, the first included. The steps are uneven,
/// or they could land on the same site every time in a table where sites take turns.
pub fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> + Clone {
    let runs = items.chunks(items.len().div_ceil(most).max(1));
    runs.enumerate().map(|(place, run)| &run[place % run.len()])
}
