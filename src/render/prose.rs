//! A script's own Markdown, and long texts, laid out for a terminal.

use unicode_width::UnicodeWidthStr;

use super::style::WIDEST_TEXT;
use super::{Ink, Style};

/// One block of Markdown. Marks within a line are left as typed, since they read well as they are.
enum Part<'a> {
    Heading {
        level: usize,
        text: &'a str,
    },
    Paragraph(String),
    Item {
        marker: &'a str,
        text: String,
    },
    /// A line of fenced code or of a table, which must not be wrapped.
    Verbatim(&'a str),
    Fence(&'a str),
    Break,
}

/// With single spaces, as Markdown shows it. An empty `${}` would leave two.
fn spaced(line: &str) -> String {
    line.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

fn heading(line: &str) -> Option<Part<'_>> {
    let (marks, text) = line.split_once(' ')?;
    let is_heading = (1..=6).contains(&marks.len()) && marks.bytes().all(|mark| mark == b'#');
    is_heading.then(|| Part::Heading { level: marks.len(), text: text.trim() })
}

/// As in CommonMark, only the number 1 starts a list within a paragraph: "1996. " may end a sentence.
fn item(line: &str, in_paragraph: bool) -> Option<Part<'_>> {
    let (marker, text) = line.split_once(' ')?;
    let number = marker.strip_suffix('.').and_then(|digits| digits.parse::<u32>().ok());
    let is_item = matches!(marker, "-" | "*") || number.is_some_and(|n| n == 1 || !in_paragraph);
    is_item.then(|| Part::Item { marker, text: spaced(text) })
}

fn parts(markdown: &str) -> Vec<Part<'_>> {
    let (mut parts, mut is_code) = (Vec::new(), false);
    for whole in markdown.lines() {
        let line = whole.trim();
        let in_paragraph = matches!(parts.last(), Some(Part::Paragraph(_)));
        if line.starts_with("```") {
            parts.extend((!is_code).then_some(Part::Break));
            parts.push(Part::Fence(line));
            is_code = !is_code;
        } else if is_code || line.starts_with('|') {
            parts.push(Part::Verbatim(if is_code { whole } else { line }));
        } else if line.is_empty() {
            parts.push(Part::Break);
        } else if let Some(part) = heading(line).or_else(|| item(line, in_paragraph)) {
            parts.push(part);
        } else if let Some(Part::Paragraph(text) | Part::Item { text, .. }) = parts.last_mut() {
            text.extend([" ", &spaced(line)]);
        } else {
            parts.push(Part::Paragraph(spaced(line)));
        }
    }
    parts
}

/// The Markdown with each paragraph and item on one line, however the script wrapped and indented it.
pub fn reflowed(markdown: &str) -> String {
    laid_out(markdown, |part| {
        Some(match part {
            Part::Break => return None,
            Part::Heading { level, text } => format!("{} {text}", "#".repeat(*level)),
            Part::Paragraph(text) => text.clone(),
            Part::Item { marker, text } => format!("{marker} {text}"),
            Part::Fence(line) | Part::Verbatim(line) => line.to_string(),
        })
    })
}

/// Markdown with its paragraphs and lists wrapped, and its headings ruled.
pub fn prose(markdown: &str, style: Style) -> String {
    laid_out(markdown, |part| {
        Some(match part {
            Part::Break | Part::Fence(_) => return None,
            Part::Heading { level, text } => ruled(*level, text, style),
            Part::Paragraph(text) => style.wrap(text, "", ""),
            Part::Item { marker, text } => {
                style.wrap(text, &format!("{marker} "), &" ".repeat(marker.len() + 1))
            }
            Part::Verbatim(line) => format!("  {}", style.clean(line)),
        })
    })
}

/// Each part that `show` gives a text for. Blank lines part them, but for those of one list or block.
fn laid_out(markdown: &str, show: impl Fn(&Part) -> Option<String>) -> String {
    let (parts, mut text) = (parts(markdown), String::new());
    for (place, part) in parts.iter().enumerate() {
        let Some(shown) = show(part) else { continue };
        let goes_on = matches!(
            (&parts[place.saturating_sub(1)], part),
            (Part::Item { .. }, Part::Item { .. })
                | (Part::Fence(_) | Part::Verbatim(_), Part::Fence(_) | Part::Verbatim(_))
        );
        if !text.is_empty() {
            text.push_str(if goes_on { "\n" } else { "\n\n" });
        }
        text.push_str(&shown);
    }
    text
}

/// A heading that stands out without colour too, and is not taken for a table's.
fn ruled(level: usize, text: &str, style: Style) -> String {
    let rule =
        |glyph: char, width: usize| style.paint(Ink::Faint, &glyph.to_string().repeat(width));
    let (double, single) = (style.glyph('\u{2550}', '='), style.glyph('\u{2500}', '-'));
    if level == 1 {
        let widest = style.wrap(text, "", "").lines().map(str::width).max().unwrap_or(0);
        return format!("{}\n{}", style.paragraph(Ink::Strong, text), rule(double, widest));
    }
    let (glyph, lead) = (if level == 2 { double } else { single }, 2);
    let inner = Style { width: style.width.min(WIDEST_TEXT) - lead - 1, ..style };
    let lines = inner.paragraph(Ink::Strong, text).replace('\n', "\n   ");
    let rest = inner.width.saturating_sub(style.clean(text).width() + 1);
    format!("{} {lines} {}", rule(glyph, lead), rule(glyph, rest)).trim_end().to_string()
}

/// Text with each line that is too long wrapped at its own indentation. JSON stays fit to be copied.
pub fn long_text(text: &str, style: Style) -> String {
    if text.starts_with(['{', '[', '"']) {
        return style.clean(text);
    }
    let line = |line: &str| {
        let (clean, words) = (style.clean(line), line.trim_start_matches(' '));
        let indent = &line[..line.len() - words.len()];
        if clean.width() <= style.width { clean } else { style.wrap(words, indent, indent) }
    };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}
