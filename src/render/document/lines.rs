//! Printed text as Markdown. Markdown would run lines together and drop their spaces, so each text
//! starts a paragraph, line ends stay, and what was aligned or indented becomes a block of code.

use unicode_width::UnicodeWidthStr;

use crate::render::Style;
use crate::render::markdown::fenced;

/// A line of this many columns that breaks off within a sentence was only wrapped.
const WRAPPED: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Blank,
    Plain,
    /// Starts with a number and a dot, as in `1945. A dry year`, which a list would count anew.
    Numbered,
    Heading,
    /// Of dashes or equals signs.
    Rule,
    Item,
    /// Indented under an item.
    WithinItem,
    Quote,
    /// Of a Markdown table.
    Row,
    /// Between the user's own fences, or one of them.
    Fenced,
    Aligned,
}

struct Line<'a> {
    text: &'a str,
    /// Which of the texts it is from.
    print: usize,
    kind: Kind,
}

/// Texts that were printed one after another.
pub fn as_markdown(texts: &[String]) -> String {
    let clean = |text: &String| Style::PLAIN.clean(&text.replace("\r\n", "\n"));
    let texts: Vec<String> = texts.iter().map(clean).collect();
    let mut lines = Vec::new();
    for (print, text) in texts.iter().enumerate() {
        lines.extend(text.split('\n').map(|text| Line { text, print, kind: Kind::Plain }));
    }
    classify(&mut lines);
    widen_aligned(&mut lines);

    let (mut markdown, mut previous) = (String::new(), None::<&Line>);
    for group in lines.chunk_by(|a, b| a.kind == Kind::Aligned && b.kind == Kind::Aligned) {
        let line = &group[0];
        markdown.extend(previous.map(|previous| between(previous, line)));
        match line.kind {
            Kind::Aligned => {
                let texts: Vec<&str> = group.iter().map(|line| line.text).collect();
                markdown.push_str(fenced(&texts.join("\n")).trim_end());
            }
            Kind::Numbered => {
                let (number, rest) = line.text.split_at(digits(line.text));
                markdown.extend([number, "\\", rest]);
            }
            _ => markdown.push_str(line.text),
        }
        previous = group.last();
    }
    markdown.trim_matches('\n').to_string()
}

/// What parts two lines.
fn between(before: &Line, line: &Line) -> &'static str {
    use Kind::*;
    let is_one_text = before.print == line.print;
    let is_wrapped = is_one_text
        && before.text.width() >= WRAPPED
        && before.text.ends_with(|c: char| c.is_alphabetic() || c == ',');
    match (before.kind, line.kind) {
        (Blank, Blank) => "",
        (Blank, _) | (_, Blank) | (Fenced, Fenced) | (Row, Row) | (Item | WithinItem, Item) => "\n",
        (Plain, Rule) if is_one_text || before.text.width() == line.text.width() => "\n",
        (Plain | Numbered | Item | WithinItem | Quote, Plain | Numbered) if is_wrapped => "\n",
        (Item | WithinItem, WithinItem) | (Quote, Quote) if is_wrapped => "\n",
        (Item | WithinItem, WithinItem) | (Quote, Quote) => "  \n",
        (Plain | Numbered, Plain | Numbered) if is_one_text => "  \n",
        _ => "\n\n",
    }
}

fn classify(lines: &mut [Line]) {
    let (mut fence, mut in_list, mut previous) = (None::<&str>, false, Kind::Blank);
    // The last number of a list, by its indent.
    let mut numbers = std::collections::HashMap::new();
    for place in 0..lines.len() {
        let (text, next) = (lines[place].text, lines.get(place + 1).map_or("", |next| next.text));
        let bare = text.trim();
        let indent = text.len() - text.trim_start().len();
        let may_be_markup = indent == 0 || in_list;
        let kind = if let Some(open) = fence {
            fence = fence.filter(|_| fence_of(bare) != Some(bare) || !bare.starts_with(open));
            Kind::Fenced
        } else if bare.is_empty() {
            Kind::Blank
        } else if let Some(open) = fence_of(bare).filter(|_| may_be_markup) {
            fence = Some(open);
            Kind::Fenced
        } else if indent == 0
            && bare.contains('|')
            && (previous == Kind::Row || is_table_rule(next))
        {
            Kind::Row
        } else if indent == 0
            && bare.starts_with('#')
            && bare.trim_start_matches('#').starts_with(' ')
        {
            Kind::Heading
        } else if indent == 0 && bare.starts_with('>') {
            Kind::Quote
        } else if let Some(number) = item_number(bare).filter(|_| may_be_markup && !has_gap(bare)) {
            let last = numbers.insert(indent, number);
            match number == 1 || last == number.checked_sub(1) {
                true => Kind::Item,
                false if indent == 0 => Kind::Numbered,
                false => Kind::Aligned,
            }
        } else if may_be_markup && is_bullet(bare) {
            Kind::Item
        } else if has_gap(bare) || bare.contains(is_drawn) || (indent > 0 && !in_list) {
            Kind::Aligned
        } else if indent > 0 {
            Kind::WithinItem
        } else if bare.len() >= 3 && bare.chars().all(|c| c == '-' || c == '=') {
            Kind::Rule
        } else {
            Kind::Plain
        };
        let stays_in_list = kind == Kind::Blank || (indent > 0 && kind != Kind::Aligned);
        in_list = kind == Kind::Item || (in_list && stays_in_list);
        (lines[place].kind, previous) = (kind, kind);
    }
}

/// Adds the lines that belong with aligned ones, though their own columns happen to be full.
fn widen_aligned(lines: &mut [Line]) {
    let words = |line: &Line| line.text.split_whitespace().count();
    let belongs = |line: &Line, aligned: &Line| {
        let is_alike = words(line) == words(aligned) || line.text.width() == aligned.text.width();
        match line.kind {
            Kind::Rule => true,
            Kind::Plain | Kind::Numbered => is_alike && !line.text.ends_with([':', '.']),
            _ => false,
        }
    };
    let pairs = (1..lines.len()).map(|place| (place, place - 1));
    for (place, beside) in pairs.clone().chain(pairs.rev().map(|(a, b)| (b, a))) {
        if lines[beside].kind == Kind::Aligned && belongs(&lines[place], &lines[beside]) {
            lines[place].kind = Kind::Aligned;
        }
    }
    // Within one text, so does whatever lies between two of them.
    for block in lines.chunk_by_mut(|a, b| a.print == b.print && b.kind != Kind::Blank) {
        let is_aligned = |line: &Line| line.kind == Kind::Aligned;
        if let Some((first, last)) =
            block.iter().position(is_aligned).zip(block.iter().rposition(is_aligned))
            && block.iter().all(|line| line.kind != Kind::Fenced)
        {
            block[first..last].iter_mut().for_each(|line| line.kind = Kind::Aligned);
        }
    }
}

/// The run of backticks or tildes with which a line opens or closes a block of code.
fn fence_of(line: &str) -> Option<&str> {
    let mark = line.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
    let rest = line.trim_start_matches(mark);
    Some(&line[..line.len() - rest.len()]).filter(|run| run.len() >= 3 && !rest.contains('`'))
}

fn is_table_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: ".contains(c))
}

fn is_bullet(line: &str) -> bool {
    let rest = ["- ", "* ", "+ "].into_iter().find_map(|bullet| line.strip_prefix(bullet));
    rest.is_some_and(|rest| !has_gap(rest.trim_start()))
}

fn digits(line: &str) -> usize {
    line.bytes().take_while(u8::is_ascii_digit).count()
}

/// The number before the `. ` or `) ` that starts a line.
fn item_number(line: &str) -> Option<u32> {
    let (number, rest) = line.split_at(digits(line));
    let rest = rest.strip_prefix(['.', ')'])?;
    number.parse().ok().filter(|_| rest.is_empty() || rest.starts_with(' '))
}

/// Whether spaces or tabs make columns of it. Two spaces after a sentence do not.
fn has_gap(line: &str) -> bool {
    let is_gap = |(place, _)| !line[..place].ends_with(['.', '?', '!']);
    line.contains('\t') || line.contains("   ") || line.match_indices("  ").any(is_gap)
}

/// Whether a terminal's tables and plots are drawn with it.
fn is_drawn(c: char) -> bool {
    matches!(c, '\u{2500}'..='\u{259f}' | '\u{2800}'..='\u{28ff}')
}
