//! Reading records, writing results, saved models and the embedded data sets.

mod datasets;
mod fingerprint;
mod folder;
mod illustrated;
mod open;
mod parquet_headings;
mod read;
mod realizations;
mod replace;
mod saved;
mod scratch;
mod spelling;
mod unfinished;
mod write;

pub use datasets::{dataset, dataset_credit, dataset_names, datasets};
pub use fingerprint::Fingerprint;
pub use illustrated::Illustrated;
pub use open::{bytes_of, read, record_in};
pub use read::{Censored, Duplicates, Layout, ReadOptions};
pub use realizations::read_ensemble;
pub use replace::{replace, require_writable};
pub use saved::{load, save};
pub use unfinished::abandon_writes;
pub use write::{Arrangement, Export, FileKind, table_of, write_ensemble};
