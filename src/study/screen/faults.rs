//! Checks on a record's values: its length, gaps, zeros, repeats and outliers.

use std::collections::HashMap;
use std::ops::Range;

use super::finding::Finding;
use crate::error::count;
use crate::numeric::digits::with_digits;
use crate::report::significant;
use crate::series::{Frequency, Series};
use crate::stats::moments::{self, quantile_of_sorted};

/// Every check, on a series that starts and ends with a value.
pub(super) fn faults(series: &Series) -> Vec<Finding> {
    [span, gaps, zeros, negatives, repeats, outliers].map(|check| check(series)).into()
}

/// The stretches of `0..len` in which `holds` does.
fn runs(len: usize, holds: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for step in (0..len).filter(|&step| holds(step)) {
        match runs.last_mut() {
            Some(run) if run.end == step => run.end += 1,
            _ => runs.push(step..step + 1),
        }
    }
    runs
}

fn dates(series: &Series, steps: &Range<usize>) -> String {
    let date = |step: usize| series.calendar().label(step);
    match steps.len() {
        1 => date(steps.start),
        _ => format!("{} to {}", date(steps.start), date(steps.end - 1)),
    }
}

/// Counts the values that are `wanted`, and names their longest run.
fn counted(series: &Series, check: &'static str, wanted: fn(f64) -> bool, advice: &str) -> Finding {
    let runs = runs(series.len(), |step| wanted(series.values()[step]));
    let found = runs.iter().map(Range::len).sum();
    let describe = || {
        let longest = runs.iter().rev().max_by_key(|run| run.len()).map(|run| dates(series, run));
        let which = if runs.len() == 1 {
            "at".to_string()
        } else {
            format!("in {}; the longest is", count(runs.len(), "run"))
        };
        format!(
            "{} ({}%), {which} {}.",
            count(found, series.calendar().frequency.step_name()),
            with_digits(100.0 * found as f64 / series.len() as f64, 2),
            longest.unwrap_or_default()
        )
    };
    Finding::of_count(check, found, describe, advice)
}

fn span(series: &Series) -> Finding {
    const SHORT: f64 = 30.0;
    let frequency = series.calendar().frequency;

    let years = (series.len() - series.missing()) as f64 / frequency.steps_a_year();
    let text = format!(
        "{} years of {} values, {}.",
        with_digits(years, 3),
        frequency.name(),
        dates(series, &(0..series.len()))
    );
    let finding = Finding::new("years", years, text);
    match years.round() < SHORT {
        true => finding.advising("Under 30 years say little of droughts and floods; extend() the record from a longer neighbour."),
        false => finding,
    }
}

fn gaps(series: &Series) -> Finding {
    let advice = "Models fit from the values that exist, but storage needs them all: extend() from a neighbour, or fill() short gaps.";
    counted(series, "gaps", f64::is_nan, advice)
}

fn zeros(series: &Series) -> Finding {
    let advice = "Make sure that they are no code for a gap. If the river runs dry, use longterm() or multiscale(), and no logarithms.";
    counted(series, "zeros", |value| value == 0.0, advice)
}

fn negatives(series: &Series) -> Finding {
    let advice = "Flows cannot be negative: look for a code for gaps, or an error in a water balance. x.max(0) makes them zero.";
    counted(series, "negatives", |value| value < 0.0, advice)
}

/// Stretches that a stuck gauge or a copy could explain, but chance and rounding could not.
fn repeats(series: &Series) -> Finding {
    const BY_CHANCE: f64 = 0.01;
    let values = series.values();
    let is_repeat = |step: usize| values[step] == values[step + 1] && values[step] != 0.0;
    let stuck = runs(values.len() - 1, is_repeat);
    // Coarse values repeat often, and then only a longer run is suspect.
    let flowing = values.iter().filter(|value| value.abs() > 0.0).count() as f64;
    let rate = (stuck.len() as f64 / flowing).min(0.5);
    let least = if series.calendar().frequency == Frequency::Daily { 15.0 } else { 3.0 };
    let least = (1.0 + libm::log(BY_CHANCE / flowing) / libm::log(rate)).max(least);
    let stuck =
        stuck.into_iter().map(|run| run.start..run.end + 1).filter(|run| run.len() as f64 >= least);
    let in_words = |run: Range<usize>| {
        (run.len(), format!("{} stays at {}", dates(series, &run), significant(values[run.start])))
    };
    let found: Vec<(usize, String)> = stuck.map(in_words).chain(copied_years(series)).collect();
    let found = moments::sorted_by(&found, |(steps, _)| -(*steps as f64));
    let describe = || {
        format!(
            "{}: {}.",
            count(found.len(), "run"),
            a_few(found.iter().map(|(_, text)| text.clone()))
        )
    };
    let advice = "Look for a stuck gauge, ice, a regulated release or values that were filled in. Make gaps of those that were not measured.";
    Finding::of_count("repeats", found.len(), describe, advice)
}

/// The calendar years that vary, and yet have every value of an earlier one.
fn copied_years(series: &Series) -> Vec<(usize, String)> {
    let (calendar, mut seen) = (series.calendar(), HashMap::new());
    let copy = |year: Range<usize>| {
        let values = &series.values()[year.start..year.start + series.period()];
        let mut distinct = moments::sorted(values);
        distinct.dedup();
        let bits: Vec<u64> = values.iter().map(|value| value.to_bits()).collect();
        let earlier = (distinct.len() >= 4).then(|| *seen.entry(bits).or_insert(year.start))?;
        let text =
            format!("year {} is a copy of {}", calendar.year(year.start), calendar.year(earlier));
        (earlier != year.start).then_some((year.len(), text))
    };
    calendar.whole_years(series.len()).filter(|_| series.period() >= 4).filter_map(copy).collect()
}

/// Values far outside the quartiles of their time of year, in logarithms unless many are negative.
/// A flood is far outside too, so a day must also stand apart from both its neighbours.
fn outliers(series: &Series) -> Finding {
    /// Tukey's fence for "far out", in interquartile ranges.
    const FAR_OUT: f64 = 3.0;
    /// The fence for a day that is `SPIKE` times both its neighbours, or that much smaller.
    const OUT: f64 = 1.0;
    const SPIKE: f64 = 8.0;
    const FEWEST: usize = 10;
    let (calendar, values) = (series.calendar(), series.values());
    let is_daily = calendar.frequency == Frequency::Daily;
    let in_logs = 4 * values.iter().filter(|&&value| value < 0.0).count() < values.len();
    let scaled = |value: f64| {
        if !in_logs {
            value
        } else if value > 0.0 {
            libm::log(value)
        } else {
            f64::NAN
        }
    };
    let group = |step: usize| {
        if is_daily { calendar.date(step).month as usize - 1 } else { calendar.season(step) }
    };
    let mut groups = vec![Vec::new(); if is_daily { 12 } else { series.period() }];
    values.iter().enumerate().for_each(|(step, &value)| groups[group(step)].push(scaled(value)));
    let quartiles = |sorted: Vec<f64>| {
        [0.25, 0.75]
            .map(|p| if sorted.len() < FEWEST { f64::NAN } else { quantile_of_sorted(&sorted, p) })
    };
    let quartiles: Vec<[f64; 2]> =
        groups.iter().map(|group| quartiles(moments::sorted(group))).collect();
    // A season's own quartiles may lie close by chance, so none is taken as narrower than is usual.
    let widths: Vec<f64> = quartiles.iter().map(|[low, high]| high - low).collect();
    let usual = if in_logs { quantile_of_sorted(&moments::sorted(&widths), 0.5) } else { 0.0 };
    if widths.iter().all(|width| width.is_nan()) {
        return Finding::new("outliers", 0usize, "There are too few values to tell.");
    }
    // Where a river runs dry, no trickle is remarkable.
    let runs_dry = in_logs && values.contains(&0.0);
    let outlier = |step: usize| {
        let ([low, high], own) = (quartiles[group(step)], scaled(values[step]));
        let beyond = (own - high).max(low - own) / (high - low).max(usual);
        let jump = |other: Option<&f64>| {
            other.map_or(f64::NAN, |&other| (own - scaled(other)) * (own - high).signum())
        };
        let jumps = [jump(values.get(step.wrapping_sub(1))), jump(values.get(step + 1))];
        let is_spike = is_daily && in_logs && jumps.iter().all(|&jump| jump > libm::log(SPIKE));
        let fence = if is_spike {
            OUT
        } else if is_daily {
            2.0 * FAR_OUT
        } else {
            FAR_OUT
        };
        (beyond.is_finite() && beyond > fence && !(runs_dry && own < low)).then_some((beyond, step))
    };
    let found: Vec<(f64, usize)> = (0..values.len()).filter_map(outlier).collect();
    let found = moments::sorted_by(&found, |(beyond, _)| -beyond);
    let describe = || {
        let each = found
            .iter()
            .map(|&(_, step)| format!("{} at {}", significant(values[step]), calendar.label(step)));
        format!(
            "{} far from the usual for the time of year: {}.",
            count(found.len(), "value"),
            a_few(each)
        )
    };
    let advice = "Check them against a neighbour or the rain. Keep a true flood or drought; a slip of the decimal point should be mended.";
    Finding::of_count("outliers", found.len(), describe, advice)
}

/// The first few items, in a list.
fn a_few(items: impl ExactSizeIterator<Item = String>) -> String {
    const LISTED: usize = 3;
    let more = if items.len() > LISTED { ", and more" } else { "" };
    items.take(LISTED).collect::<Vec<_>>().join(", ") + more
}
