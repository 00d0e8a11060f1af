//! The scripting language: Rhai, with freshet's types and functions. No mathematics lives here.

mod argument;
mod arithmetic;
mod bindings;
mod call;
mod completion;
mod containers;
mod context;
mod engine;
mod failure;
mod fields;
mod function;
pub mod help;
mod hints;
mod journal;
mod key_order;
mod mapping;
mod modules;
mod native;
mod newer_names;
mod object;
mod outcome;
mod predicates;
mod printing;
mod quietly;
mod reference;
mod renaming;
mod scan;
mod session;
mod signature;
pub mod sorts;
mod source;
mod spec_options;
mod stack;
mod studies;
mod sweep;
mod transcript;
mod tree;

pub use completion::{complete, is_function, signature};
pub use context::Settings;
pub use failure::Stop;
pub use reference::reference;
pub use scan::{KEYWORDS, TokenKind, is_name_part, tokens};
pub use session::Session;
pub use source::Source;
pub use studies::{studies, study, study_names};

/// What a topic file needs.
mod prelude {
    pub use super::argument::Arg;
    pub use super::call::Call;
    pub use super::function::{Function, Topic};
    pub use super::object::{Opaque, Output};
    pub use super::signature::Opt;
    pub use super::sorts::{self, Gives, Sort};
    pub use super::spec_options::{SPEC_NAME, TRANSFORM_LOG, TRANSFORM_NONE};
    pub use crate::error::{Error, Result};
}
