//! Lines, points, bands and bars against two axes.
//!
//! textplots turns lines into Braille dots. It draws a gap as the minimum and has no ASCII form,
//! so it is given only unbroken runs, already scaled, and its dots become characters here.

use textplots::{Chart, Plot as _, Shape};

use super::canvas::{Canvas, label_line};
use super::legend::{legend, legend_entry, marker};
use crate::render::axis::{Axis, extent};
use crate::render::{Ink, Style};
use crate::report::{Layer, Mark, Panel, PanelKind};

const ROWS: usize = 12;
/// The Braille pattern without dots. The low byte of any other says which dots it has.
const NO_DOTS: u32 = 0x2800;
/// The narrowest chart that textplots draws.
const FEWEST_COLUMNS: usize = 17;

type Dot = (f32, f32);

/// How one layer's cells are drawn.
#[derive(Clone, Copy)]
struct Pen {
    ink: Ink,
    /// The one character for every cell, or else the shape of the dots.
    symbol: Option<char>,
}

struct Drawing {
    canvas: Canvas,
    x: Axis,
    y: Axis,
    style: Style,
}

/// The panel's lines, if it has values.
pub fn draw(panel: &Panel, style: Style) -> Option<String> {
    let y = vertical_axis(panel)?;
    let margin = y.ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0) + 2;
    let columns = style.width.saturating_sub(margin + 1).max(FEWEST_COLUMNS);
    // A whole number of rows between ticks puts each label exactly on its row.
    let gaps = if panel.log_y { 1 } else { y.ticks.len().max(2) - 1 };
    let canvas = Canvas::new(columns, (ROWS + gaps / 2) / gaps * gaps + 1);
    let mut drawing = Drawing { canvas, x: horizontal_axis(panel, columns)?, y, style };
    let mut layers: Vec<(&Layer, Pen)> = panel.layers.iter().zip(pens(panel, style)).collect();
    let entries = entries(&layers, style);
    layers.sort_by_key(|(layer, _)| match layer.mark {
        Mark::Band(_) | Mark::Bars => 0,
        Mark::Guide => 1,
        Mark::Line | Mark::Points => 2,
    });
    for (layer, pen) in layers {
        match &layer.mark {
            Mark::Band(upper) => drawing.band(layer, upper, pen),
            Mark::Bars => drawing.bars(layer, bar_width(panel, layer), pen),
            _ => drawing.dots(layer, pen),
        }
    }
    let mut lines = drawing.framed(panel, margin);
    lines.extend(legend(entries, style));
    Some(lines.join("\n"))
}

fn vertical_axis(panel: &Panel) -> Option<Axis> {
    let values = panel.layers.iter().flat_map(|layer| {
        let more: &[f64] = match &layer.mark {
            Mark::Band(upper) => upper,
            Mark::Bars => &[0.0],
            _ => &[],
        };
        layer.y.iter().chain(more).copied()
    });
    Some(match panel.log_y {
        true => Axis::logarithmic(extent(values.filter(|&y| y > 0.0))?, 5),
        false => Axis::around(extent(values)?, 6),
    })
}

fn horizontal_axis(panel: &Panel, columns: usize) -> Option<Axis> {
    let range = extent(panel.layers.iter().flat_map(|layer| {
        let half = bar_width(panel, layer) / 2.0;
        layer.x.iter().flat_map(move |x| [x - half, x + half])
    }))?;
    let whole = panel.layers.iter().flat_map(|layer| &layer.x).all(|x| x.fract() == 0.0);
    Some(match panel.kind {
        PanelKind::Timeline => Axis::timeline(range, (columns / 10).max(2)),
        _ => Axis::within(range, columns / 7, f64::from(whole)).marked(&panel.x_ticks),
    })
}

/// The bins of a histogram touch; other bars are thin.
fn bar_width(panel: &Panel, layer: &Layer) -> f64 {
    match (panel.kind, &layer.mark, &layer.x[..]) {
        (PanelKind::Histogram, Mark::Bars, [first, second, ..]) => second - first,
        _ => 0.0,
    }
}

/// Without colour, dots look alike, so only the first layer of data is drawn with them. That goes
/// for a panel with a band too, where thin dots are lost in the shade.
fn pens(panel: &Panel, style: Style) -> Vec<Pen> {
    let has_band = panel.layers.iter().any(|layer| matches!(layer.mark, Mark::Band(_)));
    let mut sets: usize = 0;
    let pen = |layer: &Layer| {
        let number = sets;
        let symbol = match layer.mark {
            Mark::Guide => {
                return Pen { ink: Ink::Faint, symbol: Some(style.glyph('\u{b7}', '.')) };
            }
            Mark::Band(_) => {
                return Pen { ink: Ink::Faint, symbol: Some(style.glyph('\u{2591}', ':')) };
            }
            Mark::Bars => Some(style.glyph('\u{2588}', '#')),
            Mark::Line if number == 0 || (style.color && !style.ascii && !has_band) => None,
            Mark::Points if number == 0 && !style.ascii => None,
            Mark::Line | Mark::Points => Some(marker(number.saturating_sub(1))),
        };
        sets += 1;
        let symbol = if number == 0 && symbol == Some(marker(0)) { Some('#') } else { symbol };
        Pen { ink: Ink::Hue(number), symbol }
    };
    panel.layers.iter().map(pen).collect()
}

fn entries(layers: &[(&Layer, Pen)], style: Style) -> Vec<String> {
    let named = layers.iter().filter(|(layer, _)| layers.len() > 1 && !layer.label.is_empty());
    let entry = |(layer, pen): &(&Layer, Pen)| {
        let dots = if layer.mark == Mark::Points { '\u{2822}' } else { '\u{2812}' };
        legend_entry(pen.symbol.unwrap_or(style.glyph(dots, '-')), pen.ink, &layer.label, style)
    };
    named.map(entry).collect()
}

impl Drawing {
    fn column(&self, x: f64) -> usize {
        (self.across(x) / 2.0) as usize
    }

    /// Dots from the left edge.
    fn across(&self, x: f64) -> f64 {
        (self.x.fraction(x).clamp(0.0, 1.0) * (2 * self.canvas.columns - 1) as f64).round()
    }

    /// Rows above the middle of the bottom row.
    fn height(&self, y: f64) -> f64 {
        self.y.fraction(y).clamp(0.0, 1.0) * (self.canvas.rows - 1) as f64
    }

    fn row(&self, y: f64) -> usize {
        self.canvas.rows - 1 - self.height(y).round() as usize
    }

    fn band(&mut self, layer: &Layer, upper: &[f64], pen: Pen) {
        // A lower edge with no place on a logarithmic axis runs off the bottom.
        let edge = |y: f64| if y.is_nan() { y } else { self.height(y).max(0.0) };
        let edges = layer.x.iter().zip(&layer.y).zip(upper);
        let edges: Vec<_> =
            edges.map(|((&x, &low), &high)| (self.column(x), edge(low), edge(high))).collect();
        for (place, &(from, low, high)) in edges.iter().enumerate() {
            let next = edges.get(place + 1).filter(|next| !(next.1 + next.2).is_nan());
            let (to, next_low, next_high) = next.copied().unwrap_or((from, low, high));
            for column in (from..=to).filter(|_| !(low + high).is_nan()) {
                let share = (column - from) as f64 / (to - from).max(1) as f64;
                let between = |a: f64, b: f64| (a + (b - a) * share).round() as usize;
                for height in between(low, next_low)..=between(high, next_high) {
                    self.canvas.set(
                        column,
                        self.canvas.rows - 1 - height,
                        pen.symbol.unwrap_or(' '),
                        pen.ink,
                    );
                }
            }
        }
    }

    /// Bars stand on the row of zero, or hang from it, and one that is not zero always shows.
    fn bars(&mut self, layer: &Layer, width: f64, pen: Pen) {
        let (full, base) = (pen.symbol.unwrap_or('#'), self.row(0.0));
        for (&x, &y) in layer.x.iter().zip(&layer.y).filter(|(_, y)| y.is_finite() && **y != 0.0) {
            let (left, right) = (self.column(x - width / 2.0), self.column(x + width / 2.0));
            let length = (self.height(y) - self.height(0.0).max(0.0)).abs();
            let eighths = (8.0 * length).round().max(1.0) as usize;
            for cell in 0..eighths.div_ceil(8) {
                let row = if y > 0.0 { base.wrapping_sub(cell + 1) } else { base + cell + 1 };
                let symbol = match eighths - 8 * cell {
                    part @ ..8 if y > 0.0 && !self.style.ascii => {
                        char::from_u32(0x2580 + part as u32).unwrap_or(full)
                    }
                    ..4 => {
                        if y > 0.0 {
                            '_'
                        } else {
                            '\''
                        }
                    }
                    _ => full,
                };
                (left..right.max(left + 1))
                    .for_each(|column| self.canvas.set(column, row, symbol, pen.ink));
            }
        }
    }

    fn dots(&mut self, layer: &Layer, pen: Pen) {
        let dot =
            |(&x, &y): (&f64, &f64)| (self.across(x) as f32, (4.0 * self.height(y) + 1.5) as f32);
        let dots: Vec<Dot> = layer.x.iter().zip(&layer.y).map(dot).collect();
        let runs = dots.split(|(x, y)| x.is_nan() || y.is_nan());
        let joined = layer.mark != Mark::Points;
        let runs: Vec<Vec<Dot>> =
            runs.map(|run| if joined { thinned(run) } else { run.to_vec() }).collect();
        let shapes = runs.iter().map(|run| {
            if joined && run.len() > 1 { Shape::Lines(run) } else { Shape::Points(run) }
        });
        let braille = braille(&shapes.collect::<Vec<_>>(), self.canvas.columns, self.canvas.rows);
        for (row, line) in braille.lines().take(self.canvas.rows).enumerate() {
            for (column, cell) in line.chars().take(self.canvas.columns).enumerate() {
                let Some(dots) = dots_in(cell).filter(|&dots| dots != 0) else { continue };
                let both = dots | dots_in(self.canvas.get(column, row)).unwrap_or(0);
                let shape = char::from_u32(NO_DOTS + u32::from(both)).unwrap_or(cell);
                let symbol = pen.symbol.unwrap_or(self.style.glyph(shape, ascii_shape(dots)));
                self.canvas.set(column, row, symbol, pen.ink);
            }
        }
    }

    /// The canvas with its axes and their labels.
    fn framed(&self, panel: &Panel, margin: usize) -> Vec<String> {
        let style = self.style;
        let scale = if panel.log_y { " (log scale)" } else { "" };
        let y_label = format!("{}{scale}", panel.y_label);
        let repeats_title = !panel.log_y && panel.title.contains(&panel.y_label);
        let mut lines = Vec::new();
        if !y_label.is_empty() && !repeats_title {
            lines.push(style.paragraph(Ink::Faint, y_label.trim()));
        }
        let rows: Vec<_> =
            self.y.ticks.iter().map(|(y, label)| (self.row(*y), label.clone())).collect();
        lines.extend(self.canvas.lines(&rows, margin, style));
        let ticks: Vec<_> =
            self.x.ticks.iter().map(|(x, label)| (self.column(*x), label.clone())).collect();
        let rule = (0..self.canvas.columns).map(|column| {
            match ticks.iter().any(|tick| tick.0 == column) {
                true => style.glyph('\u{252c}', '+'),
                false => style.glyph('\u{2500}', '-'),
            }
        });
        let rule: String = [style.glyph('\u{2514}', '+')].into_iter().chain(rule).collect();
        // A histogram's bars stand on the axis itself.
        let zero =
            if panel.kind == PanelKind::Histogram { lines.pop().map_or("", |_| "0 ") } else { "" };
        lines.push(format!("{zero:>0$}{1}", margin - 1, style.paint(Ink::Faint, &rule)));
        lines.push(label_line("", &ticks, margin, style.width));
        if panel.kind != PanelKind::Timeline && !panel.x_label.is_empty() {
            let label =
                crate::render::style::shorten(&style.label(&panel.x_label), self.canvas.columns);
            let indent = margin + (self.canvas.columns - textwrap::core::display_width(&label)) / 2;
            lines.push([" ".repeat(indent), style.paint(Ink::Faint, &label)].concat());
        }
        lines
    }
}

/// A line that looks the same, with at most four points in each column of dots.
fn thinned(run: &[Dot]) -> Vec<Dot> {
    let outline = |column: &[Dot]| {
        let heights = || column.iter().map(|dot| dot.1);
        let (low, high) = (heights().fold(f32::MAX, f32::min), heights().fold(f32::MIN, f32::max));
        [column[0], (column[0].0, low), (column[0].0, high), column[column.len() - 1]]
    };
    run.chunk_by(|a, b| a.0 == b.0).flat_map(outline).collect()
}

/// The shapes, whose coordinates are dots, as rows of Braille cells.
fn braille(shapes: &[Shape], columns: usize, rows: usize) -> String {
    let (right, top) = (2 * columns as u32 - 1, 4 * rows as u32 - 1);
    let mut chart = Chart::new_with_y_range(right, top, 0.0, right as f32, 0.0, top as f32);
    let chart = shapes.iter().fold(&mut chart, |chart, shape| chart.lineplot(shape));
    chart.figures();
    chart.to_string()
}

fn dots_in(cell: char) -> Option<u8> {
    u8::try_from(u32::from(cell).checked_sub(NO_DOTS)?).ok()
}

/// The ASCII character that looks most like a cell's dots.
fn ascii_shape(dots: u8) -> char {
    match [0x09, 0x12, 0x24, 0xc0].map(|row: u8| dots & row != 0) {
        [true, .., true] => '|',
        [true, _, false, false] => '\'',
        [false, false, _, true] => '.',
        _ => '-',
    }
}
