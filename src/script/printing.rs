//! `print`, and values as text. Rhai's own would show Rust's type names and pass escapes through.

use std::any::TypeId;
use std::sync::Arc;

use rhai::{Array, Dynamic, Engine, ImmutableString, Map};

use super::context::Context;
use super::native::define;
use super::object::to_value;
use super::outcome::finish;
use crate::error::Result;
use crate::render::{self, Style};

/// Registers `print`, `debug`, `to_string` and `to_debug`.
pub fn register(engine: &mut Engine, context: &Arc<Context>) {
    // The functions below do the writing, since Rhai's hooks cannot fail.
    engine.on_print(|_| {}).on_debug(|_, _, _| {});
    let console = context.settings.console;
    let compound = [TypeId::of::<Dynamic>(), TypeId::of::<Array>(), TypeId::of::<Map>()];
    let simple = [
        TypeId::of::<ImmutableString>(),
        TypeId::of::<char>(),
        TypeId::of::<bool>(),
        TypeId::of::<f64>(),
        TypeId::of::<()>(),
    ];
    for name in ["print", "debug"] {
        let own = context.clone();
        define(engine, name, &[], move |_, _| finish(print(&own, &Dynamic::UNIT)));
        for kind in compound.into_iter().chain(simple) {
            let own = context.clone();
            define(engine, name, &[kind], move |_, args| finish(print(&own, args[0])));
        }
    }
    for kind in compound {
        define(engine, "to_string", &[kind], move |_, args| {
            let style = || Style { color: false, ..console.results() };
            finish(to_value(args[0]).map(|value| render::as_text(&value, style).into()))
        });
        define(engine, "to_debug", &[kind], |_, args| {
            finish(to_value(args[0]).map(|value| render::inline(&value).into()))
        });
    }
}

/// Shows a value, and keeps it for the report. Rhai wants the text that is left for it to show.
fn print(context: &Context, value: &Dynamic) -> Result<Dynamic> {
    let (value, console) = (to_value(value)?, context.settings.console);
    console.show(&value, console.results())?;
    context.journal().value(&value);
    Ok("".into())
}
