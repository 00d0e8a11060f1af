//! Values against time.

use super::panels::{leading, nothing_to_draw, told_apart};
use super::words;
use crate::error::{Error, Result};
use crate::models::Model;
use crate::report::{Layer, Mark, Plot};
use crate::series::Series;
use crate::stats::plots;

/// Series against time: on the same axes if `overlay`, and else a panel each.
pub fn of_series(series: &[Series], overlay: bool) -> Result<Plot> {
    let Some(head) = series.first() else { return Err(nothing_to_draw()) };
    if overlay && series.len() > 1 {
        if series.iter().any(|other| other.calendar().is_dated() != head.calendar().is_dated()) {
            return Err(Error::argument("series with and without dates cannot share axes")
                .with_help("pass #{ overlay: false }, or date them with series(values, #{ start: \"1990\" })"));
        }
        let mut lines = told_apart(series);
        let title = words::listed(&lines.iter().map(Series::name).collect::<Vec<_>>());
        // The axis cannot name units that the lines do not share.
        if lines.iter().any(|line| line.units() != head.units()) {
            lines.iter_mut().for_each(|line| *line = line.renamed(&line.captioned(line.name())));
        }
        return Ok(plots::timeline(title, &lines).into());
    }
    let panel = |one: &Series| {
        let title = format!("{}, {}", one.name(), words::dates(one.calendar(), one.len()));
        plots::timeline(title, std::slice::from_ref(one))
    };
    Ok(Plot::new(leading(series).iter().map(panel).collect()))
}

/// Each site's record, with what the model predicts for each step from those before it.
pub fn of_model(model: &Model) -> Result<Plot> {
    let (record, fitted) = (model.record("plot")?, model.fitted_and_residuals()?.0);
    let panel = |(observed, fitted): (&Series, &Series)| {
        const FEW: usize = 40;
        let mark = if observed.len() <= FEW { Mark::Points } else { Mark::Line };
        let title = format!(
            "{}, and its fit one step ahead by {}",
            observed.name(),
            words::model(&model.label())
        );
        let mut panel = plots::time_axes(title, observed, observed.name());
        panel.layers = vec![
            Layer::series(&observed.renamed("record"), mark.clone()),
            Layer::series(&fitted.renamed("fitted"), Mark::Line),
        ];
        // A terminal draws the first layer most finely, which suits the line.
        if mark == Mark::Points {
            panel.layers.reverse();
        }
        panel
    };
    Ok(Plot::new(leading(record.columns()).iter().zip(fitted.columns()).map(panel).collect()))
}
