//! Numbers for reading: about four significant digits, with the decimal points of a column in line.

use crate::numeric::digits::{DIGITS, PLAIN, fixed, magnitude, rounds_to_zero, significant};

/// A column grows to this many digits for the sake of its smallest number.
const WIDEST: i32 = 7;

fn scientific(x: f64) -> String {
    if x == 0.0 { "0".to_string() } else { format!("{x:.*e}", DIGITS as usize - 1) }
}

/// How a column's numbers are shown. CSV, Parquet and JSON always get every digit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// About four significant digits, with the decimal points in line.
    Significant,
    /// Four significant digits each, for rows that hold unlike quantities.
    Unlike,
    /// This many decimals.
    Decimals(usize),
    /// This many decimals of what is never nothing, such as a p-value: the least read `<0.001`.
    Small(usize),
    /// A fraction, shown as a percentage with one decimal.
    Percent,
    /// As `Percent`, for a chance: what is nearly never or always reads `<0.1%` or `>99.9%`.
    Chance,
}

impl Format {
    /// One for all the columns over which a series' values are spread.
    pub fn of_series(values: &[f64]) -> Self {
        match Notation::of_series(values) {
            Notation::Fixed(decimals) => Self::Decimals(decimals),
            _ => Self::Significant,
        }
    }
}

/// A share in per cent, without the stray digits that multiplying leaves.
pub fn percent(share: f64) -> f64 {
    (share * 1e8).round() / 1e6
}

/// What the quantile at `share` is called as a column or a field: `p5`, or `p97_5`.
pub fn percentile_name(share: f64) -> String {
    format!("p{}", percent(share)).replace('.', "_")
}

/// `A` for 0, and `AA` for 26, as a spreadsheet heads its columns.
pub fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 {
        last.to_string()
    } else {
        format!("{}{last}", column_letters(column / 26 - 1))
    }
}

/// How one column writes its numbers.
#[derive(Debug, Clone, Copy)]
pub enum Notation {
    /// With this many decimals.
    Fixed(usize),
    /// As `Format::Small`.
    Small(usize),
    /// As a percentage.
    Percent,
    /// As `Format::Chance`.
    Chance,
    /// Each with an exponent.
    Scientific,
    /// Each on its own, since they differ too much in size to share their decimals.
    Mixed,
}

impl Notation {
    /// The notation that suits these numbers.
    pub fn of(format: Format, numbers: impl Iterator<Item = f64>) -> Self {
        match format {
            Format::Decimals(decimals) => Self::Fixed(decimals),
            Format::Small(decimals) => Self::Small(decimals),
            Format::Percent => Self::Percent,
            Format::Chance => Self::Chance,
            Format::Unlike => Self::Mixed,
            Format::Significant => Self::fitting(
                numbers.filter(|x| x.is_finite() && *x != 0.0).map(f64::abs).collect(),
            ),
        }
    }

    fn fitting(sizes: Vec<f64>) -> Self {
        Self::showing(sizes, 3)
    }

    /// A narrower notation, for the many values of a series. Where they lie either side of zero,
    /// the smallest matter least.
    pub fn of_series(values: &[f64]) -> Self {
        let sizes = values.iter().filter(|x| x.is_finite() && **x != 0.0).map(|x| x.abs());
        Self::showing(sizes.collect(), if values.iter().any(|&x| x < 0.0) { 0 } else { 2 })
    }

    /// Four digits for the largest, three for the typical and, beside numbers from 10, `least` for
    /// the smallest. Among small numbers, what is near zero may read as zero.
    fn showing(mut sizes: Vec<f64>, least: i32) -> Self {
        sizes.sort_by(f64::total_cmp);
        let [smallest, typical, largest] =
            [sizes.first(), sizes.get(sizes.len() / 2), sizes.last()]
                .map(|x| x.map_or(0, |&x| magnitude(x)));
        if largest < *PLAIN.start() || smallest > *PLAIN.end() {
            return Self::Scientific;
        }
        let usual = (DIGITS - 1 - largest.max(-1)).max(2 - typical).max(0);
        let wanted = if largest >= 1 && least > 0 { least - 1 - smallest } else { 0 };
        let decimals = usual.max(wanted.min(WIDEST - 1 - largest));
        if largest.max(0) + decimals > 9 || decimals < wanted - (least - 2).max(0) {
            return Self::Mixed;
        }
        let exact = |decimals: usize| sizes.iter().all(|&x| fixed(x, decimals).parse() == Ok(x));
        Self::Fixed((0..decimals as usize).find(|&fewer| exact(fewer)).unwrap_or(decimals as usize))
    }

    /// One number. A gap is a dash.
    pub fn write(self, x: f64) -> String {
        match self {
            _ if x.is_nan() => "-".to_string(),
            _ if x.is_infinite() => x.to_string(),
            Self::Mixed => significant(x),
            _ if magnitude(x) > *PLAIN.end() => scientific(x),
            Self::Small(decimals) if rounds_to_zero(x, decimals) => {
                format!("<{}", fixed(0.1f64.powi(decimals as i32), decimals))
            }
            Self::Fixed(decimals) | Self::Small(decimals) => fixed(x, decimals),
            Self::Chance if x > 0.0 && x < 0.0005 => "<0.1%".to_string(),
            Self::Chance if (0.9995..1.0).contains(&x) => ">99.9%".to_string(),
            Self::Percent | Self::Chance => fixed(100.0 * x, 1) + "%",
            Self::Scientific => scientific(x),
        }
    }
}
