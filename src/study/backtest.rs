//! Forecasts scored against what then happened.
