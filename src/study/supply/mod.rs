//! Will there be enough water? Droughts, storage and reservoirs, for a record or an ensemble.
//! Each site is taken on its own.

mod content;
mod droughts;
mod duration;
mod hurst;
mod level;
pub(super) mod meters;
mod reservoir;
mod storage;
mod storage_table;
mod summary;
mod survey;

pub use droughts::{DroughtOptions, droughts};
pub use duration::{DurationOptions, flow_duration};
pub use hurst::hurst;
pub use level::{Level, USUAL_DEMAND, USUAL_THRESHOLD};
pub use reservoir::{ReservoirOptions, reservoir};
pub use storage::{StorageOptions, storage};
