//! One cell as a date. How to read its numbers is decided from the whole column.

use super::date_format::Reading;
use super::digits::{integer, is_bare_time, whole};
use super::number::ascii_twin;
use super::words::{means, month_named};
use crate::series::{Date, Frequency};

/// A run of digits.
#[derive(Debug, Clone, Copy, Default)]
struct Digits {
    value: i64,
    width: u32,
}

impl Digits {
    /// Takes off the first `width` digits.
    fn take(&mut self, width: u32) -> Option<Self> {
        self.width = self.width.checked_sub(width)?;
        let unit = 10_i64.pow(self.width);
        let value = self.value / unit;
        self.value %= unit;
        Some(Self { value, width })
    }
}

/// The numbers and words of a date, without its time of day.
#[derive(Debug, Clone, Copy, Default)]
pub struct Written {
    numbers: [Digits; 3],
    count: usize,
    month: Option<u32>,
    is_quarter: bool,
    has_point: bool,
}

/// A date, and how exactly it was given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    pub date: Date,
    pub precision: Frequency,
    /// Whether the year still lacks its century.
    pub is_short: bool,
}

/// Whether a cell is a date under some reading.
pub fn is_date(cell: &str) -> bool {
    use Reading::*;
    let readings = [YearFirst, DayFirst, MonthFirst, YearSpan];
    Written::scan(cell).is_some_and(|date| readings.iter().any(|way| date.read(way).is_some()))
}

/// The cell without a time of day, which may come before or after the date.
fn without_time(cell: &str) -> &str {
    if let Some((date, _)) = cell.split_once([' ', 'T', '/', '_']).filter(|(date, time)| {
        date.len() == 8
            && whole(date).is_some()
            && time.len() >= 4
            && !time.contains([' ', ',', '.'])
    }) {
        return date;
    }
    let before = |colon: usize| cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let mut colons = cell.match_indices(':').map(|(at, _)| at);
    // In `1990:01` the colon follows a year.
    match colons.find(|&colon| colon - before(colon).len() <= 2).map(before) {
        Some("") => cell.split_once(' ').map_or("", |(_, date)| date),
        // A number after the time is a value, so the whole is no date.
        Some(date)
            if cell[date.len()..]
                .split(' ')
                .skip(1)
                .any(|word| word.starts_with(|c: char| c.is_ascii_digit()))
                || cell.contains("   ") =>
        {
            cell
        }
        Some(date) => date.trim_end_matches(['T', ' ']),
        None => cell,
    }
}

/// A year that was formatted as any other number: `1,990` or `1.990e+03`.
fn as_quantity(cell: &str) -> Option<i64> {
    const FIXED_SPACES: [char; 2] = ['\u{A0}', '\u{202F}'];
    if cell.contains(FIXED_SPACES) {
        return as_quantity(&cell.replace(FIXED_SPACES, " "));
    }
    match cell.as_bytes() {
        [b'1' | b'2', b',' | b'.' | b' ', _, _, _] => {
            Some(whole(&cell[..1])? * 1000 + whole(&cell[2..])?)
        }
        [.., b'e' | b'E', b'+', _, _] => integer(cell),
        _ => None,
    }
}

impl Written {
    pub fn scan(cell: &str) -> Option<Self> {
        if let Some(written) = Self::iso(cell) {
            return Some(written);
        }
        let cell = cell.trim_end_matches('*');
        if let Some(year) = as_quantity(cell) {
            return Self::scan_plain(&year.to_string());
        }
        match cell.is_ascii() {
            true => Self::before_bare_time(cell).or_else(|| Self::scan_plain(without_time(cell))),
            false => {
                Self::scan_plain(without_time(&cell.chars().map(ascii_twin).collect::<String>()))
            }
        }
    }

    /// The date in `01Mar2001 0800`. Only after a whole date are four digits a time.
    fn before_bare_time(cell: &str) -> Option<Self> {
        let (date, time) = cell.split_at(cell.len().checked_sub(4)?);
        let date = date.strip_suffix([' ', ':']).filter(|_| is_bare_time(time))?;
        let date = Self::scan_plain(date.trim_end())?;
        (date.count + usize::from(date.month.is_some()) == 3).then_some(date)
    }

    /// The quick way, for `1990-01-31`, of which a long table may have millions.
    fn iso(cell: &str) -> Option<Self> {
        let &[a, b, c, d, b'-', e, f, b'-', g, h] = cell.as_bytes() else { return None };
        let digits = |run: &[u8]| {
            let add = |sum: i64, digit: &u8| {
                digit.is_ascii_digit().then(|| 10 * sum + i64::from(digit - b'0'))
            };
            Some(Digits { value: run.iter().try_fold(0, add)?, width: run.len() as u32 })
        };
        let numbers = [digits(&[a, b, c, d])?, digits(&[e, f])?, digits(&[g, h])?];
        Some(Self { numbers, count: 3, ..Self::default() })
    }

    fn scan_plain(mut rest: &str) -> Option<Self> {
        let (mut written, mut has_words, mut has_comma) = (Self::default(), false, false);
        // `1990 01` is a date and so is `1990-01`, but `1990-01 12` is a date and a value.
        let (mut by_space, mut by_sign) = (false, false);
        while let Some(first) = rest.chars().next() {
            let class = |c: char| (c.is_ascii_digit(), c.is_alphabetic());
            let run;
            (run, rest) =
                rest.split_at(rest.find(|c| class(c) != class(first)).unwrap_or(rest.len()));
            if first.is_ascii_digit() && run.len() <= 14 {
                let digits = Digits { value: run.parse().ok()?, width: run.len() as u32 };
                *written.numbers.get_mut(written.count)? = digits;
                written.count += 1;
            } else if first.is_alphabetic() {
                written.add_word(run)?;
                has_words = true;
            } else if run.chars().all(|c| "-/.,_:' \u{A0}".contains(c))
                && run.len() <= 3
                && !run.starts_with("  ")
                && (written.count > 0 || has_words || run == "'")
            {
                *(if run.trim().is_empty() { &mut by_space } else { &mut by_sign }) = true;
                written.has_point |= run == ".";
                has_comma |= run.contains(',');
            } else {
                return None;
            }
        }
        (written.count > 0 && (has_words || !(has_comma || by_space && by_sign))).then_some(written)
    }

    fn add_word(&mut self, word: &str) -> Option<()> {
        if let Some(month) = month_named(word) {
            return self.month.replace(month).is_none().then_some(());
        }
        self.is_quarter |= means(word, "quarter_mark");
        (self.is_quarter || means(word, "date_filler")).then_some(())
    }

    /// Whether it is a single whole number, which may be a year, a count of days or a step.
    pub fn whole(&self) -> Option<i64> {
        match self.numbers[..self.count] {
            _ if self.month.is_some() || self.is_quarter => None,
            [only] => Some(only.value),
            [only, Digits { value: 0, .. }] if self.has_point => Some(only.value),
            _ => None,
        }
    }

    /// Whether its numbers are parted by points, which nobody writes with the month first.
    pub fn has_point(&self) -> bool {
        self.has_point
    }

    /// Whether every reading that takes it at all takes it the same way.
    pub fn is_plain(&self) -> bool {
        self.numbers[0].width >= 4 && (self.count == 3 || self.is_quarter)
    }

    pub fn read(&self, reading: &Reading) -> Option<Stamp> {
        let numbers = &self.numbers[..self.count];
        let is_bare = self.month.is_none() && !self.is_quarter;
        match (reading, numbers) {
            (Reading::Years, _) => stamp(full(self.whole()?), 1, 1, Frequency::Annual),
            (Reading::ShortYears, _) => {
                stamp(Digits { value: self.whole()?, width: 2 }, 1, 1, Frequency::Annual)
            }
            (Reading::Serial, [days] | [days, _])
                if is_bare && (self.count == 1 || self.has_point) =>
            {
                serial(days.value)
            }
            (Reading::YearSpan, [from, to]) if is_bare && from.width == 4 && to.width >= 2 => {
                let next = from.value + 1;
                stamp(full(next), 1, 1, Frequency::Annual)
                    .filter(|_| to.value == next || to.value == next % 100)
            }
            (Reading::CutMonth, [year, month]) if self.has_point && year.width == 4 => {
                let month = month.value * if month.width == 1 { 10 } else { 1 };
                stamp(*year, month, 1, Frequency::Monthly)
            }
            (Reading::YearFraction, [year, ..]) if is_bare && year.width == 4 => self.fraction(),
            (Reading::YearFirst | Reading::DayFirst | Reading::MonthFirst, _) => {
                self.ordered(reading)
            }
            (Reading::Pattern(fields), _) => self.patterned(fields),
            _ => None,
        }
    }

    fn fraction(&self) -> Option<Stamp> {
        let [year, fraction, _] = self.numbers;
        let months = 12.0 * fraction.value as f64 / 10_i64.pow(fraction.width) as f64;
        // A rounded fraction may fall just short of its month.
        stamp(year, (months + 0.1) as i64 + 1, 1, Frequency::Monthly)
            .filter(|_| self.count == 1 || (self.count == 2 && self.has_point))
    }

    fn ordered(&self, reading: &Reading) -> Option<Stamp> {
        use Frequency::{Annual, Daily, Monthly, Quarterly};
        let year_leads = |first: Digits, last: Digits| {
            first.width > 2 || (last.width <= 2 && *reading == Reading::YearFirst)
        };
        match (&self.numbers[..self.count], self.month.map(i64::from)) {
            (&[a, b], None) if self.is_quarter => {
                let (year, quarter) = if a.width == 1 { (b, a) } else { (a, b) };
                stamp(year, 3 * quarter.value - 2, 1, Quarterly)
            }
            _ if self.is_quarter => None,
            (&[year], Some(month)) => stamp(year, month, 1, Monthly),
            (&[year, day], Some(month)) if year_leads(year, day) => {
                stamp(year, month, day.value, Daily)
            }
            (&[day, year], Some(month)) => stamp(year, month, day.value, Daily),
            (_, Some(_)) => None,
            (&[year], _) if year.width == 4 => stamp(year, 1, 1, Annual),
            (&[packed], _) => self.packed(packed.width, reading),
            (&[year, month], _) if year_leads(year, month) => {
                stamp(year, month.value, 1, Monthly).filter(|_| month.width <= 2)
            }
            (&[month, year], _) => stamp(year, month.value, 1, Monthly),
            (&[y, m, d], _) if year_leads(y, d) => day_stamp(y, m.value, d.value),
            (&[d, m, y], _) if *reading == Reading::DayFirst => day_stamp(y, m.value, d.value),
            (&[m, d, y], _) if *reading == Reading::MonthFirst => day_stamp(y, m.value, d.value),
            _ => None,
        }
    }

    /// Digits without separators, as in `199001` or `1990013109`.
    fn packed(&self, width: u32, reading: &Reading) -> Option<Stamp> {
        let (year, month, day) = (('y', 4), ('m', 2), ('d', 2));
        let stamp = match (width, reading) {
            (6, Reading::YearFirst) => self.patterned(&[year, month]),
            (7, Reading::YearFirst) => self.patterned(&[year, ('j', 3)]),
            (8 | 10 | 12 | 14, Reading::YearFirst) => self.patterned(&[year, month, day]),
            (8, Reading::DayFirst) => self.patterned(&[day, month, year]),
            (8, Reading::MonthFirst) => self.patterned(&[month, day, year]),
            _ => None,
        };
        stamp.filter(|stamp| (1500..2500).contains(&stamp.date.year))
    }

    fn patterned(&self, fields: &[(char, u32)]) -> Option<Stamp> {
        if self.month.is_some() || self.is_quarter {
            let leads = fields.iter().find(|(letter, _)| *letter != 'm')?.0 == 'y';
            return self.ordered(if leads { &Reading::YearFirst } else { &Reading::DayFirst });
        }
        // A workbook's own dates are ISO, whatever its text cells are.
        if self.is_plain() && fields[0].0 != 'y' {
            return self.ordered(&Reading::YearFirst);
        }
        let mut numbers = self.numbers;
        if self.count == 1 {
            let mut packed = numbers[0];
            // A spreadsheet drops the zero in front of `01021990`.
            packed.width +=
                u32::from(packed.width + 1 == fields.iter().map(|field| field.1).sum::<u32>());
            for (number, (_, width)) in numbers.iter_mut().zip(fields) {
                *number = packed.take(*width)?;
            }
        } else if self.count != fields.len() {
            return None;
        }
        let get = |letter| Some(numbers[fields.iter().position(|field| field.0 == letter)?]);
        let (year, value) = (get('y')?, |letter| get(letter).map(|digits| digits.value));
        match (value('m'), value('d'), value('q')) {
            (Some(month), Some(day), _) => day_stamp(year, month, day),
            (Some(month), ..) => stamp(year, month, 1, Frequency::Monthly),
            (.., Some(quarter)) => stamp(year, 3 * quarter - 2, 1, Frequency::Quarterly),
            _ => {
                let new_year = stamp(year, 1, 1, Frequency::Daily)?;
                Some(Stamp { date: day_of_year(year.value, value('j')?)?, ..new_year })
            }
        }
    }
}

fn full(year: i64) -> Digits {
    Digits { value: year, width: 4 }
}

fn stamp(year: Digits, month: i64, day: i64, precision: Frequency) -> Option<Stamp> {
    let date = Date::new(year.value, month.try_into().ok()?, day.try_into().ok()?)?;
    matches!(year.width, 2 | 4..).then_some(Stamp { date, precision, is_short: year.width == 2 })
}

/// Archives write 00 for a day or month that is unknown, or that the value has none of.
fn day_stamp(year: Digits, month: i64, day: i64) -> Option<Stamp> {
    match (month, day) {
        (0, 0) if year.width == 4 => stamp(year, 1, 1, Frequency::Annual),
        (_, 0) if year.width == 4 => stamp(year, month, 1, Frequency::Monthly),
        _ => stamp(year, month, day, Frequency::Daily),
    }
}

/// The date of a day that is numbered from 1 on the 1st of January.
pub fn day_of_year(year: i64, day: i64) -> Option<Date> {
    let new_year = Date::new(year, 1, 1).filter(|_| (1..=366).contains(&day))?;
    Some(Date::from_day_number(new_year.day_number() + day - 1)).filter(|date| date.year == year)
}

fn serial(days: i64) -> Option<Stamp> {
    const UNIX_EPOCH: i64 = 25_569;
    const YEAR_2500: i64 = 219_148;
    // Spreadsheets count a 29th of February 1900, their day 60, which never was.
    let date = Date::from_day_number(days - UNIX_EPOCH + i64::from(days < 60));
    (1..YEAR_2500).contains(&days).then_some(Stamp {
        date,
        precision: Frequency::Daily,
        is_short: false,
    })
}
