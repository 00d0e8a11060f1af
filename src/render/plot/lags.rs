//! Where a correlogram's lags and values lie on a canvas.

use super::canvas::Canvas;
use super::legend::legend_entry;
use crate::render::axis::{extent, round_step};
use crate::render::{Ink, Style};
use crate::report::{Layer, Panel};

const WIDEST_SLOT: usize = 6;

/// The rows that correlations fall on.
pub struct Rows {
    /// The value of one row.
    pub step: f64,
    pub zero: usize,
    pub count: usize,
}

impl Rows {
    /// Divides the panel's range into at most `divisions`.
    pub fn new(panel: &Panel, divisions: f64) -> Option<Self> {
        let (low, high) = extent(panel.layers.iter().flat_map(|layer| layer.y.clone()))?;
        let (low, high) = (low.min(0.0), high.max(0.0));
        let step = round_step(if low < high { (high - low) / divisions } else { 1.0 });
        let zero = (high / step).round() as usize;
        Some(Self { step, zero, count: zero + 1 + (-low / step).round() as usize })
    }

    pub fn of(&self, value: f64) -> usize {
        (self.zero as f64 - (value / self.step).round()) as usize
    }

    /// The rows from zero to `value`.
    pub fn bar(&self, value: f64) -> std::ops::RangeInclusive<usize> {
        self.of(value).min(self.zero)..=self.of(value).max(self.zero)
    }

    pub fn labels(&self) -> Vec<(usize, String)> {
        let every = if self.count < 6 { 1 } else { 2 };
        let decimals = (-(every as f64 * self.step).log10() - 1e-9).ceil().max(0.0) as usize;
        let label = |row: usize| match (self.zero as f64 - row as f64) * self.step {
            0.0 => "0".to_string(),
            value if decimals > 3 || value.abs() >= 1e4 => format!("{value:.1e}"),
            value => format!("{value:.decimals$}"),
        };
        let labelled = |row: &usize| row.abs_diff(self.zero).is_multiple_of(every);
        (0..self.count).filter(labelled).map(|row| (row, label(row))).collect()
    }
}

/// A value after its place in its layer and its column.
pub type Point = (usize, usize, f64);

/// The columns that lags fall on.
#[derive(Clone, Copy)]
pub struct Lags {
    first: f64,
    pub count: usize,
    /// Columns for each lag.
    pub slot: usize,
    /// Lags in each column, where there are more lags than columns.
    each: usize,
    /// The column of the first lag.
    left: usize,
}

impl Lags {
    /// Spreads the panel's lags over at most `room` columns.
    pub fn new(panel: &Panel, room: usize) -> Option<Self> {
        let (first, last) = extent(panel.layers.iter().flat_map(|layer| layer.x.clone()))?;
        let count = (last - first) as usize + 1;
        let slot = (room / count).clamp(1, WIDEST_SLOT);
        Some(Self { first, count, slot, each: count.div_ceil(room), left: 0 })
    }

    /// The same lags from the column `left` on.
    pub fn starting_at(self, left: usize) -> Self {
        Self { left, ..self }
    }

    /// The columns that they take.
    pub fn width(&self) -> usize {
        self.count.div_ceil(self.each) * self.slot
    }

    fn column(&self, lag: f64) -> usize {
        self.left + (lag - self.first) as usize / self.each * self.slot
    }

    /// A layer's points. Of those that share a column, the extremes stay.
    pub fn points(&self, layer: &Layer) -> Vec<Point> {
        let points = layer.x.iter().zip(&layer.y).enumerate().filter(|(_, (_, y))| y.is_finite());
        let mut points: Vec<Point> =
            points.map(|(place, (&lag, &y))| (place, self.column(lag), y)).collect();
        points.sort_by(|a, b| {
            (a.1, a.2 < 0.0).cmp(&(b.1, b.2 < 0.0)).then(b.2.abs().total_cmp(&a.2.abs()))
        });
        points.dedup_by_key(|point| (point.1, point.2 < 0.0));
        points
    }

    pub fn labels(&self) -> Vec<(usize, String)> {
        let (first, last) = (self.first as i64, self.first as i64 + self.count as i64 - 1);
        let needed = (first.to_string().len().max(last.to_string().len()) + 1) * self.each;
        let least = needed.div_ceil(self.slot) as i64;
        // One column a lag leaves the numbers too close to read as they come.
        let least = if self.slot == 1 && self.count > 12 { least + 1 } else { least };
        let every = [1, 2, 3, 6, 12].into_iter().find(|&every| every >= least);
        let every = every.unwrap_or_else(|| round_step(1.5 * least as f64) as i64);
        let lags = (first..=last).filter(|lag| lag % every == 0);
        lags.map(|lag| (self.column(lag as f64), lag.to_string())).collect()
    }

    /// Draws the limits, and the zero axis over them.
    pub fn draw_guides(&self, canvas: &mut Canvas, rows: &Rows, guides: &[&Layer], style: Style) {
        for (_, column, value) in guides.iter().flat_map(|guide| self.points(guide)) {
            for column in column..column + self.slot {
                canvas.set(column, rows.of(value), dash(style), Ink::Faint);
            }
        }
        for column in self.left..self.left + self.width() {
            canvas.set(column, rows.zero, style.glyph('\u{2500}', '-'), Ink::Faint);
        }
    }

    /// The legend's entry for the limits, if there are any.
    pub fn limits_entry(&self, guides: &[&Layer], style: Style) -> Option<String> {
        let (low, high) = extent(guides.iter().filter_map(|guide| guide.y.first().copied()))?;
        let varies =
            guides.iter().any(|guide| guide.y.iter().any(|&y| (y - guide.y[0]).abs() > 0.005));
        let place = if varies { format!(" at lag {}", self.first) } else { String::new() };
        let label = format!("{} ({low:.2}, {high:.2}{place})", guides[0].label);
        Some(legend_entry(dash(style), Ink::Faint, &label, style))
    }

    /// What the legend says where lags share columns.
    pub fn crowding_entry(&self) -> Option<String> {
        (self.each > 1).then(|| format!("each bar has the extremes of {} lags", self.each))
    }
}

fn dash(style: Style) -> char {
    style.glyph('\u{b7}', '.')
}
