//! Where each panel goes, with its title, legend and axes.

use super::axes::Axes;
use super::font::text_width;
use super::marks::{self, Pen};
use super::scene::{Anchor, GRID, MUTED, Point, Scene, Shape};
use crate::error::{Error, Result};
use crate::render::axis::{Axis, extent};
use crate::report::{Layer, Mark, Panel, PanelKind, Plot};
use crate::{control, limits};

const TITLE: f64 = 17.0;
const TEXT: f64 = 13.5;
const TICK_TEXT: f64 = 12.5;
const MARGIN: f64 = 14.0;
const LEGEND_ROW: f64 = 20.0;
const LEGEND_ENTRIES: usize = 30;

pub fn lay_out(plot: &Plot) -> Result<Scene> {
    let panels = plot.panels.len();
    if panels == 0 {
        return Err(Error::argument("the plot has nothing to draw").with_help("plot a series"));
    }
    limits::check("the number of panels in one picture", panels, limits::PANELS)?;
    let (columns, width, height) = match panels {
        1 => (1, 900.0, 500.0),
        2..=4 => (1, 900.0, 310.0),
        5..=12 => (2, 640.0, 300.0),
        _ => (3, 560.0, 260.0),
    };
    let width = plot.width.map_or(width, |all| (all / columns) as f64);
    let height = plot.height.map_or(height, |all| (all / panels.div_ceil(columns)) as f64);
    let mut scene = Scene { width: width * columns as f64, ..Scene::default() };
    for row in plot.panels.chunks(columns) {
        control::check()?;
        let legends: Vec<_> = row.iter().map(|panel| Legend::new(panel, width)).collect();
        let legend_height = legends.iter().map(Legend::height).fold(0.0, f64::max);
        for (column, (panel, legend)) in row.iter().zip(legends).enumerate() {
            let corner = (width * column as f64, scene.height);
            draw_panel(&mut scene, panel, &legend, corner, (width, height + legend_height));
        }
        scene.height += height + legend_height;
    }
    Ok(scene)
}

fn draw_panel(scene: &mut Scene, panel: &Panel, legend: &Legend, (left, top): Point, size: Point) {
    let (title, title_size) = fitted(&panel.title, TITLE, size.0 - 2.0 * MARGIN);
    scene.label(&title, (left + size.0 / 2.0, top + 22.0), Anchor::Middle, title_size);
    legend.draw(scene, (left, top + 48.0));
    let (x, y) = axes_of(panel, size);
    let tick_width =
        y.ticks.iter().map(|(_, text)| text_width(text, TICK_TEXT)).fold(32.0, f64::max);
    let axes = Axes {
        left: (left + MARGIN + 30.0 + tick_width).round(),
        right: left + size.0 - 2.0 * MARGIN,
        top: top + 44.0 + legend.height(),
        bottom: top + size.1 - 54.0,
        x,
        y,
    };
    draw_grid(scene, &axes);
    marks::draw(scene, panel, &axes);
    draw_frame(scene, &axes);
    let (x_label, x_size) = fitted(&panel.x_label, TEXT, axes.right - axes.left);
    let (y_label, y_size) = fitted(&panel.y_label, TEXT, size.1 - 70.0);
    let middle = ((axes.left + axes.right) / 2.0, (axes.top + axes.bottom) / 2.0);
    scene.label(&x_label, (middle.0, axes.bottom + 37.0), Anchor::Middle, x_size);
    scene.label(&y_label, (left + MARGIN + 6.0, middle.1), Anchor::Upright, y_size);
}

/// Text that fits in `room`: smaller if that is enough, and otherwise cut short too.
fn fitted(text: &str, size: f64, room: f64) -> (String, f64) {
    let size = (size * room / text_width(text, size).max(1.0)).clamp(0.72 * size, size);
    if text_width(text, size) <= room + 0.5 {
        return (text.to_string(), size);
    }
    let mut used = text_width("...", size);
    let fits = |c: &char| {
        used += text_width(&c.to_string(), size);
        used <= room
    };
    (text.chars().take_while(fits).chain("...".chars()).collect(), size)
}

fn axes_of(panel: &Panel, (width, height): Point) -> (Axis, Axis) {
    let xs = panel.layers.iter().flat_map(|layer| {
        let half = if layer.mark == Mark::Bars { marks::spacing(layer) / 2.0 } else { 0.0 };
        layer.x.iter().flat_map(move |x| [x - half, x + half])
    });
    let ys = panel.layers.iter().flat_map(|layer| {
        let further: &[f64] = match &layer.mark {
            Mark::Band(upper) => upper,
            Mark::Bars => &[0.0],
            _ => &[],
        };
        layer.y.iter().chain(further).copied()
    });
    let xs = extent(xs).unwrap_or((0.0, 1.0));
    let ys = extent(ys.filter(|y| !panel.log_y || *y > 0.0)).unwrap_or((1.0, 1.0));
    let (across, up) = ((width / 80.0) as usize, (height / 50.0).min(8.0) as usize);
    let has_points = panel.layers.iter().any(|layer| layer.mark == Mark::Points);
    let is_whole = panel.layers.iter().flat_map(|layer| &layer.x).all(|x| x.fract() == 0.0);
    let slack = if has_points { (xs.1 - xs.0) / 60.0 } else { 0.0 };
    let x = match panel.kind {
        PanelKind::Timeline if !is_whole => Axis::timeline(xs, across - 2),
        _ => Axis::within((xs.0 - slack, xs.1 + slack), across, f64::from(is_whole))
            .marked(&panel.x_ticks),
    };
    let y = match panel.log_y {
        true => Axis::logarithmic((ys.0 / 1.1, ys.1 * 1.1), up),
        false => Axis::around(ys, up),
    };
    (x, y)
}

fn draw_grid(scene: &mut Scene, axes: &Axes) {
    for (value, text) in &axes.x.ticks {
        let x = axes.place(*value, f64::NAN).0;
        scene.add(Shape::Line(vec![(x, axes.top), (x, axes.bottom)], 1.0), GRID);
        scene.add(Shape::Line(vec![(x, axes.bottom), (x, axes.bottom + 4.0)], 1.0), MUTED);
        scene.label(text, (x, axes.bottom + 15.0), Anchor::Middle, TICK_TEXT);
    }
    for (value, text) in &axes.y.ticks {
        let y = axes.place(f64::NAN, *value).1;
        scene.add(Shape::Line(vec![(axes.left, y), (axes.right, y)], 1.0), GRID);
        scene.add(Shape::Line(vec![(axes.left - 4.0, y), (axes.left, y)], 1.0), MUTED);
        scene.label(text, (axes.left - 8.0, y), Anchor::End, TICK_TEXT);
    }
}

fn draw_frame(scene: &mut Scene, axes: &Axes) {
    let Axes { left, right, top, bottom, .. } = *axes;
    scene.add(Shape::Line(vec![(left, top), (left, bottom), (right, bottom)], 1.0), MUTED);
    let zero = axes.place(f64::NAN, 0.0).1;
    if zero > top && zero < bottom {
        scene.add(Shape::Line(vec![(left, zero), (right, zero)], 1.0), MUTED);
    }
}

/// Entries in centred rows under the title, where they hide no data.
struct Legend<'a> {
    rows: Vec<Vec<Entry<'a>>>,
    width: f64,
}

struct Entry<'a> {
    /// `None` for the count of the entries that there is no room for.
    sample: Option<(&'a Layer, Pen)>,
    text: String,
    size: f64,
}

impl Entry<'_> {
    const SAMPLE: f64 = 24.0;

    fn width(&self) -> f64 {
        Self::SAMPLE + 6.0 + text_width(&self.text, self.size) + 18.0
    }
}

impl<'a> Legend<'a> {
    fn new(panel: &'a Panel, width: f64) -> Self {
        let labelled = panel
            .layers
            .iter()
            .zip(marks::pens(panel))
            .filter(|(layer, _)| !layer.label.is_empty());
        let entry = |(layer, pen): (&'a Layer, Pen)| {
            let (text, size) = fitted(&layer.label, TICK_TEXT, width * 0.7);
            Entry { sample: Some((layer, pen)), text, size }
        };
        let mut entries: Vec<Entry> = labelled.map(entry).collect();
        if let Some(more) = entries.len().checked_sub(LEGEND_ENTRIES).filter(|&more| more > 0) {
            entries.truncate(LEGEND_ENTRIES);
            entries.push(Entry { sample: None, text: format!("and {more} more"), size: TICK_TEXT });
        }
        // A lone entry that repeats the title says nothing.
        if matches!(&entries[..], [only] if panel.title.contains(&only.text)) {
            entries.clear();
        }
        let (mut rows, mut used) = (Vec::<Vec<Entry>>::new(), f64::INFINITY);
        for entry in entries {
            used += entry.width();
            match rows.last_mut().filter(|_| used <= width - 2.0 * MARGIN) {
                Some(row) => row.push(entry),
                None => {
                    used = entry.width();
                    rows.push(vec![entry]);
                }
            }
        }
        Self { rows, width }
    }

    fn height(&self) -> f64 {
        LEGEND_ROW * self.rows.len() as f64
    }

    fn draw(&self, scene: &mut Scene, (left, mut y): Point) {
        for row in &self.rows {
            let mut x =
                left + (self.width + 18.0 - row.iter().map(Entry::width).sum::<f64>()) / 2.0;
            for entry in row {
                if let Some((layer, pen)) = entry.sample {
                    pen.sample(scene, &layer.mark, (x, y), Entry::SAMPLE);
                }
                scene.label(&entry.text, (x + Entry::SAMPLE + 6.0, y), Anchor::Start, entry.size);
                x += entry.width();
            }
            y += LEGEND_ROW;
        }
    }
}
