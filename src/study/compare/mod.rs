//! Which generator should I use? How well each keeps the record's statistics, and whether its
//! droughts hold on years that it never saw.

mod assessment;
mod comparison;
mod correlograms;
mod day_tables;
mod days;
mod findings;
mod observed;
mod options;
mod percentiles;
mod persistence;
mod report;
mod risk;
mod sample;
mod span;
mod tables;
mod unfitted;
mod verdict;

pub use comparison::compare;
pub use findings::{Findings, Score};
pub use options::{CompareOptions, Contender};
