//! Seven distributions in one form: `(exp(c y) - 1) / c` of a reduced variate `y`.
//!
//! The shape `c` grows with the skew. It is `-k` of Hosking and Wallis (1997, appendix), whose
//! L-moments these are, and half the skew of a Pearson III. Probabilities are given as normal
//! scores, so that both tails keep their digits.

use std::f64::consts::{EULER_GAMMA, LN_2, PI};

use statrs::function::beta::beta_reg;

use super::l_moments;
use crate::numeric::log_gamma::{self, Quantiles};
use crate::numeric::normal;
use crate::stats::moments;

/// A shape nearer to 0 than this is taken as 0, where the formulas would lose their digits.
const NO_SHAPE: f64 = 1e-7;
/// Under this shape, a Pearson III's L-moments are series in it.
const NEARLY_NORMAL: f64 = 0.05;

/// A family of distributions for yearly extremes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Distribution {
    /// Generalised extreme value.
    Gev,
    /// The GEV without a shape.
    Gumbel,
    /// Generalised logistic.
    Glo,
    /// A gamma with a bound of its own.
    Pearson3,
    /// A Pearson III of the logarithms.
    Lp3,
    /// With three parameters: Hosking's generalised normal.
    Lognormal,
    /// With three parameters: the mirror image of a GEV.
    Weibull,
}

impl Distribution {
    /// Each under the name that scripts use.
    pub const NAMED: [(&str, Self); 7] = [
        ("gev", Self::Gev),
        ("gumbel", Self::Gumbel),
        ("glo", Self::Glo),
        ("pearson3", Self::Pearson3),
        ("lp3", Self::Lp3),
        ("lognormal", Self::Lognormal),
        ("weibull", Self::Weibull),
    ];

    /// That name.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// The distribution and how it is fitted, in words.
    pub fn description(self) -> &'static str {
        match self {
            Self::Gev => {
                "Generalised extreme value, by L-moments; a negative shape is a heavy tail"
            }
            Self::Gumbel => "Gumbel, by L-moments",
            Self::Glo => "Generalised logistic, by L-moments; a negative shape is a heavy tail",
            Self::Pearson3 => "Pearson III, by L-moments",
            Self::Lp3 => {
                "Log-Pearson III, by the moments of log10 with the station's own skew. This is not the full procedure of Bulletin 17C"
            }
            Self::Lognormal => "Three-parameter lognormal in Hosking's form, by L-moments",
            Self::Weibull => "Three-parameter Weibull, by L-moments",
        }
    }

    /// The standard variates of one shape, by their normal scores.
    pub(super) fn variates(self, shape: f64) -> impl FnMut(f64) -> f64 {
        let mut gamma = Quantiles::new(shape);
        move |z| {
            let reduced = match self {
                Self::Gev | Self::Gumbel => -libm::log(-log_cdf(z)),
                Self::Weibull => libm::log(-log_cdf(-z)),
                Self::Glo => log_cdf(z) - log_cdf(-z),
                Self::Lognormal => z,
                Self::Pearson3 | Self::Lp3 => gamma.at(normal::cdf(z), normal::cdf(-z)),
            };
            if shape.abs() < NO_SHAPE { reduced } else { libm::expm1(shape * reduced) / shape }
        }
    }

    /// The normal score of a standard variate, which is infinite beyond the bound.
    pub(super) fn score(self, shape: f64, variate: f64) -> f64 {
        if shape * variate <= -1.0 {
            return -shape.signum() * f64::INFINITY;
        }
        let reduced =
            if shape.abs() < NO_SHAPE { variate } else { libm::log1p(shape * variate) / shape };
        let of_gumbel = |y: f64| {
            let log_below = -libm::exp(-y);
            normal::score(libm::exp(log_below), -libm::expm1(log_below))
        };
        let logistic = |y: f64| 1.0 / (1.0 + libm::exp(-y));
        match self {
            Self::Gev | Self::Gumbel => of_gumbel(reduced),
            Self::Weibull => -of_gumbel(-reduced),
            Self::Glo => normal::score(logistic(reduced), logistic(-reduced)),
            Self::Lognormal => reduced,
            Self::Pearson3 | Self::Lp3 => log_gamma::score(shape, reduced),
        }
    }

    /// The centre, spread and skewness that a fit keeps of ascending values.
    pub(super) fn summary(self, sorted: &[f64]) -> [f64; 3] {
        if self == Self::Lp3 {
            return [moments::mean(sorted), moments::sd(sorted), moments::skew(sorted)];
        }
        let [centre, spread, skewness, _] = l_moments::of_sorted(sorted);
        [centre, spread, skewness]
    }

    /// What `summary` would give of endless standard variates.
    pub(super) fn expected_summary(self, c: f64) -> [f64; 3] {
        let is_plain = c.abs() < NO_SHAPE;
        match self {
            Self::Lp3 => [0.0, 1.0, 2.0 * c],
            Self::Gev | Self::Gumbel if is_plain => {
                [EULER_GAMMA, LN_2, 2.0 * libm::log2(3.0) - 3.0]
            }
            Self::Gev | Self::Gumbel => {
                let gamma = libm::tgamma(1.0 - c);
                let [two, three] = [2.0, 3.0].map(|base| libm::expm1(c * libm::log(base)));
                [(gamma - 1.0) / c, two * gamma / c, 2.0 * three / two - 3.0]
            }
            Self::Weibull => {
                let [centre, spread, skewness] = Self::Gev.expected_summary(-c);
                [-centre, spread, -skewness]
            }
            Self::Glo if is_plain => [0.0, 1.0, c],
            Self::Glo => {
                let spread = c * PI / libm::sin(c * PI);
                [(spread - 1.0) / c, spread, c]
            }
            Self::Lognormal if is_plain => [0.0, 1.0 / PI.sqrt(), 0.0],
            Self::Lognormal => {
                let spread = libm::exp(c * c / 2.0) * libm::erf(c / 2.0) / c;
                [libm::expm1(c * c / 2.0) / c, spread, lognormal_skewness(c)]
            }
            Self::Pearson3 if c.abs() < NEARLY_NORMAL => {
                let skewness = c * (1.0 + 11.0 * c * c / 216.0) / (3.0 * PI).sqrt();
                [0.0, (1.0 - c * c / 8.0) / PI.sqrt(), skewness]
            }
            Self::Pearson3 => {
                let k = 1.0 / (c * c);
                let spread = libm::exp(libm::lgamma(k + 0.5) - libm::lgamma(k)) / (PI * k).sqrt();
                [0.0, spread, c.signum() * (6.0 * beta_reg(k, 2.0 * k, 1.0 / 3.0) - 3.0)]
            }
        }
    }

    /// The least and the greatest shape that a fit may have.
    pub(super) fn shapes(self) -> (f64, f64) {
        match self {
            Self::Gumbel => (0.0, 0.0),
            Self::Gev => (-10.0, 0.999),
            Self::Weibull => (NO_SHAPE, 10.0),
            Self::Glo => (-0.999, 0.999),
            Self::Lognormal => (-5.0, 5.0),
            Self::Pearson3 => (-30.0, 30.0),
            Self::Lp3 => (-1e4, 1e4),
        }
    }
}

/// The logarithm of the probability under a normal score.
fn log_cdf(z: f64) -> f64 {
    if z < 0.0 { libm::log(normal::cdf(z)) } else { libm::log1p(-normal::cdf(-z)) }
}

/// The L-skewness of a lognormal (Hosking, 1990, table 1), by Simpson's rule.
fn lognormal_skewness(shape: f64) -> f64 {
    const PANELS: u32 = 64;
    let width = shape / 2.0 / f64::from(PANELS);
    let height = |x: f64| libm::erf(x / 3f64.sqrt()) * libm::exp(-x * x);
    let panel = |x: f64| height(x) + 4.0 * height(x + width / 2.0) + height(x + width);
    let sum: f64 = (0..PANELS).map(|place| panel(f64::from(place) * width)).sum();
    sum * width / PI.sqrt() / libm::erf(shape / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_l_moments_are_those_of_the_variates_and_scores_invert_them() {
        for (name, family) in Distribution::NAMED {
            let shapes = [-0.3, -0.049, 0.0, 0.051, 0.3];
            for shape in shapes.into_iter().filter(|_| family != Distribution::Lp3) {
                let weighted = |weight: fn(f64) -> f64| {
                    normal::expectation(|z| family.variates(shape)(z) * weight(normal::cdf(z)))
                };
                let spread = weighted(|p| 2.0 * p - 1.0);
                let third = weighted(|p| 6.0 * p * (p - 1.0) + 1.0);
                let found = [weighted(|_| 1.0), spread, third / spread];
                for (found, closed) in found.into_iter().zip(family.expected_summary(shape)) {
                    assert!((found - closed).abs() < 2e-5, "{name} {shape}: {found}, {closed}");
                }
                for z in [-4.0, -0.3, 0.0, 2.5, 4.0] {
                    let back = family.score(shape, family.variates(shape)(z));
                    assert!((back - z).abs() < 3e-4, "{name} {shape}: {back} for {z}");
                }
            }
        }
    }
}
