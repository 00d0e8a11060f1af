//! A grid of colours, its contours and its colour bar.

use plotters::prelude::{BLACK, RGBColor, WHITE};

use super::axes::{Axes, labels_width};
use super::font::text_width;
use super::scene::{Anchor, MUTED, Point, Scene, Shape};
use super::text::{CAPTION, SMALL, fitted};
use crate::render::axis::Axis;
use crate::report::{Layer, Mark, Panel, with_digits};

/// Even steps of van der Walt and Smith's viridis, which grows lighter all the way, and so reads
/// the same in grey and with colour blindness.
const VIRIDIS: [u32; 9] =
    [0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725];
/// The colour bar's distance from the axes, and its width.
const BAR: f64 = 14.0;
/// Shapes that only touch leave a pale seam in a browser.
const OVERLAP: f64 = 0.5;

fn colour(share: f64) -> RGBColor {
    let place = share.clamp(0.0, 1.0) * (VIRIDIS.len() - 1) as f64;
    let below = (place as usize).min(VIRIDIS.len() - 2);
    let [from, to] = [below, below + 1].map(|step| VIRIDIS[step].to_be_bytes().map(f64::from));
    let channel = |c: usize| (from[c] + (to[c] - from[c]) * (place - below as f64)).round() as u8;
    RGBColor(channel(1), channel(2), channel(3))
}

/// The edges of cells with these middles: halfway between them, and as far again at the ends.
fn edges(middles: &[f64], log: bool) -> Vec<f64> {
    if log && middles[0] > 0.0 {
        let logs: Vec<f64> = middles.iter().map(|middle| middle.ln()).collect();
        return edges(&logs, false)
            .into_iter()
            .map(|edge| edge.exp().max(f64::MIN_POSITIVE))
            .collect();
    }
    let inner: Vec<f64> = middles.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
    let (first, last) = (middles[0], middles[middles.len() - 1]);
    let lone = first.abs().max(1.0) / 2.0;
    let before = inner.first().map_or(lone, |edge| edge - first);
    let after = inner.last().map_or(lone, |edge| last - edge);
    [first - before].into_iter().chain(inner).chain([last + after]).collect()
}

/// An axis that just holds cells with these middles.
pub fn scale(middles: &[f64], log: bool, wanted: usize) -> Axis {
    let edges = edges(middles, log);
    let range = (edges[0], edges[edges.len() - 1]);
    match log && middles[0] > 0.0 {
        true => Axis::logarithmic(range, wanted.max(2)),
        false => Axis::within(range, wanted.max(2), 0.0),
    }
}

fn colour_scale(range: (f64, f64)) -> Axis {
    Axis::within(range, 7, 0.0)
}

/// The room right of the axes that the colour bar takes, with its labels.
pub fn bar_room(panel: &Panel) -> f64 {
    let Some(Layer { mark: Mark::Cells { range, .. }, .. }) = panel.layers.first() else {
        return 0.0;
    };
    2.0 * BAR + labels_width(&colour_scale(*range), f64::MAX) + 44.0
}

pub fn draw(scene: &mut Scene, panel: &Panel, axes: &Axes) {
    let Some((grid, contours)) = panel.layers.split_first() else { return };
    let Mark::Cells { values, range } = &grid.mark else { return };
    let colours = colour_scale(*range);
    let (xs, ys) = (edges(&grid.x, panel.log_x), edges(&grid.y, panel.log_y));
    for (row, ys) in values.iter().zip(ys.windows(2)) {
        for (&value, xs) in row.iter().zip(xs.windows(2)) {
            let ((left, bottom), (right, top)) =
                (axes.place(xs[0], ys[0]), axes.place(xs[1], ys[1]));
            let fill = if value.is_nan() { WHITE } else { colour(colours.fraction(value)) };
            scene.add(Shape::rectangle((left, top - OVERLAP), (right + OVERLAP, bottom)), fill);
            // In grey print, the highest values are nearly as pale as no value.
            if value.is_nan() {
                scene.add(Shape::Line(vec![(left, top), (right, bottom)], 0.75), MUTED);
                scene.add(Shape::Line(vec![(left, bottom), (right, top)], 0.75), MUTED);
            }
        }
    }
    let mut labels = Vec::new();
    for layer in contours {
        let Mark::Contour(level) = layer.mark else { continue };
        let points: Vec<Point> =
            layer.x.iter().zip(&layer.y).map(|(&x, &y)| axes.place(x, y)).collect();
        let ink = if colours.fraction(level) < 0.5 { WHITE } else { BLACK };
        points
            .chunks_exact(3)
            .for_each(|pair| scene.add(Shape::Line(pair[..2].to_vec(), 1.25), ink));
        labels.extend(ContourLabel::placed(level, &points, &labels, axes));
    }
    labels.iter().for_each(|label| label.draw(scene));
    draw_bar(scene, axes, &colours, &grid.label);
}

struct ContourLabel {
    text: String,
    at: Point,
    half_width: f64,
}

impl ContourLabel {
    const SIZE: f64 = 11.0;
    const HALF_HEIGHT: f64 = 7.5;

    /// As near to the middle of its contour as it can be, within the axes and clear of the others.
    fn placed(level: f64, points: &[Point], others: &[Self], axes: &Axes) -> Option<Self> {
        let text = with_digits(level, 6);
        let half_width = text_width(&text, Self::SIZE) / 2.0 + 3.0;
        let middle =
            |pair: &[Point]| (pair[0].0.midpoint(pair[1].0), pair[0].1.midpoint(pair[1].1));
        let places: Vec<Point> = points.chunks_exact(3).map(middle).collect();
        let mean = |of: fn(&Point) -> f64| places.iter().map(of).sum::<f64>() / places.len() as f64;
        let centre = (mean(|place| place.0), mean(|place| place.1));
        let is_free = |&&(x, y): &&Point| {
            let is_clear_of = |other: &Self| {
                (x - other.at.0).abs() > half_width + other.half_width + 2.0
                    || (y - other.at.1).abs() > 2.0 * Self::HALF_HEIGHT + 2.0
            };
            (axes.left + half_width..axes.right - half_width).contains(&x)
                && (axes.top + Self::HALF_HEIGHT..axes.bottom - Self::HALF_HEIGHT).contains(&y)
                && others.iter().all(is_clear_of)
        };
        let distance = |(x, y): &Point| (x - centre.0).hypot(y - centre.1);
        let at =
            *places.iter().filter(is_free).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some(Self { text, at, half_width })
    }

    fn draw(&self, scene: &mut Scene) {
        let ((x, y), across, up) = (self.at, self.half_width, Self::HALF_HEIGHT);
        scene.add(Shape::rectangle((x - across, y - up), (x + across, y + up)), WHITE);
        scene.label(&self.text, self.at, Anchor::Middle, Self::SIZE);
    }
}

fn draw_bar(scene: &mut Scene, axes: &Axes, colours: &Axis, name: &str) {
    const STRIPS: usize = 64;
    let (left, right) = (axes.right + BAR, axes.right + 2.0 * BAR);
    let height = |share: f64| axes.bottom - share * (axes.bottom - axes.top);
    for strip in 0..STRIPS {
        let [low, middle, high] = [0.0, 0.5, 1.0].map(|part| (strip as f64 + part) / STRIPS as f64);
        scene.add(
            Shape::rectangle((left, height(high) - 2.0 * OVERLAP), (right, height(low))),
            colour(middle),
        );
    }
    let every = if axes.bottom - axes.top < 120.0 { 2 } else { 1 };
    for (value, text) in colours.ticks.iter().step_by(every) {
        let y = height(colours.fraction(*value));
        scene.add(Shape::Line(vec![(right, y), (right + 4.0, y)], 1.0), MUTED);
        scene.label(text, (right + 7.0, y), Anchor::Start, SMALL);
    }
    let (name, size) = fitted(name, CAPTION, axes.bottom - axes.top + 16.0);
    scene.label(
        &name,
        (right + labels_width(colours, f64::MAX) + 23.0, height(0.5)),
        Anchor::Upright,
        size,
    );
}
