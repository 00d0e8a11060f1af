//! Regular time series: calendars, series, frames and transforms.

mod aggregate;
mod aggregation;
mod alignment;
mod calendar;
mod date;
mod fill;
mod frame;
mod frequency;
mod layout;
#[allow(clippy::module_inception)]
mod series;
pub mod steps;
mod transform;
mod units;

pub use aggregation::{Aggregation, Reducer};
pub use calendar::Calendar;
pub use date::Date;
pub use fill::Fill;
pub use frame::Frame;
pub use frequency::Frequency;
pub use layout::{Gaps, Layout};
pub use series::Series;
pub use transform::{Transform, TransformSpec};
pub use units::{Measure, Units};
