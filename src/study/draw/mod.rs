//! What does it look like? Plots of records, ensembles and models.

mod correlogram;
mod panels;
mod subject;
mod timeline;

pub use correlogram::{Correlogram, Form, cross_correlogram};
pub use panels::{leading, set_logarithmic};
pub use subject::Subject;
pub use timeline::{of_ensemble, of_model, of_series};
