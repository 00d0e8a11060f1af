//! Values against time.

use super::panels::{leading, nothing_to_draw, told_apart};
use super::subject::sample;
use crate::error::{Error, Result, count};
use crate::models::Model;
use crate::report::{Layer, Mark, Plot};
use crate::series::Series;
use crate::stats::{moments, plots};
use crate::study::ensemble::{Ensemble, Flows};

/// Series against time: on the same axes if `overlay`, and else a panel each.
pub fn of_series(series: &[Series], overlay: bool) -> Result<Plot> {
    let Some(head) = series.first() else { return Err(nothing_to_draw()) };
    if overlay && series.len() > 1 {
        if series.iter().any(|other| other.calendar().is_dated() != head.calendar().is_dated()) {
            return Err(Error::argument("series with and without dates cannot share axes")
                .with_help("pass #{ overlay: false }, or date them with series(values, #{ start: \"1990\" })"));
        }
        return Ok(plots::timeline(format!("{} series", series.len()), &told_apart(series)).into());
    }
    let panel = |one: &Series| {
        plots::timeline(Flows::Record(one.clone().into()).subject(), std::slice::from_ref(one))
    };
    Ok(Plot::new(leading(series).iter().map(panel).collect()))
}

/// Each site's record, with what the model predicts for each step.
pub fn of_model(model: &Model) -> Result<Plot> {
    let (record, fitted) = (model.record("plot")?, model.fitted_and_residuals()?.0);
    let panel = |(observed, fitted): (&Series, &Series)| {
        const FEW: usize = 40;
        let mark = if observed.len() <= FEW { Mark::Points } else { Mark::Line };
        let title = format!("{} and {}", observed.name(), model.label());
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

/// For each site, the first few realisations; or, where there are many, their median and range.
pub fn of_ensemble(ensemble: &Ensemble) -> Result<Plot> {
    const FAN_FROM: usize = 20;
    const TRACES: usize = 3;
    let is_fan = ensemble.realizations() >= FAN_FROM;
    // Beyond ten years, and a century of annual values, the lines are a blot.
    let steps = (10 * ensemble.calendar().period()).clamp(100, 1100);
    let sites = sample(ensemble, if is_fan { 1000 } else { TRACES }, steps)?;
    let panel = |traces: &Vec<Series>| {
        let (first, drawn) = (&traces[0], count(traces.len(), "realisation"));
        let title = format!(
            "{}, {} to {}: {drawn} of {}",
            first.name(),
            first.start(),
            first.end(),
            ensemble.label()
        );
        let mut panel = plots::time_axes(title, first, first.name());
        if is_fan {
            panel.layers = fan(traces);
        } else {
            let named = traces
                .iter()
                .zip(ensemble.first()..)
                .map(|(trace, i)| trace.renamed(&format!("realisation {i}")));
            panel.layers = named.map(|trace| Layer::series(&trace, Mark::Line)).collect();
        }
        panel
    };
    Ok(Plot::new(sites.iter().map(panel).collect()))
}

fn fan(traces: &[Series]) -> Vec<Layer> {
    let across = |step: usize| {
        moments::sorted(&traces.iter().map(|trace| trace.values()[step]).collect::<Vec<_>>())
    };
    let steps: Vec<Vec<f64>> = (0..traces[0].len()).map(across).collect();
    let at = |p: f64| steps.iter().map(|sorted| moments::quantile_of_sorted(sorted, p)).collect();
    let time = Layer::series(&traces[0], Mark::Line).x;
    vec![
        Layer::new("5% to 95%", Mark::Band(at(0.95)), time.clone(), at(0.05)),
        Layer::new("median", Mark::Line, time, at(0.5)),
    ]
}
