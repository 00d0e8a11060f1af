//! Records and ensembles as NetCDF. The realisation is the record dimension, so the file streams.

mod classic;
mod conventions;
mod stream;
mod udunits;

pub(super) use stream::{ensemble, record};
