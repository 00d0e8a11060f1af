//! The step that Durbin and Levinson's recursion takes from one order of autoregression to the next.

/// The weights of the autoregression one lag longer than `weights`, whose last is `partial`. It is
/// stationary if they were, and `partial` lies inside (-1, 1).
pub fn extended(weights: &[f64], partial: f64) -> Vec<f64> {
    let pairs = weights.iter().zip(weights.iter().rev());
    pairs.map(|(own, mirrored)| own - partial * mirrored).chain([partial]).collect()
}
