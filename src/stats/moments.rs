//! Moments and quantiles. Gaps are left out, and too few values give NaN.

fn present(values: &[f64]) -> impl Iterator<Item = f64> + '_ {
    values.iter().copied().filter(|value| !value.is_nan())
}

/// How many values are not gaps.
pub fn present_count(values: &[f64]) -> usize {
    present(values).count()
}

/// The mean. That of equal values is exactly that value.
pub fn mean(values: &[f64]) -> f64 {
    let Some(origin) = present(values).next() else { return f64::NAN };
    origin + present(values).map(|value| value - origin).sum::<f64>() / present_count(values) as f64
}

/// The variance, with divisor n - 1.
pub fn variance(values: &[f64]) -> f64 {
    let (centre, n) = (mean(values), present_count(values));
    if n < 2 {
        return f64::NAN;
    }
    present(values).map(|value| (value - centre) * (value - centre)).sum::<f64>() / (n - 1) as f64
}

/// The standard deviation, with divisor n - 1.
pub fn sd(values: &[f64]) -> f64 {
    variance(values).sqrt()
}

/// The skew G1, which is adjusted for the sample's size.
pub fn skew(values: &[f64]) -> f64 {
    let (centre, spread, n) = (mean(values), sd(values), present_count(values) as f64);
    if n < 3.0 {
        return f64::NAN;
    }
    let cubes = present(values).map(|value| (value - centre) / spread).map(|z| z * z * z);
    cubes.sum::<f64>() * n / ((n - 1.0) * (n - 2.0))
}

/// The smallest value.
pub fn min(values: &[f64]) -> f64 {
    present(values).fold(f64::NAN, f64::min)
}

/// The largest value.
pub fn max(values: &[f64]) -> f64 {
    present(values).fold(f64::NAN, f64::max)
}

/// The values in ascending order, without the gaps.
pub fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted: Vec<f64> = present(values).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

/// The quantile of ascending values at `p` in [0, 1], as R and NumPy interpolate it (type 7).
/// statrs uses another rule.
pub fn quantile_of_sorted(sorted: &[f64], p: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let place = p * last as f64;
    let below = (place as usize).min(last);
    let (low, high) = (sorted[below], sorted[(below + 1).min(last)]);
    if low == high || place == below as f64 {
        low
    } else {
        low + (high - low) * (place - below as f64)
    }
}

/// The places of the values, from that of the smallest. Equal values keep their order.
pub fn ascending_order(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}

/// The items in the order of a number that each has. It is one sort for every kind of item.
pub fn sorted_by<T: Clone>(items: &[T], key: impl Fn(&T) -> f64) -> Vec<T> {
    let keys: Vec<f64> = items.iter().map(key).collect();
    ascending_order(&keys).into_iter().map(|place| items[place].clone()).collect()
}
