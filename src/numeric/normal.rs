//! The standard normal distribution, with the same bits on every platform.

use std::f64::consts::{PI, SQRT_2};

/// The density.
pub fn density(z: f64) -> f64 {
    libm::exp(-z * z / 2.0) / (2.0 * PI).sqrt()
}

/// The probability of a value below `z`, with full relative accuracy in the lower tail.
pub fn cdf(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

/// The inverse of `cdf`: infinite at 0 and 1, and NaN outside them.
/// statrs panics there, and its logarithm is the platform's, which would change seeded flows.
pub fn quantile(p: f64) -> f64 {
    if p > 0.5 {
        return -quantile(1.0 - p);
    }
    if p == 0.0 {
        return f64::NEG_INFINITY;
    }
    // Abramowitz and Stegun 26.2.23 is good to 5e-4; each of Halley's steps triples the digits.
    let t = (-2.0 * libm::log(p)).sqrt();
    let mut z = (2.515517 + t * (0.802853 + t * 0.010328))
        / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308)))
        - t;
    for _ in 0..2 {
        let step = (cdf(z) - p) / density(z);
        z -= step / (1.0 + z * step / 2.0);
    }
    z
}

/// The quantile with probability `below` under it and `above` over it. Both are given, so that
/// either tail keeps its digits.
pub fn score(below: f64, above: f64) -> f64 {
    // Beyond this the density underflows.
    let of_tail = |p: f64| if p < 1e-300 { f64::NEG_INFINITY } else { quantile(p) };
    if below < above { of_tail(below) } else { -of_tail(above) }
}

/// Blom's (1958) probability for the value of this `rank`, from 0, among `n`.
pub fn plotting_position(rank: usize, n: usize) -> f64 {
    (rank as f64 + 0.625) / (n as f64 + 0.25)
}

/// The mean of `function` of a standard normal, over six sd either side.
pub fn expectation(function: impl Fn(f64) -> f64) -> f64 {
    let (mut sum, mut mass) = (0.0, 0.0);
    for z in (-120..=120).map(|step| f64::from(step) / 20.0) {
        let weight = density(z);
        sum += weight * function(z);
        mass += weight;
    }
    sum / mass
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_tables_and_invert_the_cdf() {
        assert!((quantile(0.975) - 1.959_963_984_540_054).abs() < 1e-14);
        for p in [1e-200, 1e-12, 0.01, 0.3, 0.5] {
            assert!((cdf(quantile(p)) / p - 1.0).abs() < 1e-11, "{p}");
        }
        assert!(quantile(1.5).is_nan() && quantile(f64::NAN).is_nan());
    }
}
