//! Ensembles from files, long or wide. A file is read once, row by row, into a spool from which
//! every pass then streams, so its size does not matter and later changes to it do no harm.

mod dates;
mod long;
mod rows;
mod spool;
mod table;
mod wide;

pub use table::read_ensemble;
