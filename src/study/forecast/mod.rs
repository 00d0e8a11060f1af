//! What comes next, and how well has it been foretold? Forecasts and backtests.

mod backtest;
mod crps;
mod prediction;
mod scores;

pub use backtest::Backtest;
pub use prediction::{checked_forecast, forecast};
