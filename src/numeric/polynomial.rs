//! Polynomials in the lag operator B, as their coefficients from the constant up.

use nalgebra::Complex;

/// `1 + sign (c1 B^stride + c2 B^(2 stride) + ...)`.
pub fn factor(sign: f64, coefficients: &[f64], stride: usize) -> Vec<f64> {
    let mut factor = vec![0.0; coefficients.len() * stride + 1];
    factor[0] = 1.0;
    for (place, coefficient) in coefficients.iter().enumerate() {
        factor[(place + 1) * stride] = sign * coefficient;
    }
    factor
}

/// The lags and coefficients of the terms that are not zero. Seasonal polynomials have few.
pub fn terms(polynomial: &[f64]) -> Vec<(usize, f64)> {
    polynomial.iter().copied().enumerate().filter(|&(_, weight)| weight != 0.0).collect()
}

/// The product of two polynomials.
pub fn multiply(left: &[f64], right: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; left.len() + right.len() - 1];
    for (lag, weight) in terms(left) {
        for (sum, other) in product[lag..].iter_mut().zip(right) {
            *sum += weight * other;
        }
    }
    product
}

/// `numerator / denominator` applied to `values`, with zeros before them. The denominator's
/// constant is 1.
pub fn filter(numerator: &[f64], denominator: &[f64], values: &[f64]) -> Vec<f64> {
    let (forward, backward) = (terms(numerator), terms(denominator));
    let mut output = Vec::with_capacity(values.len());
    for step in 0..values.len() {
        output.push(apply(&forward, values, step) - apply(&backward[1..], &output, step));
    }
    output
}

/// A polynomial's `terms` applied to `values` at one step, with zeros before the values.
pub fn apply(terms: &[(usize, f64)], values: &[f64], step: usize) -> f64 {
    let reached = terms.iter().take_while(|&&(lag, _)| lag <= step);
    reached.fold(0.0, |sum, &(lag, weight)| sum + weight * values[step - lag])
}

/// The first `count` terms of the power series of `numerator / denominator`.
pub fn weights(numerator: &[f64], denominator: &[f64], count: usize) -> Vec<f64> {
    let mut padded = numerator.to_vec();
    padded.resize(count, 0.0);
    filter(&[1.0], denominator, &padded)
}

/// The reciprocals of the roots of a polynomial whose constant is 1, by Durand and Kerner's
/// iteration. They lie inside the unit circle if dividing by the polynomial is stable.
pub fn inverse_roots(polynomial: &[f64]) -> Vec<Complex<f64>> {
    let degree = polynomial.iter().rposition(|&weight| weight != 0.0).unwrap_or(0);
    let (one, turn) = (Complex::new(1.0, 0.0), Complex::new(0.4, 0.9));
    let mut roots: Vec<Complex<f64>> =
        std::iter::successors(Some(turn), |root| Some(root * turn)).take(degree).collect();
    for _ in 0..500 {
        let mut largest_move = 0.0;
        for place in 0..degree {
            let root = roots[place];
            let value = polynomial[1..=degree].iter().fold(one, |sum, weight| sum * root + weight);
            let others = roots.iter().filter(|&&other| other != root);
            let correction = value / others.fold(one, |product, other| product * (root - other));
            roots[place] -= correction;
            largest_move = correction.norm_sqr().max(largest_move);
        }
        if largest_move < 1e-24 {
            break;
        }
    }
    roots
}

/// The largest modulus among `inverse_roots`: the rate at which a shock to the quotient decays.
pub fn persistence(polynomial: &[f64]) -> f64 {
    inverse_roots(polynomial).iter().map(|root| root.norm_sqr().sqrt()).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filter_undoes_a_product() {
        let (left, right) = (factor(-1.0, &[0.5], 1), factor(1.0, &[0.25], 3));
        let product = multiply(&left, &right);
        assert_eq!(product, [1.0, -0.5, 0.0, 0.25, -0.125]);
        assert_eq!(weights(&product, &right, 6), [1.0, -0.5, 0.0, 0.0, 0.0, 0.0]);
    }

    #[test]
    fn persistence_is_that_of_the_slowest_factor() {
        let cycle = [1.0, -0.9, 0.81];
        assert!((persistence(&multiply(&cycle, &[1.0, 0.5])) - 0.9).abs() < 1e-10);
        assert!((persistence(&factor(-1.0, &[1.0], 12)) - 1.0).abs() < 1e-10);
        assert!((persistence(&[1.0, -2.0, 1.0]) - 1.0).abs() < 1e-6);
        assert_eq!(persistence(&[1.0, 0.0]), 0.0);
    }
}
