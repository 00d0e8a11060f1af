//! What else could have happened? An ensemble is a recipe: a source, which is a model, an array or
//! a file, and a chain of steps. Verbs stream over it.

mod batch;
mod chain;
mod daily;
mod flows;
mod generated;
mod held;
mod options;
mod pairing;
mod recipe;
mod reference;
mod replay;
mod source;
mod stored;
mod stream;

pub use batch::Batch;
pub use flows::Flows;
pub use options::GenerateOptions;
pub use recipe::Ensemble;
pub use source::Negatives;
pub use stored::Store;
pub use stream::Piece;
