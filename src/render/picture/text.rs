//! Text that is made to fit its room.

use super::font::text_width;

/// The size of an axis's name.
pub const CAPTION: f64 = 13.5;
/// The size of ticks' labels and of legends.
pub const SMALL: f64 = 12.5;

/// A line of text and its size.
pub type Line = (String, f64);

/// Text that fits in `room`: smaller if that is enough, and otherwise without its middle too,
/// since units and dates come last.
pub fn fitted(text: &str, size: f64, room: f64) -> Line {
    let size = (size * room / text_width(text, size).max(1.0)).clamp(0.72 * size, size);
    if text_width(text, size) <= room + 0.5 {
        return (text.to_string(), size);
    }
    let part = |letters: &mut dyn Iterator<Item = char>, share: f64| {
        let mut left = share * (room - text_width("...", size));
        let fits = |letter: &char| {
            left -= text_width(letter.encode_utf8(&mut [0; 4]), size);
            left >= 0.0
        };
        letters.take_while(fits).collect::<Vec<char>>()
    };
    let (head, tail) = (part(&mut text.chars(), 0.6), part(&mut text.chars().rev(), 0.4));
    (head.into_iter().chain("...".chars()).chain(tail.into_iter().rev()).collect(), size)
}

/// Text broken at spaces into at most `most` lines, each of which fits.
pub fn wrapped(text: &str, size: f64, room: f64, most: usize) -> Vec<Line> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        let is_last = lines.len() == most;
        match lines.last_mut() {
            Some(line) if is_last || text_width(&format!("{line} {word}"), size) <= room => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.to_string()),
        }
    }
    lines.iter().map(|line| fitted(line, size, room)).collect()
}
