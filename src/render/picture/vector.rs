//! A scene as SVG.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scene::{Anchor, INK, Label, Scene, Shape, scaled, undrawable};
use crate::error::Result;

/// Units of the drawing in one pixel.
const SCALE: f64 = 8.0;
/// The layout is measured in the first of these, and the others are no wider.
const FONTS: &str = "DejaVu Sans, Helvetica, Arial, sans-serif";

pub fn encode(scene: &Scene) -> Result<Vec<u8>> {
    let mut svg = String::new();
    let (width, height) = scaled((scene.width, scene.height), SCALE);
    let mut backend = SVGBackend::with_string(&mut svg, (width as u32, height as u32));
    backend.draw_rect((0, 0), (width, height), &WHITE, true).map_err(undrawable)?;
    for (shape, colour) in &scene.shapes {
        let path =
            |points: &[_]| points.iter().map(|&point| scaled(point, SCALE)).collect::<Vec<_>>();
        let drawn = match shape {
            Shape::Line(points, width) => {
                backend.draw_path(path(points), &colour.stroke_width((width * SCALE) as u32))
            }
            Shape::Area(points) => backend.fill_polygon(path(points), colour),
            Shape::Dot(centre, radius) => {
                backend.draw_circle(scaled(*centre, SCALE), (radius * SCALE) as u32, colour, true)
            }
        };
        drawn.map_err(undrawable)?;
    }
    for label in &scene.labels {
        backend
            .draw_text(&label.text, &style(label), scaled(label.at, SCALE))
            .map_err(undrawable)?;
    }
    backend.present().map_err(undrawable)?;
    drop(backend);
    // plotters shows a drawing at one unit a pixel, and leaves spikes at sharp corners.
    let fine = format!("width=\"{width}\" height=\"{height}\"");
    let shown =
        format!("width=\"{}\" height=\"{}\" stroke-linejoin=\"round\"", scene.width, scene.height);
    Ok(svg.replacen(&fine, &shown, 1).into_bytes())
}

fn style(label: &Label) -> TextStyle<'static> {
    // plotters measures a font by its line, which it takes to be this many ems.
    const LINE: f64 = 1.24;
    let (side, turn) = match label.anchor {
        Anchor::Start => (HPos::Left, FontTransform::None),
        Anchor::Middle => (HPos::Center, FontTransform::None),
        Anchor::End => (HPos::Right, FontTransform::None),
        Anchor::Upright => (HPos::Center, FontTransform::Rotate270),
    };
    let font = (FONTS, label.size * SCALE * LINE).into_font().transform(turn);
    font.color(&INK).pos(Pos::new(side, VPos::Center))
}
