//! How rare is it? Floods, low flows and the drought index, for a record or an ensemble.

mod fitted;
mod frequency;
mod plot;
mod pooled;
mod question;
mod report;
mod ssi;
mod years;

pub use frequency::{Frequency, low_flow};
pub use question::{FrequencyOptions, Tail};
pub use report::frequency;
pub use ssi::ssi;
