//! The last stage: reading the values, putting them on a calendar, and checking the result.

pub mod assemble;
mod calendar;
pub mod check;
mod codes;
mod columns;
pub mod label;
pub mod observations;
pub mod observe;
mod tally;
mod values;
