//! Any value as text.

use super::line::{exact, inline, key, one_line};
use super::prose::long_text;
use super::{Style, plot, record, report, table};
use crate::error::count;
use crate::report::{Value, with_digits};

/// At the prompt, an array or map shows this many items,
const BRIEF_ITEMS: usize = 100;
/// an array of tables, plots or reports this many,
const BRIEF_RESULTS: usize = 6;
/// text this many characters,
const BRIEF_TEXT: usize = 4_000;
/// and numbers in arrays and maps this many digits.
const BRIEF_DIGITS: i32 = 5;

/// The value as `print` shows it.
pub fn value(content: &Value, style: Style) -> String {
    match content {
        Value::Null => String::new(),
        Value::Text(text) => match text.char_indices().nth(BRIEF_TEXT).filter(|_| style.brief) {
            Some((end, _)) => {
                let all = count(text.chars().count(), "character");
                format!("{}...\n{}", long_text(&text[..end], style), style.omitted(&all))
            }
            None if style.brief => long_text(text, style),
            None => style.clean(text),
        },
        Value::Series(series) => record::frame(&series.clone().into(), style),
        Value::Frame(frame) => record::frame(frame, style),
        Value::Table(content) => table::table(content, style),
        Value::Plot(content) => plot::plot(content, style),
        Value::Report(content) => report::report(content, style),
        Value::List(items) if !items.is_empty() && items.iter().all(is_result) => {
            let shown = if style.brief { BRIEF_RESULTS } else { items.len() };
            let omitted = (items.len() > shown).then(|| style.omitted(&count(items.len(), "item")));
            let results = items.iter().take(shown).map(|item| value(item, style));
            results.chain(omitted).collect::<Vec<_>>().join("\n\n")
        }
        Value::List(_) | Value::Map(_) => nested(content, "", "", style),
        _ => inline(content),
    }
}

/// Whether the value takes lines of its own to show.
fn is_result(value: &Value) -> bool {
    match value {
        Value::Report(report) => !report.blocks.is_empty(),
        other => {
            matches!(other, Value::Series(_) | Value::Frame(_) | Value::Table(_) | Value::Plot(_))
        }
    }
}

/// An array or map after `label`: on one line if it fits, else plain items flow and others stack.
fn nested(content: &Value, indent: &str, label: &str, style: Style) -> String {
    let number = if style.brief { |x| with_digits(x, BRIEF_DIGITS) } else { exact };
    let line = |value: &Value| style.label(&one_line(value, number));
    let (open, close, items): (_, _, Vec<(String, &Value)>) = match content {
        Value::List(items) => ("[", "]", items.iter().map(|item| (String::new(), item)).collect()),
        Value::Map(entries) => {
            let label = |name: &str| style.label(&key(name)) + ": ";
            ("#{", "}", entries.iter().map(|(name, item)| (label(name), item)).collect())
        }
        _ => return format!("{indent}{label}{}", line(content)),
    };
    if items.len() < style.width {
        let whole = format!("{indent}{label}{}", line(content));
        if items.is_empty() || textwrap::core::display_width(&whole) < style.width {
            return whole;
        }
    }
    let shown = &items[..if style.brief { items.len().min(BRIEF_ITEMS) } else { items.len() }];
    let rest = (shown.len() < items.len())
        .then(|| format!("... print() shows all {}", count(items.len(), "item")));
    let inner = format!("{indent}  ");
    let is_plain = |(label, item): &(String, &Value)| {
        label.is_empty() && !matches!(item, Value::List(_) | Value::Map(_))
    };
    if shown.iter().all(is_plain) {
        let mut pieces: Vec<String> =
            shown.iter().map(|(_, item)| line(item)).chain(rest).collect();
        pieces[0].insert_str(0, &format!("{indent}{label}{open}"));
        return Style { width: style.width - 1, ..style }.flow(&pieces, ", ", &inner) + close;
    }
    let lines = shown.iter().map(|(label, item)| nested(item, &inner, label, style));
    let lines: Vec<String> = lines.chain(rest.map(|rest| format!("{inner}{rest}"))).collect();
    format!("{indent}{label}{open}\n{}\n{indent}{close}", lines.join(",\n"))
}

/// The value as it goes into a string.
pub fn as_text(content: &Value, style: impl FnOnce() -> Style) -> String {
    match content {
        Value::Text(text) => text.clone(),
        Value::Null => String::new(),
        _ if is_result(content) => value(content, style()),
        Value::Report(report) => report.title.clone(),
        _ => inline(content),
    }
}
