//! Vector autoregression with inputs.
