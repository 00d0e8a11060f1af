//! Box and Jenkins' transfer function with noise: inputs through rational filters, plus ARIMA noise.

mod checks;
mod fit;
mod fitted;
mod selection;
mod spec;

pub use checks::{Prewhitened, feedback_warning};
pub use spec::{Tfn, Transfer};
