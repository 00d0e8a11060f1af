//! Correlograms: bars from a zero axis, the limits, and further sets as markers beside the bars.
//!
//! A row is too coarse to show whether a bar passes a limit, so a bar that does is drawn heavy.

use super::canvas::{Canvas, label_line};
use super::legend::{legend, legend_entry, marker};
use crate::render::axis::{extent, round_step};
use crate::render::{Ink, Style};
use crate::report::{Layer, Mark, Panel};

/// Columns left of the canvas, for a label such as `-0.25` and the axis.
const MARGIN: usize = 7;
/// The rows that the range is divided into, at most; an overlay needs more.
const ROWS: [f64; 2] = [10.0, 16.0];
const WIDEST_SLOT: usize = 6;
/// Stands where the markers of several sets fall in one cell.
const SEVERAL: char = '@';

/// A value after its place in its layer and its column.
type Point = (usize, usize, f64);

/// Where lags and values lie on the canvas.
struct Layout {
    first_lag: f64,
    lags: usize,
    /// Columns for each lag.
    slot: usize,
    /// Lags in each column, where there are more lags than columns.
    lags_each: usize,
    /// The value of one row.
    step: f64,
    zero_row: usize,
    rows: usize,
}

impl Layout {
    fn new(panel: &Panel, overlaid: bool, width: usize) -> Option<Self> {
        let (first_lag, last_lag) = extent(panel.layers.iter().flat_map(|layer| layer.x.clone()))?;
        let (low, high) = extent(panel.layers.iter().flat_map(|layer| layer.y.clone()))?;
        let (low, high) = (low.min(0.0), high.max(0.0));
        let step =
            round_step(if low < high { (high - low) / ROWS[usize::from(overlaid)] } else { 1.0 });
        let (lags, room) = ((last_lag - first_lag) as usize + 1, width - MARGIN - 1);
        let zero_row = (high / step).round() as usize;
        Some(Self {
            first_lag,
            lags,
            slot: (room / lags).clamp(1, WIDEST_SLOT),
            lags_each: lags.div_ceil(room),
            step,
            zero_row,
            rows: zero_row + 1 + (-low / step).round() as usize,
        })
    }

    fn column(&self, lag: f64) -> usize {
        1 + (lag - self.first_lag) as usize / self.lags_each * self.slot
    }

    fn row(&self, value: f64) -> usize {
        (self.zero_row as f64 - (value / self.step).round()) as usize
    }

    /// A layer's points with their places in it. Of those that share a column, the extremes stay.
    fn points(&self, layer: &Layer) -> Vec<Point> {
        let points = layer.x.iter().zip(&layer.y).enumerate().filter(|(_, (_, y))| y.is_finite());
        let mut points: Vec<Point> =
            points.map(|(place, (&lag, &y))| (place, self.column(lag), y)).collect();
        points.sort_by(|a, b| {
            (a.1, a.2 < 0.0).cmp(&(b.1, b.2 < 0.0)).then(b.2.abs().total_cmp(&a.2.abs()))
        });
        points.dedup_by_key(|point| (point.1, point.2 < 0.0));
        points
    }

    fn value_labels(&self) -> Vec<(usize, String)> {
        let decimals = (-self.step.log10() - 1e-9).ceil().max(0.0) as usize;
        let label = |row: usize| match (self.zero_row as f64 - row as f64) * self.step {
            0.0 => "0".to_string(),
            value if decimals > 3 || value.abs() >= 1e4 => format!("{value:.1e}"),
            value => format!("{value:.decimals$}"),
        };
        let labelled = |row: &usize| self.rows < 6 || row.abs_diff(self.zero_row).is_multiple_of(2);
        (0..self.rows).filter(labelled).map(|row| (row, label(row))).collect()
    }

    fn lag_labels(&self) -> Vec<(usize, String)> {
        let (first, last) = (self.first_lag as i64, self.first_lag as i64 + self.lags as i64 - 1);
        let needed = (first.to_string().len().max(last.to_string().len()) + 1) * self.lags_each;
        let least = needed.div_ceil(self.slot) as i64;
        let every = [1, 2, 3, 6, 12].into_iter().find(|&every| every >= least);
        let every = every.unwrap_or_else(|| round_step(1.5 * least as f64) as i64);
        let lags = (first..=last).filter(|lag| lag % every == 0);
        lags.map(|lag| (self.column(lag as f64), lag.to_string())).collect()
    }
}

/// The panel's lines, if it has values.
pub fn draw(panel: &Panel, style: Style) -> Option<String> {
    let (guides, sets): (Vec<&Layer>, Vec<&Layer>) =
        panel.layers.iter().partition(|layer| layer.mark == Mark::Guide);
    let (bars, overlays) = sets.split_first()?;
    let layout = Layout::new(panel, !overlays.is_empty(), style.width - 1)?;
    let mut canvas =
        Canvas::new(1 + layout.lags.div_ceil(layout.lags_each) * layout.slot, layout.rows);
    draw_guides(&mut canvas, &layout, &guides, style);
    for (place, column, value) in layout.points(bars) {
        let limits = extent(guides.iter().filter_map(|guide| guide.y.get(place).copied()));
        let heavy = limits.is_none_or(|(low, high)| value < low || value > high);
        draw_bar(&mut canvas, &layout, column, value, heavy, style);
    }
    draw_overlays(&mut canvas, &layout, overlays);
    let labels = layout.value_labels();
    let margin = labels.iter().map(|(_, label)| label.len() + 2).max().unwrap_or(0).max(MARGIN);
    let mut lines = canvas.lines(&labels, margin, style);
    let lead: String =
        Style { ascii: true, ..style }.label(&panel.x_label).chars().take(margin - 1).collect();
    lines.push(label_line(
        &format!("{lead:>0$}", margin - 2),
        &layout.lag_labels(),
        margin,
        style.width,
    ));
    lines.extend(legend(entries(&canvas, &layout, &sets, &guides, style), style));
    Some(lines.join("\n"))
}

fn dash(style: Style) -> char {
    style.glyph('\u{b7}', '.')
}

fn draw_guides(canvas: &mut Canvas, layout: &Layout, guides: &[&Layer], style: Style) {
    for (_, column, value) in guides.iter().flat_map(|guide| layout.points(guide)) {
        for column in column - 1..column + layout.slot {
            canvas.set(column, layout.row(value), dash(style), Ink::Faint);
        }
    }
    for column in 0..canvas.columns {
        canvas.set(column, layout.zero_row, style.glyph('\u{2500}', '-'), Ink::Faint);
    }
}

/// A bar's foot on the axis, its shaft and its half cell, by weight and by direction.
fn bar_glyphs(heavy: bool, upward: bool, style: Style) -> [char; 3] {
    match (heavy, upward) {
        (true, _) if style.ascii => ['#'; 3],
        (false, _) if style.ascii => ['+', '|', '|'],
        (true, true) => ['\u{2538}', '\u{2503}', '\u{257b}'],
        (true, false) => ['\u{2530}', '\u{2503}', '\u{2579}'],
        (false, true) => ['\u{2534}', '\u{2502}', '\u{2577}'],
        (false, false) => ['\u{252c}', '\u{2502}', '\u{2575}'],
    }
}

fn draw_bar(
    canvas: &mut Canvas,
    layout: &Layout,
    column: usize,
    value: f64,
    heavy: bool,
    style: Style,
) {
    let [foot, shaft, half] = bar_glyphs(heavy, value >= 0.0, style);
    let ink = if heavy { Ink::Hue(0) } else { Ink::Plain };
    let (tip, length) = (layout.row(value), (value / layout.step).abs());
    for row in tip.min(layout.zero_row)..=tip.max(layout.zero_row) {
        // A row's value lies at its middle, so a bar ends there or at the row's far edge.
        let glyph = if row == tip && length - length.round() < 0.25 { half } else { shaft };
        canvas.set(column, row, if row == layout.zero_row { foot } else { glyph }, ink);
    }
}

fn draw_overlays(canvas: &mut Canvas, layout: &Layout, overlays: &[&Layer]) {
    let mut taken = std::collections::HashSet::new();
    let beside = if layout.slot == 1 { 0..1 } else { 1..layout.slot };
    for (number, layer) in overlays.iter().enumerate() {
        for (_, column, value) in layout.points(layer) {
            let row = layout.row(value);
            match beside
                .clone()
                .map(|offset| column + offset)
                .find(|&free| taken.insert((free, row)))
            {
                Some(free) => canvas.set(free, row, marker(number), Ink::Hue(number + 1)),
                None => canvas.set(column + beside.end - 1, row, SEVERAL, Ink::Plain),
            }
        }
    }
}

fn entries(
    canvas: &Canvas,
    layout: &Layout,
    sets: &[&Layer],
    guides: &[&Layer],
    style: Style,
) -> Vec<String> {
    let entry = |symbol: char, ink: Ink, label: &str| legend_entry(symbol, ink, label, style);
    let shaft = |heavy: bool| bar_glyphs(heavy, true, style)[1];
    let mut entries = Vec::new();
    if let [bars, overlays @ ..] = sets
        && !overlays.is_empty()
    {
        entries.push(entry(shaft(false), Ink::Plain, &bars.label));
        let named = overlays.iter().enumerate();
        entries.extend(named.map(|(n, layer)| entry(marker(n), Ink::Hue(n + 1), &layer.label)));
    }
    if canvas.contains(SEVERAL) {
        entries.push(entry(SEVERAL, Ink::Plain, "several"));
    }
    if let Some((low, high)) = extent(guides.iter().filter_map(|guide| guide.y.first().copied())) {
        let varies =
            guides.iter().any(|guide| guide.y.iter().any(|&y| (y - guide.y[0]).abs() > 0.005));
        let place = if varies { format!(" at lag {}", layout.first_lag) } else { String::new() };
        let label = format!("{} ({low:.2}, {high:.2}{place})", guides[0].label);
        entries.push(entry(dash(style), Ink::Faint, &label));
        entries.push(entry(shaft(true), Ink::Hue(0), "beyond them"));
    }
    if layout.lags_each > 1 {
        entries.push(format!("each bar has the extremes of {} lags", layout.lags_each));
    }
    entries
}
