//! What else could have happened: ensembles, which are recipes that verbs stream over.

mod batch;
mod daily;
mod flows;
mod generated;
mod options;
mod recipe;
mod reference;
mod source;
mod stream;

pub use batch::Batch;
pub use flows::{Flows, require_values};
pub use options::GenerateOptions;
pub use recipe::Ensemble;
pub use source::Negatives;
pub use stream::Piece;
