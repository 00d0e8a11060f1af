//! Heat maps as shades, which change at the contours' levels.
//!
//! All cells are the same size, so that none of an uneven grid is lost between two characters.

use super::canvas::{Canvas, caption_line, label_line, margin_for, rule};
use super::legend::{legend, legend_entry};
use crate::render::axis::Axis;
use crate::render::{Ink, Style, shorten};
use crate::report::{Format, Mark, Notation, Panel, with_digits};

const SHADES: [(char, char); 5] =
    [('\u{b7}', '.'), ('\u{2591}', ':'), ('\u{2592}', '+'), ('\u{2593}', '#'), ('\u{2588}', '@')];
const MOST_ROWS: usize = 40;
const WIDEST_CELL: usize = 14;

/// The panel's lines, if it has values.
pub fn draw(panel: &Panel, style: Style) -> Option<String> {
    let grid = panel.layers.first()?;
    let Mark::Cells { values, range } = &grid.mark else { return None };
    let name = |ticks: &[(f64, String)], at: f64| {
        let tick = ticks.iter().find(|tick| tick.0 == at);
        tick.map_or_else(
            || with_digits(at, 6),
            |tick| shorten(&style.label(&tick.1), style.width / 4),
        )
    };
    let rows: Vec<usize> = evenly(grid.y.len(), MOST_ROWS).rev().collect();
    let height = if rows.len() <= 4 { 3 } else { 1 };
    let row_name = |(place, &row): (usize, &usize)| {
        (place * height + height / 2, name(&panel.y_ticks, grid.y[row]))
    };
    let row_names: Vec<_> = rows.iter().enumerate().map(row_name).collect();
    let margin = margin_for(&row_names);
    let room = style.width.saturating_sub(margin + 1).max(1);
    let columns: Vec<usize> = evenly(grid.x.len(), room).collect();
    let width = (room / columns.len()).min(WIDEST_CELL);

    let scale = Scale::new(panel, *range, style);
    let notation = Notation::of(Format::Significant, values.iter().flatten().copied());
    let shown =
        || rows.iter().flat_map(|&row| columns.iter().map(move |&column| values[row][column]));
    let has_numbers = shown().all(|value| notation.write(value).len() + 3 <= width);
    let mut canvas = Canvas::new(columns.len() * width, rows.len() * height);
    for (place, value) in shown().enumerate().filter(|(_, value)| !value.is_nan()) {
        let (left, top) = (place % columns.len() * width, place / columns.len() * height);
        for cell in 0..width * height {
            canvas.set(left + cell % width, top + cell / width, scale.shade(value), Ink::Hue(0));
        }
        if has_numbers {
            let number = format!(" {} ", notation.write(value));
            for (column, digit) in (left + (width - number.len()) / 2..).zip(number.chars()) {
                canvas.set(column, top + height / 2, digit, Ink::Plain);
            }
        }
    }

    let tick = |(place, &column): (usize, &usize)| {
        (place * width + width / 2, name(&panel.x_ticks, grid.x[column]))
    };
    let ticks: Vec<_> = columns.iter().enumerate().map(tick).collect();
    let ticks = spaced(ticks, width);
    let mut lines = Vec::from_iter(
        (!panel.y_label.is_empty()).then(|| style.paragraph(Ink::Faint, &panel.y_label)),
    );
    lines.extend(canvas.lines(&row_names, margin, style));
    lines.push([" ".repeat(margin - 1), rule(canvas.columns, &ticks, style)].concat());
    lines.push(label_line("", &ticks, margin, style.width));
    lines.extend(caption_line(&panel.x_label, margin, canvas.columns.max(room.min(30)), style));
    let mut entries = vec![format!("{}:", shorten(&style.label(&grid.label), style.width - 6))];
    entries.extend(scale.entries());
    entries.extend(shown().any(f64::is_nan).then(|| "blank: no value".to_string()));
    if rows.len() < grid.y.len() || columns.len() < grid.x.len() {
        entries.push("a picture shows every cell".to_string());
    }
    lines.extend(legend(entries, style));
    Some(lines.join("\n"))
}

/// Each of `count` places, or `most` of them from the first to the last.
fn evenly(count: usize, most: usize) -> impl DoubleEndedIterator<Item = usize> {
    let taken = count.min(most);
    (0..taken).map(move |place| place * (count - 1) / (taken - 1).max(1))
}

/// Every name if cells of this `width` hold one, cut short if need be, and else every few.
fn spaced(ticks: Vec<(usize, String)>, width: usize) -> Vec<(usize, String)> {
    if width >= 10 {
        return ticks
            .into_iter()
            .map(|(column, name)| (column, shorten(&name, width - 1)))
            .collect();
    }
    let every = (margin_for(&ticks) - 1).div_ceil(width);
    ticks.into_iter().step_by(every).collect()
}

/// The shades, and the values at which one gives way to the next.
struct Scale {
    breaks: Vec<f64>,
    style: Style,
}

impl Scale {
    fn new(panel: &Panel, (low, high): (f64, f64), style: Style) -> Self {
        let level = |mark: &Mark| if let Mark::Contour(level) = mark { Some(*level) } else { None };
        let mut levels: Vec<f64> =
            panel.layers.iter().filter_map(|layer| level(&layer.mark)).collect();
        if levels.is_empty() {
            let ticks = Axis::within((low, high), SHADES.len(), 0.0).ticks;
            levels = ticks.iter().filter_map(|tick| tick.1.parse().ok()).collect();
            levels.retain(|&level| low < level && level < high);
        }
        let every = levels.len().div_ceil(SHADES.len() - 1).max(1);
        Self { breaks: levels.into_iter().skip(every / 2).step_by(every).collect(), style }
    }

    fn of_class(&self, class: usize) -> char {
        let last = SHADES.len() - 1;
        let (unicode, ascii) =
            SHADES[(class * last).checked_div(self.breaks.len()).unwrap_or(last / 2)];
        self.style.glyph(unicode, ascii)
    }

    fn shade(&self, value: f64) -> char {
        self.of_class(self.breaks.partition_point(|&level| level <= value))
    }

    fn entries(&self) -> impl Iterator<Item = String> {
        (0..=self.breaks.len()).map(|class| {
            let label = match (class.checked_sub(1), self.breaks.first()) {
                (Some(under), _) => format!("from {}", with_digits(self.breaks[under], 6)),
                (None, Some(&first)) => format!("under {}", with_digits(first, 6)),
                (None, None) => "any value".to_string(),
            };
            legend_entry(self.of_class(class), Ink::Hue(0), &label, self.style)
        })
    }
}
