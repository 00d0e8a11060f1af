//! The seasons' regressions, fitted together so that neighbouring seasons lend each other strength.

use nalgebra::DVector;

use crate::error::{Error, Result};
use crate::models::generators::latent::before;
use crate::models::generators::longterm::seasonal::SeasonalMemory;
use crate::numeric::matrix::Matrix;
use crate::series::Calendar;
use crate::stats::correlation::pearson;
use crate::stats::moments::mean;

/// No season is taken to follow the one before more closely than this share of its variance.
const LEAST_NOISE: f64 = 0.02;

/// Normal priors on the weights, each as a reciprocal variance.
pub struct Priors {
    /// On the weights of lag 2 and of the rest of the year, about zero.
    later: f64,
    /// On the change of those two from one season to the next.
    later_changes: [f64; 2],
    /// On the change of the whole memory from one season to the next.
    total_changes: f64,
}

/// For generating: little more than what keeps a short record's weights in bounds.
pub const LIGHT: Priors = Priors { later: 5.0, later_changes: [10.0, 10.0], total_changes: 0.0 };
/// For forecasting, where every weight that is fitted to noise costs accuracy.
pub const POOLED: Priors =
    Priors { later: 50.0, later_changes: [100.0, 200.0], total_changes: 100.0 };

/// By season: the three regressors and the score, at each step that has the first and the last.
pub struct Design(Vec<Vec<([f64; 3], f64)>>);

impl Design {
    pub fn new(calendar: Calendar, scores: &[f64]) -> Self {
        let period = calendar.period();
        let mut seasons = vec![Vec::new(); period];
        let carried = pearson(scores.windows(2).map(|pair| (pair[0], pair[1])));
        let or = |value: f64, otherwise: f64| if value.is_nan() { otherwise } else { value };
        for step in (1..scores.len())
            .filter(|&step| period > 1 && !(scores[step] + scores[step - 1]).is_nan())
        {
            let (last, earlier) =
                (scores[step - 1], &scores[step.saturating_sub(period)..step - 1]);
            let (second, rest) = earlier.split_last().unwrap_or((&f64::NAN, &[]));
            seasons[calendar.season(step)].push((
                [last, or(*second, or(carried, 0.0) * last), or(mean(rest), 0.0)],
                scores[step],
            ));
        }
        Self(seasons)
    }

    /// The weights that the priors and the record favour, with their residuals' variances.
    pub fn solve(&self, priors: &Priors) -> Result<SeasonalMemory> {
        let period = self.0.len();
        let (mut normal, mut right) =
            (Matrix::zeros(3 * period, 3 * period), DVector::zeros(3 * period));
        // Adds `weight` times the square of a sum of weights, less `wanted`, to what is minimised.
        let mut add = |weight: f64, terms: &[(usize, f64)], wanted: f64| {
            for &(i, of_i) in terms {
                right[i] += weight * of_i * wanted;
                terms.iter().for_each(|&(j, of_j)| normal[(i, j)] += weight * of_i * of_j);
            }
        };
        for (season, rows) in self.0.iter().enumerate() {
            let (own, last) = (3 * season, 3 * before(season, 1, period));
            let lag1 = pearson(rows.iter().map(|(past, score)| (past[0], *score)));
            let noise = if lag1.is_nan() { 1.0 } else { (1.0 - lag1 * lag1).max(LEAST_NOISE) };
            for (past, score) in rows {
                add(1.0 / noise, &[0, 1, 2].map(|k| (own + k, past[k])), *score);
            }
            add(1e-6, &[(own, 1.0)], 0.0);
            for (k, changes) in [1, 2].into_iter().zip(priors.later_changes) {
                add(priors.later, &[(own + k, 1.0)], 0.0);
                add(changes, &[(own + k, 1.0), (last + k, -1.0)], 0.0);
            }
            // The mean of many scores varies about half as much as one does.
            let total = [(0, 1.0), (1, 1.0), (2, 0.5)]
                .map(|(k, size)| [(own + k, size), (last + k, -size)]);
            add(priors.total_changes, total.as_flattened(), 0.0);
        }
        let factor = normal.cholesky().ok_or_else(|| {
            Error::fit("the seasons' regressions have no solution").with_help("use a longer record")
        })?;
        let weights: Vec<[f64; 3]> = factor.solve(&right).as_slice().as_chunks().0.to_vec();
        let residual_variance = |(rows, weights): (&Vec<([f64; 3], f64)>, &[f64; 3])| {
            let errors = rows
                .iter()
                .map(|(past, score)| score - (0..3).map(|k| weights[k] * past[k]).sum::<f64>());
            if rows.is_empty() {
                1.0
            } else {
                (errors.map(|error| error * error).sum::<f64>() / rows.len() as f64).max(1e-4)
            }
        };
        Ok(SeasonalMemory {
            sigma2: self.0.iter().zip(&weights).map(residual_variance).collect(),
            weights,
        })
    }
}
