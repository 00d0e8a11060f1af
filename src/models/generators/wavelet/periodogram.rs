//! A record's periodogram, and what a process would give in its place.

use crate::numeric::fourier::Fourier;
use crate::stats::moments::present_count;

/// An ordinate under this share of the variance is rounding.
const FLOOR: f64 = 1e-12;

/// The power at each frequency from one cycle in the record to one in two years.
pub struct Periodogram {
    /// Of twice the record's length, so that its end does not wrap round to its start.
    fourier: Fourier,
    /// By lag: the pairs of years that both have a value, over the years that have one.
    pairs: Vec<f64>,
    /// In cycles a year.
    pub frequencies: Vec<f64>,
    pub powers: Vec<f64>,
    /// How many independent ordinates each is worth.
    pub worth: f64,
}

impl Periodogram {
    /// Of `scores` with a mean of 0, which may have gaps.
    pub fn of(scores: &[f64]) -> Self {
        let (fourier, present) = (Fourier::of_at_least(2 * scores.len()), present_count(scores));
        let len = fourier.len();
        let powers_of = |value: fn(f64) -> f64| -> Vec<f64> {
            let filled: Vec<f64> =
                scores.iter().map(|&own| if own.is_nan() { 0.0 } else { value(own) }).collect();
            fourier.transform(&filled).iter().map(|own| own.norm_sqr() / present as f64).collect()
        };
        let pairs = fourier.transform(&powers_of(|_| 1.0));
        let kept = len.div_ceil(scores.len())..=len / 2;
        Self {
            pairs: pairs[..scores.len()].iter().map(|own| own.re / len as f64).collect(),
            frequencies: kept.clone().map(|k| k as f64 / len as f64).collect(),
            powers: powers_of(|own| own)[kept].iter().map(|own| own.max(FLOOR)).collect(),
            worth: present as f64 / len as f64,
            fourier,
        }
    }

    /// The length of the record.
    pub fn years(&self) -> usize {
        self.pairs.len()
    }

    /// The mean of `powers` for a process with these `autocovariances`, one for each of `years`. It has
    /// the leakage of the record's ends and gaps (Sykulski and others 2019).
    pub fn expected(&self, mut autocovariances: Vec<f64>) -> Vec<f64> {
        autocovariances.iter_mut().zip(&self.pairs).for_each(|(own, pairs)| *own *= pairs);
        let terms = self.fourier.transform(&autocovariances);
        let kept = &terms[terms.len() / 2 + 1 - self.powers.len()..=terms.len() / 2];
        kept.iter().map(|term| (2.0 * term.re - autocovariances[0]).max(FLOOR)).collect()
    }
}
