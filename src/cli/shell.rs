//! A session as the command line drives it: code goes in, and its value is shown.

use std::cell::RefCell;
use std::io::{IsTerminal, stdout};
use std::path::Path;

use super::watch::Watch;
use crate::control;
use crate::error::Error;
use crate::render::{Console, Style};
use crate::report::Value;
use crate::script::{self, Session, Settings, Source, Stop};

/// A session with its console.
pub struct Shell<'a> {
    /// Shared with the line editor, which looks in it for completions.
    pub session: RefCell<Session>,
    pub console: Console,
    watch: &'a Watch,
}

impl<'a> Shell<'a> {
    pub fn new(settings: Settings, watch: &'a Watch, args: &[String]) -> Self {
        let console = settings.console;
        let mut session = Session::new(settings);
        session.set_arguments(args, ".");
        Self { session: RefCell::new(session), console, watch }
    }

    /// Runs a script with its arguments.
    pub fn run_script(&self, script: &Source, args: &[String]) -> Result<(), Stop> {
        let folder = Path::new(&script.name).parent().and_then(Path::to_str);
        let mut session = self.session.borrow_mut();
        session.set_arguments(args, folder.filter(|folder| !folder.is_empty()).unwrap_or("."));
        self.watch.guard(|| session.run(script))
    }

    /// The value of some code.
    pub fn answer(&self, code: &Source) -> Result<Value, Stop> {
        self.watch.guard(|| self.session.borrow_mut().answer(code))
    }

    /// Prints a value, unless it is nothing.
    pub fn show(&self, value: &Value, brief: bool) -> Result<(), Stop> {
        // Text that a program reads, such as JSON, must stay whole.
        let is_read = matches!(value, Value::Text(_)) && !stdout().is_terminal();
        let style = Style { brief: brief && !is_read, ..self.console.results() };
        match value {
            Value::Null => Ok(()),
            _ => {
                self.session.borrow().report_value(value);
                self.watch.guard(|| Ok(self.console.show(value, style)?))
            }
        }
    }

    /// Runs code, and writes what it shows as a document. Code that fails leaves no report.
    pub fn report(&self, path: &Path, run: impl FnOnce() -> Result<(), Stop>) -> Result<(), Stop> {
        self.session.borrow().begin_report();
        let outcome = run();
        let shown = path.display();
        if matches!(outcome, Ok(()) | Err(Stop::Exit(0))) {
            self.watch.guard(|| Ok(self.session.borrow().write_report(path)?))?;
            control::note(format!("wrote {shown}"));
        } else {
            let fate = if path.exists() { "is left as it was" } else { "is not written" };
            control::warn(format!("{shown} {fate}, since the script did not finish"));
        }
        self.console.show_notices();
        outcome
    }
}

/// Reads a script, and knows the likely slips: a data file, or the name of a shipped study.
pub fn read_script(path: &Path) -> Result<Source, Error> {
    const DATA: [&str; 7] = ["csv", "tsv", "xlsx", "xls", "ods", "rdb", "parquet"];
    if path.extension().is_some_and(|end| DATA.iter().any(|data| end.eq_ignore_ascii_case(data))) {
        return Err(Error::argument(format!("{} holds data, not a script", path.display()))
            .with_help(format!("start freshet, and type let data = read({path:?})")));
    }
    Source::read(path).map_err(|error| {
        match path
            .file_stem()
            .and_then(|stem| stem.to_str())
            .filter(|stem| script::study_names().contains(stem))
        {
            Some(name) => {
                error.with_help(format!("the shipped study runs with freshet --study {name}"))
            }
            None => error,
        }
    })
}
