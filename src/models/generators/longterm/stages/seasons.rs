//! From innovations to scores that remember the last year.

use crate::models::generators::latent::stages::{Stage, Stretch, Triangle};
use crate::models::generators::longterm::parameters::Parameters;
use crate::numeric::lanes::{LANES, Lanes, add_scaled, vectorised};
use crate::numeric::matrix::{Matrix, lower_root};
use crate::numeric::random::Streams;

/// The periodic regressions, from rest. A site's state is each season's latest score, and their sum.
pub struct Seasons {
    period: usize,
    /// By site and season: the weights of the last score, of the one before, and of that sum.
    weights: Vec<Vec<[f64; 3]>>,
}

impl Seasons {
    pub fn new(model: &Parameters) -> Self {
        let period = model.year.period;
        let weights = model.sites.iter().map(|site| {
            let weight = |season: usize, lag: usize| {
                if lag <= period { site.memory.weight(season, lag) } else { 0.0 }
            };
            // The sum holds the last two scores as well.
            let of_season = |season| {
                [
                    weight(season, 1) - weight(season, 3),
                    weight(season, 2) - weight(season, 3),
                    weight(season, 3),
                ]
            };
            (0..period).map(of_season).collect()
        });
        Self { period, weights: weights.collect() }
    }
}

impl Stage for Seasons {
    fn start(&self, _: &mut Streams) -> Vec<Lanes> {
        vec![[0.0; LANES]; self.weights.len() * (self.period + 1)]
    }

    fn apply(&self, stretch: Stretch, state: &mut [Lanes], rows: &mut [Lanes]) {
        for (site, (weights, state)) in
            self.weights.iter().zip(state.chunks_exact_mut(self.period + 1)).enumerate()
        {
            recurse(weights, stretch.seasons, state, &mut rows[site..], self.weights.len());
        }
    }
}

vectorised! {
    /// One site, whose rows are `stride` apart.
    fn recurse(weights: &[[f64; 3]], seasons: &[usize], state: &mut [Lanes], rows: &mut [Lanes], stride: usize) {
        let period = weights.len();
        let (latest, sum) = state.split_at_mut(period);
        let back = |season: usize| if season == 0 { period - 1 } else { season - 1 };
        let mut total = sum[0];
        for (row, &season) in rows.iter_mut().step_by(stride).zip(seasons) {
            let ([of_last, of_second, of_total], mut score) = (weights[season], *row);
            add_scaled(&mut score, of_second, &latest[back(back(season))]);
            add_scaled(&mut score, of_total, &total);
            add_scaled(&mut score, of_last, &latest[back(season)]);
            for lane in 0..LANES {
                total[lane] += score[lane] - latest[season][lane];
            }
            (latest[season], *row) = (score, score);
        }
        sum[0] = total;
    }
}

/// Adds to the first year's innovations what gaps at the record's end leave unknown of its past.
pub struct Inheritance {
    sites: usize,
    period: usize,
    root: Triangle,
}

impl Inheritance {
    /// From the `covariance` of what the past adds to each step of a year, site after site.
    pub fn new(covariance: &Matrix, period: usize) -> Self {
        Self {
            sites: covariance.nrows() / period,
            period,
            root: Triangle::of(&lower_root(covariance)),
        }
    }
}

impl Stage for Inheritance {
    fn start(&self, streams: &mut Streams) -> Vec<Lanes> {
        let mut parts = vec![[0.0; LANES]; self.sites * self.period];
        streams.normals(&mut parts);
        self.root.mix(&mut parts);
        parts
    }

    fn apply(&self, stretch: Stretch, state: &mut [Lanes], rows: &mut [Lanes]) {
        for (step, rows) in (stretch.first_step..self.period).zip(rows.chunks_exact_mut(self.sites))
        {
            rows.iter_mut()
                .enumerate()
                .for_each(|(site, row)| add_scaled(row, 1.0, &state[site * self.period + step]));
        }
    }
}
