//! Will there be enough water? Droughts, storage and reservoirs, for a record or an ensemble.
//! Each site is taken on its own.

mod design;
mod droughts;
mod duration;
mod hurst;
mod level;
pub(super) mod meters;
mod performance;
mod reservoir;
mod routing;
mod sizing;
mod storage;
mod storage_options;
mod storage_table;
mod summary;
mod survey;
mod trials;
mod volume;

pub use design::{Area, Design};
pub use droughts::{DroughtOptions, droughts};
pub use duration::{DurationOptions, flow_duration};
pub use hurst::hurst;
pub use level::{Level, USUAL_DEMAND, USUAL_THRESHOLD};
pub use reservoir::{ReservoirOptions, reservoir};
pub use sizing::{capacity_for, firm_yield};
pub use storage::{storage, storages};
pub use storage_options::StorageOptions;
pub(super) use summary::site_table;
pub use trials::{Counted, Target};
