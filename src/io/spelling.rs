//! Spellings that the writers and the reader agree on, so that a written file reads back exactly.

use std::borrow::Cow;

use crate::series::Calendar;

/// Ends a real value that would otherwise read as a code for a gap, as in `-999e0`.
pub const NOT_A_CODE: &str = "e0";

/// Starts a column that has no values, since a wholly blank one is left out when a file is read.
pub const NO_VALUES: &str = "NaN";

/// The heading of an ensemble's realisation numbers.
pub const REALIZATION: &str = "realization";

/// In Parquet's metadata: the period of the undated steps in the column `date`.
pub const PERIOD_KEY: &str = "freshet.period";

/// Under the heading `date`, whole numbers from this up are a spreadsheet's days, and not years.
pub const FIRST_SERIAL: i64 = 3000;

/// Whether agencies write this number for "no value": -99, -999, -99.9, -9999.99, 9999 and so on.
pub fn is_usual_code(value: f64) -> bool {
    if -99.0 < value && value < 999.0 {
        return false;
    }
    const NINES: [f64; 6] = [99.0, 999.0, 9999.0, 99_999.0, 999_999.0, 9_999_999.0];
    let size = value.abs();
    const FILLS: [f64; 6] = [-7777.0, -8888.0, -32_767.0, -32_768.0, 1e20, -1e30];
    FILLS.contains(&value)
        || NINES.contains(&size.trunc())
            && [0.0, 0.9, 0.99, 0.999, 0.9999].iter().any(|tail| (size.fract() - tail).abs() < 1e-7)
}

/// Whether the reader may take this number for a gap unasked, so that a writer must mark it. Beside
/// the usual codes there are those that only some archives use: -1, -9.9, -100, -777 and the like.
pub fn is_gap_code(value: f64) -> bool {
    const SMALL: [f64; 7] = [-0.99, -0.999, -1.0, -9.0, -9.9, -9.99, -9.999];
    let is_round = || {
        let digits = (-value).to_string().into_bytes();
        let (first, rest) = (digits[0], &digits[1..]);
        let is_one_digit = rest.len() > 1 && rest.iter().all(|&digit| digit == first);
        let is_power_of_ten = first == b'1' && rest.iter().all(|&digit| digit == b'0');
        let is_nearly_nines = digits[..rest.len()].iter().all(|&digit| digit == b'9');
        is_one_digit || is_power_of_ten || is_nearly_nines
    };
    is_usual_code(value)
        || value < 0.0
            && (SMALL.contains(&value)
                || (-1e9..=-90.0).contains(&value) && value.fract() == 0.0 && is_round())
}

fn starts_a_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Text that a spreadsheet will not run: an apostrophe goes before whatever starts like a formula.
pub fn guarded(text: &str) -> Cow<'_, str> {
    if starts_a_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// The inverse of `guarded`.
pub fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| starts_a_formula(rest)).unwrap_or(text)
}

/// The heading over a record's dates. Undated steps keep their period in it.
pub fn time_heading(calendar: Calendar) -> String {
    match calendar.period() {
        1 if calendar.is_dated() && calendar.first >= FIRST_SERIAL => "year".to_string(),
        _ if calendar.is_dated() => "date".to_string(),
        1 => "t".to_string(),
        period => steps_heading(period),
    }
}

/// The heading that gives undated steps a period.
pub fn steps_heading(period: usize) -> String {
    format!("t (period {period})")
}

/// Whether `time_heading` gives this heading to undated steps.
pub fn heads_steps(heading: &str) -> bool {
    heading == "t" || period_in(heading).is_some()
}

/// The period in a heading from `time_heading`.
pub fn period_in(heading: &str) -> Option<usize> {
    heading.strip_prefix("t (period ")?.strip_suffix(')')?.parse().ok()
}
