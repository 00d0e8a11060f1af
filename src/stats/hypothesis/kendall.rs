//! The Mann-Kendall test for a monotonic trend, and Sen's slope.
//!
//! Both concern the slopes between all pairs of values. Those under a given slope are counted as
//! the inversions in a merge sort, so a century of days needs neither n² time nor n² memory.

use super::outcome::Test;
use super::sample::sample;
use crate::control;
use crate::error::{Error, Result};
use crate::series::Series;
use crate::stats::correlation::{Z_95, acf, anderson_limits};
use crate::stats::distributions::two_sided;
use crate::stats::moments;

/// Tests for a trend. The `seasonal` test, Hirsch and Slack's, compares only values of the same
/// season. Slopes are per step.
pub fn mann_kendall(series: &Series, seasonal: bool) -> Result<Test> {
    let (values, calendar) = (series.values(), series.calendar());
    let n = sample(values, 4, "mann_kendall")?.len();
    let pairs = Pairs::of(values, |step| if seasonal { calendar.season(step) } else { 0 });
    let (total, (tied, variance)) = (pairs.total(), pairs.ties());
    if variance == 0.0 {
        return Err(Error::data("mann_kendall finds no two different values in the same season")
            .with_help("use more years, or leave out #{ seasonal: true }"));
    }
    let s = (total - tied) as i64 - 2 * pairs.count_under(0.0) as i64;
    let z = (s - s.signum()) as f64 / variance.sqrt();
    let slope = (pairs.slope((total - 1) / 2)? + pairs.slope(total / 2)?) / 2.0;
    let rank =
        |shift: f64| ((total as f64 + shift * variance.sqrt()) / 2.0).round_ties_even() as u64;
    let median = |values: &[f64]| moments::quantile_of_sorted(&moments::sorted(values), 0.5);
    let times: Vec<f64> = pairs.groups.iter().flatten().map(|point| point.0).collect();
    let trend = format!("there is {} trend", if s > 0 { "a rising" } else { "a falling" });
    let name = if pairs.groups.len() > 1 { "Seasonal Kendall test" } else { "Mann-Kendall test" };
    let test = Test::new(name, z, two_sided(z), [&trend, "there is no evidence of a trend"])
        .detail("z", z)
        .detail("s", s)
        .detail("var_s", variance)
        .detail("tau", s as f64 / (total as f64 * (total - tied) as f64).sqrt())
        .detail("sen_slope", slope)
        .detail("sen_lower", pairs.slope(rank(-Z_95).saturating_sub(1))?)
        .detail("sen_upper", pairs.slope(rank(Z_95).min(total - 1))?)
        .detail("sen_intercept", median(values) - slope * median(&times))
        .detail("n", n)
        .caveat(
            pairs.persistence(slope, values.len()) > anderson_limits(n).1,
            "the values persist about the trend, which makes the p-value too small and the slope's interval too narrow",
        );
    if calendar.period() == 1 {
        return Ok(test);
    }
    Ok(test.detail("slope_per_year", slope * calendar.frequency.steps_a_year()).caveat(
        !seasonal,
        "the seasons were not allowed for: pass #{ seasonal: true }, or aggregate() to years",
    ))
}

/// The pairs of points within each group. A point is a step and its value, in time order.
struct Pairs {
    groups: Vec<Vec<(f64, f64)>>,
    /// No slope is steeper than this.
    steepest: f64,
}

impl Pairs {
    fn of(values: &[f64], group_of: impl Fn(usize) -> usize) -> Self {
        let mut groups: Vec<Vec<(f64, f64)>> = Vec::new();
        for (step, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            let group = group_of(step);
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push((step as f64, value));
        }
        Self { groups, steepest: moments::max(values) - moments::min(values) }
    }

    fn total(&self) -> u64 {
        self.groups.iter().map(|group| pairs_among(group.len())).sum()
    }

    /// The number of tied pairs, and the variance of S that allows for them.
    fn ties(&self) -> (u64, f64) {
        let spread = |n: usize| pairs_among(n) as f64 * (2 * n + 5) as f64;
        let (mut tied, mut variance) = (0, 0.0);
        for group in &self.groups {
            variance += spread(group.len());
            for run in moments::sorted(&detrended(group, 0.0)).chunk_by(|a, b| a == b) {
                tied += pairs_among(run.len());
                variance -= spread(run.len());
            }
        }
        (tied, variance / 9.0)
    }

    /// How many pairs have a slope under `slope`.
    fn count_under(&self, slope: f64) -> u64 {
        let mut spare = Vec::new();
        self.groups.iter().map(|group| inversions(&mut detrended(group, slope), &mut spare)).sum()
    }

    /// The slope of this rank, from 0: bisection corners it, and the pair itself gives its digits.
    fn slope(&self, rank: u64) -> Result<f64> {
        // Lopsided, so that no trial falls on a round slope, which many pairs may share.
        let (mut low, mut high) = (-1.37 * self.steepest, 1.19 * self.steepest);
        let (mut under_low, mut under_high) = (0, self.total());
        while under_high - under_low > 1 && high - low > 1e-15 * self.steepest {
            control::check()?;
            let middle = low.midpoint(high);
            match self.count_under(middle).clamp(under_low, under_high) {
                under if under <= rank => (low, under_low) = (middle, under),
                under => (high, under_high) = (middle, under),
            }
        }
        let found = self.groups.iter().find_map(|group| slope_between(group, low, high));
        Ok(found.unwrap_or(low.midpoint(high)))
    }

    /// The lag-1 correlation of the `len` steps, without the trend and each group's mean.
    fn persistence(&self, slope: f64, len: usize) -> f64 {
        let mut residuals = vec![f64::NAN; len];
        for group in &self.groups {
            let level = detrended(group, slope);
            let mean = moments::mean(&level);
            for (point, value) in group.iter().zip(level) {
                residuals[point.0 as usize] = value - mean;
            }
        }
        acf(&residuals, 1)[0]
    }
}

fn pairs_among(n: usize) -> u64 {
    n as u64 * n.saturating_sub(1) as u64 / 2
}

fn detrended(points: &[(f64, f64)], slope: f64) -> Vec<f64> {
    points.iter().map(|(time, value)| value - slope * time).collect()
}

/// The slope of some pair that changes order between the two trends.
fn slope_between(points: &[(f64, f64)], low: f64, high: f64) -> Option<f64> {
    let (before, after) = (detrended(points, low), detrended(points, high));
    let order = moments::ascending_order(&before);
    let pair =
        order.windows(2).find(|pair| pair[0] < pair[1] && after[pair[1]] < after[pair[0]])?;
    let ((t0, y0), (t1, y1)) = (points[pair[0]], points[pair[1]]);
    Some((y1 - y0) / (t1 - t0))
}

/// Sorts `values`, and counts the pairs whose later member was the smaller.
fn inversions(values: &mut [f64], spare: &mut Vec<f64>) -> u64 {
    if values.len() < 2 {
        return 0;
    }
    let half = values.len() / 2;
    let mut count = inversions(&mut values[..half], spare) + inversions(&mut values[half..], spare);
    spare.clear();
    spare.extend_from_slice(&values[..half]);
    let (mut left, mut right) = (0, half);
    while left < half {
        let place = left + right - half;
        if right < values.len() && values[right] < spare[left] {
            values[place] = values[right];
            count += (half - left) as u64;
            right += 1;
        } else {
            values[place] = spare[left];
            left += 1;
        }
    }
    count
}
