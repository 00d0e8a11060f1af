//! Plots as SVG and PNG. A plot is first laid out as plain shapes, which either format then draws.

mod axes;
mod bitmap;
mod font;
mod heatmap;
mod legend;
mod marks;
mod page;
mod pen;
mod scene;
mod sheet;
mod text;
mod vector;

use crate::error::Result;
use crate::report::Plot;

/// The plot as an SVG file. Its text stays text, in the viewer's own fonts.
pub fn svg(plot: &Plot) -> Result<Vec<u8>> {
    vector::encode(&page::lay_out(plot)?)
}

/// The plot as a PNG file, fine enough to print across a page.
pub fn png(plot: &Plot) -> Result<Vec<u8>> {
    bitmap::encode(&page::lay_out(plot)?)
}
