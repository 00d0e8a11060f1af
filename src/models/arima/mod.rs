//! Multiplicative seasonal ARIMA.
