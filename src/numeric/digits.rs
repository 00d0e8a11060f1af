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

/// With this many decimals, or with two digits where those would show something as nothing.
pub fn visible(x: f64, decimals: usize) -> String {
    if x != 0.0 && rounds_to_zero(x, decimals) { with_digits(x, 2) } else { fixed(x, decimals) }
}

/// Whether this many decimals show no digit of it but zeros.
pub fn rounds_to_zero(x: f64, decimals: usize) -> bool {
    fixed(x, decimals).parse() == Ok(0.0)
}

/// A share from 0 to 1 in per cent, for a sentence. Only 0 reads as never, and only 1 as always.
pub fn chance(share: f64) -> String {
    match 100.0 * share {
        per_cent if per_cent > 0.0 && per_cent < 0.1 => "under 0.1%".to_string(),
        per_cent if per_cent > 99.9 && per_cent < 100.0 => "over 99.9%".to_string(),
        per_cent if (10.0..=90.0).contains(&per_cent) => fixed(per_cent, 0) + "%",
        per_cent => fixed(per_cent, 1).trim_end_matches(".0").to_string() + "%",
    }
}
