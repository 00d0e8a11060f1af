//! A process's prediction errors over a record, and how they move with its parameters.
//!
//! Released fits rest on the order of every sum here.

use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::DVector;

use crate::models::generators::latent::{Filters, PeriodicArma, State};
use crate::numeric::lanes::vectorised;
use crate::numeric::matrix::Matrix;

/// Parameters that are moved side by side.
const WIDTH: usize = 4;
type Group = [f64; WIDTH];
/// A value depends on the last few seasons' parameters only, so most slopes are under this.
const NO_SLOPE: f64 = 1e-8;

/// The errors of the values that are not gaps.
pub struct Errors {
    /// For each: the error, the logarithm of its variance, and the reciprocal of its sd.
    each: Vec<[f64; 3]>,
    /// Minus twice the log-likelihood, less a constant.
    pub deviance: f64,
}

/// A process with one parameter moved by a small step.
pub struct Moved {
    pub process: PeriodicArma,
    pub start: State,
    /// The reciprocal of the step.
    pub per_step: f64,
}

impl Errors {
    /// `None` if the likelihood is not finite.
    pub fn of(
        process: &PeriodicArma,
        start: &State,
        scores: &[f64],
        seasons: &[usize],
    ) -> Option<Self> {
        let forms = |variance: f64| [libm::log(variance), 1.0 / variance, (1.0 / variance).sqrt()];
        let settled: Vec<[f64; 3]> = process.sigma2.iter().copied().map(forms).collect();
        let mut filter = Filters::new([(process, start)]);
        let (mut each, mut deviance) = (Vec::with_capacity(scores.len()), 0.0);
        for (&score, &season) in scores.iter().zip(seasons) {
            let is_settled = filter.is_settled();
            let [[mean], [variance]] = filter.step(score, season);
            if !score.is_nan() {
                let [log, precision, weight] = if is_settled {
                    settled[season.min(settled.len() - 1)]
                } else {
                    forms(variance)
                };
                deviance += log + (score - mean) * (score - mean) * precision;
                each.push([score - mean, log, weight]);
            }
        }
        deviance.is_finite().then_some(Self { each, deviance })
    }

    /// The gradient of minus the log-likelihood and Fisher's information, by differences from the
    /// errors of the processes with each parameter `moved`.
    pub fn score(
        &self,
        moved: &[Moved],
        scores: &[f64],
        seasons: &[usize],
    ) -> (DVector<f64>, Matrix) {
        let (k, mut groups) = (moved.len(), Vec::from_iter(moved.chunks(WIDTH).map(Slopes::new)));
        let information = accumulate(&mut groups, &self.each, scores, seasons);
        let height = groups.len() * WIDTH;
        (
            DVector::from_fn(k, |i, _| groups[i / WIDTH].gradient[i % WIDTH]),
            Matrix::from_fn(k, k, |i, j| information.as_flattened()[j * height + i]),
        )
    }
}

/// The filters of one group of parameters.
struct Slopes {
    filters: Filters<WIDTH>,
    per_step: Group,
    /// By season of the cycle: the logarithm of the variance, once the filters have settled.
    settled: Vec<Group>,
    gradient: Group,
}

impl Slopes {
    /// A last group that is short is filled with lanes that have no slope.
    fn new(moved: &[Moved]) -> Self {
        let lanes: [&Moved; WIDTH] = std::array::from_fn(|lane| &moved[lane.min(moved.len() - 1)]);
        let logs = |season: usize| lanes.map(|lane| libm::log(lane.process.sigma2[season]));
        Self {
            filters: Filters::new(lanes.map(|lane| (&lane.process, &lane.start))),
            per_step: std::array::from_fn(|lane| moved.get(lane).map_or(0.0, |own| own.per_step)),
            settled: (0..moved[0].process.cycle()).map(logs).collect(),
            gradient: [0.0; WIDTH],
        }
    }

    /// Takes an observed score, and gives the slopes of its standardised error and of its log variance.
    #[inline(always)]
    fn observe(&mut self, score: f64, season: usize, [error, log, weight]: [f64; 3]) -> [Group; 2] {
        let is_settled = self.filters.is_settled();
        let [means, variances] = self.filters.step(score, season);
        let logs = if is_settled {
            self.settled[season.min(self.settled.len() - 1)]
        } else {
            variances.map(libm::log)
        };
        let (standard, [mut of_error, mut of_variance]) = (error * weight, [[0.0; WIDTH]; 2]);
        for lane in 0..WIDTH {
            of_error[lane] = (score - means[lane] - error) * self.per_step[lane] * weight;
            let slope = (logs[lane] - log) * self.per_step[lane];
            self.gradient[lane] +=
                standard * of_error[lane] + (1.0 - standard * standard) * slope / 2.0;
            of_variance[lane] = slope * FRAC_1_SQRT_2;
        }
        [of_error, of_variance]
    }
}

/// Adds the outer product of `slopes` with itself to the columns of `information`, so many `times`.
#[inline(always)]
fn add_outer(information: &mut [Group], slopes: &[Group], times: usize) {
    for (column, &slope) in information.chunks_exact_mut(slopes.len()).zip(slopes.as_flattened()) {
        if slope.abs() > NO_SLOPE {
            for (sums, others) in column.iter_mut().zip(slopes) {
                let mut total = *sums;
                for _ in 0..times {
                    for lane in 0..WIDTH {
                        total[lane] += slope * others[lane];
                    }
                }
                *sums = total;
            }
        }
    }
}

vectorised! {
    /// Runs all the filters, and gives the information column after column.
    fn accumulate(groups: &mut [Slopes], errors: &[[f64; 3]], scores: &[f64], seasons: &[usize]) -> Vec<Group> {
        // Constant coefficients are few, and loops of a known length are twice as quick.
        match groups.len() {
            1 => run(&mut groups[..1], errors, scores, seasons),
            2 => run(&mut groups[..2], errors, scores, seasons),
            _ => run(groups, errors, scores, seasons),
        }
    }
}

#[inline(always)]
fn run(
    groups: &mut [Slopes],
    errors: &[[f64; 3]],
    scores: &[f64],
    seasons: &[usize],
) -> Vec<Group> {
    let count = groups.len();
    let mut room = vec![[0.0; WIDTH]; WIDTH * count * count + 2 * count];
    let (information, slopes) = room.split_at_mut(WIDTH * count * count);
    let (of_error, of_variance) = slopes.split_at_mut(count);
    // The variances' slopes are added last. With constant coefficients they soon only repeat.
    let (mut waiting, mut repeats) = (Vec::new(), Vec::<usize>::new());
    let mut errors = errors.iter();
    for (&score, &season) in scores.iter().zip(seasons) {
        let Some(&error) = (if score.is_nan() { None } else { errors.next() }) else {
            groups.iter_mut().for_each(|group| _ = group.filters.step(score, season));
            continue;
        };
        let mut changes = 0;
        for group in 0..count {
            let before = of_variance[group];
            [of_error[group], of_variance[group]] = groups[group].observe(score, season, error);
            for (old, new) in before.iter().zip(&of_variance[group]) {
                changes |= old.to_bits() ^ new.to_bits();
            }
        }
        add_outer(information, of_error, 1);
        match repeats.last_mut() {
            Some(times) if changes == 0 => *times += 1,
            _ => {
                waiting.extend_from_slice(of_variance);
                repeats.push(1);
            }
        }
    }
    for (slopes, &times) in waiting.chunks_exact(count).zip(&repeats) {
        add_outer(information, slopes, times);
    }
    information.to_vec()
}
