//! Monthly flows taken to daily flows by nearest-neighbour fragments of a daily record.
//!
//! A fragment is a month-long window of the record that starts within a week of the month's own
//! first day. Of the fragments nearest in volume, those that carry on most smoothly from the day
//! before are the likeliest. All sites take the same window, each scaled to its own month.

mod donor;
mod fragments;
mod split;

pub use donor::Donor;
pub use split::Monthly;
