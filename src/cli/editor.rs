//! The line editor: completion, hints, colour and history.

use std::borrow::Cow;
use std::path::{MAIN_SEPARATOR, MAIN_SEPARATOR_STR, PathBuf};

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{ColorMode, CompletionType, Config, Context, Editor, Helper};
use unicode_width::UnicodeWidthStr;

use super::arguments::variable;
use super::commands;
use super::shell::Shell;
use crate::control;
use crate::render::{Ink, shorten};
use crate::script::{self, TokenKind, help};

const PROMPT: &str = ">> ";
const CONTINUATION: &str = ".. ";
const HISTORY_ENTRIES: usize = 10_000;

/// Reads lines from a person.
pub struct LineEditor<'a> {
    editor: Editor<Assistant<'a>, FileHistory>,
    shell: &'a Shell<'a>,
    /// Where history is kept, for as long as that works.
    history: Option<PathBuf>,
}

impl<'a> LineEditor<'a> {
    pub fn new(shell: &'a Shell<'a>) -> rustyline::Result<Self> {
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)?
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .completion_prompt_limit(200)
            .color_mode(if shell.console.color_results {
                ColorMode::Forced
            } else {
                ColorMode::Disabled
            });
        let mut editor = Editor::with_config(config.build())?;
        editor.set_helper(Some(Assistant { shell, pending: String::new() }));
        let history = history_file();
        if let Some(path) = &history {
            // There is none on the first run.
            let _ = editor.load_history(path);
        }
        Ok(Self { editor, shell, history })
    }

    /// The next line of an entry, of which `pending` has been read.
    pub fn read(&mut self, pending: &str) -> rustyline::Result<String> {
        if let Some(assistant) = self.editor.helper_mut() {
            assistant.pending = pending.to_string();
        }
        let prompt = if pending.is_empty() { PROMPT } else { CONTINUATION };
        self.editor.readline(&(prompt, self.shell.console.results().paint(Ink::Good, prompt)))
    }

    /// Adds an entry to the history, and saves that at once, in case the connection drops.
    pub fn remember(&mut self, entry: &str) {
        let is_new =
            !entry.trim().is_empty() && self.editor.add_history_entry(entry).unwrap_or(false);
        let Some(path) = self.history.clone().filter(|_| is_new) else { return };
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        if let Err(error) =
            folder.map_err(Into::into).and_then(|()| self.editor.append_history(&path))
        {
            control::note(format!(
                "history will not outlast this session: {}: {error}",
                path.display()
            ));
            self.shell.console.show_notices();
            self.history = None;
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let in_home = || Some(std::env::home_dir()?.join(".local/state"));
    let on_windows = || variable("LOCALAPPDATA").filter(|_| cfg!(windows));
    let folder =
        || variable("XDG_STATE_HOME").or_else(on_windows).map(PathBuf::from).or_else(in_home);
    variable("FRESHET_HISTORY")
        .map(PathBuf::from)
        .or_else(|| Some(folder()?.join("freshet").join("history")))
}

struct Assistant<'a> {
    shell: &'a Shell<'a>,
    /// The earlier lines of the entry.
    pending: String,
}

impl Helper for Assistant<'_> {}

impl Validator for Assistant<'_> {}

impl Completer for Assistant<'_> {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let (start, words) = match typed.split_once(' ').unwrap_or((typed, "")) {
            (":run" | ":save", _) if typed.contains(' ') => return paths(line, cursor),
            (first, "") if first.starts_with(':') && first == typed => {
                (0, starting(typed, commands::names()))
            }
            (first, "") if first.starts_with('?') => (1, starting(&typed[1..], help::subjects())),
            ("help", subject) if typed.contains(' ') => (5, starting(subject, help::subjects())),
            _ => {
                let found = script::complete(
                    &format!("{}{typed}", self.pending),
                    &self.shell.session.borrow(),
                );
                if found.is_path {
                    return paths(line, cursor);
                }
                (found.start.saturating_sub(self.pending.len()), found.words)
            }
        };
        let style = self.shell.console.results();
        let pair = |word: String| Pair {
            display: style.label(word.trim_end_matches(['"', ' ', ':'])),
            replacement: word,
        };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

fn starting(typed: &str, words: Vec<&str>) -> Vec<String> {
    words.into_iter().filter(|word| word.starts_with(typed)).map(String::from).collect()
}

/// The editor knows only the system's separator, but in a script's text a backslash is an escape.
fn paths(line: &str, cursor: usize) -> rustyline::Result<(usize, Vec<Pair>)> {
    let line = line.replace('/', MAIN_SEPARATOR_STR);
    let (start, mut pairs) = FilenameCompleter::new().complete_path(&line, cursor)?;
    pairs.retain(|pair| !pair.replacement.contains(char::is_control));
    for pair in &mut pairs {
        pair.replacement = pair.replacement.replace(MAIN_SEPARATOR, "/");
    }
    Ok((start, pairs))
}

/// A function's signature, shown after the cursor but never inserted.
struct Signature(String);

impl Hint for Signature {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant<'_> {
    type Hint = Signature;

    fn hint(&self, line: &str, cursor: usize, _: &Context<'_>) -> Option<Signature> {
        const LEAST_ROOM: usize = 12;
        let usage = script::signature(&format!("{}{line}", self.pending))
            .filter(|_| cursor == line.len())?;
        let used = PROMPT.len() + line.lines().last().unwrap_or_default().width() + 1;
        let room = self
            .shell
            .console
            .results()
            .width
            .checked_sub(used)
            .filter(|&room| room >= LEAST_ROOM)?;
        // As a comment, it cannot be taken for typed code where there is no colour.
        Some(Signature(shorten(&format!("  // {usage}"), room)))
    }
}

impl Highlighter for Assistant<'_> {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (style, mut painted, mut end) = (self.shell.console.results(), String::new(), 0);
        for token in script::tokens(line) {
            let ink = match token.kind {
                TokenKind::Name if script::KEYWORDS.contains(&token.text) => Ink::Hue(2),
                TokenKind::Name if script::is_function(token.text) => Ink::Hue(0),
                TokenKind::Number => Ink::Hue(1),
                TokenKind::Text => Ink::Hue(3),
                TokenKind::Comment => Ink::Faint,
                TokenKind::Name | TokenKind::Symbol => Ink::Plain,
            };
            painted.extend([&line[end..token.start], &style.paint(ink, token.text)]);
            end = token.end();
        }
        painted.push_str(&line[end..]);
        painted.into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.shell.console.results().paint(Ink::Faint, hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
