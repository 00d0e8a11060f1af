//! What headings, months and other words mean, in the languages of `words.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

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

/// What a heading says of its column. The cells must bear it out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Date,
    Year,
    WaterYear,
    Month,
    Quarter,
    Day,
    DayOfYear,
    Clock,
    Step,
    Site,
    Variable,
    Realization,
    Flag,
    /// A fact about the site, such as its latitude.
    About,
    Unknown,
}

const ROLES: [(&str, Role); 14] = [
    ("date", Role::Date),
    ("year", Role::Year),
    ("water_year", Role::WaterYear),
    ("month", Role::Month),
    ("quarter", Role::Quarter),
    ("day", Role::Day),
    ("day_of_year", Role::DayOfYear),
    ("clock", Role::Clock),
    ("step", Role::Step),
    ("site", Role::Site),
    ("variable", Role::Variable),
    ("realization", Role::Realization),
    ("flag", Role::Flag),
    ("about", Role::About),
];

impl Role {
    pub fn of(heading: &str) -> Self {
        let listed = |word: &str| ROLES.iter().find(|(meaning, _)| means(word, meaning));
        let bare = heading.split(['(', '[']).next().unwrap_or_default();
        let parts: Vec<&str> = pieces(bare).collect();
        // Canada's headings are in two languages, as in `Symbol/Symbole`.
        let first_language =
            bare.split_once('/').map(|(first, _)| pieces(first).collect::<String>());
        if let Some((_, role)) = listed(&parts.concat()) {
            return *role;
        }
        match parts[..] {
            [.., last] if means(last, "flag_ending") => Self::Flag,
            [.., last] if last.eq_ignore_ascii_case("id") => Self::Site,
            _ if parts.iter().any(|part| part.eq_ignore_ascii_case("date")) => Self::Date,
            _ => match first_language.as_deref().and_then(listed) {
                Some((_, role)) if !matches!(role, Self::Step | Self::Month) => *role,
                _ => Self::Unknown,
            },
        }
    }

    /// Whether the column says when.
    pub fn is_time(self) -> bool {
        use Role::*;
        matches!(self, Date | Year | WaterYear | Month | Quarter | Day | DayOfYear)
    }
}

fn pieces(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|piece| !piece.is_empty())
}

pub fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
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

/// A day of the month, as in `1`, `D01` or `FLOW1`.
pub fn day(text: &str) -> Option<u32> {
    numbered(text, 31, |_| true)
}

/// A number from 1 to `most`, perhaps beside one word that `allows`.
fn numbered(text: &str, most: u32, allows: impl Fn(&str) -> bool) -> Option<u32> {
    if let Some(number) = super::number::integer(text) {
        return (1..=i64::from(most)).contains(&number).then_some(number as u32);
    }
    let digits = text.trim_matches(|c: char| c.is_alphabetic() || c == '_' || c == ' ');
    let number = digits.parse().ok().filter(|number| (1..=most).contains(number))?;
    let word = text.trim_matches(|c: char| !c.is_alphabetic());
    (word.is_empty() || allows(word)).then_some(number)
}

/// Whether a row or column with this label holds totals, means or the like.
pub fn is_summary(label: &str) -> bool {
    pieces(label).take(3).any(|piece| means(piece, "summary"))
        || means(&pieces(label).collect::<String>(), "summary")
}

/// Whether a cell under a heading gives its unit, or its format as USGS's `14n` does.
pub fn is_unit(cell: &str) -> bool {
    let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let is_format = cell.strip_suffix(['s', 'd', 'n']).is_some_and(|n| n.parse::<u8>().is_ok());
    let is_ratio = cell.len() <= 12
        && cell.split_once('/').is_some_and(|(above, below)| {
            above.len() <= 5 && !above.contains('(') && !has_digit(below)
        });
    is_bracketed || is_format || is_ratio || means(cell, "unit")
}
