//! Plots in a terminal.

mod abreast;
mod boxes;
mod braille;
mod canvas;
mod chart;
mod correlogram;
mod heatmap;
mod lags;
mod legend;
mod pens;

use super::{Ink, Style};
use crate::report::{Panel, PanelKind, Plot};

/// Plots grow with the terminal up to this many columns.
const WIDEST: usize = 120;

/// The panels, one under another.
pub fn plot(plot: &Plot, style: Style) -> String {
    let style = Style { width: style.width.min(WIDEST), ..style };
    let title = (!plot.title.is_empty()).then(|| style.paragraph(Ink::Strong, &plot.title));
    let panels = plot.panels.iter().map(|each| panel(each, style));
    title.into_iter().chain(panels).collect::<Vec<_>>().join("\n\n")
}

fn panel(panel: &Panel, style: Style) -> String {
    let drawn = match panel.kind {
        PanelKind::Correlogram => correlogram::draw(panel, style),
        PanelKind::Boxes => boxes::draw(panel, style),
        PanelKind::Heatmap => heatmap::draw(panel, style),
        _ => chart::draw(panel, style),
    };
    let drawn = drawn.unwrap_or_else(|| "There are no values to draw.".to_string());
    match panel.title.is_empty() {
        true => drawn,
        false => format!("{}\n{drawn}", style.paragraph(Ink::Strong, &panel.title)),
    }
}
