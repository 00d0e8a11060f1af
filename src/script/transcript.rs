//! The code that worked, kept so that it can be saved as a script with the same results.

use std::path::Path;

use super::{renaming, scan};
use crate::error::{Error, Result};
use crate::io;
use crate::report::Value;

/// The first line of a saved session. Only a file that starts with it is overwritten.
const HEADING: &str = "// A freshet session.\n";

/// One outermost statement.
struct Statement {
    /// With the comments before it, and without its semicolon.
    code: String,
    /// The seeds that calls without one were given, from this statement on.
    seeds: Vec<u64>,
    /// Whether the prompt showed its value.
    shown: bool,
}

impl Statement {
    fn is_function(&self) -> bool {
        let tokens = scan::code_tokens(&self.code);
        tokens.iter().find(|token| token.text != "private").is_some_and(|token| token.text == "fn")
    }

    fn write(&self, code: &str, keeps_answer: bool) -> String {
        let tokens = scan::code_tokens(code);
        let (comments, code) = code.split_at(tokens.first().map_or(0, |token| token.start));
        let seeds = match self.seeds.is_empty() {
            true => String::new(),
            false => format!("use_seeds({:?});\n", self.seeds),
        };
        let is_block = code.ends_with('}') && scan::BLOCK_OPENERS.contains(&tokens[0].text);
        match (self.shown, keeps_answer) {
            (true, true) => format!("{comments}{seeds}let ans = {code};\nprint(ans);\n"),
            (true, false) => format!("{comments}{seeds}print({code});\n"),
            (false, _) => format!("{comments}{seeds}{code}{}\n", if is_block { "" } else { ";" }),
        }
    }
}

/// The statements that worked in one run of code.
pub struct Entry(Vec<Statement>);

impl Entry {
    /// Where the code failed at a byte, keeps the statements before it, and all functions.
    pub fn new(code: &str, failed_at: Option<usize>, mut seeds: Vec<u64>) -> Self {
        let (mut statements, mut start) = (Vec::new(), 0);
        for end in scan::statement_ends(code).into_iter().chain([code.len()]) {
            let piece = code[start..end].trim_start();
            start = end;
            let Some(last) = scan::code_tokens(piece).into_iter().rfind(|token| token.text != ";")
            else {
                continue;
            };
            let mut statement = Statement {
                code: piece[..last.end()].to_string(),
                seeds: Vec::new(),
                shown: false,
            };
            if failed_at.is_none_or(|at| end <= at) {
                statement.seeds = std::mem::take(&mut seeds);
            } else if !statement.is_function() {
                continue;
            }
            statements.push(statement);
        }
        Self(statements)
    }
}

/// Every statement that worked, oldest first.
#[derive(Default)]
pub struct Transcript {
    entries: Vec<Entry>,
    /// The statements that set `args` and `script_dir`, for the first code that needs them.
    arguments: Vec<(&'static str, Value)>,
}

impl Transcript {
    pub(super) fn set_arguments(&mut self, args: &[String], script_dir: &str) {
        self.arguments = vec![("args", args.into()), ("script_dir", script_dir.into())];
    }

    pub(super) fn record(&mut self, entry: Entry) {
        let is_used =
            |(name, _): &mut (&str, Value)| entry.0.iter().any(|s| mentions(&s.code, name));
        for (name, value) in self.arguments.extract_if(.., is_used) {
            let code = format!("let {name} = {}", value.to_json());
            self.entries.push(Entry::new(&code, None, Vec::new()));
        }
        self.entries.push(entry);
    }

    /// Notes that the value of the last entry was shown.
    pub(super) fn show_last(&mut self) {
        let statements =
            self.entries.last_mut().into_iter().flat_map(|entry| entry.0.iter_mut().rev());
        let mut expressions = statements.filter(|statement| !statement.is_function());
        if let Some(last) = expressions.next() {
            last.shown = true;
        }
    }

    /// Writes the script.
    pub fn save(&self, path: &Path) -> Result<()> {
        if path.is_file()
            && !std::fs::read(path).is_ok_and(|old| old.starts_with(HEADING.as_bytes()))
        {
            return Err(Error::io(format!(
                "{} exists, and is not a saved session",
                path.display()
            ))
            .with_help("choose another name"));
        }
        io::replace(path, |sink| sink.put(self.script_with(&Entry(Vec::new())).as_bytes()))
    }

    /// The script, with an entry that is still running as its last.
    pub(super) fn script_with(&self, last: &Entry) -> String {
        let entries = || self.entries.iter().chain([last]);
        let statements = || entries().flat_map(|entry| &entry.0);
        let keeps_answer = statements().any(|statement| mentions(&statement.code, "ans"));
        let codes = |entry: &Entry| entry.0.iter().map(|s| s.code.clone()).collect();
        let mut texts: Vec<Vec<String>> = entries().map(codes).collect();
        renaming::keep_functions_apart(&mut texts);
        let lines =
            statements().zip(texts.iter().flatten()).map(|(s, code)| s.write(code, keeps_answer));
        [HEADING.to_string()].into_iter().chain(lines).collect()
    }
}

fn mentions(code: &str, name: &str) -> bool {
    code.split(|c| !scan::is_name_part(c)).any(|word| word == name)
}
