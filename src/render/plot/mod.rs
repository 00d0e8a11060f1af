//! Plots in a terminal.

mod canvas;
mod chart;
mod correlogram;

use super::{Ink, Style};
use crate::report::{Panel, PanelKind, Plot};

/// Plots grow with the terminal up to this many columns.
const WIDEST: usize = 120;

/// The panels, one under another.
pub fn plot(plot: &Plot, style: Style) -> String {
    let style = Style { width: style.width.min(WIDEST), ..style };
    plot.panels.iter().map(|each| panel(each, style)).collect::<Vec<_>>().join("\n\n")
}

fn panel(panel: &Panel, style: Style) -> String {
    let drawn = match panel.kind {
        PanelKind::Correlogram => correlogram::draw(panel, style),
        _ => chart::draw(panel, style),
    };
    let drawn = drawn.unwrap_or_else(|| "There are no values to draw.".to_string());
    match panel.title.is_empty() {
        true => drawn,
        false => format!("{}\n{drawn}", style.paragraph(Ink::Strong, &panel.title)),
    }
}

/// The symbol of the data set of this number, for where colour cannot tell sets apart.
fn marker(number: usize) -> char {
    const MARKERS: &[u8] = b"o+x*s^v%abcdefghijklmnpqrtuwyz";
    char::from(MARKERS[number % MARKERS.len()])
}

/// A legend's entry: a symbol in its ink, and what it stands for.
fn legend_entry(symbol: char, ink: Ink, label: &str, style: Style) -> String {
    let label = super::style::shorten(&style.label(label), style.width - 6);
    format!("{} {label}", style.paint(ink, &symbol.to_string()))
}

/// The lines of a legend, if it has entries.
fn legend(mut entries: Vec<String>, style: Style) -> Option<String> {
    entries.first_mut()?.insert_str(0, "  ");
    Some(style.flow(&entries, "   ", "  "))
}
