//! What all families share: the traits that they implement, and the verbs built on those.

mod basis;
mod each_site;
mod family;
mod fitting;
pub mod forecast;
mod generating;
mod gradual;
mod model;
mod refusal;
mod regime;
pub mod simulate;
mod spec;
mod stored;
pub mod summary;
pub mod tagging;
mod targets;
mod uncertainty;
mod update;

pub use basis::{Basis, ensure, require_record};
pub use family::{
    Abilities, Adjust, Driven, Fitted, Generate, Inputs, MatchMoments, Method, OneStep, Predict,
    Respond,
};
pub use model::Model;
pub use regime::warn_of_change;
pub use spec::Spec;
pub use stored::FORMAT_VERSION;
pub use tagging::Tagged;
pub(crate) use tagging::{loaded_by_tag, tagged};
pub use targets::{Factors, Moments};
pub use uncertainty::is_refitting;
