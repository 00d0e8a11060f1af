//! One number as text for a reader.

/// The significant digits that readers see.
pub const DIGITS: i32 = 4;
/// Outside these powers of ten, a number is written with an exponent.
pub const PLAIN: std::ops::RangeInclusive<i32> = -4..=9;

/// The power of ten of the first digit, after rounding to `DIGITS`.
pub fn magnitude(x: f64) -> i32 {
    let text = format!("{:.*e}", DIGITS as usize - 1, x);
    text.split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0)
}

/// With this many decimals, and no sign on what rounds to zero.
pub fn fixed(x: f64, decimals: usize) -> String {
    let text = format!("{x:.decimals$}");
    match text.strip_prefix('-') {
        Some(digits) if digits.chars().all(|c| c == '0' || c == '.') => digits.to_string(),
        _ => text,
    }
}

/// One number to about four significant digits, without trailing zeros.
pub fn significant(x: f64) -> String {
    with_digits(x, DIGITS)
}

/// One number to `digits` significant digits, or all before the point, without trailing zeros.
pub fn with_digits(x: f64, digits: i32) -> String {
    if !x.is_finite() {
        return x.to_string();
    }
    let rounded = format!("{:.*e}", digits as usize - 1, x).parse().unwrap_or(x);
    match magnitude(x) {
        size if !PLAIN.contains(&size) => format!("{rounded:e}"),
        size if size >= digits || x == 0.0 => fixed(x, 0),
        _ => rounded.to_string(),
    }
}
