//! The log-gamma family in Prentice's form, which is the logarithm of a generalised gamma.
//!
//! With shape `q` and `k = 1/q²`, `w = ln(G/k)/q` for a gamma variable `G` of shape `k`. At `q = 0`
//! it is the standard normal. statrs' gamma quantile is wrong for the small shapes of very skewed
//! flows, so the quantile is found here, in logarithms.

use super::normal;

/// Below this shape, series in `q` replace the gamma functions, which would lose digits.
const NEARLY_NORMAL: f64 = 0.05;

/// `ln E[exp(s w)]` as a function of `s`, which is infinite where that moment does not exist.
pub fn cumulants(q: f64) -> impl Fn(f64) -> f64 {
    let Quantiles { k, log_gamma_k, last: log_k, .. } = Quantiles::new(q);
    move |s| match s * q {
        ..=-1.0 => f64::INFINITY,
        a if q.abs() >= NEARLY_NORMAL => libm::lgamma(k * (1.0 + a)) - log_gamma_k - k * a * log_k,
        _ => nearly_normal_cumulant(q, s),
    }
}

/// Stirling's series for the same expression.
fn nearly_normal_cumulant(q: f64, s: f64) -> f64 {
    let a = s * q;
    let log = libm::log1p(a);
    let leading = if a.abs() < 1e-3 {
        0.5 - a / 6.0 + a * a / 12.0 - a * a * a / 20.0
    } else {
        ((1.0 + a) * log - a) / (a * a)
    };
    s * s * leading - log / 2.0 - q * q * a / (12.0 * (1.0 + a))
}

/// The normal score of the value `w`, which may be infinite far in a tail.
pub fn score(q: f64, w: f64) -> f64 {
    let a = q * w;
    if a > 700.0 {
        return q.signum() * f64::INFINITY;
    }
    if q.abs() < NEARLY_NORMAL {
        // Barndorff-Nielsen's (1986) r*, whose error is of the order of q³.
        if a.abs() < 1e-4 {
            return w * (1.0 + a / 6.0) + q / 3.0;
        }
        let root = (2.0 * (libm::expm1(a) - a)).sqrt().copysign(a);
        return root / q + q * libm::log(libm::expm1(a) / root) / root;
    }
    let gamma = Quantiles::new(q);
    let is_low = a < 0.0;
    let log_tail = gamma.tail(a + libm::log(gamma.k), is_low).0;
    let z = normal::score(libm::exp(log_tail), -libm::expm1(log_tail));
    if is_low == (q > 0.0) { z } else { -z }
}

/// Quantiles of one shape. Each search starts from the last, so ascending calls are quickest.
#[derive(Debug)]
pub struct Quantiles {
    q: f64,
    k: f64,
    log_gamma_k: f64,
    /// `ln G` at the last quantile.
    last: f64,
}

impl Quantiles {
    /// For shape `q`.
    pub fn new(q: f64) -> Self {
        let k = 1.0 / (q * q).max(NEARLY_NORMAL * NEARLY_NORMAL);
        Self { q, k, log_gamma_k: libm::lgamma(k), last: libm::log(k) }
    }

    /// The value with probability `below` under it and `above` over it. Both are given, so that
    /// either tail keeps its digits.
    pub fn at(&mut self, below: f64, above: f64) -> f64 {
        let q = self.q;
        if q.abs() < NEARLY_NORMAL {
            let z = if below < above { normal::quantile(below) } else { -normal::quantile(above) };
            return z - q * (z * z + 2.0) / 6.0 + q * q * z * (z * z + 5.0) / 36.0;
        }
        let lower_tail = (below < above) == (q > 0.0);
        let wanted = libm::log(below.min(above));
        // The log of either tail is concave in ln G, so Newton's steps cannot diverge.
        for _ in 0..200 {
            let (log_tail, slope) = self.tail(self.last, lower_tail);
            let step = (wanted - log_tail) / slope;
            self.last = (self.last + step).min(self.last.max(0.0) + 1.0);
            if step.abs() < 1e-6 * q.abs() {
                break;
            }
        }
        (self.last - libm::log(self.k)) / q
    }

    /// The log of a tail's probability at `ln G = y`, and its derivative.
    fn tail(&self, y: f64, lower_tail: bool) -> (f64, f64) {
        let (k, x) = (self.k, libm::exp(y));
        let log_density = k * y - x - self.log_gamma_k;
        let from_below = x < k + 1.0;
        let ratio = if from_below { lower_series(k, x) } else { upper_fraction(k, x) };
        let log_near = log_density + libm::log(ratio);
        let (log_tail, slope) = if from_below == lower_tail {
            (log_near, 1.0 / ratio)
        } else {
            let log_far = libm::log(-libm::expm1(log_near));
            (log_far, libm::exp(log_density - log_far))
        };
        (log_tail, if lower_tail { slope } else { -slope })
    }
}

/// The lower incomplete gamma function over `x^k e^-x`.
fn lower_series(k: f64, x: f64) -> f64 {
    let (mut term, mut sum, mut n) = (1.0 / k, 1.0 / k, k);
    while term > 1e-13 * sum {
        n += 1.0;
        term *= x / n;
        sum += term;
    }
    sum
}

/// The upper incomplete gamma function over `x^k e^-x`, by Legendre's continued fraction.
fn upper_fraction(k: f64, x: f64) -> f64 {
    let mut denominator = x + 1.0 - k;
    let (mut down, mut change) = (1.0 / denominator, 1.0 / denominator);
    let mut sum = change;
    for n in (1..1000).map(f64::from) {
        denominator += 2.0;
        down = 1.0 / (denominator - n * (n - k) * down);
        change *= denominator * down - 1.0;
        sum += change;
        if change.abs() < 1e-13 * sum {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shape_one_is_the_log_of_an_exponential() {
        let (mut plain, mut mirrored) = (Quantiles::new(1.0), Quantiles::new(-1.0));
        for p in [1e-9, 0.01, 0.5, 0.99, 1e-4] {
            let exact = libm::log(-libm::log1p(-p));
            assert!((plain.at(p, 1.0 - p) - exact).abs() < 1e-9, "{p}");
            assert!((mirrored.at(1.0 - p, p) + exact).abs() < 1e-9, "{p}");
        }
    }

    #[test]
    fn quantiles_give_back_the_moments_at_every_shape() {
        for q in [-0.6, -0.051, -0.049, 0.0, 0.03, 0.3, 2.0, 8.0] {
            let quantiles = std::cell::RefCell::new(Quantiles::new(q));
            let mean = normal::expectation(|z| {
                libm::exp(0.4 * quantiles.borrow_mut().at(normal::cdf(z), normal::cdf(-z)))
            });
            assert!((libm::log(mean) - cumulants(q)(0.4)).abs() < 1e-5, "{q}");
        }
    }
}
