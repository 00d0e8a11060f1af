//! Runs code, and keeps what it defines.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use rhai::{AST, Array, Dynamic, Engine, EvalAltResult, ParseError, ParseErrorType, Scope, Stmt};

use super::context::{Context, Settings};
use super::failure::{Failure, Stop};
use super::hints::Surroundings;
use super::scan::{self, Token, TokenKind};
use super::transcript::Entry;
use super::{Source, engine, hints, object, stack, tree};
use crate::error::Error;
use crate::report::{Table, Value};
use crate::{control, render};

/// An engine with the variables, functions and modules defined so far.
pub struct Session {
    engine: Engine,
    context: Arc<Context>,
    scope: Scope<'static>,
    functions: AST,
    /// Where each script function was defined, for errors to quote.
    definitions: HashMap<String, Source>,
}

impl Session {
    /// A session in which nothing has run.
    pub fn new(settings: Settings) -> Self {
        let context = Arc::new(Context::new(settings));
        let mut engine = engine::build(&context);
        engine.set_module_resolver(context.importer.clone());
        Self {
            engine,
            context,
            scope: Scope::new(),
            functions: AST::empty(),
            definitions: HashMap::new(),
        }
    }

    /// Sets `args` and `script_dir`.
    pub fn set_arguments(&mut self, args: &[String], script_dir: &str) {
        self.scope.push("args", args.iter().map(Into::into).collect::<Array>());
        self.scope.push("script_dir", script_dir.to_string());
        self.context.transcript().set_arguments(args, script_dir);
        self.context.journal().args = args.to_vec();
    }

    /// Runs a script, whose value is not shown.
    pub fn run(&mut self, source: &Source) -> Result<(), Stop> {
        self.execute(source).map(drop)
    }

    /// Runs code whose value will be shown. Unless that is nothing, it becomes `ans`.
    pub fn answer(&mut self, source: &Source) -> Result<Value, Stop> {
        let answer = self.execute(source)?;
        let value = object::to_value(&answer)?;
        if !answer.is_unit() {
            self.scope.set_or_push("ans", answer);
            self.context.transcript().show_last();
        }
        Ok(value)
    }

    fn execute(&mut self, source: &Source) -> Result<Dynamic, Stop> {
        let compiled = source.compile(&self.engine, &self.functions);
        let ast = compiled.map_err(|error| self.stop(&error.into(), source))?;
        hints::warn_of_negated_powers(&source.text);
        self.context.show_notices();
        let names = ast.iter_functions().map(|function| function.name.to_string());
        self.definitions.extend(names.map(|name| (name, source.clone())));

        engine::allow_method_calls(&mut self.engine, &ast);
        let mut program = self.functions.merge(&self.constants_again()).merge(&ast);
        program.set_source(&source.name);
        self.functions = program.clone_functions_only();
        self.context.importer.loaded().pending.clear();
        self.context.journal().begin(source);
        let outcome = self.engine.eval_ast_with_scope::<Dynamic>(&mut self.scope, &program);
        self.context.show_notices();
        self.keep_imports(&ast);
        if self.variable_names().len() < self.scope.len() {
            // A repeated `let` would keep its old value alive.
            self.scope = self.scope.clone_visible();
        }

        let failed_at =
            outcome.as_ref().err().map(|error| source.offset(error.position()).unwrap_or(0));
        let seeds = std::mem::take(&mut self.context.seeds().used);
        self.context.transcript().record(Entry::new(&source.text, failed_at, seeds));
        outcome.map_err(|error| self.stop(&error, source))
    }

    /// Declares each constant anew, since `global::NAME` sees only those of the running code.
    fn constants_again(&self) -> AST {
        let constants = self.scope.iter_raw().filter(|&(_, constant, _)| constant);
        let code: String = constants.map(|(name, ..)| format!("const {name} = {name};")).collect();
        self.engine.compile(code).unwrap_or_default()
    }

    /// Makes the code's own imports last, which Rhai forgets when the code ends.
    fn keep_imports(&mut self, ast: &AST) {
        let mut loaded = self.context.importer.loaded();
        for (position, module) in loaded.outermost.drain(..) {
            for statement in ast.statements() {
                if let Stmt::Import(import, _) = statement
                    && import.0.start_position() == position
                    && !import.1.name.is_empty()
                {
                    self.engine.register_static_module(import.1.name.as_str(), module.clone());
                }
            }
        }
    }

    /// Follows an error down through calls and imports to the code at fault.
    fn stop(&self, mut fault: &EvalAltResult, source: &Source) -> Stop {
        let imported = |name: &str| {
            self.context.importer.loaded().sources.iter().find(|s| s.name == name).cloned()
        };
        let (mut source, mut callers, mut place) = (source.clone(), Vec::new(), None);
        loop {
            place =
                source.offset(fault.position()).map(|offset| (source.clone(), offset)).or(place);
            let (inner, origin) = match fault {
                EvalAltResult::ErrorInModule(name, inner, _) => (inner, imported(name)),
                EvalAltResult::ErrorInFunctionCall(name, origin, inner, _) => {
                    let origin = imported(origin).or_else(|| self.definitions.get(name).cloned());
                    let is_named = origin.is_some() && name.chars().all(scan::is_name_part);
                    callers.extend(
                        place.clone().filter(|_| is_named).map(|place| (name.clone(), place)),
                    );
                    (inner, origin)
                }
                _ => break,
            };
            (fault, source) = (inner, origin.unwrap_or(source));
        }
        let (code, offset) =
            place.as_ref().map_or(("", 0), |(source, offset)| (&*source.text, *offset));
        let error = match fault {
            EvalAltResult::ErrorTerminated(why, _) if why.is::<stack::Full>() => stack::Full.into(),
            EvalAltResult::ErrorTerminated(status, _) => {
                return status
                    .as_int()
                    .map_or(Stop::Interrupted, |status| Stop::Exit(status as u8));
            }
            EvalAltResult::ErrorParsing(fault, _) => hints::explain_syntax(fault, code, offset),
            _ => hints::explain_runtime(fault, code, offset, self),
        };
        // Rhai gives these no caller, so their position may belong to any function's source.
        let is_lost =
            matches!(fault, EvalAltResult::ErrorStackOverflow(_)) && source.name.is_empty();
        Stop::Failed(Box::new(Failure { error, place: place.filter(|_| !is_lost), callers }))
    }

    /// Whether more lines could make this code whole.
    pub fn is_unfinished(&self, code: &str) -> bool {
        let last = scan::tokens(code).pop();
        if let Some(open) = last.filter(|token| token.open) {
            let is_continued = open.text.starts_with('"') && open.text.trim_end().ends_with('\\');
            return is_continued || !open.text.starts_with(['"', '\'']);
        }
        match self.engine.compile(format!("{code}\n")) {
            Ok(_) => false,
            Err(ParseError(fault, position)) => {
                let past_end = position.line().is_some_and(|line| line > code.split('\n').count());
                past_end || *fault == ParseErrorType::UnexpectedEOF
            }
        }
    }

    /// Whether the code has no fault of syntax.
    pub fn parses(&self, code: &str) -> bool {
        self.engine.compile(code).is_ok()
    }

    /// Whether this code is only a variable's name, or a bare call of a script's own function.
    pub fn defines(&self, code: &str) -> bool {
        match code.strip_suffix("()") {
            Some(function) => self.definitions.contains_key(function),
            None => self.scope.contains(code),
        }
    }

    /// The names of the functions that scripts have defined.
    pub fn own_function_names(&self) -> Vec<String> {
        self.definitions
            .keys()
            .filter(|name| name.chars().all(scan::is_name_part))
            .cloned()
            .collect()
    }

    /// The variables and functions that have been defined, each in a line.
    pub fn listing(&self) -> Table {
        const WIDEST: usize = 120;
        let mut names = self.variable_names();
        names.retain(|name| name != "args" && name != "script_dir");
        let summary = |name: &String| {
            let value = self.scope.get(name).map(Dynamic::flatten_clone).unwrap_or_default();
            let text =
                object::to_value(&value).map(|value| render::summary(&value)).unwrap_or_default();
            let text =
                text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(&text);
            (object::kind(&value), render::shorten(text, WIDEST))
        };
        let mut rows: Vec<(&str, String)> = names.iter().map(summary).collect();
        for function in
            self.functions.iter_functions().filter(|f| f.name.chars().all(scan::is_name_part))
        {
            names.push(function.name.to_string());
            rows.push(("function", format!("{}({})", function.name, function.params.join(", "))));
        }
        let (kinds, values): (Vec<&str>, Vec<String>) = rows.into_iter().unzip();
        Table::new("").column("name", names).column("kind", kinds).column("value", values)
    }

    /// Writes what has worked so far as a script.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        self.context.transcript().save(path)
    }

    /// From now on, keeps all that is shown for `write_report`.
    pub fn begin_report(&self) {
        self.context.journal().shown = Some(Vec::new());
    }

    /// Keeps a value that the caller has shown, if a report is being made.
    pub fn report_value(&self, value: &Value) {
        self.context.journal().value(value);
    }

    /// Writes all that has been shown as a document.
    pub fn write_report(&self, path: &Path) -> Result<(), Error> {
        let shown = self.context.journal().shown.replace(Vec::new()).unwrap_or_default();
        if shown.is_empty() {
            control::warn("the report is empty, since the script printed nothing");
        }
        self.context.write_document(path, &shown)?;
        self.context.journal().shown = None;
        Ok(())
    }
}

impl Surroundings for Session {
    fn variable_names(&self) -> Vec<String> {
        let names: BTreeSet<&str> = self.scope.iter_raw().map(|(name, ..)| name).collect();
        names.into_iter().map(String::from).collect()
    }

    fn function_names(&self) -> Vec<String> {
        let mut names =
            self.engine.collect_fn_metadata(None, |f| Some(f.metadata.name.to_string()), true);
        names.retain(|name| {
            name.chars().all(scan::is_name_part) && !name.starts_with(tree::HELPER_PREFIX)
        });
        names.extend(self.own_function_names());
        names
    }

    fn peek(&self, tokens: &[Token]) -> Option<Dynamic> {
        let chain = &tokens[scan::chain_start(tokens)?..];
        let calls = |pair: &[Token]| pair[1].text == "(" && pair[0].text != "dataset";
        if chain.windows(2).any(calls)
            || chain.iter().any(|token| token.text.starts_with(['`', '{']))
        {
            return None;
        }
        let mut scope = Scope::new();
        for name in chain.iter().filter(|token| token.kind == TokenKind::Name) {
            if let Some(value) = self.scope.get(name.text) {
                scope.push_dynamic(name.text, value.flatten_clone());
            }
        }
        let code: String = chain.iter().map(|token| token.text).collect();
        self.engine.eval_expression_with_scope(&mut scope, &code).ok()
    }
}
