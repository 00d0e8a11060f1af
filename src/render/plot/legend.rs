//! What tells the data sets of a plot apart.

use crate::render::{Ink, Style, shorten};

/// The symbol of the data set of this number, for where colour cannot tell sets apart.
pub fn marker(number: usize) -> char {
    const MARKERS: &[u8] = b"o+x*s^v%abcdefghijklmnpqrtuwyz";
    char::from(MARKERS[number % MARKERS.len()])
}

/// A value that is laid over bars or boxes.
pub fn dot(style: Style) -> char {
    style.glyph('\u{25cf}', 'o')
}

/// A legend's entry: a symbol in its ink, and what it stands for.
pub fn legend_entry(symbol: char, ink: Ink, label: &str, style: Style) -> String {
    let label = shorten(&style.label(label), style.width - 6);
    format!("{} {label}", style.paint(ink, &symbol.to_string()))
}

/// The lines of a legend, if it has entries.
pub fn legend(mut entries: Vec<String>, style: Style) -> Option<String> {
    entries.first_mut()?.insert_str(0, "  ");
    Some(style.flow(&entries, "   ", "  "))
}
