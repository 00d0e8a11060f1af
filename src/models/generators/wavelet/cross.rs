//! Ties the sites together through the correlations of their innovations.

use nalgebra::DVector;

use crate::control;
use crate::error::Result;
use crate::models::generators::latent::{Expansion, Margin, PeriodicArma};
use crate::numeric::matrix::{Matrix, nearest_correlation, to_rows};
use crate::numeric::polynomial;
use crate::series::Frame;
use crate::stats::correlation::cross_correlation;

/// A correlation of two sites' flows that is missed by more is reported.
const NOTICEABLE: f64 = 0.05;

/// The effect of one sd of innovation on the scores of the first `years`.
pub fn responses(process: &PeriodicArma, years: usize) -> Vec<f64> {
    let ma = polynomial::factor(1.0, &process.ma.concat(), 1);
    let weights =
        polynomial::weights(&ma, &polynomial::factor(-1.0, &process.ar.concat(), 1), years);
    weights.iter().map(|weight| weight * process.sigma2[0].sqrt()).collect()
}

/// As rows, the innovations' correlations that come nearest to giving the flows the record's.
pub fn innovation_correlations(
    record: &Frame,
    margins: &[Vec<Margin>],
    responses: &[Vec<f64>],
) -> Result<Vec<Vec<f64>>> {
    let (sites, wanted) = (responses.len(), cross_correlation(record, 0, None));
    let expansions = Expansion::of_sites(margins);
    let link = |i: usize, j: usize| expansions[i][0].link(&expansions[j][0]);
    let pairs = || (0..sites).flat_map(|i| (0..i).map(move |j| (i, j)));
    // The scores' correlations when the innovations are the same.
    let (mut reach, mut needed) = (Matrix::zeros(sites, sites), Matrix::identity(sites, sites));
    for (i, j) in pairs() {
        control::check()?;
        reach[(i, j)] = responses[i].iter().zip(&responses[j]).map(|(a, b)| a * b).sum();
        needed[(i, j)] = (link(i, j).scores(wanted[(i, j)], 1.0) / reach[(i, j)]).clamp(-1.0, 1.0);
        needed[(j, i)] = needed[(i, j)];
    }
    let found = nearest_correlation(&needed, &DVector::repeat(sites, 1.0));
    let given = |(i, j): (usize, usize)| link(i, j).flows(found[(i, j)] * reach[(i, j)]);
    let miss = |pair: &(usize, usize)| (given(*pair) - wanted[*pair]).abs();
    let missed = pairs().filter(|pair| miss(pair) > NOTICEABLE);
    if let Some((i, j)) = missed.max_by(|a, b| miss(a).total_cmp(&miss(b))) {
        let names = record.names();
        control::warn(format!(
            "sites with unlike bands or memories cannot keep all their correlation: at worst, \"{}\" and \"{}\" have {:.2} for the record's {:.2}; multiscale() keeps it",
            names[j],
            names[i],
            given((i, j)),
            wanted[(i, j)]
        ));
    }
    Ok(to_rows(&found))
}
