//! A forecast as a table and a plot.
