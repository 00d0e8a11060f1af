//! What the lines around a table say of its values: their units, and the codes for a gap.

use super::body::Table;
use crate::io::read::scan::{number, words};
use crate::io::spelling::is_gap_code;
use crate::series::Units;

/// Lines that are read on each side of the table.
const REACH: usize = 300;

/// What a file calls a gap, in lower case.
const GAP_PHRASES: [&str; 19] = [
    "missing",
    "no data",
    "nodata",
    "no_data",
    "no-data",
    "no value",
    "not available",
    "fillvalue",
    "fill value",
    "fehlwert",
    "ausfall",
    "l\u{FC}cke",
    "manquant",
    "lacune",
    "sin dato",
    "faltante",
    "falha",
    "\u{ACB0}\u{CE21}",
    "\u{6B20}\u{6E2C}",
];

/// Words that tell a code from a count of the gaps.
const CODE_PHRASES: [&str; 6] =
    ["code", "indicated", "denoted", "marked", "represented", "shown as"];

pub fn apply(table: &mut Table) {
    let (grid, first, last) = (table.grid, table.rows[0], table.rows[table.len() - 1]);
    let around = (first.saturating_sub(REACH)..first).chain((last + 1..grid.height()).take(REACH));
    let mut units = Vec::new();
    for row in around.filter(|row| !table.described_by.contains(row)) {
        let sentence = grid.sentence(row);
        // NOAA's tables end with their code alone.
        let alone = sentence
            .parse()
            .ok()
            .filter(|&code: &f64| row > last && code < 0.0 && is_gap_code(code));
        table.gap_codes.extend(alone.into_iter().chain(gap_codes(&sentence.to_lowercase())));
        units.extend(declared_units(&sentence));
    }
    units.dedup();
    if let [only] = &units[..] {
        table.common_units = Some(only.clone());
    }
}

/// The codes in a line such as `missing values are indicated by -999.000` or `-1 = no data`.
fn gap_codes(sentence: &str) -> Vec<f64> {
    let Some(at) = GAP_PHRASES.iter().find_map(|phrase| sentence.find(phrase)) else {
        return Vec::new();
    };
    let is_explicit = CODE_PHRASES.iter().any(|phrase| sentence.contains(phrase));
    let is_code = |code: &f64| {
        let is_nines = code.abs() >= 99.0 && code.to_string().chars().all(|c| "9.".contains(c));
        *code < 0.0 || is_nines || is_gap_code(*code) || is_explicit
    };
    let figure = |word: &str| {
        let number = number::parse(word.trim_end_matches(['.', ',']))?;
        (!word.ends_with('%')).then_some(number.value)
    };
    let split = |text| {
        str::split(text, |c: char| c.is_whitespace() || "=:;()[]\"'".contains(c))
            .filter(|word| !word.is_empty())
    };
    // A number further off belongs to another statement, such as a longitude.
    let before = split(&sentence[..at]).rev().take(3).find_map(figure);
    let mut after = split(&sentence[at..]).take(9).skip_while(|word| figure(word).is_none());
    let first = after.next().and_then(figure);
    let more = after.filter(|word| !["or", "and"].contains(word)).map_while(figure);
    match before.filter(|code| *code < 0.0 && first.is_none_or(|first| first >= 0.0)) {
        Some(code) => vec![code],
        None => first
            .into_iter()
            .chain(more)
            .chain(before.filter(|_| first.is_none()))
            .filter(is_code)
            .collect(),
    }
}

/// The units in a line such as `Unit of measure: m3/s` or `dataType,units,m3/s`.
fn declared_units(sentence: &str) -> Option<Units> {
    let starts: Vec<usize> =
        sentence.match_indices([' ', ':', '=']).map(|(at, _)| at).take(4).collect();
    starts.iter().find_map(|&at| {
        let (label, rest) = sentence.split_at(at);
        let is_label = words::pieces(label).any(|word| words::means(word, "unit_heading"));
        words::units(
            rest.trim_start_matches([' ', ':', '=', ';', ',']).trim_end_matches([';', ',']),
        )
        .filter(|_| is_label)
    })
}
