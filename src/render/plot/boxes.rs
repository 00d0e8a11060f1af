//! Box plots. They lie on their sides, a row for each, since columns are much finer than rows.

use super::abreast::Abreast;
use super::canvas::{Canvas, caption_line, label_line, margin_for, rule};
use super::legend::{dot, legend, legend_entry};
use crate::render::axis::{Axis, extent};
use crate::render::{Ink, Style, shorten};
use crate::report::{Layer, Mark, Panel};

/// The fewest columns in which boxes can be told apart.
const NARROWEST: usize = 22;
/// A marked value beyond the whiskers, which a column is too coarse to show.
const OUTSIDE: char = 'X';

/// A whisker, a box and a median.
fn glyphs(style: Style) -> [char; 3] {
    [('\u{2500}', '-'), ('\u{2592}', '='), ('\u{2503}', '|')]
        .map(|(unicode, ascii)| style.glyph(unicode, ascii))
}

/// The panel's lines, if it has values.
pub fn draw(panel: &Panel, style: Style) -> Option<String> {
    let (marked, sets) = panel.layers.split_last()?;
    let names: Vec<_> = panel.x_ticks.iter().map(|tick| style.label(&tick.1)).enumerate().collect();
    let margin = margin_for(&names);
    let abreast = Abreast::new(sets.len(), NARROWEST, margin, style);
    let values = panel.layers.iter().flat_map(Layer::heights);
    let wanted = (abreast.width / 8).max(4);
    let axis = match panel.log_y {
        true => Axis::logarithmic(extent(values.filter(|&y| y > 0.0))?, wanted),
        false => Axis::within(extent(values)?, wanted, 0.0),
    };
    let mut lines = Vec::from_iter(
        (!panel.x_label.is_empty()).then(|| style.paragraph(Ink::Faint, &panel.x_label)),
    );
    for row_of_sets in sets.chunks(abreast.across) {
        let (mut canvas, mut ticks) = (abreast.canvas(row_of_sets.len(), names.len()), Vec::new());
        for (place, set) in row_of_sets.iter().enumerate() {
            let column = |value: f64| {
                let share = axis.fraction(value).clamp(0.0, 1.0);
                abreast.left(place) + (share * (abreast.width - 1) as f64).round() as usize
            };
            draw_set(&mut canvas, set, marked, &column, style);
            ticks.extend(axis.ticks.iter().map(|(value, label)| (column(*value), label.clone())));
        }
        if sets.len() > 1 {
            let heading = |set: &Layer| (set.label.clone(), String::new());
            lines.extend(abreast.headings(&row_of_sets.iter().map(heading).collect::<Vec<_>>()));
        }
        lines.extend(canvas.lines(&names, margin, style));
        lines.push([" ".repeat(margin - 1), rule(canvas.columns, &ticks, style)].concat());
        lines.push(label_line("", &ticks, margin, style.width));
    }
    if panel.y_label.to_lowercase() != panel.title.to_lowercase() {
        lines.extend(caption_line(&panel.y_label, margin, style.width - margin, style));
    }
    let [whisker, shade, median] = glyphs(style);
    let entries = [
        (whisker, Ink::Hue(0), "5% to 95%"),
        (shade, Ink::Hue(0), "25% to 75%"),
        (median, Ink::Hue(0), "median"),
        (dot(style), Ink::Hue(1), &marked.label),
        (OUTSIDE, Ink::Error, "outside"),
    ];
    let entries = entries.map(|(symbol, ink, label)| legend_entry(symbol, ink, label, style));
    let name = |only: &Layer| format!("{}:", shorten(&style.label(&only.label), style.width - 6));
    let name = if let [only] = sets { Some(name(only)) } else { None };
    lines.extend(legend(name.into_iter().chain(entries).collect(), style));
    Some(lines.join("\n"))
}

fn draw_set(
    canvas: &mut Canvas,
    set: &Layer,
    marked: &Layer,
    column: &dyn Fn(f64) -> usize,
    style: Style,
) {
    let Mark::Boxes(boxes) = &set.mark else { return };
    let [whisker, shade, middle] = glyphs(style);
    for (row, (&[low, lower, upper, high], &median)) in boxes.iter().zip(&set.y).enumerate() {
        let spans = [(low, high, whisker), (lower, upper, shade), (median, median, middle)];
        for (from, to, symbol) in spans.into_iter().filter(|_| !median.is_nan()) {
            (column(from)..=column(to)).for_each(|at| canvas.set(at, row, symbol, Ink::Hue(0)));
        }
        match marked.y[row] {
            value if value.is_nan() => {}
            value if value < low || value > high => {
                canvas.set(column(value), row, OUTSIDE, Ink::Error)
            }
            value => canvas.set(column(value), row, dot(style), Ink::Hue(1)),
        }
    }
}
