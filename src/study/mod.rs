//! What is done with models. Everything here returns data and prints nothing.

pub mod backtest;
pub mod compare;
pub mod descriptive;
pub mod diagnose;
pub mod ensemble;
pub mod flows;
pub mod forecast;
pub mod identify;
pub mod pictures;
pub mod pooled;
mod sums;
pub mod supply;
