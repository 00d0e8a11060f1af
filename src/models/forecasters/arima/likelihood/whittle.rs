//! Whittle's (1953) approximation to the likelihood, on a smoothed spectrum. Its cost does not grow
//! with the record, and it only leads a descent towards a peak of the exact likelihood.

use std::f64::consts::PI;

use super::lagged::LaggedProducts;
use super::pack::{Pack, Real};
use crate::models::forecasters::arima::order::Terms;
use crate::numeric::lanes::vectorised;

const FREQUENCIES: usize = 960;
/// Frequencies that are worked on together.
const BLOCK: usize = 4;

/// The spectrum of a differenced record.
#[derive(Debug, Clone)]
pub struct Whittle {
    power: Vec<f64>,
    /// Twice the cosine of each frequency, and of the period times it.
    cosines: [Vec<f64>; 2],
    /// Each factor's squared gain, as a series of cosines.
    gains: [Vec<Pack>; 4],
}

impl Whittle {
    /// For `differences` about zero, in which a gap counts as zero.
    pub fn new(differences: impl Iterator<Item = f64>, period: usize) -> Self {
        let lags = 2 * FREQUENCIES;
        let known = differences.map(|value| if value.is_nan() { 0.0 } else { value });
        let padded = known.chain(std::iter::repeat_n(0.0, lags)).collect();
        let mut products = LaggedProducts::of_columns(vec![padded]).of(0, 0, lags).to_vec();
        // Parzen's window, which keeps the spectrum positive.
        for (lag, product) in products.iter_mut().enumerate() {
            let x = lag as f64 / lags as f64;
            let (far, near) = (1.0 - x, (1.0 - 2.0 * x).max(0.0));
            *product *= 2.0 * far * far * far - near * near * near;
        }
        // The frequencies are odd multiples of this turn's step, so none is that of a unit root.
        let turn: Vec<f64> =
            (0..2 * lags).map(|step| libm::cos(PI * step as f64 / lags as f64)).collect();
        let cosine = |place: usize, lag: usize| turn[(2 * place + 1) * lag % (4 * FREQUENCIES)];
        let power = |place| products.iter().zip(0..).map(|(x, lag)| x * cosine(place, lag)).sum();
        Self {
            power: (0..FREQUENCIES).map(power).collect(),
            cosines: [1, period]
                .map(|lag| (0..FREQUENCIES).map(|i| 2.0 * cosine(i, lag)).collect()),
            gains: Default::default(),
        }
    }

    /// As `Likelihood::evaluate`, but for another constant.
    pub fn evaluate(&mut self, terms: Terms, parameters: &[Pack]) -> Pack {
        let factors = terms.split(parameters).into_iter().zip(Terms::SIGNS);
        for (gain, (own, sign)) in self.gains.iter_mut().zip(factors) {
            let weight =
                |lag: usize| lag.checked_sub(1).map_or(Pack::ONE, |i| Pack::of(sign) * own[i]);
            gain.clear();
            gain.extend((0..=own.len()).map(|lag| {
                (lag..=own.len()).fold(Pack::ZERO, |sum, i| sum + weight(i) * weight(i - lag))
            }));
        }
        Pack(whitened_power(self).0.map(|power| libm::log(power) / 2.0))
    }
}

vectorised! {
    fn whitened_power(this: &Whittle) -> Pack {
        let mut sum = Pack::ZERO;
        for first in (0..FREQUENCIES).step_by(BLOCK) {
            let (regular, seasonal) = (&this.cosines[0][first..], &this.cosines[1][first..]);
            let (ar, ma) = (gain_at(&this.gains[0], regular), gain_at(&this.gains[1], regular));
            let (sar, sma) = (gain_at(&this.gains[2], seasonal), gain_at(&this.gains[3], seasonal));
            for i in 0..BLOCK {
                Pack::one_at_a_time();
                sum = sum + Pack::of(this.power[first + i]) * ar[i] * sar[i] / (ma[i] * sma[i]);
            }
        }
        sum
    }
}

/// Clenshaw's recurrence, at the first `BLOCK` of `cosines`.
#[inline(always)]
fn gain_at(series: &[Pack], cosines: &[f64]) -> [Pack; BLOCK] {
    let (mut last, mut before) = ([Pack::ZERO; BLOCK], [Pack::ZERO; BLOCK]);
    let cosines = &cosines[..BLOCK];
    for &weight in series[1..].iter().rev() {
        for i in 0..BLOCK {
            Pack::one_at_a_time();
            (last[i], before[i]) = (weight + Pack::of(cosines[i]) * last[i] - before[i], last[i]);
        }
    }
    for i in 0..BLOCK {
        Pack::one_at_a_time();
        last[i] = series[0] + Pack::of(cosines[i]) * last[i] - (before[i] + before[i]);
    }
    last
}
