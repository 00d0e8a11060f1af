//! The two streams: results on stdout, everything else on stderr.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};

use terminal_size::{Width, terminal_size_of};

use super::{Ink, Style, progress};
use crate::control::{self, Notice};
use crate::error::{Error, Result};
use crate::limits;
use crate::report::{Block, Report, Value};

thread_local! {
    /// The warnings shown since the last result or entry.
    static WARNED: RefCell<HashSet<String>> = RefCell::default();
    /// What both streams have been given, while `Console::capture` stands in for them.
    static CAPTURED: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Keeps a line if this thread's output is being captured, and says whether it is.
fn captured(text: &str) -> bool {
    CAPTURED.with_borrow_mut(|kept| kept.as_mut().map(|kept| kept.extend([text, "\n"])).is_some())
}

/// Where and how a run's output is shown.
#[derive(Debug, Clone, Copy)]
pub struct Console {
    /// The width that was asked for. Without it, output follows the terminal as that is resized.
    pub width: Option<usize>,
    /// The width where there is no terminal.
    pub fallback_width: usize,
    /// Whether only ASCII may be written.
    pub ascii: bool,
    /// Whether results are coloured.
    pub color_results: bool,
    /// Whether notes, warnings and errors are coloured.
    pub color_messages: bool,
    /// Whether notes and progress are hidden.
    pub quiet: bool,
    /// Whether the run goes on once the reader of its output has gone, as it must for a report.
    pub outlasts_reader: bool,
}

impl Console {
    /// The widths that output can be laid out in.
    pub const WIDTHS: std::ops::RangeInclusive<usize> = 30..=10_000;

    /// Runs `work`, and gives what it showed on this thread, as one log of both streams.
    pub fn capture<T>(work: impl FnOnce() -> T) -> (T, String) {
        CAPTURED.set(Some(String::new()));
        (work(), CAPTURED.take().unwrap_or_default())
    }

    /// The style of results.
    pub fn results(&self) -> Style {
        self.style(terminal_size_of(io::stdout()).map(|size| size.0), self.color_results)
    }

    /// The style of notes, warnings and errors.
    pub fn messages(&self) -> Style {
        self.style(terminal_size_of(io::stderr()).map(|size| size.0), self.color_messages)
    }

    fn style(&self, terminal: Option<Width>, color: bool) -> Style {
        let width = self.width.or(terminal.map(|Width(columns)| columns.into()));
        let width =
            width.unwrap_or(self.fallback_width).clamp(*Self::WIDTHS.start(), *Self::WIDTHS.end());
        Style { width, ascii: self.ascii, color, brief: false }
    }

    /// Prints a value. One too large for anyone to read is refused, since laying it out is slow.
    pub fn show(&self, value: &Value, style: Style) -> Result<()> {
        let cells = match value {
            _ if style.brief => 0,
            Value::Series(series) => series.len(),
            Value::Frame(frame) => frame.len() * frame.columns().len(),
            Value::Table(table) => table.len() * table.columns.len(),
            _ => 0,
        };
        limits::check("the number of values to print", cells, limits::PRINTED_VALUES).map_err(
            |error| error.with_help("put them in a file with write(), or see a part with head()"),
        )?;
        self.print(&super::value(&without_repeats(value), style))
    }

    /// Starts a new entry, whose results repeat no earlier warning.
    pub fn forget_warnings(&self) {
        WARNED.take();
    }

    /// Writes rendered text and a line end. Once the reader has gone, as `head` does, the run ends.
    pub fn print(&self, text: &str) -> Result<()> {
        if captured(text) {
            return Ok(());
        }
        self.on_stdout(|out| writeln!(out, "{text}"))
            .map_err(|error| Error::io(format!("cannot write the output: {error}")))
    }

    fn on_stdout(
        &self,
        write: impl FnOnce(&mut io::StdoutLock) -> io::Result<()>,
    ) -> io::Result<()> {
        progress::wipe();
        match write(&mut io::stdout().lock()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            Err(_) if !self.outlasts_reader => std::process::exit(0),
            _ => Ok(()),
        }
    }

    /// Writes a rendered message. If that fails there is nowhere left to say so.
    pub fn tell(&self, text: &str) {
        if !captured(text) {
            progress::wipe();
            let _ = writeln!(io::stderr().lock(), "{text}");
        }
    }

    /// Shows the notes and warnings that this thread's work has queued, and gives them.
    pub fn show_notices(&self) -> Vec<Notice> {
        let notices = control::take_notices();
        for notice in notices.iter().cloned() {
            match notice {
                Notice::Note(_) if self.quiet => {}
                // In a log, one line is easier to search than several.
                Notice::Note(text) if self.width.is_none() && !io::stderr().is_terminal() => {
                    let style = self.messages();
                    self.tell(&format!(
                        "{}: {}",
                        style.paint(Ink::Faint, "note"),
                        style.label(&text)
                    ));
                }
                Notice::Note(text) => self.tell(&self.messages().tagged(Ink::Faint, "note", &text)),
                Notice::Warning(text) => {
                    self.tell(&self.messages().tagged(Ink::Warning, "warning", &text));
                    WARNED.with_borrow_mut(|warned| warned.insert(text));
                }
            }
        }
        notices
    }
}

/// Standard output, for data that go there as they are.
impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.on_stdout(|out| out.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.on_stdout(|out| out.flush())
    }
}

/// The value without the warnings that have just appeared on the same screen or in the same log.
fn without_repeats(value: &Value) -> Cow<'_, Value> {
    let warned = WARNED.take();
    let is_one_log = || CAPTURED.with_borrow(Option::is_some) || are_streams_joined();
    match value {
        Value::Report(report) if !warned.is_empty() && is_one_log() => {
            let mut report = Report::clone(report);
            report
                .blocks
                .retain(|block| !matches!(block, Block::Warning(text) if warned.contains(text)));
            Cow::Owned(report.into())
        }
        _ => Cow::Borrowed(value),
    }
}

/// Whether results and messages go to one place: a terminal, or a file or pipe as after `2>&1`.
#[cfg(unix)]
fn are_streams_joined() -> bool {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;

    let place = |stream: BorrowedFd| {
        let metadata = std::fs::File::from(stream.try_clone_to_owned().ok()?).metadata().ok()?;
        Some((metadata.dev(), metadata.ino()))
    };
    place(io::stdout().as_fd()).is_some_and(|own| Some(own) == place(io::stderr().as_fd()))
}

#[cfg(not(unix))]
fn are_streams_joined() -> bool {
    io::stdout().is_terminal() && io::stderr().is_terminal()
}
