//! A table's columns against each other, as lines or points.

use super::source::{Group, Places, Scale, Source};
use super::words::listed;
use crate::control;
use crate::error::{Error, Result, count};
use crate::report::{Layer, Mark, Panel, PanelKind, Plot};
use crate::stats::moments::sorted_by;

const MOST_LINES: usize = 30;

/// Which columns are drawn, and how.
#[derive(Debug, Clone)]
pub struct Xy {
    /// By default, the first that is not otherwise used.
    pub x: Option<String>,
    /// By default, the only other column of numbers.
    pub y: Vec<String>,
    /// The columns whose values each get a line of their own.
    pub by: Vec<String>,
    /// Whether the points are joined. By default they are, where the rows follow x.
    pub joined: Option<bool>,
    /// Whether x is on a logarithmic axis.
    pub log_x: bool,
}

impl Xy {
    /// One panel, with a layer for each group and each `y`.
    pub fn of(&self, source: &Source) -> Result<Plot> {
        let groups = source.groups(&self.by, MOST_LINES)?;
        let is_free = |name: &String| !self.by.contains(name) && !self.y.contains(name);
        let x =
            self.x.clone().or_else(|| source.table.names().into_iter().find(is_free)).ok_or_else(
                || {
                    Error::argument("no column is left for x")
                        .with_help("name one, as in #{ x: \"demand\" }")
                },
            )?;
        let places = source.places(&x)?;
        if self.log_x {
            places.require_positive(&x, "log_x")?;
        }
        let taken = [&self.by[..], std::slice::from_ref(&x)].concat();
        let ys =
            if self.y.is_empty() { vec![source.remaining("y", &taken)?] } else { self.y.clone() };
        let is_joined = self.joined.unwrap_or_else(|| follows_x(source, &x, &places, &groups));
        note_repeats(source, &places, &groups, &taken);

        let names: Vec<String> = ys.iter().map(|name| source.words(name)).collect();
        let title = source.title(&format!("{} against {}", listed(&names), source.words(&x)));
        let y_label = source.captioned(if let [only] = &names[..] { only } else { "value" }, &ys);
        let mut panel = match places.scale {
            Scale::Dates => Panel::new(PanelKind::Timeline, title, Panel::YEAR, &y_label),
            _ => Panel::new(PanelKind::Chart, title, &source.caption(&x), &y_label),
        };
        let mut missing = 0;
        for (column, name) in ys.iter().zip(&names) {
            let values = source.numbers(column, "y")?;
            missing +=
                values.iter().zip(&places.at).filter(|(y, x)| y.is_nan() || x.is_nan()).count();
            for group in &groups {
                let label = match (ys.len(), self.by.len()) {
                    (_, 0) => name.clone(),
                    (1, _) => group.name.clone(),
                    _ => format!("{name}, {}", group.name),
                };
                let rows = in_order(group, &places);
                let of = |column: &[f64]| rows.iter().map(|&row| column[row]).collect();
                let mark = if is_joined { Mark::Line } else { Mark::Points };
                panel.layers.push(Layer::new(label, mark, of(&places.at), of(&values)));
            }
        }
        if missing == ys.len() * places.at.len() {
            return Err(Error::data(format!("no row has both {x} and {}", listed(&ys)))
                .with_help("choose other columns"));
        }
        if missing > 0 {
            control::note(format!(
                "the plot leaves out {} without a finite x and y",
                count(missing, "point")
            ));
        }
        if places.scale == Scale::Names {
            panel.x_ticks = places.ticks;
        }
        Ok(Panel { log_x: self.log_x, ..panel }.into())
    }
}

/// A group's rows that have an x, in its order.
fn in_order(group: &Group, places: &Places) -> Vec<usize> {
    let rows: Vec<usize> =
        group.rows.iter().copied().filter(|&row| !places.at[row].is_nan()).collect();
    sorted_by(&rows, |&row| places.at[row])
}

/// Two rows of one group with the same x.
fn repeat(places: &Places, groups: &[Group]) -> Option<[usize; 2]> {
    groups.iter().find_map(|group| {
        let rows = in_order(group, places);
        rows.windows(2)
            .find(|pair| places.at[pair[0]] == places.at[pair[1]])
            .map(|pair| [pair[0], pair[1]])
    })
}

/// Whether each group has one row for each x, and x was swept or comes in order. Other rows are a scatter.
fn follows_x(source: &Source, x: &str, places: &Places, groups: &[Group]) -> bool {
    let table = &source.table;
    let is_swept = table.keys > 1 && table.columns.iter().take(table.keys).any(|key| key.name == x);
    let is_in_order = |group: &Group| {
        let rows = in_order(group, places);
        rows.is_sorted() || rows.iter().rev().is_sorted()
    };
    repeat(places, groups).is_none() && (is_swept || groups.iter().all(is_in_order))
}

/// Points to `by` where a sweep has varied something that the plot does not show.
fn note_repeats(source: &Source, places: &Places, groups: &[Group], taken: &[String]) {
    let key = repeat(places, groups).and_then(|rows| source.key_between(rows, taken));
    if let Some(key) = key.filter(|_| source.table.keys > 1) {
        control::note(format!(
            "the rows also differ in {key}; #{{ by: \"{key}\" }} tells them apart"
        ));
    }
}
