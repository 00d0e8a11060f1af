//! The ways to read the numbers of a date, and the `date_format` option that names one.

use crate::error::{Error, Result};

/// One way to read the numbers of a date.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reading {
    YearFirst,
    DayFirst,
    MonthFirst,
    /// `1990-91`, named for the year it ends in.
    YearSpan,
    /// `1990.01`, where a spreadsheet has cut October to `1990.1`.
    CutMonth,
    /// `1990.083`, as R writes February.
    YearFraction,
    Years,
    /// `88`, without its century.
    ShortYears,
    /// A spreadsheet's count of days.
    Serial,
    /// The user's own order of `y`, `m`, `d` and `j`, with the digits of each.
    Pattern(Vec<(char, u32)>),
}

impl Reading {
    /// Understands `%d/%m/%Y`, `dd/mm/yyyy`, `dmy` and `serial`.
    pub fn from_format(format: &str) -> Result<Self> {
        if ["serial", "excel"].contains(&format.to_lowercase().as_str()) {
            return Ok(Self::Serial);
        }
        let spelled = match format.contains('%') {
            true => format.replace("%F", "%Y-%m-%d").split('%').skip(1).map(directive).collect(),
            false => format.to_lowercase().split(['h', 't']).next().unwrap_or("").to_string(),
        };
        let letters: Vec<char> = spelled.chars().collect();
        let field = |run: &[char]| match (run[0], run.len()) {
            ('y', 2) => Some(('y', 2)),
            ('y', _) => Some(('y', 4)),
            ('j', _) => Some(('j', 3)),
            (letter, _) => letter.is_alphabetic().then_some((letter, 2)),
        };
        let fields: Vec<_> = letters.chunk_by(|a, b| a == b).filter_map(field).collect();
        let mut sorted: Vec<char> = fields.iter().map(|(letter, _)| *letter).collect();
        sorted.sort_unstable();
        match sorted[..] {
            ['y'] => Ok(Self::Years),
            ['m' | 'j' | 'q', 'y'] | ['d', 'm', 'y'] => Ok(Self::Pattern(fields)),
            _ => Err(Error::argument(format!("\"{format}\" is no date format")).with_help(
                "give the order of year, month and day, as in \"%d/%m/%Y\" or \"mm/dd/yyyy\"; or \"serial\"",
            )),
        }
    }
}

/// The letters for the `strftime` directive that `text` begins with. Times give none.
fn directive(text: &str) -> &'static str {
    match text.trim_start_matches('-').chars().next() {
        Some('Y') => "yyyy ",
        Some('y') => "yy ",
        Some('m' | 'b' | 'B') => "mm ",
        Some('d' | 'e') => "dd ",
        Some('j') => "j ",
        Some('q') => "q ",
        _ => "",
    }
}
