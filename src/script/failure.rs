//! Why a script stopped.

use rhai::{EvalAltResult, Map};

/// Why a script stopped.
pub struct Failure(pub String);

impl Failure {
    pub(super) fn new(error: &EvalAltResult) -> Self {
        if let EvalAltResult::ErrorRuntime(value, position) = error.unwrap_inner()
            && let Some(map) = value.read_lock::<Map>()
            && let (Some(message), Some(help)) = (map.get("message"), map.get("help"))
        {
            return Self(format!("error: {message} ({position})\n  help: {help}"));
        }
        Self(format!("error: {error}"))
    }
}
