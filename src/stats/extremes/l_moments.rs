//! Sample L-moments, from the unbiased probability-weighted moments (Hosking, 1990).

use crate::error::{Error, Result, count};
use crate::stats::moments;

/// The mean, the L-scale, the L-skewness and the L-kurtosis of the values that are not gaps.
pub fn l_moments(values: &[f64]) -> Result<[f64; 4]> {
    let sorted = moments::sorted(values);
    if sorted.len() < 4 {
        let found = count(sorted.len(), "value");
        return Err(Error::data(format!("l_moments needs at least 4 values, but has {found}"))
            .with_help("use a longer series"));
    }
    if sorted[0] == sorted[sorted.len() - 1] {
        return Err(Error::data(format!("l_moments has no ratios: every value is {}", sorted[0]))
            .with_help("a constant series has no spread; check the column and the window"));
    }
    Ok(of_sorted(&sorted))
}

/// As `l_moments`, of four or more ascending values.
pub(super) fn of_sorted(sorted: &[f64]) -> [f64; 4] {
    let (n, origin) = (sorted.len() as f64, sorted[sorted.len() / 2]);
    let (mut b0, mut b1, mut b2, mut b3) = (0.0, 0.0, 0.0, 0.0);
    for (below, value) in sorted.iter().enumerate() {
        let (below, value) = (below as f64, value - origin);
        b0 += value;
        b1 += value * below;
        b2 += value * below * (below - 1.0);
        b3 += value * below * (below - 1.0) * (below - 2.0);
    }
    let (b0, b1) = (b0 / n, b1 / (n * (n - 1.0)));
    let b2 = b2 / (n * (n - 1.0) * (n - 2.0));
    let b3 = b3 / (n * (n - 1.0) * (n - 2.0) * (n - 3.0));
    let scale = 2.0 * b1 - b0;
    let (third, fourth) = (6.0 * (b2 - b1) + b0, 20.0 * b3 - 30.0 * b2 + 12.0 * b1 - b0);
    [origin + b0, scale, third / scale, fourth / scale]
}
