//! Gregorian dates without an upper bound, since generated years pass 9999.

/// A day of the proleptic Gregorian calendar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    /// The year.
    pub year: i64,
    /// From 1 to 12.
    pub month: u32,
    /// From 1 to the length of the month.
    pub day: u32,
}

const DAYS_BEFORE_MONTH: [u32; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_IN_400_YEARS: i64 = 146_097;

impl Date {
    /// The season of the 28th of February, which the 29th shares.
    pub const END_OF_FEBRUARY: usize = DAYS_BEFORE_MONTH[2] as usize - 1;

    /// The largest year that a calendar may start in; far from any overflow.
    pub const LAST_YEAR: i64 = 999_999_999;

    /// The date, if there is such a day.
    pub fn new(year: i64, month: u32, day: u32) -> Option<Self> {
        let exists = (0..=Self::LAST_YEAR).contains(&year)
            && (1..=12).contains(&month)
            && (1..=Self::days_in_month(year, month)).contains(&day);
        exists.then_some(Self { year, month, day })
    }

    /// The length of a month, which is numbered from 1.
    pub fn days_in_month(year: i64, month: u32) -> u32 {
        days_before_month(year, month + 1) - days_before_month(year, month)
    }

    /// Days since 1970-01-01.
    pub fn day_number(self) -> i64 {
        new_year(self.year) + i64::from(days_before_month(self.year, self.month) + self.day - 1)
    }

    /// The inverse of `day_number`.
    pub fn from_day_number(number: i64) -> Self {
        let (year, elapsed) = year_and_elapsed(number);
        let mut month = elapsed / 31 + 1;
        if days_before_month(year, month + 1) <= elapsed {
            month += 1;
        }
        Self { year, month, day: elapsed - days_before_month(year, month) + 1 }
    }

    /// The month, from 0, of a day that `season_of_day` numbers.
    pub fn month_of_season(season: usize) -> usize {
        DAYS_BEFORE_MONTH[1..].partition_point(|&before| before as usize <= season)
    }

    /// The place of a day number in a 365-day year, from 0. The 29th of February counts as the 28th.
    pub fn season_of_day(number: i64) -> usize {
        let (year, elapsed) = year_and_elapsed(number);
        (elapsed - u32::from(elapsed >= DAYS_BEFORE_MONTH[2] && is_leap(year))) as usize
    }
}

/// The year of a day number, and how many of its days lie before that one.
fn year_and_elapsed(number: i64) -> (i64, u32) {
    let mut year = 1970 + (number * 400).div_euclid(DAYS_IN_400_YEARS);
    while new_year(year) > number {
        year -= 1;
    }
    while new_year(year + 1) <= number {
        year += 1;
    }
    (year, (number - new_year(year)) as u32)
}

fn is_leap(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

fn days_before_month(year: i64, month: u32) -> u32 {
    DAYS_BEFORE_MONTH[month as usize - 1] + u32::from(month > 2 && is_leap(year))
}

/// The day number of the 1st of January.
fn new_year(year: i64) -> i64 {
    let leap_days = |year: i64| year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    365 * (year - 1970) + leap_days(year - 1) - leap_days(1969)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_has_the_same_season_in_every_year() {
        let common = |month, day| Date::new(1970, month, day).unwrap().day_number() as usize;
        for number in -2 * DAYS_IN_400_YEARS..DAYS_IN_400_YEARS {
            let Date { month, day, .. } = Date::from_day_number(number);
            let day = if month == 2 { day.min(28) } else { day };
            assert_eq!(Date::season_of_day(number), common(month, day), "{number}");
        }
    }

    #[test]
    fn day_numbers_agree_with_unix_time() {
        let number = |y, m, d| Date::new(y, m, d).unwrap().day_number();
        assert_eq!(number(1970, 1, 1), 0);
        assert_eq!(number(2000, 3, 1), 951_868_800 / 86_400);
        assert_eq!(number(1900, 3, 1) - number(1900, 2, 28), 1);
        assert_eq!(Date::new(2023, 2, 29), None);
    }

    #[test]
    fn every_day_number_comes_back() {
        for number in (-719_000..-717_000).chain(-40_000..60_000).chain(2_932_000..2_935_000) {
            let Date { year, month, day } = Date::from_day_number(number);
            assert_eq!(Date::new(year, month, day).unwrap().day_number(), number);
        }
    }
}
