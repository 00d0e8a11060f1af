//! The strength of a series' seasons, from Cleveland's decomposition by local regression (STL).

use super::moments::variance;

/// Cycles over which each season is smoothed.
const SEASON_SPAN: usize = 11;

/// The share, from 0 to 1, of the variance about the trend that the seasons account for.
/// Every season must have a value.
pub fn seasonal_strength(values: &[f64], period: usize) -> f64 {
    let n = values.len();
    let trend_span = (1.5 * period as f64 / (1.0 - 1.5 / SEASON_SPAN as f64)).ceil() as usize | 1;
    let (mut trend, mut seasons) = (vec![0.0; n], vec![0.0; n]);
    for _ in 0..2 {
        let cycles = smooth_each_season(&less(values, &trend), period);
        let level = [period, period, 3].into_iter().fold(cycles.clone(), |sums, span| {
            sums.windows(span).map(|window| window.iter().sum::<f64>() / span as f64).collect()
        });
        seasons = less(&cycles[period..], &loess(&level, 0..n as i64, period | 1, true));
        trend = loess(&less(values, &seasons), 0..n as i64, trend_span, true);
    }
    let detrended = less(values, &trend);
    // What is left of a straight line is only rounding.
    if variance(&detrended) <= 1e-20 * variance(values) || variance(values) == 0.0 {
        return 0.0;
    }
    (1.0 - variance(&less(&detrended, &seasons)) / variance(&detrended)).max(0.0)
}

fn less(left: &[f64], right: &[f64]) -> Vec<f64> {
    left.iter().zip(right).map(|(a, b)| a - b).collect()
}

/// Each season's values smoothed over the years, with one more cycle at either end.
fn smooth_each_season(values: &[f64], period: usize) -> Vec<f64> {
    let mut cycles = vec![0.0; values.len() + 2 * period];
    for season in 0..period {
        let own: Vec<f64> = values.iter().skip(season).step_by(period).copied().collect();
        let smooth = loess(&own, -1..own.len() as i64 + 1, SEASON_SPAN, false);
        cycles
            .iter_mut()
            .skip(season)
            .step_by(period)
            .zip(smooth)
            .for_each(|(to, from)| *to = from);
    }
    cycles
}

/// At each of `steps`, a level or a `sloped` line through the `span` nearest values that are
/// present, under tricube weights.
fn loess(values: &[f64], steps: std::ops::Range<i64>, span: usize, sloped: bool) -> Vec<f64> {
    let points = values.iter().enumerate().filter(|(_, value)| !value.is_nan());
    let points: Vec<(f64, f64)> = points.map(|(step, &value)| (step as f64, value)).collect();
    let (width, mut first) = (span.min(points.len()), 0);
    let fit_at = |at: f64| {
        while points.get(first + width).is_some_and(|next| next.0 - at < at - points[first].0) {
            first += 1;
        }
        let near = &points[first..first + width];
        let furthest = near.iter().fold(1.0, |most, point| (point.0 - at).abs().max(most));
        // The hair's breadth keeps some weight where all points are equally far.
        let reach = 1.0001 * furthest + ((span - width) / 2) as f64;
        let [mut mass, mut x, mut y, mut xx, mut xy] = [0.0; 5];
        for &(step, value) in near {
            let (offset, cube) = (step - at, |u: f64| u * u * u);
            let weight = cube(1.0 - cube(offset.abs() / reach));
            (mass, x, y) = (mass + weight, x + weight * offset, y + weight * value);
            (xx, xy) = (xx + weight * offset * offset, xy + weight * offset * value);
        }
        let spread = mass * xx - x * x;
        if sloped && spread > 1e-9 * mass * xx { (xx * y - x * xy) / spread } else { y / mass }
    };
    steps.map(|step| step as f64).map(fit_at).collect()
}
