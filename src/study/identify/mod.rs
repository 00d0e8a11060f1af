//! The first step of Box and Jenkins' cycle: what a record's correlations suggest as its model.

mod single;
mod suggestion;
mod transfer;

pub use single::identify;
pub use transfer::identify_transfer;
