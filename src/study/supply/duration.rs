//! The flow-duration curve: the flow that is equalled or exceeded for each share of the time.

use super::summary::site_table;
use super::survey::BINNED;
use crate::error::{Error, Result};
use crate::report::{Layer, Mark, Panel, PanelKind, Plot, Report};
use crate::stats::sketch::Sketch;
use crate::study::flows::Flows;

/// Points along a plotted curve.
const PLOTTED: usize = 200;

/// The flows at these shares of the time, and the whole curve as a plot. An ensemble's
/// realisations are pooled, and stand beside its record.
pub fn flow_duration(flows: &Flows, exceedances: &[f64]) -> Result<Report> {
    if exceedances.is_empty() || !exceedances.iter().all(|share| (0.0..=1.0).contains(share)) {
        return Err(Error::argument("an exceedance is a share of the time, from 0 to 1")
            .with_help("for Q95, pass #{ exceedance: 0.95 }"));
    }
    let plotted: Vec<f64> = (0..PLOTTED).map(|i| (i as f64 + 0.5) / PLOTTED as f64).collect();
    let probabilities: Vec<f64> =
        exceedances.iter().chain(&plotted).map(|share| 1.0 - share).collect();
    let curves = |sketches: Vec<Sketch>| -> Vec<Vec<f64>> {
        sketches.into_iter().map(|sketch| sketch.quantiles(&probabilities)).collect()
    };
    let sketches = flows.sketches()?;
    let binned = if sketches.iter().all(Sketch::is_exact) { "" } else { BINNED };
    let mut columns = vec![("flow", curves(sketches))];
    if let (Flows::Ensemble(_), Some(record)) = (flows, flows.record()) {
        columns.push(("record", curves(Flows::Record(record.clone()).sketches()?)));
    }
    let (sites, asked) = (flows.sites(), exceedances.len());
    let mut table =
        site_table("", &sites, asked).column("exceedance", exceedances.repeat(sites.len()));
    let title = format!("Flow duration of {}", flows.subject());
    let mut panel = Panel::new(PanelKind::Chart, &title, "share of the time exceeded", "flow");
    for (name, curves) in &columns {
        table = table.column(*name, curves.iter().flat_map(|curve| curve[..asked].to_vec()));
        for (site, curve) in sites.iter().zip(curves) {
            let label = if *name == "flow" { site.clone() } else { format!("{site}, {name}") };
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
