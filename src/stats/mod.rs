//! What is measured on a record: moments, correlations and tests.

pub mod change;
pub mod correlation;
pub mod daily_extremes;
pub mod decomposition;
pub mod distributions;
pub mod extremes;
pub mod fidelity;
pub mod harmonics;
pub mod hypothesis;
pub mod long_term;
pub mod moments;
pub mod plots;
pub mod scale;
pub mod seasonal;
pub mod sketch;
pub mod statistic;
