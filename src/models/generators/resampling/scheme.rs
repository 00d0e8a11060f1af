//! What each way to resample must say of itself.

use std::fmt::Debug;
use std::sync::Arc;

use crate::error::Result;
use crate::models::simulate::{Plan, Simulator};
use crate::models::{Tagged, loaded_by_tag};
use crate::numeric::random::Streams;
use crate::report::{Report, Value};
use crate::series::Frame;

/// A way to make new flows from recorded ones.
pub trait Scheme: Tagged + Debug + Send + Sync {
    /// The function that makes its spec.
    fn name(&self) -> &'static str;

    /// Settles whatever the spec leaves open for `source`, and checks that it can be drawn on.
    fn settle(&self, source: &Frame) -> Result<Arc<dyn Scheme>>;

    /// Prints how it works, and gives the `coef` field.
    fn describe(&self, source: &Frame, report: &mut Report) -> Result<Value>;

    /// Prepares to draw on `source`, and to go on from `history` where it needs a past.
    fn simulator(&self, source: &Frame, history: &Frame, plan: &Plan)
    -> Result<Arc<dyn Simulator>>;

    /// As `Generate::can_go_on`.
    fn can_go_on(&self) -> bool {
        false
    }

    /// As `Generate::draws_parameters`.
    fn draws_parameters(&self) -> bool {
        false
    }

    /// As `Driven::run_in`, if it holds a model that generates its own inputs.
    fn input_run_in(&self) -> Option<usize> {
        None
    }

    /// As `Driven::with_redrawn_inputs`, likewise.
    fn with_redrawn_inputs(&self, _streams: &Streams) -> Result<Option<Arc<dyn Scheme>>> {
        Ok(None)
    }
}

loaded_by_tag!(Scheme);
