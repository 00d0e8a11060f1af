//! Small panels side by side, which share the labels of their rows.

use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use crate::render::{Ink, Style, shorten};

/// How many panels stand in a row, and how wide each is.
pub struct Abreast {
    pub across: usize,
    pub width: usize,
    /// Columns from the start of one panel to that of the next.
    pitch: usize,
    margin: usize,
    style: Style,
}

impl Abreast {
    /// For `count` panels that want `wanted` columns each, in as few and as even rows as can be.
    pub fn new(count: usize, wanted: usize, margin: usize, style: Style) -> Self {
        let room = style.width.saturating_sub(margin).max(2) + 1;
        let across = count.div_ceil(count.div_ceil((room / (wanted + 1)).max(1)));
        let pitch = room / across;
        // A blank before the next axis, where one can be spared.
        let width = if pitch > wanted + 1 { pitch - 2 } else { pitch - 1 };
        Self { across, width, pitch, margin, style }
    }

    /// The first column of the panel at this place in its row.
    pub fn left(&self, place: usize) -> usize {
        place * self.pitch
    }

    /// A canvas for one row of `panels` panels, with the axes between them.
    pub fn canvas(&self, panels: usize, rows: usize) -> Canvas {
        let mut canvas = Canvas::new(self.left(panels) - 1, rows);
        for column in (1..panels).map(|place| self.left(place) - 1) {
            let axis = self.style.glyph('\u{2502}', '|');
            (0..rows).for_each(|row| canvas.set(column, row, axis, Ink::Faint));
        }
        canvas
    }

    /// The lines over one row of panels: each one's name, and a short remark after it.
    pub fn headings(&self, names: &[(String, String)]) -> Vec<String> {
        let room = self.pitch - 1;
        let wrapped = |(name, remark): &(String, String)| {
            let text = format!("{} {remark}", shorten(&self.style.label(name), 2 * room));
            textwrap::wrap(text.trim_end(), room).into_iter().map(String::from).collect()
        };
        let headings: Vec<Vec<String>> = names.iter().map(wrapped).collect();
        let line = |number: usize| {
            let mut line = " ".repeat(self.margin);
            for heading in &headings {
                let part = heading.get(number).map_or("", String::as_str);
                line += part;
                line += &" ".repeat(self.pitch.saturating_sub(part.width()));
            }
            line.trim_end().to_string()
        };
        (0..headings.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
    }
}
