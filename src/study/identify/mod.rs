//! What model a series, or a pair of them, suggests.
