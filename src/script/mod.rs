//! The scripting language: Rhai, with freshet's types and functions. No mathematics lives here.

mod argument;
mod arithmetic;
mod bindings;
mod call;
mod context;
mod engine;
mod failure;
mod fields;
mod function;
mod object;
mod printing;
mod session;
mod spec_options;

pub use context::Settings;
pub use session::Session;

/// What a topic file needs.
mod prelude {
    pub use super::argument::{Arg, Flows};
    pub use super::call::Call;
    pub use super::function::{Function, Opt, Topic};
    pub use super::object::{Opaque, Output};
    pub use super::spec_options::{SPEC_NAME, TRANSFORM_LOG, TRANSFORM_NONE};
    pub use crate::error::{Error, Result};
}
