//! What goes into a document, and what it is made of.

use crate::control::Notice;
use crate::report::{Table, Value};

/// One thing that was shown.
#[derive(Debug, Clone)]
pub enum Entry {
    /// A value. Text is Markdown.
    Value(Value),
    /// A note or a warning.
    Notice(Notice),
}

/// One block of a document. Only `Prose` holds markup.
pub enum Part {
    /// Markdown in which nothing is live but plain links.
    Prose(String),
    /// A result's title, at a level of heading.
    Title(usize, String),
    Paragraph(String),
    /// Text whose spaces and line ends count.
    Code(String),
    /// Terms, each with its text.
    Terms(Vec<(String, String)>),
    /// Names and values that share a line.
    Facts(Vec<(String, String)>),
    Table(Table),
    /// An SVG file, and what it shows in words.
    Figure(Vec<u8>, String),
    Notice(Notice),
}

/// A whole document.
pub struct Document {
    /// Its first heading, if it has one.
    pub title: Option<String>,
    pub body: Vec<Part>,
    /// What is needed to repeat it.
    pub appendix: Vec<Part>,
}
