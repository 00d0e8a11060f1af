//! Lines, points, bands and bars against two axes.

use textplots::Shape;

use super::braille::{Dot, NO_DOTS, ascii_shape, braille, dots_in, thinned};
use super::canvas::{Canvas, caption_line, label_line, margin_for, rule};
use super::legend::legend;
use super::pens::{Pen, entries, is_fan, pens};
use crate::render::axis::{Axis, extent};
use crate::render::{Ink, Style, shorten};
use crate::report::{Layer, Mark, Panel, PanelKind};

const ROWS: usize = 12;
const LONGEST_DATE: usize = 15;
/// The narrowest chart that textplots draws.
const FEWEST_COLUMNS: usize = 17;

struct Drawing {
    canvas: Canvas,
    x: Axis,
    y: Axis,
    style: Style,
}

/// The panel's lines, if it has values.
pub fn draw(panel: &Panel, style: Style) -> Option<String> {
    let y = vertical_axis(panel)?;
    let margin = margin_for(&y.ticks);
    let columns = style.width.saturating_sub(margin + 1).max(FEWEST_COLUMNS);
    // A whole number of rows between ticks puts each label exactly on its row.
    let gaps = if panel.log_y { 1 } else { y.ticks.len().max(2) - 1 };
    let canvas = Canvas::new(columns, (ROWS + gaps / 2) / gaps * gaps + 1);
    let mut drawing = Drawing { canvas, x: horizontal_axis(panel, columns)?, y, style };
    let mut layers: Vec<(&Layer, Pen)> = panel.layers.iter().zip(pens(panel, style)).collect();
    let entries = entries(panel, &layers, style);
    layers.sort_by_key(|(layer, _)| match layer.mark {
        Mark::Band(_) | Mark::Bars => 0,
        Mark::Guide => 1,
        _ => 2,
    });
    for (layer, pen) in layers {
        match &layer.mark {
            Mark::Band(upper) => drawing.band(layer, upper, pen),
            Mark::Line if is_fan(panel) => drawing.median(layer, pen),
            Mark::Bars => drawing.bars(layer, bar_width(panel, layer), pen),
            _ => drawing.dots(layer, pen),
        }
    }
    let mut lines = drawing.framed(panel, margin);
    lines.extend(legend(entries, style));
    Some(lines.join("\n"))
}

fn vertical_axis(panel: &Panel) -> Option<Axis> {
    let values = panel.layers.iter().flat_map(Layer::heights);
    Some(match panel.log_y {
        true => Axis::logarithmic(extent(values.filter(|&y| y > 0.0))?, 5),
        false => Axis::around(extent(values)?, 6),
    })
}

fn horizontal_axis(panel: &Panel, columns: usize) -> Option<Axis> {
    let widest = panel.layers.iter().map(|layer| bar_width(panel, layer)).fold(0.0, f64::max);
    let wanted = columns / if panel.kind == PanelKind::Timeline { 10 } else { 7 };
    Axis::across(panel, widest / 2.0, 0.0, wanted)
}

/// The bins of a histogram touch; other bars are thin.
fn bar_width(panel: &Panel, layer: &Layer) -> f64 {
    match (panel.kind, &layer.mark, &layer.x[..]) {
        (PanelKind::Histogram, Mark::Bars, [first, second, ..]) => second - first,
        _ => 0.0,
    }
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

    /// A line with one symbol in each column, since its steep parts would hide the bands around it.
    fn median(&mut self, layer: &Layer, pen: Pen) {
        let points: Vec<_> =
            layer.x.iter().zip(&layer.y).map(|(&x, &y)| (self.column(x), self.height(y))).collect();
        let mut heights = vec![f64::NAN; self.canvas.columns];
        for (place, &(from, height)) in points.iter().enumerate() {
            let (to, next) = points.get(place + 1).copied().unwrap_or((from, height));
            heights[from] = height;
            for (step, between) in heights[from..to.max(from)].iter_mut().enumerate().skip(1) {
                *between = height + (next - height) * step as f64 / (to - from) as f64;
            }
        }
        for (column, height) in
            heights.into_iter().enumerate().filter(|(_, height)| !height.is_nan())
        {
            let row = self.canvas.rows - 1 - height.round() as usize;
            self.canvas.set(column, row, pen.symbol.unwrap_or(' '), pen.ink);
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
        let room = (self.canvas.columns / self.x.ticks.len().max(1)).max(LONGEST_DATE);
        let tick =
            |(x, label): &(f64, String)| (self.column(*x), shorten(&style.label(label), room));
        let ticks: Vec<_> = self.x.ticks.iter().map(tick).collect();
        let rule = rule(self.canvas.columns, &ticks, style);
        // A histogram's bars stand on the axis itself.
        let zero =
            if panel.kind == PanelKind::Histogram { lines.pop().map_or("", |_| "0 ") } else { "" };
        lines.push(format!("{zero:>0$}{rule}", margin - 1));
        lines.push(label_line("", &ticks, margin, style.width));
        if !panel.has_plain_dates() {
            let scale = if panel.log_x { " (log scale)" } else { "" };
            let caption = format!("{}{scale}", panel.x_label);
            lines.extend(caption_line(caption.trim(), margin, self.canvas.columns, style));
        }
        lines
    }
}
