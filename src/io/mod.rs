//! Reading records, writing results, saved models and the embedded data sets.

mod cell;
mod datasets;
#[cfg(feature = "prompt")]
mod fingerprint;
mod folder;
#[cfg(feature = "prompt")]
mod illustrated;
mod open;
#[cfg(feature = "parquet")]
mod parquet;
mod read;
mod realizations;
mod replace;
mod saved;
mod scratch;
mod spelling;
mod unfinished;
mod write;

pub use datasets::{dataset, dataset_credit, dataset_names, datasets};
#[cfg(feature = "prompt")]
pub use fingerprint::Fingerprint;
#[cfg(feature = "prompt")]
pub use illustrated::Illustrated;
pub use open::{bytes_of, read, record_in, typed_path};
pub use read::{Censored, Duplicates, Layout, ReadOptions};
pub use realizations::read_ensemble;
pub use replace::{replace, require_writable};
pub use saved::{load, save};
pub use unfinished::abandon_writes;
pub use write::{Arrangement, Export, FileKind, table_of, write_ensemble};

#[cfg(not(feature = "parquet"))]
mod parquet {
    pub use self::rows_in_file as rows_in_bytes;
    use crate::error::{Error, Result};

    pub fn rows_in_file<T>(_: T, _: super::cell::Take) -> Result<()> {
        Err(Error::left_out("read Parquet", "parquet"))
    }
}
