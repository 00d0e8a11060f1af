//! From independent normals to correlated ones.

use super::chain::{Stage, Stretch};
use crate::numeric::lanes::{Lanes, combination, vectorised};
use crate::numeric::matrix::Matrix;

/// A lower-triangular matrix as its rows, each up to the diagonal, one after another.
pub struct Triangle(Vec<f64>);

impl Triangle {
    /// Leaves out what is above the diagonal.
    pub fn of(lower: &Matrix) -> Self {
        Self((0..lower.nrows()).flat_map(|i| (0..=i).map(move |j| lower[(i, j)])).collect())
    }

    /// Multiplies `rows` by it, in place and so from the last row up.
    #[inline(always)]
    pub fn mix(&self, rows: &mut [Lanes]) {
        let mut packed = &self.0[..];
        for i in (0..rows.len()).rev() {
            let (earlier, own) = packed.split_at(packed.len() - (i + 1));
            rows[i] = combination(own, rows);
            packed = earlier;
        }
    }
}

/// Gives each step's innovations their covariance.
pub struct Noise {
    sites: usize,
    /// By season, or one for all.
    roots: Vec<Triangle>,
}

impl Noise {
    /// From the covariances' lower-triangular roots, by season or one for all.
    pub fn new(roots: &[Matrix]) -> Self {
        Self { sites: roots[0].nrows(), roots: roots.iter().map(Triangle::of).collect() }
    }
}

/// The season's item, where there is one for each or one for all. It saves `cyclic`'s division.
#[inline(always)]
pub fn of_season<T>(items: &[T], season: usize) -> &T {
    &items[season.min(items.len() - 1)]
}

impl Stage for Noise {
    fn apply(&self, stretch: Stretch, _: &mut [Lanes], rows: &mut [Lanes]) {
        correlate(self, stretch.seasons, rows);
    }
}

vectorised! {
    fn correlate(noise: &Noise, seasons: &[usize], rows: &mut [Lanes]) {
        if noise.sites == 1 {
            for (row, &season) in rows.iter_mut().zip(seasons) {
                let sd = of_season(&noise.roots, season).0[0];
                row.iter_mut().for_each(|normal| *normal *= sd);
            }
            return;
        }
        for (step, &season) in rows.chunks_exact_mut(noise.sites).zip(seasons) {
            of_season(&noise.roots, season).mix(step);
        }
    }
}
