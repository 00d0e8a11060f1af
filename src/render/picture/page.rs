//! Where each panel goes, with its title and legend.

use super::axes::{self, Axes};
use super::legend::Legend;
use super::scene::{Anchor, Point, Scene};
use super::sheet::{Sheet, too_small};
use super::text::{CAPTION, Line, fitted, wrapped};
use super::{heatmap, marks};
use crate::error::{Error, Result};
use crate::render::axis::{Axis, extent};
use crate::report::{Layer, Mark, Panel, PanelKind, Plot, column_letters};
use crate::{control, limits};

const TITLE: f64 = 16.5;
const PANEL_TITLE: f64 = 14.5;
const TITLE_ROW: f64 = 21.0;
const MARGIN: f64 = 14.0;
/// The least height of a panel without its title and legend.
const LEAST_BODY: f64 = 100.0;

pub fn lay_out(plot: &Plot) -> Result<Scene> {
    let panels = &plot.panels;
    if panels.is_empty() {
        return Err(Error::argument("the plot has nothing to draw").with_help("plot a series"));
    }
    limits::check("the number of panels in one picture", panels.len(), limits::PANELS)?;
    let sheet = Sheet::of(plot)?;
    let width = sheet.width / sheet.columns as f64;
    let (top_head, heads) = heads(plot, &sheet);
    let tallest = |row: &[Head]| row.iter().map(Head::height).fold(0.0, f64::max);
    let head_heights: Vec<f64> = heads.chunks(sheet.columns).map(tallest).collect();
    let mut top = top_head.as_ref().map_or(0.0, Head::height);
    let body = sheet.height.map_or(sheet.body, |height| {
        (height - top - head_heights.iter().sum::<f64>()) / head_heights.len() as f64
    });
    if body < LEAST_BODY {
        return Err(too_small(plot));
    }
    let mut scene = Scene::default();
    top_head.inspect(|head| head.draw(&mut scene, (0.0, 0.0)));
    let scales: Vec<_> = panels.iter().map(|panel| scales(panel, (width, body))).collect();
    // The axes of a column stand in line, but for one with long names beside it.
    let labels: Vec<f64> = scales.iter().map(|(_, y)| axes::labels_width(y, width / 4.0)).collect();
    let indent = |place: usize| {
        let column = labels.iter().skip(place % sheet.columns).step_by(sheet.columns);
        let widest = column.filter(|&&own| own < 60.0).fold(20.0, |a, &b| f64::max(a, b));
        MARGIN + 30.0 + labels[place].max(widest)
    };
    let foot = if panels.iter().all(|panel| panel.x_label.is_empty()) { 32.0 } else { 52.0 };
    for (place, (panel, (x, y))) in panels.iter().zip(scales.iter().cloned()).enumerate() {
        control::check()?;
        let (row, column) = (place / sheet.columns, place % sheet.columns);
        let (left, head) = (width * column as f64, head_heights[row]);
        heads[place].draw(&mut scene, (left, top));
        let beside = if panel.kind == PanelKind::Heatmap { heatmap::bar_room(panel) } else { 24.0 };
        let axes = Axes {
            left: (left + indent(place)).round(),
            right: (left + width - beside).round(),
            top: (top + head + 8.0).round(),
            bottom: (top + head + body - foot).round(),
            x,
            y,
        };
        draw_panel(&mut scene, panel, &axes, (left, left + width));
        if column + 1 == sheet.columns || place + 1 == panels.len() {
            top += head + body;
        }
    }
    (scene.width, scene.height) = (sheet.width, top);
    Ok(scene.zoomed(sheet.zoom))
}

/// What stands over a panel, or over them all.
struct Head<'a> {
    title: Vec<Line>,
    is_lettered: bool,
    legend: Legend<'a>,
    width: f64,
}

impl Head<'_> {
    fn title_height(&self) -> f64 {
        10.0 + TITLE_ROW * self.title.len() as f64
    }

    fn height(&self) -> f64 {
        self.title_height() + self.legend.height()
    }

    fn draw(&self, scene: &mut Scene, (left, top): Point) {
        let (x, anchor) = match self.is_lettered {
            true => (left + MARGIN, Anchor::Start),
            false => (left + self.width / 2.0, Anchor::Middle),
        };
        for (number, (text, size)) in self.title.iter().enumerate() {
            scene.label(text, (x, top + 19.0 + TITLE_ROW * number as f64), anchor, *size);
        }
        self.legend.draw(scene, (left, top + self.title_height()));
    }
}

/// The head of the whole picture, if it has one, and each panel's.
fn heads<'a>(plot: &'a Plot, sheet: &Sheet) -> (Option<Head<'a>>, Vec<Head<'a>>) {
    let panels = &plot.panels;
    let rows = panels.len().div_ceil(sheet.columns) as f64;
    let legend_rows =
        sheet.height.map_or(10, |height| ((height / rows / 70.0) as usize).clamp(3, 10));
    let head = |title: &str, is_lettered: bool, legend: Option<&'a Panel>, width: f64| Head {
        title: wrapped(
            title,
            if is_lettered { PANEL_TITLE } else { TITLE },
            width - 2.0 * MARGIN,
            3,
        ),
        is_lettered,
        legend: legend.map_or_else(Legend::default, |panel| Legend::new(panel, width, legend_rows)),
        width,
    };
    // Where every panel would have the same legend, it is drawn once.
    let key = |panel: &'a Panel| {
        let layers =
            panel.layers.iter().map(|layer| (&layer.label, std::mem::discriminant(&layer.mark)));
        (panel.kind, panel.needs_legend(), layers.collect::<Vec<_>>())
    };
    let is_several = panels.len() > 1;
    let shared = panels.first().filter(|first| {
        is_several && first.needs_legend() && panels.iter().all(|panel| key(panel) == key(first))
    });
    let of_panel = |(place, panel): (usize, &'a Panel)| {
        let letter = if is_several {
            format!("({}) ", column_letters(place).to_lowercase())
        } else {
            String::new()
        };
        let legend = shared.is_none().then_some(panel);
        head(
            &format!("{letter}{}", panel.title),
            is_several,
            legend,
            sheet.width / sheet.columns as f64,
        )
    };
    let over_all = (shared.is_some() || !plot.title.is_empty())
        .then(|| head(&plot.title, false, shared, sheet.width));
    (over_all, panels.iter().enumerate().map(of_panel).collect())
}

/// The x and y axes of a panel of this size.
fn scales(panel: &Panel, (width, height): Point) -> (Axis, Axis) {
    let (across, up) =
        (((width - 100.0) / 75.0) as usize, (height / 42.0).clamp(3.0, 8.0) as usize);
    if let (PanelKind::Heatmap, Some(grid)) = (panel.kind, panel.layers.first()) {
        let x = heatmap::scale(&grid.x, panel.log_x, across).marked(&panel.x_ticks);
        return (x, heatmap::scale(&grid.y, panel.log_y, up).marked(&panel.y_ticks));
    }
    let wide =
        panel.layers.iter().filter(|layer| matches!(layer.mark, Mark::Bars | Mark::Boxes(_)));
    let overhang = wide.map(|layer| marks::spacing(layer) / 2.0).fold(0.0, f64::max);
    let slack = if overhang == 0.0 && marks::has_markers(panel) { 0.02 } else { 0.0 };
    let x = Axis::across(panel, overhang, slack, across);
    let ys = panel.layers.iter().flat_map(Layer::heights);
    let ys = extent(ys.filter(|y| !panel.log_y || *y > 0.0)).unwrap_or((1.0, 1.0));
    let y = match panel.log_y {
        true => Axis::logarithmic((ys.0 / 1.1, ys.1 * 1.1), up),
        false => Axis::around(ys, up),
    };
    (x.unwrap_or_else(|| Axis::within((0.0, 1.0), 2, 1.0)), y)
}

/// `edges` are the left and right of the panel's share of the page.
fn draw_panel(scene: &mut Scene, panel: &Panel, axes: &Axes, edges: Point) {
    if panel.kind == PanelKind::Heatmap {
        heatmap::draw(scene, panel, axes);
    } else {
        axes.draw_grid(scene, panel.kind != PanelKind::Boxes);
        marks::draw(scene, panel, axes);
        axes.draw_zero(scene);
    }
    axes.draw_frame(scene, edges);
    let is_dates = axes.x.names_dates && panel.has_plain_dates();
    let (x_label, x_size) =
        fitted(if is_dates { "date" } else { &panel.x_label }, CAPTION, axes.right - axes.left);
    let (y_label, y_size) = fitted(&panel.y_label, CAPTION, axes.bottom - axes.top + 16.0);
    let middle = ((axes.left + axes.right) / 2.0, (axes.top + axes.bottom) / 2.0);
    scene.label(&x_label, (middle.0, axes.bottom + 37.0), Anchor::Middle, x_size);
    scene.label(&y_label, (edges.0 + MARGIN + 6.0, middle.1), Anchor::Upright, y_size);
}
