//! Carries results and errors across to Rhai.

use rhai::{Dynamic, EvalAltResult, Map, Position};

use crate::error::{Error, Result};

/// What Rhai's functions return.
pub type Outcome<T = Dynamic> = std::result::Result<T, Box<EvalAltResult>>;

/// Hands a result to Rhai. `catch` sees an error as a map, as it sees Rhai's own; it never sees Ctrl-C.
pub fn finish<T>(result: Result<T>) -> Outcome<T> {
    result.map_err(|error| Box::new(raise(&error)))
}

fn raise(error: &Error) -> EvalAltResult {
    if error.is_interrupt() {
        return EvalAltResult::ErrorTerminated(Dynamic::UNIT, Position::NONE);
    }
    let fields = [("message", error.message()), ("help", error.help().unwrap_or_default())];
    let map: Map = fields.into_iter().map(|(key, text)| (key.into(), text.into())).collect();
    EvalAltResult::ErrorRuntime(map.into(), Position::NONE)
}
