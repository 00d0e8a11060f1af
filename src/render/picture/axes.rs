//! A panel's axes: from its data to places on the page, and their ticks and labels.

use super::font::text_width;
use super::scene::{Anchor, GRID, MUTED, Point, Scene, Shape};
use super::text::{SMALL, fitted};
use crate::render::axis::Axis;

/// The area within a panel's axes.
pub struct Axes {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    pub x: Axis,
    pub y: Axis,
}

impl Axes {
    /// Where a point lies, held within the axes. NaN stays NaN.
    pub fn place(&self, x: f64, y: f64) -> Point {
        let (across, up) = (self.x.fraction(x).clamp(0.0, 1.0), self.y.fraction(y).clamp(0.0, 1.0));
        (self.left + across * (self.right - self.left), self.bottom - up * (self.bottom - self.top))
    }

    /// As `place`, but what lies below a logarithmic axis is at its foot.
    pub fn place_edge(&self, x: f64, y: f64) -> Point {
        let (across, up) = self.place(x, y);
        (across, if up.is_nan() && !y.is_nan() { self.bottom } else { up })
    }

    /// A faint line at each tick of y, and of x if `has_uprights`.
    pub fn draw_grid(&self, scene: &mut Scene, has_uprights: bool) {
        for (value, _) in self.x.ticks.iter().filter(|_| has_uprights) {
            let x = self.place(*value, f64::NAN).0;
            scene.add(Shape::Line(vec![(x, self.top), (x, self.bottom)], 1.0), GRID);
        }
        for (value, _) in &self.y.ticks {
            let y = self.place(f64::NAN, *value).1;
            scene.add(Shape::Line(vec![(self.left, y), (self.right, y)], 1.0), GRID);
        }
    }

    pub fn draw_zero(&self, scene: &mut Scene) {
        let zero = self.place(f64::NAN, 0.0).1;
        if zero > self.top && zero < self.bottom {
            scene.add(Shape::Line(vec![(self.left, zero), (self.right, zero)], 1.0), MUTED);
        }
    }

    /// The two axes with their ticks, whose labels stay between `edges`. A label that would touch
    /// the one before it is left out.
    pub fn draw_frame(&self, scene: &mut Scene, edges: Point) {
        let Self { left, right, top, bottom, .. } = *self;
        scene.add(Shape::Line(vec![(left, top), (left, bottom), (right, bottom)], 1.0), MUTED);
        let slot = (right - left) / self.x.ticks.len().max(1) as f64;
        let room = (slot - 6.0).max(80.0);
        let widest = labels_width(&self.x, room);
        // Slightly smaller letters are better than months without their names.
        let size = SMALL
            * Some((slot - 5.0) / widest)
                .filter(|&share| (0.75..1.0).contains(&share))
                .unwrap_or(1.0);
        let mut used = f64::NEG_INFINITY;
        for (value, text) in &self.x.ticks {
            let (x, (text, size)) = (self.place(*value, f64::NAN).0, fitted(text, size, room));
            scene.add(Shape::Line(vec![(x, bottom), (x, bottom + 4.0)], 1.0), MUTED);
            let half = text_width(&text, size) / 2.0;
            let middle = x.min(edges.1 - half - 2.0).max(edges.0 + half + 2.0);
            if middle - half >= used + 3.0 {
                scene.label(&text, (middle, bottom + 15.0), Anchor::Middle, size);
                used = middle + half;
            }
        }
        let mut last = f64::INFINITY;
        for (value, text) in &self.y.ticks {
            let y = self.place(f64::NAN, *value).1;
            scene.add(Shape::Line(vec![(left - 4.0, y), (left, y)], 1.0), MUTED);
            if y <= last - SMALL {
                let (text, size) = fitted(text, SMALL, (edges.1 - edges.0) / 4.0);
                scene.label(&text, (left - 8.0, y), Anchor::End, size);
                last = y;
            }
        }
    }
}

/// The width of an axis's widest label, up to `most`.
pub fn labels_width(axis: &Axis, most: f64) -> f64 {
    axis.ticks.iter().map(|(_, text)| text_width(text, SMALL)).fold(0.0, f64::max).min(most)
}
