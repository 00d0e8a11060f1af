//! Daily flows from monthly ones, by nearest-neighbour fragments of a daily record.
//!
//! A fragment is a month-long window of the record that starts within a week of the month's own
//! first day. All sites take the same window, each scaled to its own month. `split` does that for
//! `to_daily`, with any daily record. The rest is `daily(spec)`, which also looks at the month to
//! come, and is fitted to the low flows and floods of its own record.

mod calibrate;
mod days;
mod donor;
mod fitted;
mod fragments;
mod pool;
mod reshape;
mod shape;
mod simulate;
mod spec;
mod split;

pub use donor::Donor;
pub use spec::Daily;
pub use split::Monthly;
