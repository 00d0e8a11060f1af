//! The exact Kalman filter of a periodic ARMA process, for one process or several side by side.

use super::arma::{PeriodicArma, State};
use crate::numeric::matrix::Matrix;

/// A state's variance under this counts as none.
const KNOWN: f64 = 1e-14;

/// The filters of `W` processes of one order and cycle, over the same scores.
pub struct Filters<const W: usize> {
    order: usize,
    /// By season of the cycle, then slot: the weights `ar` and `ma`.
    weights: Vec<[[f64; W]; 2]>,
    sigma2: Vec<[f64; W]>,
    /// Each has a last slot, row and column of zeros, which save a test in the inner loops.
    mean: Vec<[f64; W]>,
    covariance: Vec<[f64; W]>,
    /// Room for the covariances with the first slot, and with the value.
    with_first: Vec<[f64; W]>,
    with_value: Vec<[f64; W]>,
    /// Whether the past has left the state no variance; and whether that holds in all.
    known: [bool; W],
    all_known: bool,
}

impl<const W: usize> Filters<W> {
    /// Starts each process from its state.
    pub fn new(processes: [(&PeriodicArma, &State); W]) -> Self {
        let (order, cycle) = (processes[0].0.order(), processes[0].0.cycle());
        let (size, zeros) = (order + 1, |count: usize| vec![[0.0; W]; count]);
        let mut filters = Self {
            order,
            weights: vec![[[0.0; W]; 2]; cycle * order],
            sigma2: zeros(cycle),
            mean: zeros(size),
            covariance: zeros(size * size),
            with_first: zeros(size),
            with_value: zeros(size),
            known: [false; W],
            all_known: false,
        };
        for (lane, (process, start)) in processes.into_iter().enumerate() {
            for (place, [ar, ma]) in filters.weights.iter_mut().enumerate() {
                (ar[lane], ma[lane]) = process.weights(place / order, place % order);
            }
            filters.sigma2.iter_mut().zip(&process.sigma2).for_each(|(row, own)| row[lane] = *own);
            for j in 0..order {
                filters.mean[j][lane] = start.mean[j];
                for i in 0..order {
                    filters.covariance[j * size + i][lane] = start.covariance[(i, j)];
                }
            }
        }
        filters
    }

    /// Whether the next step's variance is just the season's own.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.all_known
    }

    /// Takes the next score, which may be a gap, and gives its mean and variance given those before.
    #[inline(always)]
    pub fn step(&mut self, score: f64, season: usize) -> [[f64; W]; 2] {
        let season = season.min(self.sigma2.len() - 1);
        if !self.all_known || score.is_nan() {
            return self.uncertain_step(score, season);
        }
        let (prediction, mean) = (self.mean[0], &mut self.mean[..=self.order]);
        for (slot, [ar, ma]) in self.weights[season * self.order..][..self.order].iter().enumerate()
        {
            let mut next = mean[slot + 1];
            for lane in 0..W {
                next[lane] = next[lane] + ar[lane] * score + ma[lane] * (score - prediction[lane]);
            }
            mean[slot] = next;
        }
        [prediction, self.sigma2[season]]
    }

    #[inline(never)]
    fn uncertain_step(&mut self, score: f64, season: usize) -> [[f64; W]; 2] {
        let Self { order, mean, covariance, with_first, with_value, .. } = self;
        let (size, weights) = (*order + 1, &self.weights[season * *order..][..*order]);
        let (prediction, sigma2, observed) = (mean[0], self.sigma2[season], !score.is_nan());
        with_first.copy_from_slice(&covariance[..size]);
        let (first, [mut variance, mut precision, mut innovation]) = (with_first[0], [[0.0; W]; 3]);
        for lane in 0..W {
            variance[lane] = first[lane] + sigma2[lane];
            if observed {
                (precision[lane], innovation[lane]) =
                    (1.0 / variance[lane], score - prediction[lane]);
            }
        }
        // A process that has settled goes on as it would alone, to the last bit.
        let settled = if observed { self.known } else { [false; W] };
        for (slot, [ar, ma]) in weights.iter().enumerate() {
            let (mut next, mut with) = (mean[slot + 1], with_first[slot + 1]);
            for lane in 0..W {
                with[lane] =
                    with[lane] + ar[lane] * first[lane] + (ar[lane] + ma[lane]) * sigma2[lane];
                next[lane] = match settled[lane] {
                    true => next[lane] + ar[lane] * score + ma[lane] * innovation[lane],
                    false => {
                        next[lane]
                            + ar[lane] * prediction[lane]
                            + with[lane] * precision[lane] * innovation[lane]
                    }
                };
            }
            (mean[slot], with_value[slot]) = (next, with);
        }
        let mut known = [true; W];
        for (j, [ar_j, ma_j]) in weights.iter().enumerate() {
            for (i, [ar_i, ma_i]) in weights.iter().enumerate() {
                let mut entry = covariance[(j + 1) * size + i + 1];
                for lane in 0..W {
                    let carried = entry[lane]
                        + ar_i[lane] * with_first[j + 1][lane]
                        + ar_j[lane] * with_first[i + 1][lane]
                        + ar_i[lane] * ar_j[lane] * first[lane];
                    entry[lane] = carried
                        + (ar_i[lane] + ma_i[lane]) * (ar_j[lane] + ma_j[lane]) * sigma2[lane]
                        - with_value[i][lane] * with_value[j][lane] * precision[lane];
                }
                covariance[j * size + i] = entry;
            }
            (0..W).for_each(|lane| known[lane] &= covariance[j * size + j][lane] < KNOWN);
        }
        for lane in 0..W {
            self.known[lane] = known[lane] || settled[lane];
            if self.known[lane] {
                covariance.iter_mut().for_each(|entry| entry[lane] = 0.0);
            }
        }
        self.all_known = self.known == [true; W];
        [prediction, variance]
    }
}

impl PeriodicArma {
    /// Filters `scores`, which may have gaps, from `start`. `predicted` is given each step's mean
    /// and variance given the steps before. Returns the state after the last step.
    pub fn filter(
        &self,
        start: &State,
        scores: &[f64],
        seasons: &[usize],
        mut predicted: impl FnMut(f64, f64),
    ) -> State {
        let (mut filter, order) = (Filters::new([(self, start)]), self.order());
        for (&score, &season) in scores.iter().zip(seasons) {
            let [[mean], [variance]] = filter.step(score, season);
            predicted(mean, variance);
        }
        State {
            mean: filter.mean[..order].as_flattened().to_vec(),
            covariance: Matrix::from_fn(order, order, |i, j| {
                filter.covariance[j * (order + 1) + i][0]
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::arma::tests::{covariance_by_definition, two_seasons};
    use super::*;

    fn stationary(process: &PeriodicArma) -> State {
        State::centred(process.stationary(0).unwrap())
    }

    #[test]
    fn the_filter_gives_the_exact_likelihood_across_gaps() {
        let scores: Vec<f64> = (0..60)
            .map(|t| if [3, 50, 51].contains(&t) { f64::NAN } else { f64::from(t * t).sin() })
            .collect();
        let (mut deviance, mut values) = (0.0, scores.iter());
        two_seasons().filter(
            &stationary(&two_seasons()),
            &scores,
            &(0..60).map(|t| t % 2).collect::<Vec<_>>(),
            |mean, variance| {
                let error = values.next().unwrap() - mean;
                deviance +=
                    if error.is_nan() { 0.0 } else { variance.ln() + error * error / variance };
            },
        );
        let present: Vec<usize> = (0..60).filter(|&t| !scores[t].is_nan()).collect();
        let factor = covariance_by_definition(&two_seasons(), 60)
            .select_rows(&present)
            .select_columns(&present)
            .cholesky()
            .unwrap();
        let x = nalgebra::DVector::from_iterator(present.len(), present.iter().map(|&t| scores[t]));
        assert!((deviance - factor.ln_determinant() - x.dot(&factor.solve(&x))).abs() < 1e-8);
    }

    #[test]
    fn processes_that_settle_at_different_steps_give_what_they_give_alone() {
        let processes = [two_seasons(), PeriodicArma { ma: vec![vec![0.1, 0.2]], ..two_seasons() }];
        let starts = processes.each_ref().map(stationary);
        let mut both = Filters::new([0, 1].map(|lane| (&processes[lane], &starts[lane])));
        let mut alone = [0, 1].map(|lane| Filters::new([(&processes[lane], &starts[lane])]));
        let mut were_apart = false;
        for step in 0..120 {
            let score = if step % 50 == 49 { f64::NAN } else { ((step * step) as f64).sin() };
            let [means, variances] = both.step(score, step % 2);
            for (lane, own) in alone.iter_mut().enumerate() {
                assert_eq!(own.step(score, step % 2), [[means[lane]], [variances[lane]]]);
            }
            were_apart |= alone[0].is_settled() != alone[1].is_settled();
        }
        assert!(were_apart);
    }
}
