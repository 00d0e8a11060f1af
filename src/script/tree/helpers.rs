//! The small functions that mended code calls, and the calls to them.

use std::any::TypeId;

use rhai::{Dynamic, Engine, Expr, FnPtr, NativeCallContext, OptimizationLevel, Stmt};

use super::bodies;
use super::walk::{self, Node};
use crate::script::native::define;

/// What the helpers' names start with. They are kept out of hints.
pub const PREFIX: &str = "__";
/// Gives a variable's value in a cell of its own, which no chain has locked.
pub const COPY: &str = "__copy";
/// Tells whether a value is a closure that makes no use of `this`.
pub const IGNORES_THIS: &str = "__ignores_this";
/// Marks an index as one through which something is to be changed.
pub const KEY_FOR_CHANGE: &str = "__key_for_change";
/// The getter of every field through which something is to be changed.
pub const GETTER_FOR_CHANGE: &str = "get$__for_change";

/// The tag of a marked index. Arrays and maps pay it no heed.
const FOR_CHANGE: i16 = i16::MIN;

/// Whether something is to be changed through this index.
pub fn is_key_for_change(key: &Dynamic) -> bool {
    i64::from(key.tag()) == i64::from(FOR_CHANGE)
}

pub fn register(engine: &mut Engine) {
    let any = [TypeId::of::<Dynamic>()];
    define(engine, COPY, &any, |_, args| Ok(args[0].flatten_clone().into_shared()));
    define(engine, IGNORES_THIS, &any, |context, args| Ok(ignores_this(&context, args[0]).into()));
    define(engine, KEY_FOR_CHANGE, &any, |_, args| {
        let mut key = args[0].flatten_clone();
        key.set_tag(FOR_CHANGE.into());
        Ok(key)
    });
}

fn ignores_this(context: &NativeCallContext, value: &Dynamic) -> bool {
    let Some(pointer) = value.read_lock::<FnPtr>() else { return false };
    let mut functions = context.iter_namespaces().flat_map(bodies::functions);
    let found = functions.find(|function| function.name == pointer.fn_name());
    pointer.is_anonymous() && found.is_some_and(|function| !uses_this(&mut bodies::body(function)))
}

/// Whether the statements read or change `this`.
pub fn uses_this(statements: &mut [Stmt]) -> bool {
    let mut found = false;
    walk::block(statements, &mut |node| found |= matches!(node, Node::Other(Expr::ThisPtr(_))));
    found
}

/// Makes nodes by parsing them, since only Rhai can work out their hashes.
pub struct Helpers(Engine);

impl Helpers {
    pub fn new() -> Self {
        let mut parser = Engine::new_raw();
        parser.set_optimization_level(OptimizationLevel::None);
        Self(parser)
    }

    fn parsed(&self, code: &str) -> Expr {
        match self.0.compile_expression(code).as_ref().map(|tree| tree.statements()) {
            Ok([Stmt::Expr(only)]) => Expr::clone(only),
            _ => unreachable!("{code} is one expression"),
        }
    }

    /// The call `name(argument)`, at the argument's position.
    pub fn call(&self, name: &str, argument: Expr) -> Expr {
        let Expr::FnCall(mut call, _) = self.parsed(&format!("{name}(0)")) else { unreachable!() };
        let position = argument.start_position();
        call.args[0] = argument;
        Expr::FnCall(call, position)
    }

    /// Makes a property reach `GETTER_FOR_CHANGE`. A map has no getters, and finds its key as before.
    pub fn mark_for_change(&self, property: &mut Expr) {
        let mut sample = self.parsed(&GETTER_FOR_CHANGE.replace("get$", "x."));
        if let (Expr::Property(own, _), [walk::Link::Member(Expr::Property(marked, _))]) =
            (property, &walk::split(&mut sample).1[..])
        {
            own.0 = marked.0.clone();
        }
    }
}
