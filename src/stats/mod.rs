//! What is measured on a record: moments, correlations, tests, droughts and storage.

pub mod correlation;
pub mod harmonics;
pub mod moments;
pub mod seasonal;
