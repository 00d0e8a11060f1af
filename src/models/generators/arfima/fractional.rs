//! The filter `(1 - B)^-d` as a sum of terms that each decay at a fixed rate.
//!
//! Its weight at lag `k` is `sin(πd) / π` times the integral, over all speeds `λ`, of
//! `exp(-λ (k + d)) (1 - exp(-λ))^-d`. The trapezoid rule in `ln λ` converges geometrically, so a
//! term for each factor of e in `λ` is enough. Saved models hold only `d`: nothing here may change.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// At 0.5 the process is no longer stationary, and at -0.5 no longer invertible.
pub const LARGEST_D: f64 = 0.49;
/// The first term lasts a single step, and the last for ever.
pub const TERMS: usize = 24;
/// The slowest term that decays. It lasts 300 million steps.
const SLOWEST: usize = TERMS - 2;
/// The level, which stands for all that would decay more slowly still.
const LEVEL: usize = TERMS - 1;

/// A number for each term.
pub type Terms = [f64; TERMS];

fn speed(term: usize) -> f64 {
    match term {
        0 => f64::INFINITY,
        LEVEL => 0.0,
        _ => libm::exp(2.5 - term as f64),
    }
}

/// The share of each term that a step leaves.
pub static RATES: LazyLock<Terms> =
    LazyLock::new(|| std::array::from_fn(|term| libm::exp(-speed(term))));

/// The stationary covariances of terms of unit weight; 0 for the level, which no innovation enters.
static OVERLAPS: LazyLock<[Terms; TERMS]> = LazyLock::new(|| {
    let overlap = |i: usize, j: usize| match i.max(j) {
        LEVEL => 0.0,
        _ => -1.0 / libm::expm1(-speed(i) - speed(j)),
    };
    std::array::from_fn(|i| std::array::from_fn(|j| overlap(i, j)))
});

/// Fractional noise `e + Σ terms`, after which each term becomes `rate * term + weight * e`.
#[derive(Debug, Clone)]
pub struct Fractional {
    pub weights: Terms,
    level_variance: f64,
}

impl Fractional {
    pub fn new(d: f64) -> Self {
        let (mut weights, scale) = ([0.0; TERMS], libm::sin(PI * d) / PI);
        for (term, weight) in weights.iter_mut().enumerate().take(LEVEL).skip(1) {
            let speed = speed(term);
            let exponent = -speed * (1.0 + d) - d * libm::log(-libm::expm1(-speed));
            *weight = scale * speed * libm::exp(exponent);
        }
        // Beyond the slowest term, both the weights and what each adds to the variance fall
        // geometrically. That term takes on the weights, and the level the rest of the variance.
        let added = |weights: &Terms| {
            let with_each = OVERLAPS[SLOWEST].iter().zip(weights).map(|(overlap, w)| overlap * w);
            let own = OVERLAPS[SLOWEST][SLOWEST] * weights[SLOWEST];
            weights[SLOWEST] * (2.0 * with_each.sum::<f64>() - own)
        };
        let whole_tail = added(&weights) / -libm::expm1(2.0 * d - 1.0);
        weights[SLOWEST] /= -libm::expm1(d - 1.0);
        let level_variance = if d > 0.0 { (whole_tail - added(&weights)).max(0.0) } else { 0.0 };
        weights[0] = d - weights.iter().sum::<f64>();
        Self { weights, level_variance }
    }

    /// The stationary covariance of two terms, for innovations of unit variance.
    pub fn covariances(&self) -> impl Fn(usize, usize) -> f64 {
        let overlaps = &*OVERLAPS;
        move |i, j| match i.min(j) {
            LEVEL => self.level_variance,
            _ => self.weights[i] * self.weights[j] * overlaps[i][j],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_terms_have_hoskings_covariances_up_to_a_million_steps() {
        for d in [-0.3, 0.05, 0.25, 0.39, LARGEST_D] {
            let noise = Fractional::new(d);
            let covariance = noise.covariances();
            let with_sum: Terms =
                std::array::from_fn(|i| (0..TERMS).map(|j| covariance(i, j)).sum());
            let variance = libm::tgamma(1.0 - 2.0 * d) / libm::tgamma(1.0 - d).powi(2);
            assert!(((1.0 + with_sum.iter().sum::<f64>()) / variance - 1.0).abs() < 2e-4, "{d}");
            let mut exact = variance;
            for lag in 1..=1_000_000 {
                exact *= (f64::from(lag) - 1.0 + d) / (f64::from(lag) - d);
                if [1, 2, 7, 50, 1_000, 30_000, 1_000_000].contains(&lag) {
                    let of_term = |i: usize| {
                        RATES[i].powi(lag - 1) * (RATES[i] * with_sum[i] + noise.weights[i])
                    };
                    let miss = (0..TERMS).map(of_term).sum::<f64>() / exact - 1.0;
                    assert!(miss.abs() < if d > 0.0 { 1e-3 } else { 1e-2 }, "{d}, {lag}: {miss}");
                }
            }
        }
    }
}
