//! What does it look like? Plots of records, ensembles, models and tables.

mod captions;
mod contours;
mod correlogram;
mod fan;
mod heatmap;
mod panels;
mod source;
mod subject;
mod timeline;
mod verification;
mod within_seasons;
pub mod words;
mod xy;

pub use captions::{Captions, Labels};
pub use correlogram::{Correlogram, Form, cross_correlogram};
pub use fan::{Fan, of_ensemble};
pub use heatmap::Heatmap;
pub use panels::{joined, leading, set_logarithmic};
pub use source::Source;
pub use subject::Subject;
pub use timeline::{of_model, of_series};
pub use verification::Verification;
pub use xy::Xy;
