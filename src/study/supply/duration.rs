//! The flow-duration curve: the flow that is equalled or exceeded for each share of the time.

use super::summary::site_table;
use super::survey::BINNED;
use crate::control;
use crate::error::{Error, Result, count};
use crate::report::{Layer, Mark, Panel, PanelKind, Plot, Report};
use crate::series::steps::Slice;
use crate::series::{Frame, Series};
use crate::stats::long_term::{favours_some_seasons, quantiles_by_time};
use crate::stats::moments::{quantile_of_sorted, sorted};
use crate::stats::sketch::Sketch;
use crate::study::describe::sketches;
use crate::study::draw::words;
use crate::study::ensemble::{Ensemble, Flows};

/// Points along a plotted curve.
const PLOTTED: usize = 200;

/// What `flow_duration` is asked.
#[derive(Debug, Clone)]
pub struct DurationOptions {
    /// The shares of the time that the table has a row for.
    pub exceedances: Vec<f64>,
}

impl Default for DurationOptions {
    fn default() -> Self {
        Self {
            exceedances: vec![0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99],
        }
    }
}

/// The flows at some shares of the time, and the whole curve as a plot. An ensemble's
/// realisations are pooled, and stand beside its record.
pub fn flow_duration(flows: &Flows, options: &DurationOptions) -> Result<Report> {
    let exceedances = &options.exceedances;
    if exceedances.is_empty() || !exceedances.iter().all(|share| (0.0..=1.0).contains(share)) {
        return Err(Error::argument("an exceedance is a share of the time, from 0 to 1")
            .with_help("for Q95, pass #{ exceedance: 0.95 }"));
    }
    let plotted: Vec<f64> = (0..PLOTTED).map(|i| (i as f64 + 0.5) / PLOTTED as f64).collect();
    let probabilities: Vec<f64> =
        exceedances.iter().chain(&plotted).map(|share| 1.0 - share).collect();
    let (curves, recorded, binned) = match flows {
        Flows::Record(record) => (of_record(record, &probabilities)?, None, ""),
        Flows::Ensemble(ensemble) => {
            let sketches = sketches(&Flows::Ensemble(in_whole_years(ensemble)?))?;
            let binned = if sketches.iter().all(Sketch::is_exact) { "" } else { BINNED };
            let curves = sketches.into_iter().map(|site| site.quantiles(&probabilities)).collect();
            let recorded = ensemble.record().map(|record| of_record(record, &probabilities));
            (curves, recorded.transpose()?, binned)
        }
    };
    let columns = [("flow", "", Some(curves)), ("record", ", record", recorded)];
    let (sites, asked) = (flows.sites(), exceedances.len());
    let mut table =
        site_table("", &sites, asked).column("exceedance", exceedances.repeat(sites.len()));
    let title = format!("Flow duration of {}{}", flows.subject(), flows.in_units());
    let mut panel = axes(flows);
    for (name, suffix, curves) in &columns {
        let Some(curves) = curves else { continue };
        table = table.column(*name, curves.iter().flat_map(|curve| curve[..asked].to_vec()));
        for (site, curve) in sites.iter().zip(curves) {
            let label = format!("{site}{suffix}");
            panel = panel.layer(Layer::new(
                label,
                Mark::Line,
                plotted.clone(),
                curve[asked..].to_vec(),
            ));
        }
    }
    panel.log_y = panel.layers.iter().flat_map(|layer| &layer.y).all(|&flow| flow > 0.0);
    let mut report = Report::new("flow duration", title);
    report.table("table", table.note(binned.trim_start())).field("plot", Plot::from(panel));
    Ok(report)
}

fn axes(flows: &Flows) -> Panel {
    let subject = match (flows, &flows.sites()[..]) {
        (Flows::Record(record), [only]) => {
            format!("{only}, {}", words::dates(record.calendar(), record.len()))
        }
        (Flows::Record(_), _) => flows.subject(),
        (Flows::Ensemble(all), [only]) => {
            format!("{only} in {}", words::realizations(all, all.realizations()))
        }
        (Flows::Ensemble(all), _) => words::realizations(all, all.realizations()),
    };
    let units = flows.layout().shared_units().map_or(String::new(), |units| format!(" ({units})"));
    Panel::new(
        PanelKind::Chart,
        format!("Flow duration of {subject}"),
        "share of the time exceeded",
        &format!("flow{units}"),
    )
}

/// The realisations without a part year at their end, which would count some seasons more.
fn in_whole_years(ensemble: &Ensemble) -> Result<Ensemble> {
    let inner = ensemble.without_end_gaps()?;
    let steps = inner.calendar().steps_in_years(inner.years());
    if steps == 0 || steps == inner.steps() {
        return Ok(inner);
    }
    control::note(format!(
        "the last {} of each realisation are left out, so that every season has its share of the time",
        count(inner.steps() - steps, "step")
    ));
    inner.then(Slice(0..steps))
}

/// Each site's quantiles, as shares of the time and not of the values that happen to be there.
fn of_record(record: &Frame, probabilities: &[f64]) -> Result<Vec<Vec<f64>>> {
    record.require_values()?;
    let of_site = |site: &Series| {
        if !favours_some_seasons(site) {
            let values = sorted(site.values());
            return probabilities.iter().map(|&p| quantile_of_sorted(&values, p)).collect();
        }
        control::note(format!(
            "\"{}\" has more values in some seasons than in others, so they are weighted to give each season its share of the time",
            site.name()
        ));
        quantiles_by_time(site, probabilities)
    };
    Ok(record.columns().iter().map(of_site).collect())
}
