//! Results as files that other tools open.

mod by_date;
mod export;
mod kind;
mod names;
mod netcdf;
#[cfg(feature = "parquet")]
mod parquet;
mod pieces;
mod provenance;
mod riverware;
mod tabular;
mod text;
mod wide;
#[cfg(feature = "workbooks")]
mod workbook;

pub use export::{Arrangement, Export, write_ensemble};
pub use kind::FileKind;
pub use tabular::table_of;

#[cfg(not(feature = "parquet"))]
mod parquet {
    pub use self::ensemble as table;
    use crate::error::{Error, Result};

    pub fn ensemble<A, B, C>(_: A, _: B, _: C) -> Result<()> {
        Err(Error::left_out("write Parquet", "parquet"))
    }
}

#[cfg(not(feature = "workbooks"))]
mod workbook {
    use crate::error::{Error, Result};

    pub fn write<A, B, C>(_: A, _: B, _: C) -> Result<()> {
        Err(Error::left_out("write workbooks", "workbooks"))
    }
}
