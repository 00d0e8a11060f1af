//! Generation as a chain of stages over rows of lanes: noise, memory, and last the margins.

mod chain;
mod margins;
mod memory;
mod noise;
mod steering;

pub use chain::{Chain, Stage, Stretch};
pub use margins::Margins;
pub use memory::{Start, memory_of};
pub use noise::{Noise, Triangle};
pub use steering::Steering;
