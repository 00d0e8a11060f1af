//! What every kind of plot shares: how many panels it has, their axes and their legends.

use crate::control;
use crate::error::{Error, count};
use crate::report::{Panel, Plot};
use crate::series::Series;

/// Sites that get a panel each.
pub(super) const MOST_PANELS: usize = 12;

/// Puts the values on a logarithmic axis, or takes them off it.
pub fn set_logarithmic(plot: &mut Plot, log: bool) {
    plot.panels.iter_mut().for_each(|panel| panel.log_y = log);
    let values = plot.panels.iter().flat_map(|panel| &panel.layers).flat_map(|layer| &layer.y);
    let hidden = values.filter(|&&value| value <= 0.0).count();
    if log && hidden > 0 {
        control::warn(format!(
            "the logarithmic axis leaves out {} at or below 0",
            count(hidden, "value")
        ));
    }
}

/// The panels of several plots as one. Each keeps the title that stood over it.
pub fn joined(plots: Vec<Plot>) -> Plot {
    let mut panels = Vec::new();
    for plot in plots {
        panels.extend(plot.panels.into_iter().map(|panel| match plot.title.is_empty() {
            true => panel,
            false => Panel { title: format!("{}: {}", plot.title, panel.title), ..panel },
        }));
    }
    Plot::new(panels)
}

/// The sites that get a panel, with a note if some do not.
pub fn leading<T>(sites: &[T]) -> &[T] {
    if sites.len() > MOST_PANELS {
        control::note(format!(
            "only the first {MOST_PANELS} of {} are drawn",
            count(sites.len(), "site")
        ));
    }
    &sites[..sites.len().min(MOST_PANELS)]
}

/// The series, numbered if some share a name, as a record and its realisations do.
pub(super) fn told_apart(series: &[Series]) -> Vec<Series> {
    let label = |(place, one): (usize, &Series)| match series
        .iter()
        .filter(|other| other.name() == one.name())
        .count()
    {
        1 => one.clone(),
        _ => one.renamed(&format!("{} [{place}]", one.name())),
    };
    series.iter().enumerate().map(label).collect()
}

pub(super) fn nothing_to_draw() -> Error {
    Error::argument("there is nothing to draw").with_help("give one or more series")
}
