//! The symbol and the ink of each of a chart's layers.

use super::legend::{dot, legend_entry, marker};
use crate::render::{Ink, Style};
use crate::report::{Layer, Mark, Panel};

/// So few single dots would be lost on the screen.
const FEW_POINTS: usize = 60;
const BANDS: [(char, char); 3] = [('\u{2591}', ':'), ('\u{2592}', '='), ('\u{2593}', '%')];

/// How one layer's cells are drawn.
#[derive(Clone, Copy)]
pub struct Pen {
    pub ink: Ink,
    /// The one character for every cell, or else the shape of the dots.
    pub symbol: Option<char>,
}

fn is_band(layer: &Layer) -> bool {
    matches!(layer.mark, Mark::Band(_))
}

/// Whether it is one line within bands.
pub fn is_fan(panel: &Panel) -> bool {
    panel.layers.len() > 1 && panel.layers.iter().filter(|layer| !is_band(layer)).count() == 1
}

/// Without colour, dots look alike, so only the first layer of data is drawn with them. That goes
/// for a panel with a band too, where thin dots are lost in the shade; a fan has none at all.
pub fn pens(panel: &Panel, style: Style) -> Vec<Pen> {
    let (has_band, is_fan) = (panel.layers.iter().any(is_band), is_fan(panel));
    let (mut sets, mut bands): (usize, usize) = (0, 0);
    let pen = |layer: &Layer| {
        let number = sets;
        let symbol = match layer.mark {
            Mark::Guide => {
                return Pen { ink: Ink::Faint, symbol: Some(style.glyph('\u{b7}', '.')) };
            }
            Mark::Band(_) => {
                // Each further band lies within the last, and is darker.
                let (unicode, ascii) = BANDS[bands % BANDS.len()];
                bands += 1;
                return Pen { ink: Ink::Faint, symbol: Some(style.glyph(unicode, ascii)) };
            }
            Mark::Bars => Some(style.glyph('\u{2588}', '#')),
            Mark::Line if is_fan => Some(dot(style)),
            Mark::Line if number == 0 || (style.color && !style.ascii && !has_band) => None,
            Mark::Points if number == 0 && !style.ascii => {
                (layer.x.len() <= FEW_POINTS).then(|| dot(style))
            }
            _ => Some(marker(number.saturating_sub(1))),
        };
        sets += 1;
        let symbol =
            if number == 0 && !is_fan && symbol == Some(marker(0)) { Some('#') } else { symbol };
        Pen { ink: Ink::Hue(number), symbol }
    };
    panel.layers.iter().map(pen).collect()
}

pub fn entries(panel: &Panel, layers: &[(&Layer, Pen)], style: Style) -> Vec<String> {
    let named =
        panel.legend().into_iter().filter(|_| panel.needs_legend()).map(|place| &layers[place]);
    let entry = |(layer, pen): &(&Layer, Pen)| {
        let dots = if layer.mark == Mark::Points { '\u{2822}' } else { '\u{2812}' };
        legend_entry(pen.symbol.unwrap_or(style.glyph(dots, '-')), pen.ink, &layer.label, style)
    };
    named.map(entry).collect()
}
