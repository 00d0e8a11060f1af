//! Droughts, storage and reservoirs, for a record or an ensemble. Each site is taken on its own.

mod droughts;
mod duration;
mod hurst;
mod level;
mod reservoir;
mod storage;
mod summary;
mod survey;

pub use droughts::droughts;
pub use duration::flow_duration;
pub use hurst::hurst;
pub use level::{Level, Shape};
pub use reservoir::reservoir;
pub use storage::{StorageOptions, storage};
