//! `map` on an ensemble, which calls a script's closure and so needs more of Rhai than a binding has.

use std::sync::Arc;

use rhai::{Array, Engine, FnPtr, NativeCallContext};

use super::context::Context;
use super::object::from_value;
use super::outcome::{Outcome, finish};
use crate::error::Error;
use crate::limits;
use crate::report::Value;
use crate::study::ensemble::Ensemble;

/// Registers it for exactly these types, ahead of the declaration that gives its help.
pub fn register(engine: &mut Engine, context: &Arc<Context>) {
    let context = context.clone();
    engine.register_fn(
        "map",
        move |caller: NativeCallContext, ensemble: Ensemble, function: FnPtr| {
            context.prepare_threads();
            let results = map(&caller, &ensemble, &function);
            context.show_notices();
            results
        },
    );
}

fn map(caller: &NativeCallContext, ensemble: &Ensemble, function: &FnPtr) -> Outcome<Array> {
    finish(limits::check(
        "the length of the array",
        ensemble.realizations(),
        limits::ARRAY_LENGTH,
    ))?;
    let (mut results, mut failure) = (Array::new(), None);
    let pass = ensemble.for_each_realization(|record| {
        // The script's own error is kept whole, with its place in the source. This one only ends the pass.
        let result = function.call_raw(caller, None, [from_value(&Value::record(record))]);
        results.push(result.map_err(|error| {
            failure = Some(error);
            Error::interrupted()
        })?);
        Ok(())
    });
    failure.map_or_else(|| finish(pass.map(|()| results)), Err)
}
