//! What a heading says of its column.

use super::words::{means, pieces};

/// The part that a column plays, by its heading. The cells must bear it out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Date,
    Year,
    WaterYear,
    Month,
    Quarter,
    /// A ten-day period, of the month or of the year.
    Dekad,
    Day,
    DayOfYear,
    Clock,
    Step,
    Site,
    Variable,
    Realization,
    /// A code that may number the sites or the rows.
    Id,
    Unit,
    Flag,
    /// A fact about the site, such as its latitude.
    About,
    Unknown,
}

const ROLES: [(&str, Role); 17] = [
    ("date", Role::Date),
    ("year", Role::Year),
    ("water_year", Role::WaterYear),
    ("month", Role::Month),
    ("quarter", Role::Quarter),
    ("dekad", Role::Dekad),
    ("day", Role::Day),
    ("day_of_year", Role::DayOfYear),
    ("clock", Role::Clock),
    ("step", Role::Step),
    ("site", Role::Site),
    ("variable", Role::Variable),
    ("realization", Role::Realization),
    ("id", Role::Id),
    ("unit_heading", Role::Unit),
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
            [first, last] if means(last, "key_ending") && means(first, "site") => Self::Site,
            [first, last] if means(first, "key_ending") && means(last, "site") => Self::Site,
            [.., last] if means(last, "flag_ending") => Self::Flag,
            [.., last] if last.eq_ignore_ascii_case("id") => Self::Id,
            _ if parts.iter().any(|part| means(part, "coordinate")) => Self::About,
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
        matches!(self, Date | Year | WaterYear | Month | Quarter | Dekad | Day | DayOfYear)
    }

    /// Whether the column says which series a row belongs to.
    pub fn is_key(self) -> bool {
        matches!(self, Self::Site | Self::Variable | Self::Realization | Self::Id)
    }
}
