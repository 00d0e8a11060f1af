//! A table's column over the grid that two others make.

use super::contours::{contour, round_levels};
use super::panels::MOST_PANELS;
use super::source::{Group, Places, Scale, Source, text_of};
use crate::error::{Error, Result, count, thousands};
use crate::report::{Layer, Mark, Panel, PanelKind, Plot, significant, with_digits};
use crate::stats::moments;
use crate::{control, limits};

const MOST_CELLS: usize = 100_000;
const MOST_CONTOURS: usize = 50;
/// Up to so many columns or rows, each is labelled with its own value.
const MOST_LABELLED: usize = 12;

/// Which columns are drawn, and how.
#[derive(Debug, Clone)]
pub struct Heatmap {
    /// By default, the first column that is not otherwise used.
    pub x: Option<String>,
    /// By default, the next.
    pub y: Option<String>,
    /// By default, the only other column of numbers.
    pub z: Option<String>,
    /// The columns whose values each get a panel, on one colour scale.
    pub by: Vec<String>,
    /// By default, round values.
    pub contours: Option<Vec<f64>>,
    /// Whether x and y are on logarithmic axes.
    pub log: [bool; 2],
}

/// One of the grid's two directions.
struct Side {
    name: String,
    places: Places,
    /// The distinct places, ascending.
    middles: Vec<f64>,
}

impl Side {
    fn new(source: &Source, name: String) -> Result<Self> {
        let places = source.places(&name)?;
        let mut middles = moments::sorted(&places.at);
        middles.dedup();
        Ok(Self { name, places, middles })
    }

    /// The column or row of the grid that a row of the table is in.
    fn index(&self, row: usize) -> Option<usize> {
        self.middles.binary_search_by(|middle| middle.total_cmp(&self.places.at[row])).ok()
    }

    fn ticks(&self) -> Vec<(f64, String)> {
        match self.places.scale {
            Scale::Numbers if self.middles.len() > MOST_LABELLED => Vec::new(),
            Scale::Numbers => self.middles.iter().map(|&at| (at, with_digits(at, 6))).collect(),
            _ => self.places.ticks.clone(),
        }
    }
}

impl Heatmap {
    /// A panel for each group.
    pub fn of(&self, source: &Source) -> Result<Plot> {
        let groups = source.groups(&self.by, MOST_PANELS)?;
        let [x, y, z] = self.columns(source)?;
        let (x, y, values) =
            (Side::new(source, x)?, Side::new(source, y)?, source.numbers(&z, "z")?);
        for ((side, option), _) in
            [(&x, "log_x"), (&y, "log")].into_iter().zip(self.log).filter(|(_, log)| *log)
        {
            side.places.require_positive(&side.name, option)?;
        }
        let cells = x.middles.len().saturating_mul(y.middles.len()).saturating_mul(groups.len());
        if cells > MOST_CELLS {
            return Err(Error::limit(format!(
                "{} and {} make a grid of {} cells, over the limit of {}",
                x.name,
                y.name,
                thousands(cells as u64),
                thousands(MOST_CELLS as u64)
            ))
            .with_help(
                "a heat map is for rows on a grid, as sweep gives; plot() draws scattered ones",
            ));
        }
        let grid = |group| self.grid(source, [&x, &y], &values, group);
        let grids = groups.iter().map(grid).collect::<Result<Vec<_>>>()?;
        let drawn = grids.concat().concat();
        let (range, present) =
            ((moments::min(&drawn), moments::max(&drawn)), moments::present_count(&drawn));
        if present == 0 {
            return Err(Error::data(format!("no row has all of {}, {} and {z}", x.name, y.name))
                .with_help("choose other columns"));
        }
        if present < cells {
            control::note(format!(
                "the heat map has no finite {z} in {} of its {}",
                thousands((cells - present) as u64),
                count(cells, "cell")
            ));
        }
        let levels = self.levels(range, [&x, &y])?;
        let title = source.title(&format!(
            "{} by {} and {}",
            source.words(&z),
            source.words(&x.name),
            source.words(&y.name)
        ));
        let panel = |(group, values): (&Group, Vec<Vec<f64>>)| {
            let contours: Vec<Layer> =
                levels.iter().map(|&level| self.contour([&x, &y], &values, level)).collect();
            let cells = Layer::new(
                source.caption(&z),
                Mark::Cells { values, range },
                x.middles.clone(),
                y.middles.clone(),
            );
            let title = if self.by.is_empty() { &title } else { &group.name };
            Panel {
                log_x: self.log[0],
                log_y: self.log[1],
                x_ticks: x.ticks(),
                y_ticks: y.ticks(),
                layers: [cells].into_iter().chain(contours).collect(),
                ..Panel::new(
                    PanelKind::Heatmap,
                    title,
                    &source.caption(&x.name),
                    &source.caption(&y.name),
                )
            }
        };
        let plot = Plot::new(groups.iter().zip(grids).map(panel).collect());
        Ok(if self.by.is_empty() { plot } else { Plot { title, ..plot } })
    }

    /// A contour that runs evenly between cells as they are drawn, on logarithmic axes too.
    fn contour(&self, sides: [&Side; 2], values: &[Vec<f64>], level: f64) -> Layer {
        let [xs, ys] = [0, 1].map(|side| {
            let drawn = |&at: &f64| if self.log[side] { libm::log(at) } else { at };
            sides[side].middles.iter().map(drawn).collect::<Vec<_>>()
        });
        let mut layer = contour(&xs, &ys, values, level);
        for (places, _) in
            [&mut layer.x, &mut layer.y].into_iter().zip(self.log).filter(|(_, log)| *log)
        {
            places.iter_mut().for_each(|at| *at = libm::exp(*at));
        }
        layer
    }

    /// The names of x, y and z.
    fn columns(&self, source: &Source) -> Result<[String; 3]> {
        let mut taken: Vec<String> =
            [&self.x, &self.y, &self.z].into_iter().flatten().chain(&self.by).cloned().collect();
        let mut side = |given: &Option<String>| {
            let name = given
                .clone()
                .or_else(|| source.table.names().into_iter().find(|name| !taken.contains(name)));
            taken.extend(name.clone());
            name.ok_or_else(|| {
                Error::argument("a heat map needs three columns")
                    .with_help("name them, as in #{ x: \"mean\", y: \"sd\", z: \"value\" }")
            })
        };
        let (x, y) = (side(&self.x)?, side(&self.y)?);
        if x == y {
            return Err(
                Error::argument(format!("x and y are both \"{x}\"")).with_help("name two columns")
            );
        }
        Ok([x, y, self.z.clone().map_or_else(|| source.remaining("z", &taken), Ok)?])
    }

    /// A group's values by row and column.
    fn grid(
        &self,
        source: &Source,
        [x, y]: [&Side; 2],
        values: &[f64],
        group: &Group,
    ) -> Result<Vec<Vec<f64>>> {
        let (mut rows, mut unplaced) = (vec![vec![None; x.middles.len()]; y.middles.len()], 0);
        for &row in &group.rows {
            let Some((across, up)) = x.index(row).zip(y.index(row)) else {
                unplaced += 1;
                continue;
            };
            let Some(earlier) = rows[up][across].replace(row) else { continue };
            let at = |side: &Side| {
                Ok(format!(
                    "{} = {}",
                    side.name,
                    text_of(&source.table.get(&side.name)?.cells[row])
                ))
            };
            let [at_x, at_y]: [Result<String>; 2] = [x, y].map(at);
            let help = match source.key_between([earlier, row], &[]) {
                Some(key) => {
                    format!("they differ in {key}; #{{ by: \"{key}\" }} draws a panel for each")
                }
                None => "keep one row for each cell".to_string(),
            };
            return Err(Error::data(format!(
                "rows {earlier} and {row} are both the cell {}, {}",
                at_x?, at_y?
            ))
            .with_help(help));
        }
        if unplaced > 0 {
            control::note(format!(
                "the heat map leaves out {} without {} or {}",
                count(unplaced, "row"),
                x.name,
                y.name
            ));
        }
        let value = |row: Option<usize>| row.map_or(f64::NAN, |row| values[row]);
        Ok(rows.into_iter().map(|row| row.into_iter().map(value).collect()).collect())
    }

    /// The contours' levels, ascending. Between names there is nothing to draw them through.
    fn levels(&self, range: (f64, f64), sides: [&Side; 2]) -> Result<Vec<f64>> {
        let named = sides.iter().find(|side| side.places.scale == Scale::Names);
        let Some(given) = &self.contours else {
            return Ok(if named.is_some() { Vec::new() } else { round_levels(range) });
        };
        limits::check("the number of contours", given.len(), MOST_CONTOURS)?;
        if let Some(side) = named.filter(|_| !given.is_empty()) {
            return Err(Error::argument(format!(
                "contours need numbers on both axes, but \"{}\" has names",
                side.name
            ))
            .with_help("leave out contours"));
        }
        let mut levels = moments::sorted(given);
        levels.dedup();
        if let Some(level) = levels.iter().find(|&&level| level <= range.0 || level > range.1) {
            let [level, low, high] = [*level, range.0, range.1].map(significant);
            control::note(format!(
                "there is no contour at {level}, since the values are from {low} to {high}"
            ));
        }
        Ok(levels)
    }
}
