//! What the prompt understands besides code.

use std::path::PathBuf;
use std::time::Instant;

use super::shell::{Shell, read_script};
use crate::error::Error;
use crate::report::significant;
use crate::script::{self, Source, Stop, help};
use crate::{control, io};

/// A command's name, and the rest of its line.
pub struct Command<'a> {
    name: &'a str,
    rest: &'a str,
}

/// Runs a command or code, and shows its value, shortened if `brief`.
pub fn enter(shell: &Shell, entry: &Source, brief: bool) -> Result<(), Stop> {
    shell.console.forget_warnings();
    // The user's own `q()` or `quit` is code, and must not end the session.
    let is_own = shell.session.borrow().defines(entry.text.trim());
    match parse(&entry.text).filter(|_| !is_own) {
        Some(command) => command.run(shell, brief),
        None => shell.show(&shell.answer(entry)?, brief),
    }
}

/// The command that was entered, if it is one. IPython's `%time` and `fit?` are understood too.
pub fn parse(entry: &str) -> Option<Command<'_>> {
    let entry = entry.trim();
    let is_word = |text: &&str| !text.is_empty() && text.chars().all(script::is_name_part);
    let bracketed = entry.strip_prefix("help(").and_then(|rest| rest.strip_suffix(')'));
    let spaced = entry
        .strip_prefix("help ")
        .filter(|rest| rest.trim_start().starts_with(script::is_name_part));
    let subject = (entry.strip_prefix('?').or(spaced))
        .or(entry.strip_suffix('?').filter(is_word))
        .or(bracketed.filter(|name| script::is_function(name)));
    let (name, rest) = match (entry, subject) {
        (_, Some(subject)) => ("help", subject.trim_start_matches('?')),
        ("help", _) => ("help", ""),
        ("quit" | "exit" | "quit()" | "q()", _) => ("quit", ""),
        _ => {
            let line = entry.strip_prefix([':', '%'])?;
            line.split_once(char::is_whitespace).unwrap_or((line, ""))
        }
    };
    Some(Command { name, rest: rest.trim() })
}

impl Command<'_> {
    /// The code in it, which may go on over several lines.
    pub fn code(&self) -> &str {
        if self.name == "time" { self.rest } else { "" }
    }

    /// Carries it out.
    fn run(&self, shell: &Shell, brief: bool) -> Result<(), Stop> {
        match self.name {
            "help" | "h" if self.rest.is_empty() => shell.show(&help::overview().into(), false),
            "help" | "h" => shell.show(&help::about(self.rest.trim_matches('"'))?.into(), false),
            "vars" | "who" | "whos" => {
                let listing = shell.session.borrow().listing();
                let shown = if listing.len() == 0 {
                    "There are no variables yet.".into()
                } else {
                    listing.into()
                };
                shell.show(&shown, false)
            }
            "run" => {
                let (path, args) = self.path()?;
                shell.run_script(&read_script(&path)?, &args)
            }
            "time" => {
                let start = Instant::now();
                let value = shell.answer(&Source::new("", self.rest))?;
                let seconds = start.elapsed().as_secs_f64();
                shell.show(&value, brief)?;
                let (amount, unit) =
                    if seconds < 1.0 { (1e3 * seconds, "ms") } else { (seconds, "s") };
                shell.console.tell(&format!("took {} {unit}", significant(amount)));
                Ok(())
            }
            "save" => self.save(shell),
            "quit" | "q" | "exit" => Err(Stop::Exit(0)),
            name => Err(Error::unknown("command", &format!(":{name}"), &names()).into()),
        }
    }

    fn save(&self, shell: &Shell) -> Result<(), Stop> {
        let (path, more) = self.path()?;
        if !more.is_empty() {
            return Err(Error::argument(":save takes one file")
                .with_help("put a name with spaces in quotes")
                .into());
        }
        shell.session.borrow().save(&path)?;
        control::note(format!("saved; run it with freshet {}", path.display()));
        shell.console.show_notices();
        Ok(())
    }

    /// The file that the command names, and any words after it. Quotes keep spaces.
    fn path(&self) -> Result<(PathBuf, Vec<String>), Error> {
        let pieces = self.rest.split('"').enumerate();
        let mut words = pieces.flat_map(|(place, piece)| match place % 2 {
            0 => piece.split_whitespace().collect(),
            _ => vec![piece],
        });
        let path = words.next().ok_or_else(|| {
            Error::argument(format!(":{} needs a file", self.name))
                .with_help(format!("as in :{} study.rhai", self.name))
        })?;
        Ok((io::typed_path(path), words.map(String::from).collect()))
    }
}

/// The commands as they are typed.
pub fn names() -> Vec<&'static str> {
    help::COMMANDS
        .iter()
        .filter_map(|(usage, _)| usage.split(' ').next())
        .chain([":help"])
        .collect()
}
