//! Both filters against the density of the full covariance matrix, and leaps against the filters.

use nalgebra::{DMatrix, DVector};

use super::*;
use crate::numeric::polynomial::{factor, multiply, weights};

const PERIOD: usize = 4;

/// Treats the starting values as regression terms with a flat prior, up to a constant.
fn dense(values: &[f64], terms: Terms, parameters: &[f64], differencing: Differencing) -> f64 {
    let [ar, ma, sar, sma] = terms.split(parameters);
    let ar = multiply(&factor(-1.0, ar, 1), &factor(-1.0, sar, PERIOD));
    let psi = weights(&multiply(&factor(1.0, ma, 1), &factor(1.0, sma, PERIOD)), &ar, 2000);
    let (n, span) = (values.len(), differencing.span());
    let gamma: Vec<f64> =
        (0..n).map(|lag| psi.iter().zip(&psi[lag..]).map(|(a, b)| a * b).sum()).collect();
    let summing = weights(&[1.0], &differencing.polynomial(), n);
    let seen: Vec<usize> = (0..n).filter(|&step| !values[step].is_nan()).collect();
    let sums =
        DMatrix::from_fn(seen.len(), n, |i, j| seen[i].checked_sub(j).map_or(0.0, |k| summing[k]));
    let covariance = &sums * DMatrix::from_fn(n, n, |i, j| gamma[i.abs_diff(j)]) * sums.transpose();
    let precision = covariance.clone().try_inverse().unwrap();
    let y = DVector::from_iterator(seen.len(), seen.iter().map(|&step| values[step]));
    let (mut squares, mut determinant) = (y.dot(&(&precision * &y)), covariance.determinant());
    if span > 0 {
        let starts = sums.columns(0, span);
        let (normal, image) = (starts.tr_mul(&precision) * starts, starts.tr_mul(&precision) * &y);
        determinant *= normal.determinant();
        squares -= image.dot(&(normal.try_inverse().unwrap() * &image));
    }
    (squares.ln() + determinant.ln() / (seen.len() - span) as f64) / 2.0
}

#[test]
fn the_filters_agree_with_the_full_covariance_matrix() {
    let models: [([usize; 4], &[f64]); 5] = [
        ([2, 1, 1, 1], &[0.5, -0.3, 0.4, 0.6, -0.7]),
        ([1, 0, 2, 0], &[-0.6, 0.3, 0.2]),
        ([0, 2, 0, 1], &[-1.2, 0.5, -1.0]),
        ([5, 1, 1, 0], &[0.3, -0.2, 0.1, 0.2, -0.3, 0.8, 0.5]),
        ([1, 1, 0, 0], &[0.4, 0.1]),
    ];
    for gaps in [&[][..], &[0, 2, 3, 6, 17, 18, 33, 39]] {
        let mut values: Vec<f64> = (0..40).map(|t| libm::sin(f64::from(t * t))).collect();
        gaps.iter().for_each(|&step| values[step] = f64::NAN);
        for (regular, seasonal) in [(0, 0), (1, 0), (0, 1), (2, 1)] {
            let differencing = Differencing { regular, seasonal, period: PERIOD };
            let mut likelihood = Likelihood::new(&values, Vec::new(), differencing, Objective::Ml);
            let constant =
                likelihood.at_white_noise() - dense(&values, Terms::default(), &[], differencing);
            for (terms, parameters) in models.map(|(terms, values)| (Terms(terms), values)) {
                let wanted = dense(&values, terms, parameters, differencing) + constant;
                let got = likelihood.at(terms, parameters);
                assert!((got - wanted).abs() < 1e-6, "{terms:?} {differencing:?}: {got} {wanted}");
            }
        }
    }
}

#[test]
fn a_point_outside_the_stationary_region_is_forbidden() {
    for values in [[1.0, 3.0, 2.0, 5.0, 4.0], [1.0, 3.0, f64::NAN, 5.0, 4.0]] {
        let mut likelihood =
            Likelihood::new(&values, Vec::new(), Differencing::none(1), Objective::Ml);
        assert!(likelihood.at(Terms([2, 0, 0, 0]), &[0.7, 0.4]).is_nan());
        assert!(likelihood.at(Terms([2, 0, 0, 0]), &[0.7, 0.2]).is_finite());
    }
}

#[test]
fn leaps_agree_with_single_steps() {
    let models: [([usize; 4], &[f64]); 6] = [
        ([3, 2, 0, 0], &[1.2, -0.3, 0.05, -0.4, -0.3]),
        ([2, 1, 1, 1], &[0.5, -0.3, 0.4, 0.6, -0.3]),
        ([1, 0, 2, 0], &[-0.6, 0.3, 0.2]),
        ([0, 3, 0, 2], &[0.9, 0.5, 0.1, -1.5, 0.5]),
        // Two roots at 1, so that the stretches must be cut into pieces.
        ([0, 1, 0, 1], &[-1.0, -1.0]),
        ([1, 1, 0, 0], &[0.999, -0.97]),
    ];
    let steps = || (0..2_100).map(f64::from);
    let column = |value: fn(f64) -> f64, denominator| Column {
        values: steps().map(value).collect(),
        denominator,
    };
    let many: Vec<usize> = (1..45).map(|i| i * i + 3).chain(900..1_000).collect();
    for gaps in [&[][..], &[1, 1_500], &many] {
        let mut values: Vec<f64> = steps().map(|t| libm::sin(t * t) + libm::sin(t / 9.0)).collect();
        gaps.iter().for_each(|&step| values[step] = f64::NAN);
        for (regular, seasonal, columns, delta) in [
            (0, 0, vec![column(|_| 1.0, 0..0)], &[][..]),
            (1, 1, vec![], &[]),
            (
                0,
                1,
                vec![column(|t| t, 0..0), column(libm::cos, 0..0), column(f64::sqrt, 0..0)],
                &[],
            ),
            (1, 0, vec![column(|t| libm::cos(t * t), 0..1)], &[0.6]),
        ] {
            let differencing = Differencing { regular, seasonal, period: PERIOD };
            let mut stepping = Likelihood::new(&values, columns, differencing, Objective::Ml);
            let mut leaping = stepping.clone();
            leaping.take_shortcuts();
            assert!(leaping.is_long());
            for (terms, own) in models.map(|(terms, values)| (Terms(terms), values)) {
                let parameters = [own, delta].concat();
                let points: Vec<Pack> = parameters.iter().copied().map(Pack::of).collect();
                let wanted = stepping.at(terms, &parameters);
                for got in
                    [leaping.evaluate(terms, &points).first(), leaping.at(terms, &parameters)]
                {
                    assert!(
                        (got - wanted).abs() < 1e-8,
                        "{terms:?} {differencing:?}: {got} {wanted}"
                    );
                }
                assert_eq!(leaping.error_count(), stepping.error_count());
            }
        }
    }
}

#[test]
fn the_approximation_ranks_points_as_the_likelihood_does() {
    let values: Vec<f64> = (0..2_100).map(|t| libm::sin(f64::from(t * t))).collect();
    let mut likelihood =
        Likelihood::new(&values, Vec::new(), Differencing::none(PERIOD), Objective::Ml);
    let points = [
        [0.0, 0.5, -0.3, 0.2],
        [0.0, 0.2, 0.6, -0.5],
        [0.0, -0.4, 0.3, 0.1],
        [0.0, 0.1, 0.2, -0.6],
    ]
    .map(Pack);
    let exact = likelihood.evaluate(Terms([1; 4]), &points).0;
    let rough = likelihood.approximate(Terms([1; 4]), &points).0;
    for point in 1..POINTS {
        assert!(
            (exact[point] - exact[0] - (rough[point] - rough[0])).abs() < 2e-3,
            "{exact:?} {rough:?}"
        );
    }
}
