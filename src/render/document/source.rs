//! A document as Markdown.

use super::part::{Document, Part};
use crate::control::Notice;
use crate::render::markdown::{escaped, fenced, heading, item, table};

/// `keep` takes each picture, and gives the name of its file.
pub fn markdown<'a>(document: &'a Document, keep: &mut dyn FnMut(&'a [u8]) -> String) -> String {
    let spell = |part: &'a Part| match part {
        Part::Prose(text) => format!("{text}\n"),
        Part::Title(level, text) => heading(*level, text),
        Part::Paragraph(text) => {
            text.lines().map(|line| escaped(line.trim())).collect::<Vec<_>>().join("  \n") + "\n"
        }
        Part::Code(text) => fenced(text),
        Part::Terms(terms) => terms.iter().map(|(term, text)| item(term, text)).collect(),
        Part::Facts(facts) => {
            let facts: Vec<_> = facts.iter().map(|(name, fact)| format!("{name} {fact}")).collect();
            escaped(&facts.join(", ")) + "\n"
        }
        Part::Table(own) => table(own),
        Part::Figure(svg, words) => format!("![{}]({})\n", escaped(words), address(&keep(svg))),
        Part::Notice(Notice::Warning(text)) => format!("> **Warning:** {}\n", escaped(text)),
        Part::Notice(Notice::Note(text)) => format!("> Note: {}\n", escaped(text)),
    };
    document.body.iter().chain(&document.appendix).map(spell).collect::<Vec<_>>().join("\n")
}

/// A file's name as the target of a link.
fn address(name: &str) -> String {
    let spell = |c: char| match c.is_ascii() && !c.is_ascii_alphanumeric() && !"-._".contains(c) {
        true => format!("%{:02X}", c as u32),
        false => c.to_string(),
    };
    name.chars().map(spell).collect()
}
