//! A picture as shapes, in screen pixels from the top left.

use plotters::prelude::RGBColor;

use crate::error::Error;

pub type Point = (f64, f64);

pub const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub const MUTED: RGBColor = RGBColor(0x66, 0x66, 0x66);
pub const GRID: RGBColor = RGBColor(0xE6, 0xE6, 0xE6);

#[derive(Debug, Clone)]
pub enum Shape {
    /// Joined points, and the width of the line.
    Line(Vec<Point>, f64),
    /// A filled polygon.
    Area(Vec<Point>),
    /// A filled circle, by its centre and radius.
    Dot(Point, f64),
}

impl Shape {
    pub fn rectangle((left, top): Point, (right, bottom): Point) -> Self {
        Self::Area(vec![(left, top), (right, top), (right, bottom), (left, bottom)])
    }
}

/// Which part of a label lies at its point. Each is halfway up the letters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of text that reads upwards.
    Upright,
}

#[derive(Debug, Clone)]
pub struct Label {
    pub text: String,
    pub at: Point,
    pub anchor: Anchor,
    /// The height of the font's em.
    pub size: f64,
}

/// Shapes from the back to the front, and labels over them.
#[derive(Debug, Default)]
pub struct Scene {
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<(Shape, RGBColor)>,
    pub labels: Vec<Label>,
}

impl Scene {
    pub fn add(&mut self, shape: Shape, colour: RGBColor) {
        self.shapes.push((shape, colour));
    }

    /// The same picture `zoom` times as large, in whole pixels.
    pub fn zoomed(mut self, zoom: f64) -> Self {
        let grow = |point: &mut Point| *point = (point.0 * zoom, point.1 * zoom);
        for (shape, _) in &mut self.shapes {
            match shape {
                Shape::Line(points, width) => {
                    points.iter_mut().for_each(grow);
                    *width *= zoom;
                }
                Shape::Area(points) => points.iter_mut().for_each(grow),
                Shape::Dot(centre, radius) => {
                    grow(centre);
                    *radius *= zoom;
                }
            }
        }
        for label in &mut self.labels {
            grow(&mut label.at);
            label.size *= zoom;
        }
        Self { width: (self.width * zoom).round(), height: (self.height * zoom).round(), ..self }
    }

    /// Adds text, without the characters that XML forbids.
    pub fn label(&mut self, text: &str, at: Point, anchor: Anchor, size: f64) {
        let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
        let text = text.replace(is_forbidden, " ");
        if !text.is_empty() {
            self.labels.push(Label { text, at, anchor, size });
        }
    }
}

/// A point on a grid that is `scale` times finer, as plotters takes whole numbers only.
pub fn scaled((x, y): Point, scale: f64) -> (i32, i32) {
    ((x * scale).round() as i32, (y * scale).round() as i32)
}

pub fn undrawable(cause: impl std::fmt::Display) -> Error {
    Error::io(format!("the picture cannot be drawn: {cause}"))
}
