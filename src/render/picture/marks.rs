//! A panel's data as shapes.

use plotters::prelude::RGBColor;

use super::axes::Axes;
use super::pen::{Pen, pens, thinned};
use super::scene::{Point, Scene, Shape};
use crate::report::{Layer, Mark, Panel, PanelKind};

/// The share of the way from one lag or season to the next that its sets stand in.
const ROOM: f64 = 0.7;

/// The least distance between neighbouring bars.
pub fn spacing(layer: &Layer) -> f64 {
    let distances = layer.x.windows(2).map(|pair| pair[1] - pair[0]);
    distances.filter(|distance| *distance > 0.0).reduce(f64::min).unwrap_or(1.0)
}

pub fn has_markers(panel: &Panel) -> bool {
    pens(panel).iter().any(|pen| pen.has_markers)
}

/// Draws the layers with areas at the back, so that nothing hides a line or a point.
pub fn draw(scene: &mut Scene, panel: &Panel, axes: &Axes) {
    let mut layers: Vec<(&Layer, Pen)> = panel.layers.iter().zip(pens(panel)).collect();
    layers.sort_by_key(|(layer, _)| match layer.mark {
        Mark::Band(_) => 0,
        Mark::Bars | Mark::Boxes(_) => 1,
        Mark::Guide => 2,
        Mark::Line => 3,
        _ => 4,
    });
    // Models stand side by side at each lag or season, so that none hides another.
    let sets = panel.layers.iter().filter(|layer| layer.is_data()).count().max(2) - 1;
    let aside = |place: usize| ROOM * ((place as f64 + 0.5) / sets as f64 - 0.5);
    for (layer, pen) in layers {
        let points = |aside: f64| -> Vec<Point> {
            layer.x.iter().zip(&layer.y).map(|(&x, &y)| axes.place(x + aside, y)).collect()
        };
        match &layer.mark {
            Mark::Band(upper) => band(pen.colour, scene, axes, layer, upper),
            Mark::Bars => bars(pen.colour, scene, axes, layer, panel.kind),
            Mark::Boxes(quantiles) => {
                let half = 0.42 * ROOM / sets as f64;
                for ((&x, &median), quantiles) in layer.x.iter().zip(&layer.y).zip(quantiles) {
                    one_box(pen, scene, axes, (x + aside(pen.place), half), median, quantiles);
                }
            }
            Mark::Line | Mark::Guide => {
                points(0.0)
                    .split(is_gap)
                    .filter(|run| !run.is_empty())
                    .for_each(|run| pen.line(scene, run));
            }
            _ => {}
        }
        if pen.has_markers {
            let mut marked = match panel.kind {
                PanelKind::Boxes => (0..sets).flat_map(|place| points(aside(place))).collect(),
                PanelKind::Correlogram => points(aside(pen.place)),
                _ => points(0.0),
            };
            marked.retain(|point| !is_gap(point));
            pen.markers(scene, marked);
        }
    }
}

fn is_gap(point: &Point) -> bool {
    point.0.is_nan() || point.1.is_nan()
}

/// A box that reaches `half` to either side of `x`, with its whiskers.
fn one_box(
    pen: Pen,
    scene: &mut Scene,
    axes: &Axes,
    (x, half): (f64, f64),
    median: f64,
    quantiles: &[f64; 4],
) {
    const WIDEST: f64 = 24.0;
    let (middle, median) = axes.place_edge(x, median);
    if median.is_nan() {
        return;
    }
    let half = (axes.place(x + half, f64::NAN).0 - middle).min(WIDEST);
    let [low, lower, upper, high] = quantiles.map(|value| axes.place_edge(x, value).1);
    let across = |y: f64, half: f64| vec![(middle - half, y), (middle + half, y)];
    for line in
        [vec![(middle, low), (middle, high)], across(low, half / 2.0), across(high, half / 2.0)]
    {
        scene.add(Shape::Line(line, 1.0), pen.colour);
    }
    pen.outlined(scene, (middle - half, upper), (middle + half, lower));
    scene.add(Shape::Line(across(median, half), 1.75), pen.colour);
}

fn bars(colour: RGBColor, scene: &mut Scene, axes: &Axes, layer: &Layer, kind: PanelKind) {
    let half = spacing(layer) * if kind == PanelKind::Histogram { 0.48 } else { 0.3 };
    for (&x, &y) in layer.x.iter().zip(&layer.y) {
        let (foot, head) = (axes.place_edge(x - half, 0.0), axes.place(x + half, y));
        if !is_gap(&head) {
            scene.add(Shape::rectangle(foot, head), colour);
        }
    }
}

fn band(colour: RGBColor, scene: &mut Scene, axes: &Axes, layer: &Layer, upper: &[f64]) {
    let edges = layer.x.iter().zip(layer.y.iter().zip(upper));
    let edges: Vec<(Point, Point)> = edges
        .map(|(&x, (&low, &high))| (axes.place_edge(x, low), axes.place_edge(x, high)))
        .collect();
    for run in edges.split(|(low, high)| is_gap(low) || is_gap(high)) {
        let (lows, highs): (Vec<Point>, Vec<Point>) = run.iter().copied().unzip();
        let shape = match run {
            [] => continue,
            [(low, high)] => Shape::rectangle((low.0 - 4.0, low.1), (high.0 + 4.0, high.1)),
            _ => Shape::Area(
                thinned(&highs).into_iter().chain(thinned(&lows).into_iter().rev()).collect(),
            ),
        };
        scene.add(shape, colour);
    }
}
