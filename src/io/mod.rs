//! Reading records, writing results, saved models and the embedded data sets.

mod datasets;
mod fingerprint;
mod illustrated;
mod open;
mod read;
mod realizations;
mod replace;
mod saved;
mod spelling;
mod write;

pub use datasets::{dataset, dataset_credit, dataset_names, datasets};
pub use fingerprint::Fingerprint;
pub use illustrated::Illustrated;
pub use open::{bytes_of, read, record_in};
pub use read::{Censored, Duplicates, Layout, ReadOptions};
pub use realizations::read_ensemble;
pub use replace::{abandon_writes, replace, require_writable};
pub use saved::{load, save};
pub use write::{FileKind, table_of, write_ensemble, write_value};
