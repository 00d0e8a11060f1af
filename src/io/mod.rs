//! Reading records, writing results, saved models and the embedded data sets.

mod datasets;
mod open;
mod read;
mod realizations;
mod replace;
mod saved;
mod spelling;
mod write;

pub use datasets::{dataset, dataset_names, datasets};
pub use open::read;
pub use read::{Censored, Duplicates, Layout, ReadOptions};
pub use realizations::read_ensemble;
pub use replace::{abandon_writes, replace};
pub use saved::{load, save};
pub use write::{FileKind, table_of, write_ensemble, write_value};
