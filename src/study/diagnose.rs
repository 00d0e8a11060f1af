//! Checks of a fitted model's residuals.
