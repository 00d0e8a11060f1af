//! How long and how deep the droughts are.

use super::level::{Level, USUAL_THRESHOLD};
use super::meters::Moment;
use super::meters::{DroughtRuns, DroughtSummary};
use super::summary;
use super::survey::{Case, Figure, Meter};
use super::volume::{self, StepVolume};
use crate::control;
use crate::error::{Result, count};
use crate::numeric::lanes::Lanes;
use crate::report::{Block, Layer, Mark, Plot, Report, Table};
use crate::series::{Gaps, Series, Units};
use crate::stats::moments::sorted_by;
use crate::stats::plots::timeline;
use crate::study::ensemble::Flows;

/// What `droughts` is asked.
#[derive(Debug, Clone, Default)]
pub struct DroughtOptions {
    /// The flow that a drought runs under, as `level` reads it; by default the mean.
    pub threshold: Option<f64>,
    /// What the threshold means.
    pub level: Level,
    /// The unit of volumes; by default, flow times steps.
    pub volume: Option<Units>,
    /// Runs that are parted by at most this many steps count as one.
    pub pool: usize,
}

impl Meter for DroughtRuns {
    type Reading = DroughtSummary;

    const FIGURES: &[Figure<DroughtSummary>] = &[
        Figure::count("count", |runs| runs.count),
        Figure::count("longest", |runs| runs.longest),
        Figure::amount("deepest", |runs| runs.deepest),
        Figure::amount("max_intensity", |runs| runs.max_intensity),
        Figure::amount("mean_length", |runs| runs.mean_length),
        Figure::amount("mean_deficit", |runs| runs.mean_deficit),
        Figure::amount("mean_intensity", |runs| runs.mean_intensity),
    ];

    #[inline(always)]
    fn step(&mut self, flows: &Lanes, now: Moment, level: f64) {
        self.push(&now.volumes(flows), now.volume * level);
    }

    fn read(&self, lane: usize) -> DroughtSummary {
        self.summary(lane)
    }
}

/// The runs of flows under the threshold: their number, lengths, deficits and intensities.
pub fn droughts(flows: &Flows, options: &DroughtOptions) -> Result<Report> {
    let (threshold, level) = (options.threshold.unwrap_or(USUAL_THRESHOLD), &options.level);
    level.check("threshold", options.threshold.is_some())?;
    let yardstick = level.yardstick(flows)?;
    yardstick.check("threshold", threshold)?;
    let volumes = StepVolume::of_sites(&flows.layout(), options.volume.as_ref())?;
    let case = |site: usize| Case {
        volume: volumes[site],
        site,
        meter: DroughtRuns::pooling(options.pool),
        levels: yardstick.flows(site, threshold),
    };
    let cases: Vec<_> = (0..flows.sites().len()).map(case).collect();
    let mut report = Report::new("droughts", format!("Droughts of {}", flows.subject()));
    let pooled = match options.pool {
        0 => String::new(),
        steps => format!(
            " Runs parted by at most {} count as one.",
            count(steps, flows.calendar().frequency.step_name())
        ),
    };
    report.field("threshold", threshold).field("pool", options.pool).text(format!(
        "A drought is a run of flows under {}.{pooled} {}",
        yardstick.describe(threshold),
        volume::in_words(&flows.layout(), options.volume.as_ref())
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
            if ensemble.layout().gaps.elsewhere {
                control::warn(
                    "a gap in a realisation ends a drought, so some may be longer than they seem",
                );
            }
            summary::add_ensemble(&mut report, ensemble, &cases, recorded)?
        }
        Flows::Record(record) => {
            // The events come first among the fields, so that they are what `write` saves.
            let single = if let [series] = record.columns() { Some(series) } else { None };
            let events = single.map(|series| events(series, &cases[0]));
            if let Some((series, events)) = single.zip(events.as_ref()) {
                let title = format!("Droughts of {}", series.name());
                report.field("events", event_table(title, series, events));
            }
            summary::add_record::<DroughtRuns>(
                &mut report,
                &flows.sites(),
                &recorded.unwrap_or_default(),
            );
            if let Some((series, events)) = single.zip(events) {
                report.field("plot", picture(series, &cases[0].levels)?);
                report.blocks.extend(deepest(series, &events).map(Block::Table));
            }
        }
    }
    Ok(report)
}

fn warn_of_gaps(series: &Series) {
    // Those at the ends, as `rolling` and `ssi` leave them, cut no drought in two.
    let Gaps { leading, trailing, elsewhere } = Gaps::in_columns([series.values()].into_iter());
    if elsewhere {
        control::warn(format!(
            "\"{}\" has {}; a gap ends a drought, so some may be longer than they seem",
            series.name(),
            count(series.missing() - leading - trailing, "gap")
        ));
    }
}

/// One drought of a record.
#[derive(Clone)]
struct Event {
    last_step: usize,
    length: usize,
    deficit: f64,
}

/// Every drought of a series, in time order.
fn events(series: &Series, case: &Case<DroughtRuns>) -> Vec<Event> {
    let (mut events, mut step) = (Vec::new(), 0);
    case.follow(series, |meter| {
        if let Some((length, deficit)) = meter.under_way(0) {
            events.truncate(events.len() - usize::from(length > 1));
            events.push(Event { last_step: step, length, deficit });
        }
        step += 1;
    });
    events
}

fn event_table(title: String, series: &Series, events: &[Event]) -> Table {
    let date = |step: usize| series.calendar().label(step);
    Table::new(title)
        .column("start", events.iter().map(|event| date(event.last_step + 1 - event.length)))
        .column("end", events.iter().map(|event| date(event.last_step)))
        .column("length", events.iter().map(|event| event.length))
        .column("deficit", events.iter().map(|event| event.deficit))
        .column("intensity", events.iter().map(|event| event.deficit / event.length as f64))
}

/// The few events that are printed.
fn deepest(series: &Series, events: &[Event]) -> Option<Table> {
    const PRINTED: usize = 8;
    let mut events = sorted_by(events, |event| -event.deficit);
    events.truncate(PRINTED);
    let title = "The deepest; .events has them all".to_string();
    (!events.is_empty()).then(|| event_table(title, series, &events))
}

fn picture(series: &Series, levels: &[f64]) -> Result<Plot> {
    let threshold = (0..series.len()).map(|step| levels[series.calendar().season(step)]);
    let threshold = series.renamed("threshold").with_values(threshold.collect())?;
    let flows = timeline(format!("Droughts of {}", series.name()), std::slice::from_ref(series));
    Ok(flows.layer(Layer::series(&threshold, Mark::Guide)).into())
}
