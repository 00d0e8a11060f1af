//! Why code stopped, and how that is shown.

use unicode_width::UnicodeWidthStr;

use super::{Source, scan};
use crate::error::Error;
use crate::render::{Ink, Style, shorten};

/// Why code did not run to its end.
#[derive(Debug)]
pub enum Stop {
    /// An error in the code or its data.
    Failed(Box<Failure>),
    /// Ctrl-C.
    Interrupted,
    /// The code called `exit` with this status.
    Exit(u8),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match error.is_interrupt() {
            true => Self::Interrupted,
            false => Self::Failed(Box::new(Failure { error, place: None, callers: Vec::new() })),
        }
    }
}

/// A byte in a source.
pub type Place = (Source, usize);

/// An error, with where it arose.
#[derive(Debug)]
pub struct Failure {
    pub(super) error: Error,
    pub(super) place: Option<Place>,
    /// The script functions that were running, outermost first, and where each was called.
    pub(super) callers: Vec<(String, Place)>,
}

impl Failure {
    /// The message, the code that it is about, and the way out.
    pub fn render(&self, style: Style) -> String {
        const CALLERS_SHOWN: usize = 3;
        let mut lines = vec![style.tagged(Ink::Error, "error", self.error.message())];
        if let Some(place) = &self.place {
            lines.extend(excerpt(place, style));
        }
        for (function, (source, offset)) in self.callers.iter().rev().take(CALLERS_SHOWN) {
            let from = match source.name.as_str() {
                "" => String::new(),
                name => format!(", called at {name}:{}", source.line_number(*offset)),
            };
            lines.push(style.tagged(Ink::Faint, "  in", &format!("{function}(){from}")));
        }
        lines.extend(self.error.help().map(|help| style.tagged(Ink::Good, "  help", help)));
        lines.join("\n")
    }
}

/// The line of code with its token marked. A long line is cut to the part around the token.
fn excerpt((source, offset): &Place, style: Style) -> Vec<String> {
    let (text, offset) = (&*source.text, *offset);
    let line_start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let rest = text[offset..].lines().next().unwrap_or_default();
    let marked =
        scan::tokens(rest).first().filter(|token| token.start == 0).map_or(0, scan::Token::end);
    let number = source.line_number(offset).to_string();
    let room = style.width.saturating_sub(number.len() + 4);

    let token = shorten(&style.label(&rest[..marked]), room / 2);
    let after = style.label(&rest[marked..]);
    let room_before = room - token.width() - after.width().min(room / 4);
    let reversed = |text: &str| text.chars().rev().collect::<String>();
    let before = reversed(&style.label(&text[line_start..offset]));
    let before = reversed(&shorten(&before, room_before));
    let after = shorten(&after, room - token.width() - before.width());

    let (gutter, bar) = (" ".repeat(number.len()), style.glyph('\u{2502}', '|'));
    let margin = |number: &str| style.paint(Ink::Faint, &format!(" {number} {bar}"));
    let carets = style.paint(Ink::Error, &"^".repeat(token.width().max(1)));
    let mut lines = Vec::new();
    if !source.name.is_empty() {
        let column = text[line_start..offset].chars().count() + 1;
        let location = style.label(&format!("{}:{number}:{column}", source.name));
        lines.push(format!("{gutter}{} {location}", style.paint(Ink::Faint, " -->")));
    }
    lines.push(format!("{} {before}{token}{after}", margin(&number)));
    lines.push(format!("{} {}{carets}", margin(&gutter), " ".repeat(before.width())));
    lines
}
