//! The two streams: results on stdout, everything else on stderr.

use std::io::{self, Write};

use super::{Ink, Style};
use crate::control::{self, Notice};
use crate::error::{Error, Result};

/// Where and how a run's output is shown.
#[derive(Debug, Clone, Copy)]
pub struct Console {
    /// The style of results.
    pub style: Style,
    /// The style of notes, warnings and errors.
    pub messages: Style,
    /// Whether notes and progress are hidden.
    pub quiet: bool,
}

impl Console {
    /// Writes rendered text and a line end. Once the reader has gone, as `head` does, the run ends.
    pub fn print(&self, text: &str) -> Result<()> {
        match writeln!(io::stdout().lock(), "{text}") {
            Ok(()) => Ok(()),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
            Err(error) => Err(Error::io(format!("cannot write the output: {error}"))),
        }
    }

    /// Writes a rendered message. If that fails there is nowhere left to say so.
    pub fn tell(&self, text: &str) {
        let _ = writeln!(io::stderr().lock(), "{text}");
    }

    /// Shows the notes and warnings that this thread's work has queued.
    pub fn show_notices(&self) {
        for notice in control::take_notices() {
            match notice {
                Notice::Note(_) if self.quiet => {}
                Notice::Note(text) => self.tell(&self.messages.tagged(Ink::Faint, "note", &text)),
                Notice::Warning(text) => {
                    self.tell(&self.messages.tagged(Ink::Warning, "warning", &text));
                }
            }
        }
    }
}
