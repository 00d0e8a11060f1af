//! Builds the Rhai engine.

use std::any::TypeId;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rhai::{
    AST, Dynamic, Engine, EvalAltResult, FuncInfo, Map, NativeCallContext, OptimizationLevel,
    Position,
};

use super::call::Call;
use super::context::Context;
use super::function::Function;
use super::native::define;
use super::newer_names::is_newer;
use super::outcome::{Outcome, finish};
use super::scan::is_name_part;
use super::{
    arithmetic, bindings, containers, fields, key_order, mapping, object, predicates, printing,
    stack, tree,
};
use super::{quietly, sweep};
use crate::error::{Error, Result};
use crate::{control, limits};

/// An engine with every type, operator and function.
pub fn build(context: &Arc<Context>) -> Engine {
    let mut engine = Engine::new();
    engine
        // Rhai's fast path would skip the operators that `arithmetic` mends.
        .set_fast_operators(false)
        .set_fail_on_invalid_map_property(true)
        // The optimiser would fold a misspelt key of a constant map to ().
        .set_optimization_level(OptimizationLevel::None)
        .set_max_call_levels(limits::CALL_DEPTH)
        .set_max_expr_depths(limits::PARSER_DEPTH, limits::PARSER_DEPTH)
        .on_progress(|_| match stack::is_full() {
            true => Some(Dynamic::from(stack::Full)),
            false => control::check().err().map(|_| Dynamic::UNIT),
        });
    tree::register(&mut engine);
    key_order::register(&mut engine);
    predicates::register(&mut engine);
    fields::register(&mut engine);
    arithmetic::register(&mut engine);
    containers::register(&mut engine);
    register_stops(&mut engine);
    printing::register(&mut engine, context);
    mapping::register(&mut engine, context);
    sweep::register(&mut engine, context);
    quietly::register(&mut engine, context);
    for function in bindings::functions() {
        for arity in function.arity() {
            register(&mut engine, function, &vec![TypeId::of::<Dynamic>(); arity], context);
        }
    }
    for &(name, types) in &rhai_overloads() {
        if let Some(function) = bindings::find(name) {
            register(&mut engine, function, &[types], context);
        }
    }
    engine
}

/// Makes `x.f(y)` call the code's `fn f(x, y)`, where Rhai would look only for an `fn f(y)`.
/// A name that is taken is left alone, so that such a function can still call the one it hides,
/// unless freshet took it after scripts could have.
pub fn allow_method_calls(engine: &mut Engine, code: &AST) {
    let mut own: Vec<_> =
        code.iter_functions().map(|f| (f.name.to_string(), f.params.len())).collect();
    own.retain(|(name, arity)| *arity > 0 && name.chars().all(is_name_part));
    if own.is_empty() {
        return;
    }
    let signature = |f: FuncInfo| Some((f.metadata.name.to_string(), f.metadata.num_params));
    let taken = engine.collect_fn_metadata(None, signature, true);
    for (name, arity) in
        own.into_iter().filter(|function| !taken.contains(function) || is_newer(&function.0))
    {
        define(
            engine,
            &name.clone(),
            &vec![TypeId::of::<Dynamic>(); arity],
            move |context, args| {
                if context
                    .iter_namespaces()
                    .all(|module| module.get_script_fn(&name, arity).is_none())
                {
                    return Err(
                        EvalAltResult::ErrorFunctionNotFound(name.clone(), Position::NONE).into()
                    );
                }
                // This stand-in is no call of the script's, and must not count towards the limit.
                let mut state = context.global_runtime_state().clone();
                state.level = state.level.saturating_sub(2);
                let (engine, position) = (context.engine(), context.call_position());
                NativeCallContext::new_with_all_fields(engine, &name, None, &state, position)
                    .call_fn::<Dynamic>(
                        &name,
                        args.iter().map(|arg| (**arg).clone()).collect::<Vec<_>>(),
                    )
            },
        );
    }
}

/// Rhai's own `exit` gives no status, and its `sleep` does not hear Ctrl-C.
fn register_stops(engine: &mut Engine) {
    let exit = |status: i64| -> Outcome {
        let status = if (0..=255).contains(&status) { status } else { 1 };
        Err(EvalAltResult::ErrorTerminated(status.into(), Position::NONE).into())
    };
    define(engine, "exit", &[], move |_, _| exit(0));
    define(engine, "exit", &[TypeId::of::<Dynamic>()], move |_, args| {
        match object::number(args[0]).filter(|number| number.fract() == 0.0) {
            Some(whole) => exit(whole as i64),
            None => finish(Err(Error::argument(format!(
                "exit takes a status, but was given {}",
                object::describe(args[0])
            ))
            .with_help("give 0 for success or 1 to 255; to stop with a message, throw it"))),
        }
    });
    for kind in [TypeId::of::<i64>(), TypeId::of::<f64>()] {
        define(engine, "sleep", &[kind], |_, args| {
            let (start, seconds) = (Instant::now(), object::number(args[0]).unwrap_or(0.0));
            while start.elapsed().as_secs_f64() < seconds {
                finish(control::check())?;
                std::thread::sleep(Duration::from_millis(10));
            }
            Ok(Dynamic::UNIT)
        });
    }
}

/// Where Rhai has a function for this exact type that must give way to the declared one.
fn rhai_overloads() -> [(&'static str, TypeId); 2] {
    [("log", TypeId::of::<f64>()), ("to_json", TypeId::of::<Map>())]
}

fn register(
    engine: &mut Engine,
    function: &'static Function,
    types: &[TypeId],
    context: &Arc<Context>,
) {
    let context = context.clone();
    define(engine, function.name(), types, move |_, args| {
        let args: Vec<&Dynamic> = args.iter().map(|arg| &**arg).collect();
        let result = invoke(function, &args, &context);
        context.show_notices();
        finish(result)
    });
}

fn invoke(function: &'static Function, args: &[&Dynamic], context: &Context) -> Result<Dynamic> {
    let may_have_options = function.has_options() && args.len() > *function.arity().start();
    let options = args.last().filter(|_| may_have_options).and_then(|last| last.read_lock::<Map>());
    let positional = &args[..args.len() - usize::from(options.is_some())];
    let call = Call::new(function, positional, options.as_deref(), context)?;
    context.prepare_threads();
    Ok((function.run)(&call)?.0)
}
