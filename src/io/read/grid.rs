//! A file's cells, as spans of one text.

use crate::control;
use crate::error::Result;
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

    pub fn into_grid(self, text: String, origin: Origin) -> Grid {
        Grid { text, spans: self.spans, rows: self.rows, origin }
    }
}

/// Rows of trimmed cells. Rows may differ in width.
#[derive(Debug)]
pub struct Grid {
    text: String,
    spans: Vec<Span>,
    rows: Vec<Row>,
    pub origin: Origin,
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

    /// Where the user finds a row, as in `line 12`.
    pub fn place(&self, row: usize) -> String {
        let unit = if self.origin == Origin::Sheet { "row" } else { "line" };
        format!("{unit} {}", self.rows[row].line)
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
