//! What tells a panel's layers apart, in colour and in grey print.

use plotters::prelude::RGBColor;

use super::scene::{MUTED, Point, Scene, Shape};
use crate::report::{Layer, Mark, Panel, PanelKind};

/// Okabe and Ito's colours, which readers with colour blindness can tell apart. The first three
/// differ most in lightness.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0x56, 0xB4, 0xE9),
    VERMILION,
];
const VERMILION: RGBColor = RGBColor(0xD5, 0x5E, 0x00);
/// Each further band lies within the last, and is darker.
const BANDS: [RGBColor; 3] =
    [RGBColor(0xD5, 0xE3, 0xEE), RGBColor(0xAB, 0xC7, 0xDD), RGBColor(0x86, 0xAE, 0xCD)];
/// The lengths of dashes and gaps in turn. The first line is solid.
const DASHES: [&[f64]; 4] = [&[], &[8.0, 3.0], &[2.0, 2.5], &[9.0, 3.0, 2.0, 3.0]];
const GUIDE_DASHES: &[f64] = &[5.0, 5.0];
/// Up to so many points, a line has a marker on each,
const MOST_MARKED: usize = 25;
/// and up to so many it is smooth enough for dashes.
const MOST_DASHED: usize = 250;

/// How one layer is drawn.
#[derive(Debug, Clone, Copy)]
pub struct Pen {
    pub colour: RGBColor,
    /// Its place among the layers with markers, or among those of boxes.
    pub place: usize,
    pub has_markers: bool,
    dashes: &'static [f64],
    width: f64,
}

/// A pen for each layer. One without a label goes on from the layer before, if that is of its sort.
pub fn pens(panel: &Panel) -> Vec<Pen> {
    let is_short_line = |layer: &Layer| layer.mark == Mark::Line && layer.x.len() <= MOST_MARKED;
    let are_marked = panel.kind == PanelKind::Chart && panel.layers.iter().all(is_short_line);
    let (mut pens, [mut colours, mut bands, mut places, mut lines]) = (Vec::<Pen>::new(), [0; 4]);
    let next = |count: &mut usize| std::mem::replace(count, *count + 1);
    for (index, layer) in panel.layers.iter().enumerate() {
        if layer.label.is_empty() && index > 0 && panel.layers[index - 1].mark == layer.mark {
            pens.push(pens[index - 1]);
            continue;
        }
        // A crowded line must be thinner.
        let width = match layer.x.len() {
            ..200 => 1.75,
            200..2000 => 1.25,
            _ => 0.75,
        };
        let has_markers = are_marked || layer.mark == Mark::Points;
        let plain = Pen { colour: MUTED, place: 0, has_markers, dashes: &[], width };
        let mut colour = || COLOURS[next(&mut colours) % COLOURS.len()];
        pens.push(match layer.mark {
            Mark::Guide => Pen { dashes: GUIDE_DASHES, width: 1.25, ..plain },
            Mark::Band(_) => Pen { colour: BANDS[next(&mut bands) % BANDS.len()], ..plain },
            Mark::Bars => Pen { colour: paler(colour()), ..plain },
            Mark::Points if panel.kind == PanelKind::Boxes => {
                Pen { colour: VERMILION, place: 3, ..plain }
            }
            Mark::Line if !are_marked => {
                let dashes = DASHES[next(&mut lines) % DASHES.len()];
                Pen {
                    colour: colour(),
                    dashes: if layer.x.len() <= MOST_DASHED { dashes } else { &[] },
                    ..plain
                }
            }
            _ => Pen { colour: colour(), place: next(&mut places), ..plain },
        });
    }
    pens
}

fn paler(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let pale = |channel: u8| channel + (255 - channel) / 2;
    RGBColor(pale(red), pale(green), pale(blue))
}

fn darker(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    RGBColor(red / 2, green / 2, blue / 2)
}

/// The first, highest, lowest and last point in each half pixel: all that can be seen of a line.
pub fn thinned(points: &[Point]) -> Vec<Point> {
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
        let corners = ((x + 4.0, y - 5.5), (x + width, y + 5.5));
        match mark {
            Mark::Line => Self { width: 1.75, ..self }.line(scene, &[(x, y), (x + width, y)]),
            Mark::Guide => self.line(scene, &[(x, y), (x + width, y)]),
            Mark::Boxes(_) => self.outlined(scene, corners.0, corners.1),
            Mark::Points => {}
            _ => scene.add(Shape::rectangle(corners.0, corners.1), self.colour),
        }
        if self.has_markers {
            let share = if *mark == Mark::Points { 0.7 } else { 0.5 };
            self.markers(scene, vec![(x + width * share, y)]);
        }
    }

    /// A pale rectangle with a line around it.
    pub fn outlined(self, scene: &mut Scene, (left, top): Point, (right, bottom): Point) {
        scene.add(Shape::rectangle((left, top), (right, bottom)), paler(paler(self.colour)));
        let outline = vec![(left, top), (right, top), (right, bottom), (left, bottom), (left, top)];
        scene.add(Shape::Line(outline, 1.0), self.colour);
    }

    pub fn line(self, scene: &mut Scene, run: &[Point]) {
        match run {
            // A value between two gaps has nothing to be joined to.
            [only] => scene.add(Shape::Dot(*only, self.width * 1.3), self.colour),
            _ if self.dashes.is_empty() => {
                scene.add(Shape::Line(thinned(run), self.width), self.colour)
            }
            _ => self.dashed(scene, run),
        }
    }

    fn dashed(self, scene: &mut Scene, run: &[Point]) {
        let (mut dash, mut left, mut number) = (vec![run[0]], self.dashes[0], 0_usize);
        for pair in run.windows(2) {
            let (mut from, to) = (pair[0], pair[1]);
            let mut length = (to.0 - from.0).hypot(to.1 - from.1);
            while length > left {
                let share = left / length;
                from = (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
                dash.push(from);
                let ended = std::mem::replace(&mut dash, vec![from]);
                if number.is_multiple_of(2) {
                    scene.add(Shape::Line(thinned(&ended), self.width), self.colour);
                }
                number += 1;
                (length, left) = (length - left, self.dashes[number % self.dashes.len()]);
            }
            left -= length;
            dash.push(to);
        }
        if number.is_multiple_of(2) {
            scene.add(Shape::Line(dash, self.width), self.colour);
        }
    }

    pub fn markers(self, scene: &mut Scene, mut points: Vec<Point>) {
        let radius = if points.len() > 200 { 2.0 } else { 3.25 };
        // Markers on one pixel look like one, and a long record has thousands of them.
        let mut taken = std::collections::HashSet::new();
        points.retain(|(x, y)| taken.insert((*x as i32, *y as i32)));
        let corners: &[Point] = match self.place % 5 {
            0 => &[],
            1 => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            2 => &[(0.0, -1.3), (1.2, 0.8), (-1.2, 0.8)],
            3 => &[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)],
            _ => &[(0.0, 1.3), (1.2, -0.8), (-1.2, -0.8)],
        };
        // In grey print, only its rim shows a pale marker on a bar or a band.
        let rim = (radius > 2.0).then(|| (radius + 0.4, darker(self.colour)));
        let face = (if rim.is_some() { radius - 0.4 } else { radius }, self.colour);
        for (x, y) in points {
            for (radius, colour) in rim.into_iter().chain([face]) {
                let outline = corners.iter().map(|(dx, dy)| (x + radius * dx, y + radius * dy));
                let shape = match corners {
                    [] => Shape::Dot((x, y), radius),
                    _ => Shape::Area(outline.collect()),
                };
                scene.add(shape, colour);
            }
        }
    }
}
