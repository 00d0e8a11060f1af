//! What headings, months and other words mean, in the languages of `words.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::digits::{has_digit, integer, runs, whole};
use crate::series::Units;

/// Each word's meanings, in the order of the file.
static MEANINGS: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut meanings: HashMap<_, Vec<_>> = HashMap::new();
    let lines = include_str!("words.txt").lines().filter(|line| !line.starts_with('#'));
    for (meaning, words) in lines.filter_map(|line| line.split_once(": ")) {
        for word in words.split(' ') {
            meanings.entry(word).or_default().push(meaning);
        }
    }
    meanings
});

fn meanings(word: &str) -> &'static [&'static str] {
    MEANINGS.get(word.to_lowercase().as_str()).map_or(&[], Vec::as_slice)
}

/// Whether `word` is listed under `meaning`.
pub fn means(word: &str, meaning: &str) -> bool {
    meanings(word).contains(&meaning)
}

/// The words and numbers of a text.
pub fn pieces(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|piece| !piece.is_empty())
}

/// The month, from 1, of a name such as `Jan`, `janv.` or Korean and Japanese `1` with its sign.
pub fn month_named(text: &str) -> Option<u32> {
    const MONTH_SIGNS: [char; 2] = ['\u{C6D4}', '\u{6708}'];
    match text.strip_suffix(MONTH_SIGNS) {
        Some(number) => number.trim().parse().ok().filter(|month| (1..=12).contains(month)),
        None => meanings(text.trim_end_matches('.')).iter().find_map(|month| month.parse().ok()),
    }
}

/// A month by name or by number, as in `Jan`, `1`, `M01` or `Jan (mm)`.
pub fn month(text: &str) -> Option<u32> {
    let by_name = || month_named(text.split(['(', '[']).next()?.trim());
    numbered(text, 12, |prefix| means(prefix, "month") || prefix.eq_ignore_ascii_case("m"))
        .or_else(by_name)
}

/// A quarter, as in `1` or `Q1`.
pub fn quarter(text: &str) -> Option<u32> {
    numbered(text, 4, |word| means(word, "quarter_mark") || means(word, "quarter"))
}

/// A month in Roman numerals, as yearbooks of central and eastern Europe have them.
pub fn roman_month(text: &str) -> Option<u32> {
    const NUMERALS: [&str; 12] =
        ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"];
    (1..).zip(NUMERALS).find(|(_, numeral)| *numeral == text).map(|(month, _)| month)
}

/// A ten-day period, as in `2`, `II`, `D36` or `late`.
pub fn dekad(text: &str) -> Option<u32> {
    let by_word = (1..).zip(["early", "middle", "late"]).find(|(_, third)| means(text, third));
    numbered(text, 36, |word| means(word, "dekad") || word.eq_ignore_ascii_case("d"))
        .or(by_word.map(|(third, _)| third))
        .or_else(|| roman_month(text).filter(|third| *third <= 3))
}

/// A day of the month, as in `1`, `D01` or `FLOW1`.
pub fn day(text: &str) -> Option<u32> {
    numbered(text, 31, |_| true)
}

/// A number from 1 to `most`, perhaps beside one word that `allows`.
fn numbered(text: &str, most: u32, allows: impl Fn(&str) -> bool) -> Option<u32> {
    if let Some(number) = integer(text) {
        return (1..=i64::from(most)).contains(&number).then_some(number as u32);
    }
    let digits = text.trim_matches(|c: char| c.is_alphabetic() || c == '_' || c == ' ');
    let number = digits.parse().ok().filter(|number| (1..=most).contains(number))?;
    let word = text.trim_matches(|c: char| !c.is_alphabetic());
    (word.is_empty() || allows(word)).then_some(number)
}

/// Whether a row or column with this label holds totals, means or the like.
pub fn is_summary(label: &str) -> bool {
    pieces(label).take(3).any(|piece| means(piece, "summary")) && !means(label, "gap")
        || means(&pieces(label).collect::<String>(), "summary")
        || is_range_of_years(label)
}

/// As in `1991-2020`, which labels the means of those years. `1990/1991` is one water year.
fn is_range_of_years(label: &str) -> bool {
    let numbers: Vec<&str> = runs(label).take(3).collect();
    let is_dashed = label.contains(['-', '\u{2013}', '~']) || label.contains(" to ");
    match numbers[..] {
        [from, to] if is_dashed && from.len() == 4 && to.len() == 4 => whole(from) < whole(to),
        // `2005-13` is more likely a spoiled month, and `1990-91` is one water year.
        [from, to] if is_dashed && from.len() == 4 && to.len() == 2 => {
            whole(to) > whole(&from[2..]).map(|year| year + 1)
                && (whole(to) > Some(31) || !label.contains('-'))
        }
        _ => false,
    }
}

/// Whether a cell gives a column's width and type, as the USGS's `14n` does.
pub fn is_rdb_format(cell: &str) -> bool {
    cell.strip_suffix(['s', 'd', 'n', 'S', 'D', 'N']).is_some_and(|width| whole(width).is_some())
}

/// Whether a cell under a heading gives its unit or its format.
pub fn is_unit(cell: &str) -> bool {
    let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let is_ratio = cell.len() <= 12
        && cell.split_once('/').is_some_and(|(above, below)| {
            above.len() <= 5 && !above.contains('(') && !has_digit(below)
        });
    is_bracketed || is_rdb_format(cell) || is_ratio || means(cell, "unit")
}

/// The units that a cell gives, with or without brackets, if it gives nothing else.
pub fn units(cell: &str) -> Option<Units> {
    let text = cell.trim_matches(['(', ')', '[', ']', ' ']);
    let is_plain = |text: &str| means(text.trim(), "unit") && !means(text.trim(), "not_units");
    match Units::parse(text)? {
        Units::Label(_) if !is_plain(text.split('/').next()?) => None,
        units => Some(units),
    }
}

/// The units that end a heading, as in `Flow (m3/s)`.
pub fn units_in(heading: &str) -> Option<Units> {
    units(&heading[heading.rfind(['(', '['])?..])
}
