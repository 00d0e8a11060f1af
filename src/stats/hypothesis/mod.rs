//! Hypothesis tests. Each takes values in time order, with NaN for a gap.

mod independence;
mod kendall;
mod normality;
mod outcome;
mod pettitt;
mod sample;
mod stationarity;
mod tables;

pub use independence::{
    anderson_test, box_pierce, ljung_box, portmanteau_lags, turning_point_test,
};
pub use kendall::mann_kendall;
pub use normality::{Marginal, ks_test, normal_scores, shapiro_wilk, skewness_test};
pub use outcome::{LEVEL, Test};
pub use pettitt::pettitt;
pub use stationarity::{Deterministic, adf, kpss};
