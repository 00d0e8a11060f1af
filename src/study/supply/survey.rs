//! Runs an accumulator over a record, or over every realisation of an ensemble.

use super::meters::Moment;
use super::volume::StepVolume;
use crate::control::{self, Task};
use crate::error::{Error, Result, count};
use crate::models::simulate::SeasonClock;
use crate::numeric::lanes::{LANES, Lanes, vectorised};
use crate::series::Series;
use crate::stats::sketch::Sketch;
use crate::study::describe::EXACT_VALUES;
use crate::study::ensemble::{Batch, Ensemble, Negatives};

/// Up to this many figures are also listed realisation by realisation.
const LISTED_VALUES: usize = 200_000;

/// An accumulator that turns a realisation into a few figures.
pub(super) trait Meter: Clone + Send + Sync {
    /// What it has found in one realisation.
    type Reading: 'static;

    /// The figures of a reading, in the order that they are shown.
    const FIGURES: &[Figure<Self::Reading>];

    /// Takes one step, whose demand or threshold is `level`. Implementations are `#[inline(always)]`.
    fn step(&mut self, flows: &Lanes, now: Moment, level: f64);

    /// What it has found in one lane so far.
    fn read(&self, lane: usize) -> Self::Reading;
}

/// One number of a meter's reading.
pub(super) struct Figure<R> {
    pub heading: Heading,
    /// NaN where there is no event to measure.
    pub of: fn(&R) -> f64,
}

/// What a figure is called, and how it is shown.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    pub name: &'static str,
    /// What is shown where there is no event to measure.
    without_events: f64,
    /// Whether it is a whole number in any one realisation.
    pub is_count: bool,
    /// Whether it is a share of steps or years.
    is_share: bool,
}

impl<R> Figure<R> {
    /// A figure that is 0 without events.
    pub const fn amount(name: &'static str, of: fn(&R) -> f64) -> Self {
        Self {
            heading: Heading { name, without_events: 0.0, is_count: false, is_share: false },
            of,
        }
    }

    /// A number of events or of steps.
    pub const fn count(name: &'static str, of: fn(&R) -> f64) -> Self {
        let mut figure = Self::amount(name, of);
        figure.heading.is_count = true;
        figure
    }

    /// A share of steps or years, which is missing if there are none.
    pub const fn share(name: &'static str, of: fn(&R) -> f64) -> Self {
        let mut figure = Self::amount(name, of).without_events(f64::NAN);
        figure.heading.is_share = true;
        figure
    }

    /// The same, but shown as `value` where there is no event.
    pub const fn without_events(mut self, value: f64) -> Self {
        self.heading.without_events = value;
        self
    }
}

impl Heading {
    /// Those of a meter's figures.
    pub fn all<M: Meter>() -> Vec<Self> {
        M::FIGURES.iter().map(|figure| figure.heading).collect()
    }

    /// The number to show for a value of this figure.
    pub fn shown(&self, value: f64) -> f64 {
        if value.is_nan() { self.without_events } else { value }
    }
}

/// A meter at one site, with its demand or threshold by season.
pub(super) struct Case<M> {
    pub site: usize,
    pub meter: M,
    pub levels: Vec<f64>,
    pub volume: StepVolume,
}

impl<M: Meter> Case<M> {
    /// The meter at the end of a series. `watch` sees it after each step.
    pub fn follow(&self, series: &Series, mut watch: impl FnMut(&M)) -> M {
        let mut meter = self.meter.clone();
        for (step, &flow) in series.values().iter().enumerate() {
            let season = series.calendar().season(step);
            let volume = self.volume.over(series.calendar().days_in(step));
            meter.step(&[flow; LANES], Moment { season, volume }, self.levels[season]);
            watch(&meter);
        }
        meter
    }

    /// The reading at the end of a series.
    pub fn measure(&self, series: &Series) -> M::Reading {
        self.follow(series, |_| ()).read(0)
    }
}

/// The series without the gaps at its ends, provided that it has none between.
/// What a reservoir holds after a gap cannot be known.
pub(super) fn unbroken(series: &Series, who: &str) -> Result<Series> {
    let inner = series.without_end_gaps()?;
    match inner.values().iter().position(|value| value.is_nan()) {
        None => Ok(inner),
        Some(gap) => Err(Error::data(format!(
            "{who} cannot follow a reservoir through the {} of \"{}\" (the first is {})",
            count(inner.missing(), "gap"),
            inner.name(),
            inner.calendar().label(gap)
        ))
        .with_help(
            "fill() short ones, extend() the record from a neighbour, or take an unbroken window()",
        )),
    }
}

/// Says when a record is too short to size a reservoir on.
pub(super) fn tell_if_short(series: &Series) {
    const FEW_YEARS: usize = 10;
    let (name, calendar) = (series.name(), series.calendar());
    match calendar.years_in(series.len()) {
        _ if !calendar.is_dated() => {}
        0 => control::warn(format!(
            "\"{name}\" has only {}, so the answer may leave out the dry season, and says nothing of a dry year",
            count(series.len(), calendar.frequency.step_name())
        )),
        years @ ..FEW_YEARS => control::note(format!(
            "\"{name}\" has only {}, and a longer record would hold worse droughts",
            count(years, "whole year")
        )),
        _ => {}
    }
}

/// One figure over all realisations.
pub(super) struct Spread {
    /// Over the realisations that have the figure; NaN if none has.
    pub mean: f64,
    /// At the probabilities that were asked for.
    pub quantiles: Vec<f64>,
    /// Each realisation's own, unless there are too many.
    pub values: Option<Vec<f64>>,
    /// If not, the quantiles are within 0.2%.
    pub exact: bool,
}

/// Said under a table whose quantiles are not exact.
pub(super) const BINNED: &str = " The quantiles come from fine bins, and are within 0.2%.";

/// The spread of each figure, for each case, in one pass over the ensemble.
pub(super) fn survey<M: Meter>(
    ensemble: &Ensemble,
    label: &str,
    cases: &[Case<M>],
    probabilities: &[f64],
) -> Result<Vec<Vec<Spread>>> {
    let days = day_cycle(ensemble, cases.iter().any(|case| case.volume.counts_days()));
    let measure = |batch: &mut Batch, columns: &mut [Vec<f64>]| {
        measure_batch(ensemble, cases, &days, batch, columns)
    };
    gather(ensemble, label, (cases.len(), &Heading::all::<M>()), &measure, probabilities)
}

type Measure<'a> = &'a (dyn Fn(&mut Batch, &mut [Vec<f64>]) -> Result<()> + Sync);

/// The part of `survey` that is the same for every meter.
fn gather(
    ensemble: &Ensemble,
    label: &str,
    (cases, headings): (usize, &[Heading]),
    measure: Measure,
    probabilities: &[f64],
) -> Result<Vec<Vec<Spread>>> {
    const WAITING_FIGURES: usize = 1 << 21;
    const HELD_BEFORE_BINNING: usize = 256;
    let columns = cases * headings.len();
    let total = columns.saturating_mul(ensemble.realizations());
    let room = if total <= EXACT_VALUES { EXACT_VALUES } else { HELD_BEFORE_BINNING };
    let listed = (total <= LISTED_VALUES).then(Vec::new);
    let mut gathered = vec![(Sketch::new(room), listed); columns];
    // Short realisations have more figures than values, so only so many may wait to be merged.
    let at_once = (WAITING_FIGURES / columns).max(1).next_multiple_of(LANES);
    let (task, mut negatives) =
        (Task::start(label, ensemble.realizations() as u64), Negatives::default());

    for first in (0..ensemble.realizations()).step_by(at_once) {
        let part = ensemble.part(first, at_once.min(ensemble.realizations() - first));
        negatives += part.fold_counting(
            label,
            || vec![Vec::new(); columns],
            |figures, batch| {
                measure(batch, figures)?;
                task.advance(batch.lanes() as u64)
            },
            |figures| {
                for ((sketch, listed), values) in gathered.iter_mut().zip(figures) {
                    sketch.extend(&values);
                    listed.iter_mut().for_each(|listed| listed.extend(&values));
                }
                Ok(())
            },
        )?;
    }
    ensemble.report_clipping(negatives);
    let mut spreads =
        gathered.into_iter().zip(headings.iter().cycle()).map(|((sketch, values), figure)| {
            Spread {
                // A mean of shares may be short in its last digits, and would then fail `>= 0.98`.
                mean: if figure.is_share {
                    (sketch.mean() * 1e13).round() / 1e13
                } else {
                    sketch.mean()
                },
                exact: sketch.is_exact(),
                quantiles: sketch.quantiles(probabilities),
                values,
            }
        });
    Ok((0..cases).map(|_| spreads.by_ref().take(headings.len()).collect()).collect())
}

/// The days of each step until they repeat, which the calendar does after 400 years.
fn day_cycle(ensemble: &Ensemble, counts_days: bool) -> Vec<f64> {
    let calendar = ensemble.calendar();
    let steps = match counts_days {
        true => ensemble.steps().min(400 * calendar.period()),
        false => 1,
    };
    (0..steps).map(|step| calendar.days_in(step)).collect()
}

/// Appends each realisation's figures to `columns`, which go figure by figure within case by case.
fn measure_batch<M: Meter>(
    ensemble: &Ensemble,
    cases: &[Case<M>],
    days: &[f64],
    batch: &mut Batch,
    columns: &mut [Vec<f64>],
) -> Result<()> {
    let sites = ensemble.sites().len();
    let mut meters: Vec<M> = cases.iter().map(|case| case.meter.clone()).collect();
    let (mut clock, mut days, mut steps) =
        (SeasonClock::new(ensemble.calendar()), days.iter().cycle(), Vec::new());
    while let Some(stretch) = batch.next_stretch()? {
        steps.clear();
        steps.extend(days.by_ref().take(stretch.len() / sites).map(|&days| (clock.tick(), days)));
        for (meter, case) in meters.iter_mut().zip(cases) {
            feed(meter, &stretch[case.site..], sites, &steps, case);
        }
    }
    for (meter, columns) in meters.iter().zip(columns.chunks_mut(M::FIGURES.len())) {
        for lane in 0..batch.lanes() {
            let reading = meter.read(lane);
            for (column, figure) in columns.iter_mut().zip(M::FIGURES) {
                column.push((figure.of)(&reading));
            }
        }
    }
    Ok(())
}

vectorised! {
    /// `steps` has each one's season and days.
    fn feed<M: Meter>(meter: &mut M, rows: &[Lanes], stride: usize, steps: &[(usize, f64)], case: &Case<M>) {
        for (step, &(season, days)) in steps.iter().enumerate() {
            meter.step(&rows[step * stride], Moment { season, volume: case.volume.over(days) }, case.levels[season]);
        }
    }
}
