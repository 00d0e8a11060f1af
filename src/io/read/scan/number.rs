//! One cell as a number, however it is written.

use super::digits::has_digit;
use super::words::means;

/// Footnote signs, and the letters that agencies put after estimated or provisional values.
const FOOTNOTES: [char; 12] = ['*', '?', '#', '\u{2020}', 'e', 'E', 'A', 'B', 'P', 'p', 'R', 'r'];
/// What may stand between thousands besides a point or a comma.
const GROUPING: [char; 5] = [' ', '\u{A0}', '\u{202F}', '\'', '\u{2019}'];

/// What a number shows of the file's decimal mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// Nothing, as in `12`.
    Absent,
    /// That it is this one, as in `12,5` or `1.234.567`.
    Decimal(u8),
    /// This one may part decimals or thousands, as in `1,234`.
    Doubtful(u8),
}

/// What is written beside a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Qualifier {
    Plain,
    Below,
    Above,
    Footnote,
}

#[derive(Debug, Clone, Copy)]
pub struct Number {
    /// With a doubtful mark taken as the decimal one.
    pub value: f64,
    pub mark: Mark,
    pub qualifier: Qualifier,
}

/// Whether a cell is empty, only punctuation, or a usual word for a gap.
pub fn is_gap(cell: &str) -> bool {
    !cell.contains(char::is_alphanumeric) || means(cell, "gap")
}

pub fn parse(cell: &str) -> Option<Number> {
    if let Some(number) = short(cell).or_else(|| plain(cell)) {
        return Some(number);
    }
    if !cell.is_ascii() {
        let cell: String = cell.chars().map(ascii_twin).collect();
        return qualified(&cell);
    }
    qualified(cell)
}

/// The quickest way, for up to 15 digits and a point. Both the digits and the power of ten are then
/// exact, so their quotient is rounded rightly (Clinger 1990, How to read floating point numbers
/// accurately).
fn short(cell: &str) -> Option<Number> {
    const POWERS: [f64; 15] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let (sign, unsigned) = match cell.as_bytes() {
        [b'-', rest @ ..] => (-1.0, rest),
        all => (1.0, all),
    };
    if unsigned.len() > POWERS.len() || !unsigned.first()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut point) = (0, None);
    for (at, &byte) in unsigned.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(at),
            _ => return None,
        }
    }
    let value = sign * digits as f64 / POWERS[point.map_or(0, |at| unsigned.len() - at - 1)];
    Some(Number { value, mark: mark_at(unsigned, point), qualifier: Qualifier::Plain })
}

/// The quick way, for whatever else programs write.
fn plain(cell: &str) -> Option<Number> {
    let value = cell.parse().ok().filter(|value: &f64| value.is_finite())?;
    let unsigned = cell.trim_start_matches(['-', '+']).as_bytes();
    let point = unsigned.iter().position(|&byte| byte == b'.');
    Some(Number { value, mark: mark_at(unsigned, point), qualifier: Qualifier::Plain })
}

fn mark_at(unsigned: &[u8], point: Option<usize>) -> Mark {
    match point {
        None => Mark::Absent,
        Some(at) if could_be_thousands(&unsigned[..at], &unsigned[at + 1..]) => {
            Mark::Doubtful(b'.')
        }
        Some(_) => Mark::Decimal(b'.'),
    }
}

fn could_be_thousands(before: &[u8], after: &[u8]) -> bool {
    after.len() == 3
        && matches!(before, [b'1'..=b'9'] | [b'1'..=b'9', _] | [b'1'..=b'9', _, _])
        && after.iter().all(u8::is_ascii_digit)
}

/// Full-width forms and typographic minus signs as their plain equivalents.
pub fn ascii_twin(c: char) -> char {
    match c {
        '\u{FF01}'..='\u{FF5E}' => char::from((u32::from(c) - 0xFEE0) as u8),
        '\u{2212}' | '\u{2010}'..='\u{2014}' => '-',
        '\u{2264}' => '<',
        '\u{2265}' => '>',
        _ => c,
    }
}

fn qualified(cell: &str) -> Option<Number> {
    if !has_digit(cell) {
        return None;
    }
    let bound = |sign| cell.strip_prefix(sign).map(|rest: &str| rest.trim_start_matches('='));
    let footnoted = cell.strip_prefix(['e', '*', '~']).or_else(|| cell.strip_suffix(FOOTNOTES));
    let (qualifier, digits) = match (bound('<'), bound('>'), footnoted) {
        (Some(limit), ..) => (Qualifier::Below, limit),
        (_, Some(limit), _) => (Qualifier::Above, limit),
        (.., Some(rest)) => (Qualifier::Footnote, rest.trim_end_matches('*')),
        // A spreadsheet keeps a number as text behind an apostrophe.
        _ => (Qualifier::Plain, cell.strip_prefix('\'').unwrap_or(cell)),
    };
    let digits = digits.trim_end_matches('%').trim();
    let number = plain(digits).or_else(|| marked(digits))?;
    Some(Number { qualifier, ..number })
}

/// A number with a decimal comma, marks between its thousands, or its minus sign behind it.
fn marked(text: &str) -> Option<Number> {
    let negative = text.strip_prefix('-').or_else(|| text.strip_suffix('-'));
    let unsigned = negative.unwrap_or(text.strip_prefix('+').unwrap_or(text));
    let last = unsigned.rfind(['.', ',']).map(|at| (at, unsigned.as_bytes()[at]));
    let (whole, fraction, mark) = match last {
        None => (unsigned, "", Mark::Absent),
        Some((at, sign)) if unsigned.as_bytes()[..at].contains(&sign) => {
            (unsigned, "", Mark::Decimal(other_mark(sign)))
        }
        Some((at, sign)) => {
            let (whole, fraction) = (&unsigned[..at], &unsigned[at + 1..]);
            let doubtful = could_be_thousands(whole.as_bytes(), fraction.as_bytes());
            (whole, fraction, if doubtful { Mark::Doubtful(sign) } else { Mark::Decimal(sign) })
        }
    };
    if unsigned.ends_with(',') {
        return None;
    }
    let mut digits = String::with_capacity(text.len() + 1);
    let groups = || whole.split(|c| c == '.' || c == ',' || GROUPING.contains(&c));
    let last_group = groups().count() - 1;
    for (index, group) in groups().enumerate() {
        let fits = match index {
            0 => last_group == 0 || (matches!(group.len(), 1..=3) && !group.starts_with('0')),
            // India groups by twos above the thousands.
            _ => {
                group.len() == 3 || (group.len() == 2 && index < last_group && whole.contains(','))
            }
        };
        if !fits || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        digits.push_str(group);
    }
    digits.extend([".", fraction]);
    let value = digits.parse().ok().filter(|value: &f64| value.is_finite())?;
    let value = if negative.is_some() { -value } else { value };
    Some(Number { value, mark, qualifier: Qualifier::Plain })
}

/// The comma for the point, and the point for the comma.
pub fn other_mark(mark: u8) -> u8 {
    if mark == b'.' { b',' } else { b'.' }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    proptest! {
        #![proptest_config(Config { cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn short_numbers_have_the_standard_librarys_bits(cell in "-?[0-9]{1,9}(\\.[0-9]{0,9})?") {
            prop_assert_eq!(super::parse(&cell).unwrap().value.to_bits(), cell.parse::<f64>().unwrap().to_bits());
        }
    }
}
