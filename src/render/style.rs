//! Width, colour and character set, decided once; and text made safe to show under them.

use std::fmt::Write;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Longer lines of prose are hard to read, however wide the terminal.
pub(super) const WIDEST_TEXT: usize = 100;

/// Stands for a space while text is wrapped.
const UNBREAKABLE: &str = "\u{a0}";

/// How text is shown on one stream.
#[derive(Debug, Clone, Copy)]
pub struct Style {
    /// Columns in a line.
    pub width: usize,
    /// Whether only ASCII may be written.
    pub ascii: bool,
    /// Whether colour may be used.
    pub color: bool,
    /// Whether long results are shortened, as at the prompt.
    pub brief: bool,
}

/// What a piece of text is, which decides its colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    /// The terminal's own colour.
    Plain,
    /// A title or heading.
    Strong,
    /// Rules, axes, notes and hints.
    Faint,
    /// The best of its kind.
    Good,
    /// A warning.
    Warning,
    /// An error.
    Error,
    /// The data set of this number in a plot, or a kind of word in code.
    Hue(usize),
}

impl Style {
    /// For text in a file.
    pub const PLAIN: Self = Self { width: WIDEST_TEXT, ascii: false, color: false, brief: false };

    /// `text` in colour, if colour is on.
    pub fn paint(self, ink: Ink, text: &str) -> String {
        const HUES: [&str; 6] = ["36", "33", "35", "32", "34", "31"];
        let code = match ink {
            Ink::Plain => return text.to_string(),
            _ if !self.color || text.is_empty() => return text.to_string(),
            Ink::Strong => "1",
            Ink::Faint => "2",
            Ink::Good => "1;32",
            Ink::Warning => "1;33",
            Ink::Error => "1;31",
            Ink::Hue(number) => HUES[number % HUES.len()],
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }

    /// One of two characters, by the character set.
    pub fn glyph(self, unicode: char, ascii: char) -> char {
        if self.ascii { ascii } else { unicode }
    }

    /// Text that cannot command a terminal, and is ASCII if it must be. Tabs and line ends stay.
    /// Escapes are written as JSON's, so printed JSON keeps its meaning.
    pub fn clean(self, text: &str) -> String {
        let mut clean = String::with_capacity(text.len());
        for c in text.chars() {
            let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            let commands = c.is_control() && c != '\n' && c != '\t';
            if commands || reorders || (self.ascii && !c.is_ascii()) {
                for unit in c.encode_utf16(&mut [0; 2]) {
                    // Writing to a String cannot fail.
                    let _ = write!(clean, "\\u{unit:04x}");
                }
            } else {
                clean.push(c);
            }
        }
        clean
    }

    /// As `clean`, but on one line, for a cell or a label.
    pub fn label(self, text: &str) -> String {
        self.clean(text).replace(['\n', '\t'], " ")
    }

    /// Clean text, wrapped at spaces. The first line starts with `first`, and the rest with `rest`.
    pub fn wrap(self, text: &str, first: &str, rest: &str) -> String {
        let options = textwrap::Options::new(self.width.min(WIDEST_TEXT))
            .initial_indent(first)
            .subsequent_indent(rest)
            .break_words(false)
            .word_separator(textwrap::WordSeparator::AsciiSpace)
            .word_splitter(textwrap::WordSplitter::NoHyphenation)
            .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit);
        textwrap::fill(&with_whole_maps(&self.clean(text)), options).replace(UNBREAKABLE, " ")
    }

    /// A wrapped paragraph in one ink.
    pub fn paragraph(self, ink: Ink, text: &str) -> String {
        let wrapped = self.wrap(text, "", "");
        wrapped.lines().map(|line| self.paint(ink, line)).collect::<Vec<_>>().join("\n")
    }

    /// A wrapped message after a coloured word, as in `warning: ...`.
    pub fn tagged(self, ink: Ink, tag: &str, text: &str) -> String {
        let indent = " ".repeat(tag.len() - tag.trim_start().len() + 2);
        let wrapped = self.wrap(text, &format!("{tag}: "), &indent);
        self.paint(ink, tag) + &wrapped[tag.len()..]
    }

    /// The line under a shortened result; `all` is what it holds, as in "960 rows".
    pub fn omitted(self, all: &str) -> String {
        self.paragraph(Ink::Faint, &format!("print() shows all {all}."))
    }

    /// Lays pieces along lines, with `gap` between them, and never breaks one.
    pub fn flow(self, pieces: &[String], gap: &str, indent: &str) -> String {
        let (mut text, mut used) = (String::new(), 0);
        for (place, piece) in pieces.iter().enumerate() {
            let width = textwrap::core::display_width(piece);
            if place > 0 && used + gap.len() + width + gap.trim_end().len() > self.width {
                text.extend([gap.trim_end(), "\n", indent]);
                used = indent.len();
            } else if place > 0 {
                text.push_str(gap);
                used += gap.len();
            }
            text.push_str(piece);
            used += width;
        }
        text
    }
}

/// Makes each short map, such as `#{ seed: 7 }`, one word, so that it can be copied from one line.
fn with_whole_maps(text: &str) -> String {
    const SHORT: usize = 28;
    let join = |piece: &str| match piece.split_once('}') {
        Some((map, rest)) if map.len() <= SHORT => {
            format!("{}}}{rest}", map.replace(' ', UNBREAKABLE))
        }
        _ => piece.to_string(),
    };
    let mut pieces = text.split("#{");
    pieces
        .next()
        .map(String::from)
        .into_iter()
        .chain(pieces.map(join))
        .collect::<Vec<_>>()
        .join("#{")
}

/// Clean text cut to `width` columns, ending in dots if anything was lost.
pub fn shorten(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_string();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used + 3 <= width
    };
    text.chars().take_while(fits).chain("...".chars()).collect()
}
