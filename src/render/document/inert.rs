//! Markdown in which a user's text can do nothing: no tags, no images, and only plain links.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::render::markdown::escaped;

fn parser(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES)
}

/// The same Markdown with whatever would be live spelled as text, and its last fence closed.
pub fn inert(mut markdown: String) -> String {
    // What is no longer within a tag is read as Markdown, and may be live in its turn. Only text
    // that is made to do so goes on for long, and that is then escaped whole.
    const ROUNDS: usize = 10;
    for _ in 0..ROUNDS {
        let repairs = repairs(&markdown);
        if repairs.is_empty() {
            return closed(markdown);
        }
        let (mut repaired, mut done) = (String::new(), 0);
        for (range, text) in repairs {
            if range.start >= done {
                repaired.extend([&markdown[done..range.start], &text]);
                done = range.end;
            }
        }
        markdown = repaired + &markdown[done..];
    }
    markdown.lines().map(escaped).collect::<Vec<_>>().join("  \n")
}

/// Each live stretch, in order, with the text to put in its place.
fn repairs(markdown: &str) -> Vec<(Range<usize>, String)> {
    let events = parser(markdown).into_offset_iter();
    let literal = |range: Range<usize>| (range.clone(), escaped(&markdown[range]));
    // A definition would hide its line, and could give a target to a link in another text.
    let definitions = events.reference_definitions().iter();
    let mut repairs: Vec<_> =
        definitions.map(|(_, found)| literal(found.span.start..found.span.start + 1)).collect();
    for (event, range) in events {
        repairs.push(match event {
            Event::Html(_) | Event::InlineHtml(_) if markdown[range.clone()].contains('<') => {
                (range.clone(), markdown[range].replace('<', "&lt;"))
            }
            Event::Start(Tag::Link { dest_url, .. }) if is_plain_link(&dest_url) => continue,
            Event::Start(Tag::Link { .. } | Tag::Image { .. }) => {
                let (range, text) = literal(range);
                (range, text.replace("](", "]\\("))
            }
            _ => continue,
        });
    }
    repairs.sort_by_key(|(range, _)| range.start);
    repairs
}

/// Whether a link leads to a web page, a mail address, or a place in or beside the document.
fn is_plain_link(target: &str) -> bool {
    match target.split_once(':') {
        Some((scheme, _)) => ["http", "https", "mailto"].contains(&&*scheme.to_lowercase()),
        None => !target.trim_start().starts_with(['/', '\\']),
    }
}

/// An open fence would swallow what follows it in a file, and turn later code into Markdown.
fn closed(markdown: String) -> String {
    let probe = format!("{markdown}\n\nend");
    let open = parser(&probe).into_offset_iter().find(|(event, range)| {
        matches!(event, Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))))
            && range.end == probe.len()
    });
    let Some((_, range)) = open else { return markdown };
    let opening = probe[range].trim_start();
    let fence: String = opening.chars().take_while(|&c| opening.starts_with(c)).collect();
    format!("{markdown}\n{fence}")
}

/// The level and the words of each heading.
pub fn headings(markdown: &str) -> Vec<(usize, String)> {
    let (mut headings, mut words) = (Vec::new(), String::new());
    for event in parser(markdown) {
        match event {
            Event::Start(Tag::Heading { .. }) => words.clear(),
            Event::Text(text) | Event::Code(text) => words.push_str(&text),
            Event::End(TagEnd::Heading(level)) => headings.push((level as usize, words.clone())),
            _ => {}
        }
    }
    headings
}

/// Appends the HTML of Markdown that `inert` gave.
pub fn push_html(page: &mut String, markdown: &str) {
    pulldown_cmark::html::push_html(page, parser(markdown));
}
