//! The Rhai engine and its bindings. No mathematics lives here.
