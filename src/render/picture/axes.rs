//! From a panel's data to places on the page.

use super::scene::Point;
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
}
