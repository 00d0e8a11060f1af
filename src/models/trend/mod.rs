//! Trend curves.
