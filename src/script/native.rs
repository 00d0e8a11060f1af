//! Gives Rhai a function of any types. Rhai's own ways are compiled afresh for each closure.

use std::any::TypeId;

use rhai::{Dynamic, Engine, NativeCallContext};

use super::outcome::Outcome;

type Native = Box<dyn Fn(NativeCallContext, &mut [&mut Dynamic]) -> Outcome + Send + Sync>;

/// Defines `name` for arguments of these `types`, where `Dynamic` stands for any.
pub fn define(
    engine: &mut Engine,
    name: &str,
    types: &[TypeId],
    run: impl Fn(NativeCallContext, &mut [&mut Dynamic]) -> Outcome + Send + Sync + 'static,
) {
    register(engine, name, types, Box::new(run));
}

/// Rhai's method is always inlined, so only this one function may call it.
#[inline(never)]
fn register(engine: &mut Engine, name: &str, types: &[TypeId], run: Native) {
    engine.register_raw_fn(name, types, run);
}
