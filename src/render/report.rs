//! Reports: a title, and blocks under it.

use unicode_width::UnicodeWidthStr;

use super::code::folded;
use super::line::summary;
use super::table::table;
use super::{Ink, Style};
use crate::report::{Block, Report, Value};

/// The title and every block. Tables, plots and sections stand between blank lines.
pub fn report(report: &Report, style: Style) -> String {
    let mut text = style.paragraph(Ink::Strong, &report.title);
    let mut after_large = false;
    for part in &report.blocks {
        let large = !matches!(part, Block::Text(_) | Block::Facts(_) | Block::Warning(_));
        if !text.is_empty() {
            text.push_str(if large || after_large { "\n\n" } else { "\n" });
        }
        text.push_str(&block(part, style));
        after_large = large;
    }
    text
}

fn block(block: &Block, style: Style) -> String {
    match block {
        Block::Text(text) => style.wrap(text, "", ""),
        Block::Equation(text) => {
            text.lines().map(|line| style.wrap(line, "  ", "      ")).collect::<Vec<_>>().join("\n")
        }
        Block::Code(code) => code
            .lines()
            .flat_map(|line| folded(&style.clean(line), style.width - 2))
            .map(|line| format!("  {line}"))
            .collect::<Vec<_>>()
            .join("\n"),
        Block::Terms(terms) => definitions(terms, style),
        Block::Facts(facts) => {
            let named =
                |(name, value): &(String, Value)| style.label(&format!("{name} {}", fact(value)));
            style.flow(&facts.iter().map(named).collect::<Vec<_>>(), ", ", "")
        }
        Block::Table(content) => table(content, style),
        Block::Plot(plot) => super::plot::plot(plot, style),
        Block::Warning(text) => style.tagged(Ink::Warning, "warning", text),
        Block::Section(section) => report(section, style),
    }
}

/// Terms in a column, with their texts wrapped beside them. A long term has a line to itself.
fn definitions(terms: &[(String, String)], style: Style) -> String {
    let widths = terms.iter().map(|(term, _)| style.label(term).width());
    let column = widths.filter(|&width| width <= style.width / 3).max().unwrap_or(2);
    let indent = " ".repeat(column + 4);
    let entry = |(term, text): &(String, String)| {
        let (term, text) = (style.label(term), style.wrap(text, &indent, &indent));
        let painted = style.paint(Ink::Hue(0), &term);
        match text.get(term.width() + 2..).filter(|_| term.width() <= column) {
            Some(rest) => format!("  {painted}{rest}"),
            None => format!("  {painted}\n{text}").trim_end().to_string(),
        }
    };
    terms.iter().map(entry).collect::<Vec<_>>().join("\n")
}

/// The value of a fact. Likelihoods and criteria are read by their differences, so they keep decimals.
pub(super) fn fact(value: &Value) -> String {
    match value {
        Value::Number(x) if (100.0..1e6).contains(&x.abs()) && x.fract() != 0.0 => {
            format!("{x:.2}")
        }
        Value::Number(x) if x.is_nan() => "undefined".to_string(),
        _ => summary(value),
    }
}
