//! Reading p-values off published tables and approximations.

/// The polynomial with these coefficients, from the constant up.
pub(super) fn polynomial(x: f64, ascending: &[f64]) -> f64 {
    ascending.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The broken line through `points`, which ascend in x. It is level beyond its ends.
pub(super) fn interpolate(x: f64, points: &[(f64, f64)]) -> f64 {
    let above = points.partition_point(|point| point.0 < x).clamp(1, points.len() - 1);
    let ((x0, y0), (x1, y1)) = (points[above - 1], points[above]);
    let share = ((x - x0) / (x1 - x0)).clamp(0.0, 1.0);
    y0 * (1.0 - share) + y1 * share
}
