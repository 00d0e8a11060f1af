//! Correlograms: bars from a zero axis, and the limits. Each further set is drawn as dots over
//! those bars, in a small panel of its own if there are several, since dots in one cell hide each other.
//!
//! A row is too coarse to show whether a bar passes a limit, so a bar that does is drawn heavy.

use super::abreast::Abreast;
use super::canvas::{Canvas, caption_line, label_line, margin_for};
use super::lags::{Lags, Rows};
use super::legend::{dot, legend, legend_entry};
use crate::render::axis::extent;
use crate::render::{Ink, Style};
use crate::report::{Layer, Mark, Panel};

/// Room for the word `lag` left of the axis.
const LEAST_MARGIN: usize = 5;
/// The narrowest small panel that a model's name can stand over.
const NARROWEST: usize = 16;
const MOST_SMALL_PANELS: usize = 30;

struct Drawing<'a> {
    panel: &'a Panel,
    bars: &'a Layer,
    guides: Vec<&'a Layer>,
    rows: Rows,
    margin: usize,
    style: Style,
}

/// The panel's lines, if it has values.
pub fn draw(panel: &Panel, style: Style) -> Option<String> {
    let (guides, sets): (Vec<&Layer>, Vec<&Layer>) =
        panel.layers.iter().partition(|layer| layer.mark == Mark::Guide);
    let (bars, others) = sets.split_first()?;
    let rows = Rows::new(panel, if others.len() == 1 { 16.0 } else { 10.0 })?;
    let margin = margin_for(&rows.labels()).max(LEAST_MARGIN);
    let drawing = Drawing { panel, bars, guides, rows, margin, style };
    let (mut lines, entries) = match others {
        [] | [_] => drawing.single(others.first().copied())?,
        _ => drawing.small_panels(others)?,
    };
    // The title says what kind of correlation it is.
    if !panel.y_label.is_empty() && !panel.y_label.ends_with("correlation") {
        lines.insert(0, style.paragraph(Ink::Faint, &panel.y_label));
    }
    if drawing.lead().is_none() {
        lines.extend(caption_line(&panel.x_label, margin, style.width - margin, style));
    }
    lines.extend(legend(entries, style));
    Some(lines.join("\n"))
}

impl Drawing<'_> {
    /// The lines and the legend's entries of the bars, with at most one `other` set beside them.
    fn single(&self, other: Option<&Layer>) -> Option<(Vec<String>, Vec<String>)> {
        let style = self.style;
        let lags = Lags::new(self.panel, style.width - self.margin - 2)?.starting_at(1);
        let mut canvas = Canvas::new(1 + lags.width(), self.rows.count);
        canvas.set(0, self.rows.zero, style.glyph('\u{2500}', '-'), Ink::Faint);
        lags.draw_guides(&mut canvas, &self.rows, &self.guides, style);
        for (place, column, value) in lags.points(self.bars) {
            let limits = extent(self.guides.iter().filter_map(|guide| guide.y.get(place).copied()));
            let heavy = limits.is_none_or(|(low, high)| value < low || value > high);
            self.thin_bar(&mut canvas, column, value, heavy);
        }
        let shaft = |heavy: bool| bar_glyphs(heavy, true, style)[1];
        let mut entries = Vec::new();
        if other.is_some() || !self.panel.title.contains(&self.bars.label) {
            entries.push(legend_entry(shaft(false), Ink::Plain, &self.bars.label, style));
        }
        if let Some(other) = other {
            let beside = usize::from(lags.slot > 1);
            for (_, column, value) in lags.points(other) {
                canvas.set(column + beside, self.rows.of(value), dot(style), Ink::Hue(1));
            }
            entries.push(legend_entry(dot(style), Ink::Hue(1), &other.label, style));
        }
        if let Some(limits) = lags.limits_entry(&self.guides, style) {
            entries.extend([limits, legend_entry(shaft(true), Ink::Hue(0), "beyond them", style)]);
        }
        entries.extend(lags.crowding_entry());
        Some((self.framed(&canvas, &lags.labels()), entries))
    }

    fn thin_bar(&self, canvas: &mut Canvas, column: usize, value: f64, heavy: bool) {
        let [foot, shaft, half] = bar_glyphs(heavy, value >= 0.0, self.style);
        let ink = if heavy { Ink::Hue(0) } else { Ink::Plain };
        let (tip, length) = (self.rows.of(value), (value / self.rows.step).abs());
        for row in self.rows.bar(value) {
            // A row's value lies at its middle, so a bar ends there or at the row's far edge.
            let glyph = if row == tip && length - length.round() < 0.25 { half } else { shaft };
            canvas.set(column, row, if row == self.rows.zero { foot } else { glyph }, ink);
        }
    }

    /// As `single`, with a small panel for each of the `others`.
    fn small_panels(&self, others: &[&Layer]) -> Option<(Vec<String>, Vec<String>)> {
        let (style, room) = (self.style, self.style.width - self.margin);
        let shown = &others[..others.len().min(MOST_SMALL_PANELS)];
        let wanted = Lags::new(self.panel, room)?.count.max(NARROWEST);
        let abreast = Abreast::new(shown.len(), wanted, self.margin, style);
        let (lags, shade) = (Lags::new(self.panel, abreast.width)?, style.glyph('\u{2591}', ':'));
        let mut lines = Vec::new();
        for sets in shown.chunks(abreast.across) {
            let (mut canvas, mut labels) =
                (abreast.canvas(sets.len(), self.rows.count), Vec::new());
            for (place, set) in sets.iter().enumerate() {
                let lags = lags.starting_at(abreast.left(place));
                lags.draw_guides(&mut canvas, &self.rows, &self.guides, style);
                for (_, column, value) in lags.points(self.bars) {
                    let bar = self.rows.bar(value).filter(|&row| row != self.rows.zero);
                    bar.for_each(|row| canvas.set(column, row, shade, Ink::Hue(0)));
                }
                for (_, column, value) in lags.points(set) {
                    canvas.set(column, self.rows.of(value), dot(style), Ink::Hue(1));
                }
                labels.extend(lags.labels());
            }
            let heading = |set: &&Layer| (set.label.clone(), distance(self.bars, set));
            lines.extend(abreast.headings(&sets.iter().map(heading).collect::<Vec<_>>()));
            lines.extend(self.framed(&canvas, &labels));
        }
        let mut entries = vec![
            legend_entry(shade, Ink::Hue(0), &self.bars.label, style),
            legend_entry(dot(style), Ink::Hue(1), "as named (mean gap)", style),
        ];
        entries.extend(lags.limits_entry(&self.guides, style));
        entries.extend(lags.crowding_entry());
        let more = others.len() - shown.len();
        entries.extend((more > 0).then(|| format!("{more} more are not drawn")));
        Some((lines, entries))
    }

    /// The name of the lags' axis, if it fits before their numbers.
    fn lead(&self) -> Option<&str> {
        let label = self.panel.x_label.as_str();
        (label.len() <= self.margin - 2 && label.chars().all(|c| c.is_ascii_graphic()))
            .then_some(label)
    }

    fn framed(&self, canvas: &Canvas, lags: &[(usize, String)]) -> Vec<String> {
        let mut lines = canvas.lines(&self.rows.labels(), self.margin, self.style);
        let lead = format!("{:>1$}", self.lead().unwrap_or_default(), self.margin - 2);
        lines.push(label_line(&lead, lags, self.margin, self.style.width));
        lines
    }
}

/// The mean absolute difference of two sets, in brackets; empty if they have no lag in common.
fn distance(bars: &Layer, set: &Layer) -> String {
    let gaps = bars.y.iter().zip(&set.y).map(|(a, b)| (a - b).abs()).filter(|gap| gap.is_finite());
    match gaps.fold((0.0, 0), |(sum, count), gap| (sum + gap, count + 1)) {
        (_, 0) => String::new(),
        (sum, count) => format!("({:.2})", sum / f64::from(count)),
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
