//! Lines and points as Braille dots.
//!
//! textplots draws a gap as the minimum and has no ASCII form, so it is given only unbroken runs,
//! already scaled, and its dots become characters here.

use textplots::{Chart, Plot as _, Shape};

/// The Braille pattern without dots. The low byte of any other says which dots it has.
pub const NO_DOTS: u32 = 0x2800;

pub type Dot = (f32, f32);

/// A line that looks the same, with at most four points in each column of dots.
pub fn thinned(run: &[Dot]) -> Vec<Dot> {
    let outline = |column: &[Dot]| {
        let heights = || column.iter().map(|dot| dot.1);
        let (low, high) = (heights().fold(f32::MAX, f32::min), heights().fold(f32::MIN, f32::max));
        [column[0], (column[0].0, low), (column[0].0, high), column[column.len() - 1]]
    };
    run.chunk_by(|a, b| a.0 == b.0).flat_map(outline).collect()
}

/// The shapes, whose coordinates are dots, as rows of Braille cells.
pub fn braille(shapes: &[Shape], columns: usize, rows: usize) -> String {
    let (right, top) = (2 * columns as u32 - 1, 4 * rows as u32 - 1);
    let mut chart = Chart::new_with_y_range(right, top, 0.0, right as f32, 0.0, top as f32);
    let chart = shapes.iter().fold(&mut chart, |chart, shape| chart.lineplot(shape));
    chart.figures();
    chart.to_string()
}

pub fn dots_in(cell: char) -> Option<u8> {
    u8::try_from(u32::from(cell).checked_sub(NO_DOTS)?).ok()
}

/// The ASCII character that looks most like a cell's dots.
pub fn ascii_shape(dots: u8) -> char {
    match [0x09, 0x12, 0x24, 0xc0].map(|row: u8| dots & row != 0) {
        [true, .., true] => '|',
        [true, _, false, false] => '\'',
        [false, false, _, true] => '.',
        _ => '-',
    }
}
