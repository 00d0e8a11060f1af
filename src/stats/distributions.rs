//! The tails that tests and intervals are read from. Each is NaN for arguments that make no sense,
//! where statrs would panic.

use statrs::distribution::{ChiSquared, ContinuousCDF, StudentsT};

use crate::numeric::normal;

/// The probability that a standard normal lies farther from 0 than `z`.
pub fn two_sided(z: f64) -> f64 {
    2.0 * normal::cdf(-z.abs())
}

/// The probability that a chi-square variable exceeds `statistic`.
pub fn chi_square_tail(statistic: f64, df: usize) -> f64 {
    match ChiSquared::new(df as f64) {
        Ok(distribution) if !statistic.is_nan() => distribution.sf(statistic),
        _ => f64::NAN,
    }
}

/// The half width, in standard errors, of Student's interval that holds with probability `level`.
pub fn student_half_width(level: f64, df: usize) -> f64 {
    // Beyond this the first correction to the normal is exact to 1e-8, and statrs is not.
    const NEARLY_NORMAL: usize = 20_000;
    let p = 0.5 + level / 2.0;
    match StudentsT::new(0.0, 1.0, df as f64) {
        Ok(_) if df > NEARLY_NORMAL => {
            let z = normal::quantile(p);
            z + z * (z * z + 1.0) / (4.0 * df as f64)
        }
        Ok(distribution) if (0.0..=1.0).contains(&p) => distribution.inverse_cdf(p),
        _ => f64::NAN,
    }
}
