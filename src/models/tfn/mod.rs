//! Transfer functions with ARIMA noise.
