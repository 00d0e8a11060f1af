//! Lagged products of a stretch's columns, with its end joined to its start. They do not depend on
//! the parameters, so each is found once, when it is first needed.

use super::pack::{Pack, Real};
use crate::numeric::lanes::{LANES, vectorised};

/// Those of one stretch.
#[derive(Debug, Clone)]
pub struct LaggedProducts {
    columns: Vec<Vec<f64>>,
    /// For each pair of columns in a lower triangle, by lag. A lag counts in both directions.
    sums: Vec<Vec<f64>>,
}

impl LaggedProducts {
    /// For `rows` of `width` columns, which are the same at every point.
    pub fn new(rows: &[Pack], width: usize) -> Self {
        let column =
            |first: usize| rows[first..].iter().step_by(width).map(|x| x.first()).collect();
        Self::of_columns((0..width).map(column).collect())
    }

    /// For columns of one length.
    pub fn of_columns(columns: Vec<Vec<f64>>) -> Self {
        Self { sums: vec![Vec::new(); columns.len() * (columns.len() + 1) / 2], columns }
    }

    /// Those of columns `i` and `j <= i` at the first `lags` lags, which are fewer than the rows.
    pub fn of(&mut self, i: usize, j: usize, lags: usize) -> &[f64] {
        let (sums, left, right) =
            (&mut self.sums[i * (i + 1) / 2 + j], &self.columns[i], &self.columns[j]);
        if sums.is_empty() {
            sums.push(dot(left, right));
        }
        if sums.len() < lags && right.iter().all(|&value| value == right[0]) {
            sums.resize(lags, 2.0 * sums[0]);
        }
        for lag in sums.len()..lags {
            let turn = left.len() - lag;
            let around =
                |a: &[f64], b: &[f64]| dot(&a[lag..], &b[..turn]) + dot(&a[..lag], &b[turn..]);
            let forwards = around(left, right);
            sums.push(forwards + if i == j { forwards } else { around(right, left) });
        }
        &sums[..lags]
    }
}

vectorised! {
    fn dot(left: &[f64], right: &[f64]) -> f64 {
        let ((left, left_rest), (right, right_rest)) =
            (left.as_chunks::<LANES>(), right.as_chunks::<LANES>());
        let mut sums = [0.0; LANES];
        for (left, right) in left.iter().zip(right) {
            for lane in 0..LANES {
                sums[lane] += left[lane] * right[lane];
            }
        }
        left_rest.iter().zip(right_rest).map(|(a, b)| a * b).chain(sums).sum()
    }
}
