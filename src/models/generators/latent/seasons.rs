//! Counting round the year.

/// The value for `season` of a coefficient that has one for each season, or one for all.
pub fn cyclic<T>(values: &[T], season: usize) -> &T {
    &values[season % values.len()]
}

/// The season `lag` steps before `season`.
pub fn before(season: usize, lag: usize, period: usize) -> usize {
    (season + period - lag % period) % period
}
