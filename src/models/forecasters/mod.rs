//! The families that are made for forecasting. They generate too.

pub mod arima;
pub mod tfn;
pub mod trend;
pub mod varx;
