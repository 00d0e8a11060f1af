//! What are these flows like? Moments, quantiles, correlations and harmonics, checked and by site.

mod by_date;
mod correlations;
mod harmonics;
mod months;
mod pooled;
pub(super) mod profile;
mod quantiles;
mod summary;
pub(super) mod sums;
pub(super) mod years;

pub use by_date::{probability_below, quantiles_by_date};
pub use correlations::{
    aligned, ccf, cross_correlation, lags_for, periodic_acf, warn_of_undefined,
};
pub use harmonics::harmonics;
pub use quantiles::{EXACT_VALUES, quantiles, sketches};
pub use summary::{Descriptor, by_season, seasonal_stats};
