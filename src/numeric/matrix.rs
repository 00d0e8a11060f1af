//! Square roots, inverses and repairs of covariance matrices, and linear least squares.

use nalgebra::{DMatrix, DVector};

/// A dense matrix.
pub type Matrix = DMatrix<f64>;

/// The matrix as an array of rows, as scripts and saved models hold it.
pub fn to_rows(matrix: &Matrix) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

/// The inverse of `to_rows`, for rows of one length.
pub fn from_rows(rows: &[Vec<f64>]) -> Matrix {
    Matrix::from_fn(rows.len(), rows.first().map_or(0, Vec::len), |i, j| rows[i][j])
}

/// Whether `rows` has this shape and only finite entries.
pub fn is_finite_with_shape(rows: &[Vec<f64>], height: usize, width: usize) -> bool {
    rows.len() == height
        && rows.iter().all(|row| row.len() == width && row.iter().all(|x| x.is_finite()))
}

/// Whether `rows` are a correlation matrix of this size, but for rounding.
pub fn is_correlation(rows: &[Vec<f64>], size: usize) -> bool {
    is_finite_with_shape(rows, size, size) && {
        let matrix = from_rows(rows);
        matrix.diagonal().iter().all(|one| (one - 1.0).abs() < 1e-6)
            && (&matrix - matrix.transpose()).amax() < 1e-6
            && (matrix + Matrix::identity(size, size) * 1e-6).cholesky().is_some()
    }
}

/// The lower-triangular `L` with `L Lᵀ = covariance`. The covariance may be singular: a variable
/// that the earlier ones determine gets a column of zeros.
pub fn lower_root(covariance: &Matrix) -> Matrix {
    let n = covariance.nrows();
    let mut root = covariance.lower_triangle();
    for j in 0..n {
        for k in 0..j {
            let factor = root[(j, k)];
            let (earlier, mut column) = root.columns_range_pair_mut(k, j);
            for (entry, above) in
                column.as_mut_slice()[j..].iter_mut().zip(&earlier.as_slice()[j..])
            {
                *entry -= factor * above;
            }
        }
        let pivot = root[(j, j)];
        let scale = if pivot > 1e-13 * covariance[(j, j)] && pivot > 0.0 {
            1.0 / pivot.sqrt()
        } else {
            0.0
        };
        root.column_mut(j).scale_mut(scale);
    }
    root
}

/// The product of two matrices, summed in a fixed order. nalgebra's own picks its kernel by
/// processor, which would change the last bits of a fitted model and so of its flows.
pub fn product(left: &Matrix, right: &Matrix) -> Matrix {
    let mut result = Matrix::zeros(left.nrows(), right.ncols());
    for (mut column, weights) in result.column_iter_mut().zip(right.column_iter()) {
        for (source, &weight) in
            left.column_iter().zip(weights.iter()).filter(|(_, weight)| **weight != 0.0)
        {
            for (sum, value) in column.as_mut_slice().iter_mut().zip(source.as_slice()) {
                *sum += weight * value;
            }
        }
    }
    result
}

/// A symmetric matrix with `change` applied to each eigenvalue; it is also given the largest.
pub fn map_eigenvalues(symmetric: &Matrix, change: impl Fn(f64, f64) -> f64) -> Matrix {
    let eigen = symmetric.clone().symmetric_eigen();
    let largest = eigen.eigenvalues.max();
    let mut scaled = eigen.eigenvectors.clone();
    for (mut column, &value) in scaled.column_iter_mut().zip(eigen.eigenvalues.iter()) {
        column.scale_mut(change(value, largest));
    }
    let result = product(&scaled, &eigen.eigenvectors.transpose());
    (&result + result.transpose()) / 2.0
}

/// The inverse of a covariance matrix on the directions in which it has variance.
pub fn pseudo_inverse(covariance: &Matrix) -> Matrix {
    map_eigenvalues(covariance, |value, largest| {
        if value > 1e-10 * largest && value > 0.0 { 1.0 / value } else { 0.0 }
    })
}

/// A valid covariance matrix close to `symmetric`, with the same diagonal: negative eigenvalues
/// of the correlations are raised to zero. A valid matrix comes back as it is.
pub fn repair_covariance(symmetric: &Matrix) -> Matrix {
    if symmetric.clone().cholesky().is_some() {
        return symmetric.clone();
    }
    let sd = symmetric.diagonal().map(|variance| variance.max(0.0).sqrt());
    let clipped =
        map_eigenvalues(&rescale(symmetric, &sd.map(reciprocal)), |value, _| value.max(0.0));
    let restore =
        sd.zip_map(&clipped.diagonal(), |sd, variance| sd * reciprocal(variance.max(0.0).sqrt()));
    rescale(&clipped, &restore)
}

/// A correlation matrix near `symmetric`, which has a unit diagonal, by a few rounds of Higham's
/// alternating projections; `repair_covariance` alone would weaken every correlation. A change
/// in row or column `i` counts `weights[i]` times.
pub fn nearest_correlation(symmetric: &Matrix, weights: &DVector<f64>) -> Matrix {
    if symmetric.clone().cholesky().is_some() {
        return symmetric.clone();
    }
    // Each round is an eigendecomposition, so large matrices get fewer.
    let rounds = (600 / symmetric.nrows()).clamp(2, 20);
    let mut shifted = rescale(symmetric, weights);
    let wanted = shifted.diagonal();
    let mut valid = map_eigenvalues(&shifted, |value, _| value.max(0.0));
    for _ in 1..rounds {
        let excess = valid.diagonal() - &wanted;
        if excess.component_div(&wanted).amax() < 1e-4 {
            break;
        }
        // Steps of nearly twice the plain length still converge, and in half the rounds.
        shifted.set_diagonal(&(shifted.diagonal() - excess * 1.8));
        valid = map_eigenvalues(&shifted, |value, _| value.max(0.0));
    }
    let mut nearest =
        rescale(&valid, &valid.diagonal().map(|variance| reciprocal(variance.max(0.0).sqrt())));
    nearest.fill_diagonal(1.0);
    nearest
}

/// The symmetric matrix with a unit diagonal and `below(i, j)` for `j < i`.
pub fn symmetric(size: usize, below: impl Fn(usize, usize) -> f64) -> Matrix {
    let lower = Matrix::from_fn(size, size, |i, j| if j < i { below(i, j) } else { 0.0 });
    &lower + lower.transpose() + Matrix::identity(size, size)
}

/// `1 / x`, or 0 for a variable without spread.
pub fn reciprocal(x: f64) -> f64 {
    if x > 0.0 { 1.0 / x } else { 0.0 }
}

/// Row and column `i` multiplied by `factors[i]`.
pub fn rescale(matrix: &Matrix, factors: &DVector<f64>) -> Matrix {
    Matrix::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)] * factors[i] * factors[j])
}

/// A linear least-squares fit.
#[derive(Debug, Clone)]
pub struct Regression {
    /// One for each column of the design.
    pub coefficients: DVector<f64>,
    /// The response less the fit.
    pub residuals: DVector<f64>,
    /// `(XᵀX)⁻¹`; times the residual variance it is the coefficients' covariance.
    pub unscaled_covariance: Matrix,
}

/// Regresses `response` on the columns of `design` by QR, or gives `None` if they are collinear.
pub fn regress(design: &Matrix, response: &DVector<f64>) -> Option<Regression> {
    let k = design.ncols();
    if design.nrows() < k || k == 0 {
        return None;
    }
    // Columns of unit length make the test for collinearity free of units.
    let scale =
        DVector::from_iterator(k, design.column_iter().map(|column| reciprocal(column.norm())));
    let qr = Matrix::from_fn(design.nrows(), k, |i, j| design[(i, j)] * scale[j]).qr();
    let upper = qr.r();
    if !upper.diagonal().iter().all(|pivot| pivot.abs() > 1e-10) {
        return None;
    }
    let mut rotated = response.clone();
    qr.q_tr_mul(&mut rotated);
    let coefficients =
        upper.solve_upper_triangular(&rotated.rows(0, k).into_owned())?.component_mul(&scale);
    let inverse = upper.solve_upper_triangular(&Matrix::identity(k, k))?;
    let unscaled_covariance = rescale(&product(&inverse, &inverse.transpose()), &scale);
    Some(Regression {
        residuals: response - design * &coefficients,
        coefficients,
        unscaled_covariance,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_singular_covariance_has_a_root() {
        let twins = Matrix::from_row_slice(3, 3, &[4.0, 4.0, 1.0, 4.0, 4.0, 1.0, 1.0, 1.0, 1.0]);
        let root = lower_root(&twins);
        assert!((&root * root.transpose() - twins).amax() < 1e-12);
    }

    #[test]
    fn a_repair_keeps_the_diagonal_and_leaves_no_negative_variance() {
        let impossible =
            Matrix::from_row_slice(3, 3, &[4.0, 1.8, -1.8, 1.8, 1.0, 0.9, -1.8, 0.9, 1.0]);
        let repaired = repair_covariance(&impossible);
        assert!((repaired.diagonal() - impossible.diagonal()).amax() < 1e-12);
        assert!(repaired.symmetric_eigenvalues().min() > -1e-12);
    }

    #[test]
    fn regression_recovers_a_line_and_refuses_collinear_columns() {
        let design = Matrix::from_fn(5, 2, |i, j| (1e6 * i as f64).powi(j as i32));
        let fit = regress(&design, &DVector::from_fn(5, |i, _| 3.0 + 2.0 * i as f64)).unwrap();
        assert!(
            (fit.coefficients[0] - 3.0).abs() < 1e-12 && (fit.coefficients[1] - 2e-6).abs() < 1e-18
        );
        assert!((fit.unscaled_covariance[(0, 0)] - 0.6).abs() < 1e-12);
        assert!(regress(&Matrix::repeat(5, 2, 1.0), &DVector::zeros(5)).is_none());
    }
}
