//! Entries in centred rows under the title, where they hide no data.

use super::font::text_width;
use super::pen::{Pen, pens};
use super::scene::{Anchor, Point, Scene};
use super::text::{SMALL, fitted};
use crate::report::{Mark, Panel, PanelKind};

const ROW: f64 = 20.0;
const SAMPLE: f64 = 26.0;
const GAP: f64 = 18.0;

#[derive(Default)]
pub struct Legend<'a> {
    rows: Vec<Vec<Entry<'a>>>,
    width: f64,
}

struct Entry<'a> {
    /// `None` for a remark.
    sample: Option<(&'a Mark, Pen)>,
    text: String,
    size: f64,
}

impl<'a> Entry<'a> {
    fn new(sample: Option<(&'a Mark, Pen)>, text: &str, width: f64) -> Self {
        let (text, size) = fitted(text, SMALL, 0.8 * width);
        Self { sample, text, size }
    }

    fn indent(&self) -> f64 {
        if self.sample.is_some() { SAMPLE + 6.0 } else { 0.0 }
    }

    fn width(&self) -> f64 {
        self.indent() + text_width(&self.text, self.size) + GAP
    }
}

impl<'a> Legend<'a> {
    /// The entries that do not fit in `most_rows` are counted in the last.
    pub fn new(panel: &'a Panel, width: f64, most_rows: usize) -> Self {
        let (pens, places) = (pens(panel), panel.legend());
        let entry = |&place: &usize| {
            let layer = &panel.layers[place];
            Entry::new(Some((&layer.mark, pens[place])), &layer.label, width)
        };
        let remark = (panel.kind == PanelKind::Boxes)
            .then(|| Entry::new(None, "boxes: 25% to 75%; whiskers: 5% to 95%", width));
        let entries = places.iter().filter(|_| panel.needs_legend()).map(entry).chain(remark);
        let fits = |row: &[Entry], more: &Entry| {
            row.iter().chain([more]).map(Entry::width).sum::<f64>() <= width
        };
        let mut rows = Vec::<Vec<Entry>>::new();
        for entry in entries {
            match rows.last_mut().filter(|row| fits(row, &entry)) {
                Some(row) => row.push(entry),
                None => rows.push(vec![entry]),
            }
        }
        if rows.len() > most_rows {
            let more = rows.drain(most_rows - 1..).flatten().filter(|entry| entry.sample.is_some());
            let text = format!("and {} more", more.count());
            rows.push(vec![Entry::new(None, &text, width)]);
        }
        Self { rows, width }
    }

    pub fn height(&self) -> f64 {
        ROW * self.rows.len() as f64
    }

    pub fn draw(&self, scene: &mut Scene, (left, top): Point) {
        for (number, row) in self.rows.iter().enumerate() {
            let mut x = left + (self.width + GAP - row.iter().map(Entry::width).sum::<f64>()) / 2.0;
            let y = top + ROW * (number as f64 + 0.5);
            for entry in row {
                if let Some((mark, pen)) = entry.sample {
                    pen.sample(scene, mark, (x, y), SAMPLE);
                }
                scene.label(&entry.text, (x + entry.indent(), y), Anchor::Start, entry.size);
                x += entry.width();
            }
        }
    }
}
