//! How long and how deep the droughts are.

use super::level::{Level, volume_unit};
use super::summary::Summary;
use super::survey::{Case, Meter};
use crate::control;
use crate::error::{Result, count};
use crate::numeric::lanes::Lanes;
use crate::report::{Block, Layer, Mark, Plot, Report, Table};
use crate::series::Series;
use crate::stats::plots::timeline;
use crate::stats::supply::DroughtRuns;
use crate::study::flows::Flows;

const SUMMARY: Summary = Summary { without_events: |_| 0.0, counts: &["count", "longest"] };

impl Meter for DroughtRuns {
    const FIGURES: &[&str] = &[
        "count",
        "longest",
        "deepest",
        "max_intensity",
        "mean_length",
        "mean_deficit",
        "mean_intensity",
    ];

    #[inline(always)]
    fn step(&mut self, flows: &Lanes, _: usize, level: f64) {
        self.push(flows, level);
    }

    fn figures(&self, lane: usize) -> impl IntoIterator<Item = f64> {
        let s = self.summary(lane);
        [
            s.count,
            s.longest,
            s.deepest,
            s.max_intensity,
            s.mean_length,
            s.mean_deficit,
            s.mean_intensity,
        ]
    }
}

/// The runs of flows under `threshold`: their number, lengths, deficits and intensities.
pub fn droughts(flows: &Flows, threshold: f64, level: &Level) -> Result<Report> {
    let yardstick = level.yardstick(flows)?;
    yardstick.check("threshold", threshold)?;
    let case = |site| Case {
        site,
        meter: DroughtRuns::default(),
        levels: yardstick.flows(site, threshold),
    };
    let cases: Vec<_> = (0..flows.sites().len()).map(case).collect();
    let mut report = Report::new("droughts", format!("Droughts of {}", flows.subject()));
    report.field("threshold", threshold).text(format!(
        "A drought is a run of flows under {}. {}",
        yardstick.describe(threshold),
        volume_unit(flows.calendar().frequency)
    ));
    let recorded = flows.record().map(|record| {
        record.columns().iter().for_each(warn_of_gaps);
        cases
            .iter()
            .zip(record.columns())
            .map(|(case, series)| case.measure(series))
            .collect::<Vec<_>>()
    });
    match flows {
        Flows::Ensemble(ensemble) => {
            SUMMARY.of_ensemble(&mut report, ensemble, &cases, recorded)?
        }
        Flows::Record(record) => {
            // The events come first among the fields, so that they are what `write` saves.
            let single = if let [series] = record.columns() { Some(series) } else { None };
            let events = single.map(|series| events(series, &cases[0]));
            if let Some(events) = &events {
                report.field("events", events.clone());
            }
            SUMMARY.of_record::<DroughtRuns>(&mut report, flows, &recorded.unwrap_or_default());
            if let Some((series, events)) = single.zip(events) {
                report.field("plot", picture(series, &cases[0].levels)?);
                report.blocks.extend(deepest(&events)?.map(Block::Table));
            }
        }
    }
    Ok(report)
}

fn warn_of_gaps(series: &Series) {
    if series.missing() > 0 {
        control::warn(format!(
            "\"{}\" has {}; a gap ends a drought, so some may be longer than they seem",
            series.name(),
            count(series.missing(), "gap")
        ));
    }
}

/// Every drought of a series, in time order.
fn events(series: &Series, case: &Case<DroughtRuns>) -> Table {
    let (mut runs, mut step) = (Vec::new(), 0);
    case.follow(series, |meter| {
        if let Some((length, deficit)) = meter.under_way(0) {
            runs.truncate(runs.len() - usize::from(length > 1));
            runs.push((step, length, deficit));
        }
        step += 1;
    });
    let date = |step: usize| series.calendar().label(step);
    Table::new(format!("Droughts of {}", series.name()))
        .column("start", runs.iter().map(|&(last, length, _)| date(last + 1 - length)))
        .column("end", runs.iter().map(|run| date(run.0)))
        .column("length", runs.iter().map(|run| run.1))
        .column("deficit", runs.iter().map(|run| run.2))
        .column("intensity", runs.iter().map(|&(_, length, deficit)| deficit / length as f64))
}

/// The few events that are printed.
fn deepest(events: &Table) -> Result<Option<Table>> {
    const PRINTED: usize = 8;
    let rows: Vec<usize> = (0..events.len().min(PRINTED)).collect();
    let mut table = events.sorted("deficit", true)?.pick_rows(&rows);
    table.title = "The deepest; .events has them all".to_string();
    Ok((!rows.is_empty()).then_some(table))
}

fn picture(series: &Series, levels: &[f64]) -> Result<Plot> {
    let threshold = (0..series.len()).map(|step| levels[series.calendar().season(step)]);
    let threshold = series.renamed("threshold").with_values(threshold.collect())?;
    let flows = timeline(format!("Droughts of {}", series.name()), std::slice::from_ref(series));
    Ok(flows.layer(Layer::series(&threshold, Mark::Guide)).into())
}
