//! `quietly`, which calls a script's closure and so needs more of Rhai than a binding has.

use std::sync::Arc;

use rhai::{Dynamic, Engine, FnPtr, Map, NativeCallContext};

use super::context::Context;
use super::outcome::Outcome;
use crate::control;

/// Registers it for exactly this type, ahead of the declaration that gives its help.
pub fn register(engine: &mut Engine, context: &Arc<Context>) {
    let context = context.clone();
    engine.register_fn("quietly", move |caller: NativeCallContext, work: FnPtr| {
        let outcome = quietly(&caller, &work, &context);
        context.show_notices();
        outcome
    });
}

fn quietly(caller: &NativeCallContext, work: &FnPtr, context: &Context) -> Outcome<Map> {
    let (value, notices) = context.holding_notices(|| work.call_raw(caller, None, []));
    let (mut notes, mut warnings) = (Vec::new(), Vec::new());
    for notice in notices {
        match notice {
            // After an error the script gets nothing back, so the warning must be shown after all.
            control::Notice::Warning(text) if value.is_err() => control::warn(text),
            control::Notice::Warning(text) => warnings.push(Dynamic::from(text)),
            control::Notice::Note(text) => notes.push(Dynamic::from(text)),
        }
    }
    let parts = [("value", value?), ("warnings", warnings.into()), ("notes", notes.into())];
    Ok(parts.into_iter().map(|(name, part)| (name.into(), part)).collect())
}
