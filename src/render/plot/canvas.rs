//! A grid of coloured characters, and the labelled frame around it.

use unicode_width::UnicodeWidthStr;

use crate::render::{Ink, Style, shorten};

/// Rows of cells, from the top.
pub struct Canvas {
    /// Cells in a row.
    pub columns: usize,
    /// Rows of cells.
    pub rows: usize,
    cells: Vec<(char, Ink)>,
}

impl Canvas {
    /// A blank canvas.
    pub fn new(columns: usize, rows: usize) -> Self {
        Self { columns, rows, cells: vec![(' ', Ink::Plain); columns * rows] }
    }

    /// The character in a cell; a blank outside the canvas.
    pub fn get(&self, column: usize, row: usize) -> char {
        self.place(column, row).map_or(' ', |place| self.cells[place].0)
    }

    /// Fills a cell. Anything outside the canvas is dropped.
    pub fn set(&mut self, column: usize, row: usize, symbol: char, ink: Ink) {
        if let Some(place) = self.place(column, row) {
            self.cells[place] = (symbol, ink);
        }
    }

    fn place(&self, column: usize, row: usize) -> Option<usize> {
        (column < self.columns && row < self.rows).then_some(row * self.columns + column)
    }

    /// Each row behind its label, if it has one, and the vertical axis.
    pub fn lines(&self, labels: &[(usize, String)], margin: usize, style: Style) -> Vec<String> {
        let line = |(row, cells): (usize, &[(char, Ink)])| {
            let (label, axis) = match labels.iter().find(|(labelled, _)| *labelled == row) {
                Some((_, label)) => (label.as_str(), style.glyph('\u{2524}', '+')),
                None => ("", style.glyph('\u{2502}', '|')),
            };
            let used =
                cells.iter().rposition(|&(symbol, _)| symbol != ' ').map_or(0, |last| last + 1);
            let runs = cells[..used].chunk_by(|a, b| a.1 == b.1);
            let paint = |run: &[(char, Ink)]| {
                style.paint(run[0].1, &run.iter().map(|&(symbol, _)| symbol).collect::<String>())
            };
            let axis = style.paint(Ink::Faint, &axis.to_string());
            let indent = " ".repeat(margin.saturating_sub(label.width() + 2));
            format!("{indent}{label} {axis}{}", runs.map(paint).collect::<String>())
        };
        self.cells.chunks(self.columns).enumerate().map(line).collect()
    }
}

/// The columns that these rows' labels take, with the axis.
pub fn margin_for<T>(labels: &[(T, String)]) -> usize {
    labels.iter().map(|(_, label)| label.width()).max().unwrap_or(0) + 2
}

/// The horizontal axis from its corner on, with a mark at each tick's column.
pub fn rule(columns: usize, ticks: &[(usize, String)], style: Style) -> String {
    let cell = |column: usize| match ticks.iter().any(|tick| tick.0 == column) {
        true => style.glyph('\u{252c}', '+'),
        false => style.glyph('\u{2500}', '-'),
    };
    let rule = [style.glyph('\u{2514}', '+')].into_iter().chain((0..columns).map(cell));
    style.paint(Ink::Faint, &rule.collect::<String>())
}

/// Labels centred under their columns, after `lead`. One that would touch its neighbour is left out.
pub fn label_line(lead: &str, labels: &[(usize, String)], margin: usize, width: usize) -> String {
    let mut line = lead.to_string();
    for (column, label) in labels {
        let (length, used) = (label.width(), line.width());
        let start = (margin + column).saturating_sub(length / 2).min(width.saturating_sub(length));
        if start > used || line.is_empty() {
            line += &" ".repeat(start - used);
            line += label;
        }
    }
    line
}

/// An axis's name in the middle of its `columns`, unless it has none.
pub fn caption_line(caption: &str, margin: usize, columns: usize, style: Style) -> Option<String> {
    let caption = shorten(&style.label(caption), columns);
    let indent = " ".repeat(margin + columns.saturating_sub(caption.width()) / 2);
    (!caption.is_empty()).then(|| [indent, style.paint(Ink::Faint, &caption)].concat())
}
