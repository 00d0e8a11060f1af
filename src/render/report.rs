//! Reports: a title, and blocks under it.

use super::table::table;
use super::value::summary;
use super::{Ink, Style};
use crate::report::{Block, Report, Value};

/// The title and every block. Tables, plots and sections stand between blank lines.
pub fn report(report: &Report, style: Style) -> String {
    let mut text = style.paragraph(Ink::Strong, &report.title);
    let mut after_large = false;
    for part in &report.blocks {
        let large = matches!(
            part,
            Block::Table(_) | Block::Plot(_) | Block::Section(_) | Block::Equation(_)
        );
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
        Block::Facts(facts) => {
            let fact = |(name, value): &(String, Value)| {
                style.label(&format!("{name} {}", summary(value)))
            };
            style.flow(&facts.iter().map(fact).collect::<Vec<_>>(), ", ", "")
        }
        Block::Table(content) => table(content, style),
        Block::Plot(plot) => summary(&plot.clone().into()),
        Block::Warning(text) => style.tagged(Ink::Warning, "warning", text),
        Block::Section(section) => report(section, style),
    }
}
