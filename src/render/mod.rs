//! Tables, plots and reports as text and pictures.
