//! The command line and the prompt.

mod arguments;
mod commands;
mod editor;
mod memory;
mod repl;
mod shell;
mod signals;
mod status;
mod watch;

use std::io::{IsTerminal, stdin, stdout};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::Arguments;
use self::shell::{Shell, read_script};
use self::status::{FAILED, WRONG_CALL, status};
use self::watch::Watch;
use crate::control;
use crate::error::{Error, Result};
use crate::render::{self, Console};
use crate::script::{self, Source, Stop};

/// Runs the `freshet` command.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    signals::hear_endings();
    let console = arguments.settings().console;
    let watch = Watch::new(console, arguments.memory);
    ExitCode::from(
        watch
            .over(|| run(&arguments, &watch))
            .unwrap_or_else(|error| status(Err(error.into()), console)),
    )
}

/// Runs a script, a study or `-e` in this process, in UTF-8 without colour. It gives the exit
/// status, and all that was shown. The snapshot tests use it; it is no part of the promised API.
pub fn capture(words: &[&str]) -> (u8, String) {
    let arguments = match Arguments::try_parse_from(["freshet"].iter().chain(words)) {
        Ok(arguments) => arguments,
        Err(error) => return (WRONG_CALL, error.to_string()),
    };
    let mut settings = arguments.settings();
    let console =
        Console { ascii: false, color_results: false, color_messages: false, ..settings.console };
    settings.console = console;
    // The bar would be drawn on the real stderr.
    let watch = Watch::new(Console { quiet: true, ..console }, arguments.memory);
    let work = || {
        let (script, args) = script_and_arguments(&arguments)?;
        let shell = Shell::new(settings, &watch, &args);
        run_code(&shell, script.as_ref(), &arguments, &args)
    };
    let outcome = watch.over(|| Console::capture(|| status(work(), console)));
    outcome.unwrap_or_else(|error| (FAILED, error.to_string()))
}

fn run(arguments: &Arguments, watch: &Watch) -> u8 {
    let settings = arguments.settings();
    let console = settings.console;
    if let Some(text) = listing(arguments, console) {
        return status(
            text.and_then(|text| console.print(text.trim_end())).map_err(Stop::from),
            console,
        );
    }
    let (script, args) = match script_and_arguments(arguments) {
        Ok(found) => found,
        Err(error) => {
            status(Err(error.into()), console);
            return WRONG_CALL;
        }
    };
    if arguments.memory.is_some() && !cfg!(target_os = "linux") {
        control::warn("--memory has no effect, since memory is watched only on Linux");
        console.show_notices();
    }
    let opens_prompt = arguments.interactive || (script.is_none() && arguments.eval.is_none());
    let interactive = opens_prompt && stdin().is_terminal();
    signals::hear_interrupts(interactive);

    let shell = Shell::new(settings, watch, &args);
    let mut outcome = run_code(&shell, script.as_ref(), arguments, &args);
    if interactive && !matches!(outcome, Err(Stop::Exit(_))) {
        status(outcome, console);
        outcome = repl::converse(&shell, script.is_none() && arguments.eval.is_none());
    } else if opens_prompt {
        outcome = outcome.and_then(|()| repl::follow_pipe(&shell));
    }
    status(outcome, console)
}

/// Runs the script, or the code after `-e`, if the call has either; and writes any report.
fn run_code(
    shell: &Shell,
    script: Option<&Source>,
    arguments: &Arguments,
    args: &[String],
) -> Result<(), Stop> {
    let run = || match (script, &arguments.eval) {
        (Some(script), _) => shell.run_script(script, args),
        (_, Some(code)) => commands::enter(shell, &Source::new("", code), stdout().is_terminal()),
        _ => Ok(()),
    };
    match &arguments.report {
        Some(path) => shell.report(path, run),
        None => run(),
    }
}

/// The text that was asked for, if the call runs no code.
fn listing(arguments: &Arguments, console: Console) -> Option<Result<String>> {
    if let Some(shell) = arguments.completions {
        let mut bytes = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "freshet", &mut bytes);
        return Some(Ok(String::from_utf8_lossy(&bytes).into_owned()));
    }
    if let Some(name) = &arguments.show_study {
        return Some(script::study(name).map(|study| study.text.to_string()));
    }
    let studies = || render::value(&script::studies().into(), console.results());
    arguments.reference.then(script::reference).or_else(|| arguments.studies.then(studies)).map(Ok)
}

fn script_and_arguments(arguments: &Arguments) -> Result<(Option<Source>, Vec<String>)> {
    let mut words = arguments.words.iter();
    let study = arguments.study.as_deref().or(arguments.demo.then_some("demo"));
    let script = match study {
        Some(name) => Some(script::study(name)?),
        None if arguments.eval.is_some() => None,
        None => words.next().map(|path| read_script(path)).transpose()?,
    };
    if let Some(path) = &arguments.report {
        render::document::require_path(path)?;
        if script.is_none() && arguments.eval.is_none() {
            return Err(Error::argument("--report needs a script, -e, --demo or --study")
                .with_help("at the prompt, use write([text, results, plots], \"study.html\")"));
        }
    }
    Ok((script, words.map(|word| word.to_string_lossy().into_owned()).collect()))
}
