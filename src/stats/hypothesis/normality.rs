//! Tests of whether values come from a normal or a lognormal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_3, PI};

use super::outcome::Test;
use super::sample::sample;
use super::tables::{interpolate, polynomial};
use crate::error::{Error, Result, count};
use crate::numeric::normal;
use crate::stats::correlation::{Z_95, pearson};
use crate::stats::distributions::two_sided;
use crate::stats::moments;

/// The distribution that values are held against.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Marginal {
    /// The values are normal.
    Normal,
    /// Their logarithms are.
    Lognormal,
}

impl Marginal {
    /// As scripts write it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Lognormal => "lognormal",
        }
    }

    /// The values on the scale where they would be normal. `who` is named in the error.
    pub fn normalise(self, values: &[f64], who: &str) -> Result<Vec<f64>> {
        if self == Self::Normal {
            return Ok(values.to_vec());
        }
        match values.iter().filter(|&&value| value <= 0.0).count() {
            0 => Ok(values.iter().map(|&value| libm::log(value)).collect()),
            outside => Err(Error::data(format!(
                "{who}: a lognormal is always positive, but the data have {} at or below 0",
                count(outside, "value")
            ))
            .with_help("add a constant first, or use the normal distribution")),
        }
    }
}

/// The moment skew g1 against its standard error under normality, `sqrt(6 / n)`.
pub fn skewness_test(values: &[f64]) -> Result<Test> {
    let values = sample(values, 3, "skewness_test")?;
    let n = values.len() as f64;
    let g1 = moments::skew(&values) * (n - 2.0) / (n * (n - 1.0)).sqrt();
    let se = (6.0 / n).sqrt();
    let side = if g1 > 0.0 { "right" } else { "left" };
    let skewed = format!("the values are skewed to the {side}, so they are not normal");
    let findings = [skewed.as_str(), "the skew is no more than a normal sample may have"];
    Ok(Test::new("Skewness test", g1, two_sided(g1 / se), findings)
        .detail("z", g1 / se)
        .detail("limit", Z_95 * se)
        .detail("n", values.len()))
}

/// The Kolmogorov-Smirnov distance from the fitted distribution. The p-value is Lilliefors',
/// which allows for the mean and sd having come from the same values.
pub fn ks_test(values: &[f64], marginal: Marginal) -> Result<Test> {
    let sorted = moments::sorted(&sample(&marginal.normalise(values, "ks_test")?, 5, "ks_test")?);
    let (mean, sd, n) = (moments::mean(&sorted), moments::sd(&sorted), sorted.len() as f64);
    let gap = |(rank, value): (usize, &f64)| {
        let below = normal::cdf((value - mean) / sd) - rank as f64 / n;
        below.max(1.0 / n - below)
    };
    let distance = sorted.iter().enumerate().map(gap).fold(0.0, f64::max);
    let name = marginal.name();
    Ok(Test::new(
        format!("Kolmogorov-Smirnov test of a {name} distribution (Lilliefors)"),
        distance,
        lilliefors_tail(distance, n),
        [&format!("the values are not {name}"), &format!("the values could be {name}")],
    )
    .detail("n", sorted.len()))
}

/// Tail probabilities, each with the critical `D sqrt(n)` as a cubic in `1 / sqrt(n)`. The cubics
/// are least-squares fits to the simulated critical values that statsmodels tables for n from 5.
const LILLIEFORS: [(f64, [f64; 4]); 14] = [
    (0.99, [0.3781, -0.2048, 0.3743, -0.6068]),
    (0.95, [0.4305, -0.1645, 0.0568, -0.0698]),
    (0.9, [0.4637, -0.1496, -0.0658, 0.1174]),
    (0.75, [0.5294, -0.1553, -0.0524, 0.0072]),
    (0.5, [0.6189, -0.189, 0.131, -0.4169]),
    (0.25, [0.7248, -0.1728, -0.0574, -0.1708]),
    (0.1, [0.8364, -0.1833, -0.0663, -0.3131]),
    (0.075, [0.8679, -0.19, -0.0452, -0.4059]),
    (0.05, [0.9101, -0.1995, -0.0208, -0.5234]),
    (0.025, [0.977, -0.1934, -0.1365, -0.4469]),
    (0.01, [1.0584, -0.1772, -0.3513, -0.2557]),
    (0.005, [1.1163, -0.1852, -0.3704, -0.399]),
    (0.003, [1.1572, -0.1934, -0.3648, -0.5617]),
    (0.001, [1.2425, -0.2441, -0.2051, -1.1659]),
];

fn lilliefors_tail(distance: f64, n: f64) -> f64 {
    let points = LILLIEFORS.map(|(p, cubic)| (polynomial(1.0 / n.sqrt(), &cubic), p));
    let (scaled, [.., (near, p_near), _, (far, p_far)]) = (distance * n.sqrt(), points);
    if scaled <= far {
        return interpolate(scaled, &points);
    }
    // Beyond the table, the logarithm of the tail falls with the square of the distance.
    p_far * libm::pow(p_far / p_near, (scaled * scaled - far * far) / (far * far - near * near))
}

/// Shapiro and Wilk's W, by Royston's (1992) approximations to the weights and the p-value.
pub fn shapiro_wilk(values: &[f64]) -> Result<Test> {
    const CALIBRATED_UP_TO: usize = 5000;
    let sorted = moments::sorted(&sample(values, 3, "shapiro_wilk")?);
    let n = sorted.len();
    let w = pearson(shapiro_weights(n).iter().copied().zip(sorted.iter().copied())).powi(2);
    let findings = ["the values are not normal", "the values could be normal"];
    Ok(Test::new("Shapiro-Wilk test", w, shapiro_tail(w, n), findings).detail("n", n).caveat(
        n > CALIBRATED_UP_TO,
        "the p-value is calibrated for up to 5,000 values, so here it is approximate",
    ))
}

fn shapiro_weights(n: usize) -> Vec<f64> {
    const OUTERMOST: [[f64; 6]; 2] = [
        [0.0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056],
        [0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
    ];
    if n == 3 {
        return vec![-FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2];
    }
    let scores = normal_scores(n);
    let squares = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
    let corrected = if n > 5 { 2 } else { 1 };
    let ends: Vec<f64> = (0..corrected)
        .map(|i| {
            scores[n - 1 - i] / squares(&scores).sqrt()
                + polynomial(1.0 / (n as f64).sqrt(), &OUTERMOST[i])
        })
        .collect();
    // The inner weights share what the outer ones leave of a unit sum of squares.
    let inner = &scores[corrected..n - corrected];
    let scale = ((1.0 - 2.0 * squares(&ends)) / squares(inner)).sqrt();
    let (low, high) = (ends.iter().map(|end| -end), ends.iter().rev().copied());
    low.chain(inner.iter().map(|score| score * scale)).chain(high).collect()
}

fn shapiro_tail(w: f64, n: usize) -> f64 {
    let (size, log) = (n as f64, libm::log(1.0 - w));
    let (score, mean, log_sd) = match n {
        3 => return (6.0 / PI * (libm::asin(w.sqrt()) - FRAC_PI_3)).clamp(0.0, 1.0),
        4..=11 => (
            -libm::log((0.459 * size - 2.273 - log).max(0.0)),
            polynomial(size, &[0.544, -0.39978, 0.025054, -6.714e-4]),
            polynomial(size, &[1.3822, -0.77857, 0.062767, -0.0020322]),
        ),
        _ => (
            log,
            polynomial(libm::log(size), &[-1.5861, -0.31082, -0.083751, 0.0038915]),
            polynomial(libm::log(size), &[-0.4803, -0.082676, 0.0030302]),
        ),
    };
    normal::cdf((mean - score) / libm::exp(log_sd))
}

/// Blom's approximation to the expected values of `n` standard normals in ascending order.
pub fn normal_scores(n: usize) -> Vec<f64> {
    (1..=n).map(|rank| normal::quantile((rank as f64 - 0.375) / (n as f64 + 0.25))).collect()
}
