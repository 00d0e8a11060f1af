//! Cells that are whole numbers.

pub fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
}

/// A whole number written in digits alone, as years and station numbers are.
pub fn whole(cell: &str) -> Option<i64> {
    cell.bytes().all(|byte| byte.is_ascii_digit()).then(|| cell.parse().ok())?
}

/// A whole number, also as programs write it after turning it into a float: `1990.0`, `1.99e+03`.
pub fn integer(cell: &str) -> Option<i64> {
    let is_whole = |value: &f64| value.fract() == 0.0 && (0.0..1e15).contains(value);
    cell.parse().ok().filter(is_whole).map(|value| value as i64)
}

/// The runs of digits in a text.
pub fn runs(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty())
}

/// Whether a number that nothing calls a year may be taken for one.
pub fn is_historical(year: i64) -> bool {
    (1500..2300).contains(&year)
}

/// The numbers in a title that may be years.
pub fn years_in(text: &str) -> impl Iterator<Item = i64> {
    let numbers = runs(text).filter(|run| run.len() == 4).filter_map(whole);
    numbers.filter(|year| (1800..2200).contains(year))
}

/// Whether a cell is a time of day such as `0800`.
pub fn is_bare_time(cell: &str) -> bool {
    cell.len() == 4 && whole(cell).is_some_and(|time| time <= 2400 && time % 100 < 60)
}
