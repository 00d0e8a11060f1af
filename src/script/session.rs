//! Runs code, and keeps what it defines.

use std::sync::Arc;

use rhai::{Dynamic, Engine, Scope};

use super::context::{Context, Settings};
use super::failure::Failure;
use super::{engine, object};
use crate::report::Value;

/// An engine with the variables and functions defined so far.
pub struct Session {
    engine: Engine,
    scope: Scope<'static>,
}

impl Session {
    /// A session in which nothing has run.
    pub fn new(settings: Settings, args: &[String], script_dir: &str) -> Self {
        let mut scope = Scope::new();
        scope.push("args", args.iter().map(|arg| arg.into()).collect::<rhai::Array>());
        scope.push("script_dir", script_dir.to_string());
        Self { engine: engine::build(&Arc::new(Context::new(settings))), scope }
    }

    /// Runs `code`, and gives its value.
    pub fn run(&mut self, code: &str) -> Result<Value, Failure> {
        let value = self.engine.eval_with_scope::<Dynamic>(&mut self.scope, code);
        let value = value.and_then(|value| engine::finish(object::to_value(&value)));
        value.map_err(|error| Failure::new(&error))
    }
}
