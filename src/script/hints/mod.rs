//! Rhai's errors in plain words, with the way out. Most slips are habits from R and Python.

mod habits;
mod runtime;
mod syntax;

pub use habits::instead_of;
pub use runtime::{Surroundings, explain_runtime};
pub use syntax::{explain_syntax, warn_of_negated_powers};

/// One of Rhai's messages as the middle of a line.
fn lowercased(message: &str) -> String {
    let mut chars = message.chars();
    chars.next().map(|first| first.to_lowercase().chain(chars).collect()).unwrap_or_default()
}
