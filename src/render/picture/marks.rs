//! A panel's data as shapes.

use plotters::prelude::RGBColor;

use super::axes::Axes;
use super::scene::{MUTED, Point, Scene, Shape};
use crate::report::{Layer, Mark, Panel, PanelKind};

/// Okabe and Ito's colours, which readers with colour blindness can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
];
/// Each further band lies within the last, and is darker.
const BANDS: [RGBColor; 3] =
    [RGBColor(0xD5, 0xE3, 0xEE), RGBColor(0xB4, 0xCD, 0xE0), RGBColor(0x97, 0xB9, 0xD3)];

/// How one layer is drawn.
#[derive(Debug, Clone, Copy)]
pub struct Pen {
    colour: RGBColor,
    /// Its place among the layers of points, which picks a marker that shows in grey print too.
    marker: usize,
}

/// A pen for each layer. One without a label goes on from the layer before, if that is of its sort.
pub fn pens(panel: &Panel) -> Vec<Pen> {
    let (mut pens, mut colours, mut bands, mut markers) = (Vec::<Pen>::new(), 0, 0, 0);
    let next = |count: &mut usize| std::mem::replace(count, *count + 1);
    for (index, layer) in panel.layers.iter().enumerate() {
        let goes_on =
            layer.label.is_empty() && index > 0 && panel.layers[index - 1].mark == layer.mark;
        let marker = if layer.mark == Mark::Points && !goes_on { next(&mut markers) } else { 0 };
        pens.push(match layer.mark {
            _ if goes_on => pens[index - 1],
            Mark::Guide => Pen { colour: MUTED, marker },
            Mark::Band(_) => Pen { colour: BANDS[next(&mut bands) % BANDS.len()], marker },
            Mark::Bars => {
                Pen { colour: paler(COLOURS[next(&mut colours) % COLOURS.len()]), marker }
            }
            _ => Pen { colour: COLOURS[next(&mut colours) % COLOURS.len()], marker },
        });
    }
    pens
}

fn paler(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let pale = |channel: u8| channel + (255 - channel) / 2;
    RGBColor(pale(red), pale(green), pale(blue))
}

/// The least distance between neighbouring bars.
pub fn spacing(layer: &Layer) -> f64 {
    let distances = layer.x.windows(2).map(|pair| pair[1] - pair[0]);
    distances.filter(|distance| *distance > 0.0).reduce(f64::min).unwrap_or(1.0)
}

/// Draws the layers with areas at the back, so that nothing hides a line or a point.
pub fn draw(scene: &mut Scene, panel: &Panel, axes: &Axes) {
    let mut layers: Vec<(&Layer, Pen)> = panel.layers.iter().zip(pens(panel)).collect();
    layers.sort_by_key(|(layer, _)| match layer.mark {
        Mark::Band(_) => 0,
        Mark::Bars => 1,
        Mark::Guide => 2,
        Mark::Line => 3,
        Mark::Points => 4,
    });
    for (layer, pen) in layers {
        let aside = step_aside(panel, layer, pen);
        let points: Vec<Point> =
            layer.x.iter().zip(&layer.y).map(|(&x, &y)| axes.place(x + aside, y)).collect();
        let runs = || points.split(is_gap).filter(|run| !run.is_empty());
        match &layer.mark {
            Mark::Band(upper) => pen.band(scene, axes, layer, upper),
            Mark::Bars => pen.bars(scene, axes, layer, panel.kind),
            Mark::Guide => runs().for_each(|run| pen.dashes(scene, run)),
            Mark::Line => runs().for_each(|run| pen.line(scene, run, points.len())),
            Mark::Points => pen.markers(scene, runs().flatten().copied().collect()),
        }
    }
}

/// Models with the same correlation at a lag stand side by side, so that none hides another.
fn step_aside(panel: &Panel, layer: &Layer, pen: Pen) -> f64 {
    const ROOM: f64 = 0.6;
    if panel.kind != PanelKind::Correlogram || layer.mark != Mark::Points {
        return 0.0;
    }
    let sets = panel.layers.iter().filter(|layer| layer.mark == Mark::Points).count();
    ROOM * ((pen.marker as f64 + 0.5) / sets as f64 - 0.5)
}

fn is_gap(point: &Point) -> bool {
    point.0.is_nan() || point.1.is_nan()
}

/// The first, highest, lowest and last point in each half pixel: all that can be seen of a line.
fn thinned(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| (2.0 * a.0) as i64 == (2.0 * b.0) as i64) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let extremes = [(0..column.len()).min_by(by_height), (0..column.len()).max_by(by_height)];
        let mut picks: Vec<usize> =
            extremes.into_iter().flatten().chain([0, column.len() - 1]).collect();
        picks.sort_unstable();
        picks.dedup();
        kept.extend(picks.into_iter().map(|index| column[index]));
    }
    kept
}

impl Pen {
    /// A layer's sign in the legend, `width` long from the point `(x, y)`.
    pub fn sample(self, scene: &mut Scene, mark: &Mark, (x, y): Point, width: f64) {
        let ends = [(x, y), (x + width, y)];
        match mark {
            Mark::Line => self.line(scene, &ends, 2),
            Mark::Guide => self.dashes(scene, &ends),
            Mark::Points => self.markers(scene, vec![(x + width * 0.7, y)]),
            _ => scene.add(Shape::rectangle((x + 4.0, y - 5.5), (x + width, y + 5.5)), self.colour),
        }
    }

    /// `all` counts the layer's points, since a crowded line must be thinner.
    fn line(self, scene: &mut Scene, run: &[Point], all: usize) {
        let width = match all {
            ..200 => 1.75,
            200..2000 => 1.25,
            _ => 0.75,
        };
        let shape = match run {
            // A value between two gaps has nothing to be joined to.
            [only] => Shape::Dot(*only, width * 1.3),
            _ => Shape::Line(thinned(run), width),
        };
        scene.add(shape, self.colour);
    }

    fn dashes(self, scene: &mut Scene, run: &[Point]) {
        const DASH: f64 = 5.0;
        let (mut dash, mut left, mut is_drawn) = (vec![run[0]], DASH, true);
        for pair in run.windows(2) {
            let (mut from, to) = (pair[0], pair[1]);
            let mut length = (to.0 - from.0).hypot(to.1 - from.1);
            while length > left {
                let share = left / length;
                from = (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
                dash.push(from);
                let ended = std::mem::replace(&mut dash, vec![from]);
                if is_drawn {
                    scene.add(Shape::Line(thinned(&ended), 1.25), self.colour);
                }
                (length, left, is_drawn) = (length - left, DASH, !is_drawn);
            }
            left -= length;
            dash.push(to);
        }
        if is_drawn {
            scene.add(Shape::Line(dash, 1.25), self.colour);
        }
    }

    fn markers(self, scene: &mut Scene, mut points: Vec<Point>) {
        let radius = if points.len() > 200 { 2.0 } else { 3.25 };
        // Markers on one pixel look like one, and a long record has thousands of them.
        let mut taken = std::collections::HashSet::new();
        points.retain(|(x, y)| taken.insert((*x as i32, *y as i32)));
        let corners: &[Point] = match self.marker % 5 {
            0 => &[],
            1 => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            2 => &[(0.0, -1.3), (1.2, 0.8), (-1.2, 0.8)],
            3 => &[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)],
            _ => &[(0.0, 1.3), (1.2, -0.8), (-1.2, -0.8)],
        };
        for (x, y) in points {
            let outline = corners.iter().map(|(dx, dy)| (x + radius * dx, y + radius * dy));
            let shape = if corners.is_empty() {
                Shape::Dot((x, y), radius)
            } else {
                Shape::Area(outline.collect())
            };
            scene.add(shape, self.colour);
        }
    }

    fn bars(self, scene: &mut Scene, axes: &Axes, layer: &Layer, kind: PanelKind) {
        let half = spacing(layer) * if kind == PanelKind::Histogram { 0.48 } else { 0.3 };
        for (&x, &y) in layer.x.iter().zip(&layer.y) {
            let (foot, head) = (axes.place_edge(x - half, 0.0), axes.place(x + half, y));
            if !is_gap(&head) {
                scene.add(Shape::rectangle(foot, head), self.colour);
            }
        }
    }

    fn band(self, scene: &mut Scene, axes: &Axes, layer: &Layer, upper: &[f64]) {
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
            scene.add(shape, self.colour);
        }
    }
}
