//! Polynomials in the lag operator.
