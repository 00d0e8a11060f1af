//! Steps that make new flows from old as they stream by. Each is written once, for a record and
//! for the realisations of an ensemble.
//!
//! A new step is one file that implements [`Step`]. `Series::then`, `Frame::then` and
//! `Ensemble::then` apply it, and a binding hands it to `stepped`.

mod apply;
mod arithmetic;
mod columns;
mod convert;
mod each_value;
mod history;
mod moving_average;
mod periods;
mod rolling;
mod shift;
mod step;

pub use arithmetic::{Arithmetic, Operator};
pub use columns::{Columns, Total};
pub use convert::Convert;
pub use each_value::EachValue;
pub use moving_average::MovingAverage;
pub use periods::Periods;
pub use rolling::Rolling;
pub use shift::{Difference, Lag, Slice};
pub use step::{Row, Step, Stretch};
