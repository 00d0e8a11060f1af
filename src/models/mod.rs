//! The framework that every model family plugs into, and the families themselves.

pub mod forecasters;
mod framework;
pub mod generators;

pub use framework::{
    Abilities, Adjust, Basis, Driven, FORMAT_VERSION, Factors, Fitted, Generate, Inputs,
    MatchMoments, Method, Model, Moments, OneStep, Predict, Respond, Spec, Tagged, ensure,
    forecast, is_refitting, require_record, simulate, summary, tagging, warn_of_change,
};
pub(crate) use framework::{loaded_by_tag, tagged};
