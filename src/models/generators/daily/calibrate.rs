//! Finds the powers under which the generated low flows and floods are the record's.
//!
//! A fragment never quite suits its month, least of all where several sites must share it. Left
//! alone, that makes 7-day minima and annual maxima about 5% to 15% too low.

use std::sync::Arc;

use nalgebra::{Matrix4, Vector4};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::fragments::Fragments;
use super::shape::{LEVELS, Shape};
use super::simulate::{ByDays, Patterns, months_of};
use crate::control::Task;
use crate::error::Result;
use crate::models::Model;
use crate::models::simulate::{Plan, Simulator};
use crate::numeric::lanes::LANES;
use crate::numeric::random::Streams;
use crate::series::{Calendar, Frame, Frequency, Reducer, Series};
use crate::stats::daily_extremes::DailyExtremes;
use crate::stats::moments::{mean, min, quantile_of_sorted, sorted, variance};

/// Low-flow years run from April and flood years from October, as is the custom.
const YEAR_STARTS: [u32; 2] = [4, 10];
/// The shares of the years, from the driest, over which each level's extremes are averaged.
const BANDS: [(f64, f64); LEVELS] = [(0.02, 0.2), (0.3, 0.7), (0.3, 0.7), (0.8, 0.98)];
/// The points of the extremes that the model reports, one within each band.
const POINTS: [f64; LEVELS] = [0.1, 0.5, 0.5, 0.9];
/// Fewer years say nothing of a band.
const FEWEST_YEARS: usize = 8;
/// Under long memory, many short realisations pin the extremes down better than a few long ones.
const BATCHES: u64 = 16;
const YEARS: usize = 11;
/// How far a power may be from 1. More would mend the extremes at the cost of the recessions.
const LARGEST_CHANGE: f64 = 0.25;
/// The change by which a power's effect is measured.
const PROBE: f64 = 0.2;
/// What a change of 1 in a power costs, beside the squared misses.
const RELUCTANCE: f64 = 0.7;
/// What a difference of 1 between the two powers of a tail costs. Much of it would be chance.
const STIFFNESS: f64 = 3.0;

/// The lows and highs at `POINTS`, which the printed model shows. `None` where there is no whole year.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Extremes {
    pub recorded: [Option<f64>; LEVELS],
    pub generated: [Option<f64>; LEVELS],
}

/// One site's 7-day minima and its maxima, each in ascending order.
struct Years([Vec<f64>; 2]);

impl Years {
    fn of(parts: &[DailyExtremes], site: usize) -> Self {
        let gather = |tail: usize| -> Vec<f64> {
            let all = parts.iter().flat_map(|part| part.lows_and_highs(site)[tail]);
            // A monthly model's negative flows will be clipped.
            all.map(|flow| flow.max(0.0)).collect()
        };
        Self([0, 1].map(|tail| sorted(&gather(tail))))
    }

    fn points(&self) -> [Option<f64>; LEVELS] {
        std::array::from_fn(|level| {
            Some(quantile_of_sorted(&self.0[level / 2], POINTS[level])).filter(|at| at.is_finite())
        })
    }

    /// The logarithm at each of `POINTS`, steadied by the mean of those in its band. Both are taken
    /// at the positions of the `recorded` years.
    fn bands(&self, recorded: &Self, shape: &Shape) -> Vector4<f64> {
        Vector4::from_fn(|level, _| {
            let (own, years) = (&self.0[level / 2], recorded.0[level / 2].len());
            let logs = (0..years)
                .map(|rank| (rank as f64 + 0.5) / years as f64)
                .filter(|position| (BANDS[level].0..BANDS[level].1).contains(position))
                .map(|position| at_position(own, position));
            let point = (POINTS[level] * (years as f64 - 1.0) + 0.5) / years as f64;
            let band = mean(&logs.map(|flow| shape.log(flow)).collect::<Vec<_>>());
            band.midpoint(shape.log(at_position(own, point)))
        })
    }

    /// How far the bands of `generated` lie above these years', in standard errors of their mean.
    /// A tail with too few years has no misses.
    fn misses(&self, generated: &Self, shape: &Shape) -> Vector4<f64> {
        let misses = generated.bands(self, shape) - self.bands(self, shape);
        Vector4::from_fn(|level, _| {
            let logs: Vec<f64> = self.0[level / 2].iter().map(|&flow| shape.log(flow)).collect();
            let miss = misses[level] / (variance(&logs).max(1e-3) / logs.len() as f64).sqrt();
            let years = logs.len().min(generated.0[level / 2].len());
            if years < FEWEST_YEARS || miss.is_nan() { 0.0 } else { miss }
        })
    }
}

/// The quantile of ascending values, each of which stands in the middle of its share; NaN without any.
fn at_position(sorted: &[f64], position: f64) -> f64 {
    let years = sorted.len() as f64;
    quantile_of_sorted(sorted, ((position * years - 0.5) / (years - 1.0).max(1.0)).clamp(0.0, 1.0))
}

/// The shape of a site whose fragments are taken as they are.
fn plain_shape(days: &Series, months: &Series) -> Result<Shape> {
    let wet: Vec<f64> = days.values().iter().copied().filter(|&flow| flow > 0.0).collect();
    let low = if wet.is_empty() { 1.0 } else { quantile_of_sorted(&sorted(&wet), 0.05) };
    // Where the river stops, its last trickles are as good as no flow.
    let trickle = (if min(days.values()) > 0.0 { 0.1 * low } else { low }).max(1e-300);
    let mut shape = Shape { trickle, levels: [0.0; LEVELS], powers: [1.0; LEVELS] };
    for (level, point) in POINTS.into_iter().enumerate() {
        let tail = level / 2;
        let yearly =
            months.by_water_years([Reducer::Min, Reducer::Max][tail], YEAR_STARTS[tail])?;
        shape.levels[level] = shape.log(quantile_of_sorted(&sorted(yearly.values()), point));
    }
    shape.levels.sort_by(f64::total_cmp);
    Ok(shape)
}

/// The same fixed sample of the flows, under any shapes.
struct Sample {
    monthly: Arc<dyn Simulator>,
    patterns: Arc<Patterns>,
    plan: Plan,
    task: Task,
}

impl Sample {
    fn years(&self, shapes: &[Shape]) -> Result<Vec<Years>> {
        let (Plan { calendar, steps, .. }, sites) = (self.plan, shapes.len());
        let days = ByDays::new(self.monthly.clone(), self.patterns.clone(), shapes, calendar);
        let days = Arc::new(days);
        let batch = |number: u64| {
            let mut paths = days.clone().start(Streams::new(0, number * LANES as u64))?;
            let mut extremes = DailyExtremes::new(calendar, steps, YEAR_STARTS, sites, LANES);
            let mut rows = vec![[0.0; LANES]; sites];
            for _ in 0..steps {
                paths.advance(&mut rows)?;
                extremes.push(&rows);
            }
            self.task.advance(1).map(|()| extremes)
        };
        let parts = (0..BATCHES).into_par_iter().map(batch).collect::<Result<Vec<_>>>()?;
        Ok((0..sites).map(|site| Years::of(&parts, site)).collect())
    }
}

/// Each site's shape, and the extremes that it then has, for the record `days`, its `fragments` and
/// the model of its months.
pub fn calibrate(
    days: &Frame,
    fragments: &[Fragments],
    monthly: &Model,
) -> Result<(Vec<Shape>, Vec<Extremes>)> {
    let months = monthly.record("daily")?.columns();
    let plain = days.columns().iter().zip(months).map(|(days, months)| plain_shape(days, months));
    let mut shapes = plain.collect::<Result<Vec<_>>>()?;
    let calendar = Calendar::starting_year(Frequency::Daily, days.calendar().year(0));
    let plan = Plan::new(calendar, calendar.steps_in_years(YEARS));
    let sample = Sample {
        monthly: monthly.simulator_from(monthly.history(), &months_of(&plan))?,
        patterns: Arc::new(Patterns::new(days, fragments, &shapes)),
        plan,
        task: Task::start("fitting the days", (LEVELS as u64 + 2) * BATCHES),
    };
    // The sites hardly affect one another, so a probe serves them all.
    let probe = |level: usize| {
        let mut probed = shapes.clone();
        probed.iter_mut().for_each(|shape| shape.powers[level] -= PROBE);
        sample.years(&probed)
    };
    let (before, probes) =
        (sample.years(&shapes)?, (0..LEVELS).map(probe).collect::<Result<Vec<_>>>()?);
    let record = [DailyExtremes::of(days, YEAR_STARTS)];
    let recorded: Vec<Years> = (0..shapes.len()).map(|site| Years::of(&record, site)).collect();
    for (site, shape) in shapes.iter_mut().enumerate() {
        let misses = |sample: &[Years]| recorded[site].misses(&sample[site], shape);
        let effects = [0, 1, 2, 3].map(|level| (misses(&before) - misses(&probes[level])) / PROBE);
        shape.powers = powers(Matrix4::from_columns(&effects), misses(&before));
    }
    let after = sample.years(&shapes)?;
    let mut extremes = Vec::new();
    for (site, shape) in shapes.iter_mut().enumerate() {
        let miss = |sample: &[Years]| recorded[site].misses(&sample[site], shape).norm();
        // On a short and flashy record the effects can be far from linear.
        let generated = if miss(&after) < miss(&before) {
            &after[site]
        } else {
            shape.powers = [1.0; LEVELS];
            &before[site]
        };
        extremes
            .push(Extremes { recorded: recorded[site].points(), generated: generated.points() });
    }
    Ok((shapes, extremes))
}

/// The powers whose `effects` best undo the `misses`, by ridge regression.
fn powers(effects: Matrix4<f64>, misses: Vector4<f64>) -> [f64; LEVELS] {
    let costs = Matrix4::from_fn(|i, j| match (i == j, i / 2 == j / 2) {
        (true, _) => RELUCTANCE + STIFFNESS,
        (_, true) => -STIFFNESS,
        _ => 0.0,
    });
    let normal = effects.transpose() * effects + costs;
    let changes = normal.try_inverse().unwrap_or_default() * effects.transpose() * misses;
    changes.map(|change| 1.0 - change.clamp(-LARGEST_CHANGE, LARGEST_CHANGE)).into()
}
