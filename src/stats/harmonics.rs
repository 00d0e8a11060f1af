//! Fourier harmonics of one value a season.

use std::f64::consts::TAU;

/// The `k`-th harmonic: `a cos(2πkτ/ω) + b sin(2πkτ/ω)` for seasons `τ = 1..=ω`.
#[derive(Debug, Clone, Copy)]
pub struct Harmonic {
    /// The cosine's coefficient.
    pub a: f64,
    /// The sine's coefficient.
    pub b: f64,
    /// The variance over the seasons that it accounts for.
    pub variance: f64,
}

/// The sine and cosine of harmonic `k` in a season, which is numbered from 0.
pub fn wave(k: usize, season: usize, period: usize) -> (f64, f64) {
    libm::sincos(TAU * (k * (season + 1) % period) as f64 / period as f64)
}

/// One term of a Fourier series in a season: 1, and then each harmonic's sine and cosine in turn.
pub fn basis_term(term: usize, season: usize, period: usize) -> f64 {
    let (sine, cosine) = wave(term.div_ceil(2), season, period);
    if term % 2 == 1 { sine } else { cosine }
}

/// Harmonic `k`, from 1 to half the number of seasons.
pub fn harmonic(values: &[f64], k: usize) -> Harmonic {
    let period = values.len();
    // The last harmonic of an even period has no sine, and so half the usual factor.
    let last = 2 * k == period;
    let factor = if last { 1.0 } else { 2.0 } / period as f64;
    let (mut a, mut b) = (0.0, 0.0);
    for (season, value) in values.iter().enumerate() {
        let (sine, cosine) = wave(k, season, period);
        a += factor * value * cosine;
        b += factor * value * sine;
    }
    if last {
        Harmonic { a, b: 0.0, variance: a * a }
    } else {
        Harmonic { a, b, variance: (a * a + b * b) / 2.0 }
    }
}

/// The values rebuilt from their mean and first `count` harmonics. All of them give the values back.
pub fn smooth(values: &[f64], count: usize) -> Vec<f64> {
    let period = values.len();
    if count >= period / 2 {
        return values.to_vec();
    }
    let mut smoothed = vec![super::moments::mean(values); period];
    for k in 1..=count {
        let Harmonic { a, b, .. } = harmonic(values, k);
        for (season, value) in smoothed.iter_mut().enumerate() {
            let (sine, cosine) = wave(k, season, period);
            *value += a * cosine + b * sine;
        }
    }
    smoothed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_harmonics_together_give_the_values_back() {
        for values in [&[3.0, 1.0, 4.0, 1.0, 5.0, 9.0][..], &[2.0, 7.0, 1.0, 8.0, 2.0]] {
            let (period, mean) = (values.len(), crate::stats::moments::mean(values));
            for (season, value) in values.iter().enumerate() {
                let term = |k| {
                    harmonic(values, k).a * wave(k, season, period).1
                        + harmonic(values, k).b * wave(k, season, period).0
                };
                assert!((mean + (1..=period / 2).map(term).sum::<f64>() - value).abs() < 1e-12);
            }
        }
    }
}
