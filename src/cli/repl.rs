//! Reading entries, from a person or from a pipe, and running each.

use std::io::{BufRead, BufReader, stdin};

use rustyline::error::ReadlineError;

use super::commands;
use super::editor::LineEditor;
use super::shell::Shell;
use super::status::status;
use crate::control;
use crate::error::Error;
use crate::render::Ink;
use crate::script::{self, Source, Stop};

const PIPE_BUFFER: usize = 1 << 20;

/// The prompt. An error is shown, and the session goes on.
pub fn converse(shell: &Shell, greets: bool) -> Result<(), Stop> {
    let mut editor = LineEditor::new(shell).map_err(unreadable)?;
    if greets && !shell.console.quiet {
        shell.console.print(&banner(shell))?;
    }
    let mut pending = String::new();
    loop {
        control::set_interrupted(false);
        let line = match editor.read(&pending) {
            Ok(line) => line,
            Err(ReadlineError::Eof) if pending.is_empty() => return Ok(()),
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => {
                pending.clear();
                continue;
            }
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                shell.console.tell("That line was not UTF-8, and was dropped.");
                continue;
            }
            Err(error) => return Err(unreadable(error)),
        };
        if control::check().is_err() {
            // On a dumb terminal, Ctrl-C does not end the reading, and is only heard of now.
            control::set_interrupted(false);
            pending.clear();
        }
        pending.push_str(&line);
        if is_unfinished(shell, &pending) {
            pending.push('\n');
            continue;
        }
        editor.remember(&pending);
        let entry = Source::new("", &std::mem::take(&mut pending));
        match separate(shell, &entry).iter().try_for_each(|part| commands::enter(shell, part, true))
        {
            Err(Stop::Exit(code)) => return Err(Stop::Exit(code)),
            outcome => drop(status(outcome, shell.console)),
        }
    }
}

/// Runs piped lines as if they were typed, but stops at the first error.
pub fn follow_pipe(shell: &Shell) -> Result<(), Stop> {
    let mut input = BufReader::with_capacity(PIPE_BUFFER, stdin());
    let (mut pending, mut lines_before) = (String::new(), 0);
    loop {
        let ended = input.read_line(&mut pending).map_err(unreadable)? == 0;
        let entry = Source { lines_before, ..Source::new("stdin", &pending) };
        if !ended && (is_unfinished(shell, &entry.text) || continues(&entry.text, input.buffer())) {
            continue;
        }
        commands::enter(shell, &entry, true)?;
        if ended {
            return Ok(());
        }
        lines_before += std::mem::take(&mut pending).lines().count();
    }
}

fn banner(shell: &Shell) -> String {
    let style = shell.console.results();
    let name = style.paint(Ink::Strong, concat!("freshet ", env!("CARGO_PKG_VERSION")));
    let example = style.paint(Ink::Hue(0), "dataset(\"delaware\")[\"trenton\"].plot()");
    format!(
        "{name}: stochastic models of hydrological series\nTry {example}\nType help to begin. Tab completes, and Ctrl-D leaves."
    )
}

fn unreadable(error: impl std::fmt::Display) -> Stop {
    Error::io(format!("cannot read the input: {error}")).into()
}

fn is_unfinished(shell: &Shell, entry: &str) -> bool {
    let command = commands::parse(entry);
    shell.session.borrow().is_unfinished(command.as_ref().map_or(entry, |command| command.code()))
}

/// Whether the text that follows some code carries it on, as `.fit(spec)` or `else` does.
fn continues(code: &str, following: &[u8]) -> bool {
    let lines = following.split(|&byte| byte == b'\n').map(String::from_utf8_lossy);
    let mut lines = lines.filter(|line| !line.trim().is_empty() && !line.trim().starts_with("//"));
    let next = lines.next().unwrap_or_default();
    let opening = script::tokens(&next).first().map_or("", |token| token.text);
    let is_open = commands::parse(code).is_none() && !code.trim_end().ends_with(';');
    is_open && [".", "else", "catch", "+", "*", "/", "&"].contains(&opening)
}

/// Pasted lines that lack their semicolons run one by one, as they would if typed.
fn separate(shell: &Shell, entry: &Source) -> Vec<Source> {
    let works = |code: &str| commands::parse(code).is_some() || shell.session.borrow().parses(code);
    if shell.session.borrow().parses(&entry.text) {
        return vec![entry.clone()];
    }
    let (mut parts, mut start, mut end) = (Vec::new(), 0, 0);
    for line in entry.text.split_inclusive('\n') {
        end += line.len();
        let (code, following) = (&entry.text[start..end], &entry.text[end..]);
        if following.is_empty()
            || !(is_unfinished(shell, code) || continues(code, following.as_bytes()))
        {
            parts.push(Source {
                lines_before: entry.line_number(start) - 1,
                ..Source::new("", code)
            });
            start = end;
        }
    }
    // Nothing runs if any part is wrong.
    parts.iter().find(|part| !works(&part.text)).cloned().map_or(parts, |wrong| vec![wrong])
}
