//! `import`: other scripts, read afresh each time, relative to the script that asks.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rhai::{AST, Engine, EvalAltResult, Module, ModuleResolver, Position, Scope};

use super::outcome::{Outcome, finish};
use super::{Source, hints, studies};
use crate::error::{Error, Result};

/// What has been imported.
#[derive(Default)]
pub struct Loaded {
    /// The scripts, for errors to quote.
    pub sources: Vec<Source>,
    /// The modules that the running code itself asked for, with where it did.
    pub outermost: Vec<(Position, Arc<Module>)>,
    /// The scripts that are being loaded, outermost first.
    pub pending: Vec<Arc<str>>,
}

/// Finds and runs imported scripts. Its clones share what it has loaded.
#[derive(Clone, Default)]
pub struct Importer(Arc<Mutex<Loaded>>);

impl Importer {
    /// What has been imported.
    pub fn loaded(&self) -> MutexGuard<'_, Loaded> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn begin(&self, importer: &str, path: &str) -> Result<Source> {
        let source = if importer.starts_with(studies::PREFIX) {
            studies::study(path)?
        } else {
            let file = format!("{}.rhai", path.trim_end_matches(".rhai"));
            Source::read(&Path::new(importer).parent().unwrap_or(Path::new("")).join(file))?
        };
        let mut loaded = self.loaded();
        if loaded.pending.contains(&source.text) {
            return Err(Error::argument(format!("{} imports itself", source.name))
                .with_help("move what the scripts share into a third one"));
        }
        loaded.pending.push(source.text.clone());
        loaded.sources.retain(|known| known.name != source.name);
        loaded.sources.push(source.clone());
        Ok(source)
    }
}

impl ModuleResolver for Importer {
    fn resolve(
        &self,
        engine: &Engine,
        importer: Option<&str>,
        path: &str,
        position: Position,
    ) -> Outcome<Arc<Module>> {
        let source =
            finish(self.begin(importer.unwrap_or_default(), path)).map_err(|mut error| {
                error.set_position(position);
                error
            })?;
        let compiled = source.compile(engine, &AST::empty());
        let module = compiled.map_err(Into::into).and_then(|mut ast| {
            hints::warn_of_negated_powers(&source.text);
            Module::eval_ast_as_new(Scope::new(), ast.set_source(&source.name), engine)
        });
        let mut loaded = self.loaded();
        loaded.pending.pop();
        let module = Arc::new(
            module.map_err(|error| EvalAltResult::ErrorInModule(source.name, error, position))?,
        );
        if loaded.pending.is_empty() {
            loaded.outermost.retain(|(known, _)| *known != position);
            loaded.outermost.push((position, module.clone()));
        }
        Ok(module)
    }
}
