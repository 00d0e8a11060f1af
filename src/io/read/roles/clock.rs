//! Which columns say when.

use crate::io::read::scan::date::{Written, is_date};
use crate::io::read::scan::date_format::Reading;
use crate::io::read::scan::digits::{has_digit, integer, is_historical, whole};
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;
use crate::io::read::scan::words;
use crate::io::read::table::body::Table;
use crate::io::spelling::heads_steps;
use crate::series::Frequency;

/// The columns that say when.
#[derive(Debug, Clone, Default)]
pub struct Clock {
    /// Whole dates, or years alone.
    pub date: Option<usize>,
    pub month: Option<usize>,
    pub quarter: Option<usize>,
    /// Ten-day periods, of the month or of the year.
    pub dekad: Option<usize>,
    pub day: Option<usize>,
    pub day_of_year: Option<usize>,
    /// The numbers of undated steps.
    pub step: Option<usize>,
}

/// The first of a column's whole numbers; `None` if it holds anything else.
fn leading(table: &Table, column: usize) -> Option<Vec<i64>> {
    let cells = table.column(column).filter(|cell| !cell.is_empty()).take(800);
    cells.map(integer).collect::<Option<Vec<_>>>().filter(|numbers| !numbers.is_empty())
}

/// As `leading`, but for a few spoiled cells. Those must be refused as dates, and not turn the
/// whole column into values.
fn leading_years(table: &Table, column: usize) -> Option<Vec<i64>> {
    leading(table, column).or_else(|| {
        let cells = || table.column(column).filter(|cell| !cell.is_empty()).take(800);
        let years: Vec<i64> =
            cells().filter_map(integer).filter(|&year| is_historical(year)).collect();
        (2 * years.len() > cells().count() && years.first() != years.last()).then_some(years)
    })
}

/// Whether numbers mostly move by one when they move at all.
fn counts(numbers: &[i64]) -> bool {
    let moves = || numbers.windows(2).map(|pair| pair[0].abs_diff(pair[1])).filter(|&by| by > 0);
    10 * moves().filter(|&by| by == 1).count() >= 7 * moves().count()
}

/// Whether a column numbers the rows.
pub fn is_counter(table: &Table, column: usize) -> bool {
    let has_no_blanks = table.column(column).take(800).all(|cell| !cell.is_empty());
    leading(table, column).is_some_and(|numbers| {
        has_no_blanks
            && counts(&numbers)
            && (numbers.len() == 1 || numbers[0] != numbers[numbers.len() - 1])
    })
}

/// Whether a cell could stand under the heading `year`.
pub fn is_year(cell: &str) -> bool {
    Written::scan(cell).is_some_and(|date| {
        date.whole().is_some()
            || [Reading::YearFraction, Reading::YearSpan].iter().any(|way| date.read(way).is_some())
    })
}

/// Under `date`, numbers from 1 up are steps, since years before 1000 are written `0001`.
fn could_be_dates(table: &Table, column: usize, has_format: bool) -> bool {
    let is_long = |cell: &str| {
        cell.split('.').next().is_some_and(|whole| whole.len() >= 4)
            || Written::scan(cell).and_then(|date| date.whole()).is_some_and(|year| year >= 1000)
            || cell.split_once('.').is_some_and(|(month, year)| {
                words::month(month).is_some() && whole(year).is_some_and(is_historical)
            })
    };
    table.roles[column] != Role::DayOfYear
        && table.mostly(column, |cell| Written::scan(cell).is_some())
        && (has_format || table.sample(column).filter(|cell| has_digit(cell)).all(is_long))
}

fn is_unheaded_date(table: &Table, column: usize) -> bool {
    // A corner such as `gauge` names the top row, unless that row is the dates.
    let is_corner = column == 0
        && table.roles[0].is_key()
        && !table.names.iter().any(|name| is_date(name) && whole(name).is_none_or(is_historical));
    let is_free = is_corner || matches!(table.roles[column], Role::Unknown | Role::Step);
    let is_at_edge = column < 4 || column + 1 == table.width();
    is_free && is_at_edge && table.width() > 1 && looks_like_dates(table, column)
}

/// Whether numbers under no telling heading are years, or dates such as `199001`.
fn looks_like_dates(table: &Table, column: usize) -> bool {
    let is_recent = |number: &i64| (1000..=2200).contains(number);
    let cells = || table.column(column).take(800);
    if let Some(numbers) =
        leading_years(table, column).filter(|numbers| numbers.iter().all(is_recent))
    {
        let varies = numbers.iter().any(|&year| year != numbers[0]);
        // A yearbook may lack many of its years.
        let rises =
            numbers.windows(2).filter(|pair| (1..=10).contains(&(pair[1] - pair[0]))).count();
        let is_yearbook = table.width() > 12
            && 2 * rises >= numbers.len()
            && numbers.iter().all(|&year| is_historical(year));
        return is_yearbook
            || counts(&numbers) && (varies || column + 2 < table.width() && numbers[0] > 1800);
    }
    let regular = |reading: Reading| {
        let stamps: Vec<_> =
            cells().filter_map(|cell| Written::scan(cell)?.read(&reading)).collect();
        let is_sound = 20 * stamps.len() >= 19 * cells().count();
        let ordinals: Vec<i64> =
            stamps.iter().map(|stamp| stamp.precision.ordinal_of(stamp.date)).collect();
        let months: Vec<i64> =
            stamps.iter().map(|stamp| Frequency::Monthly.ordinal_of(stamp.date)).collect();
        let are_recent = stamps.iter().all(|stamp| !stamp.is_short && is_recent(&stamp.date.year));
        let advances = ordinals.len() > 2 && ordinals.first() != ordinals.last();
        let is_regular = counts(&ordinals)
            || counts(&months) && months.windows(2).all(|pair| pair[0] != pair[1]);
        (is_sound && are_recent && advances && is_regular).then_some(())
    };
    [Reading::YearFirst, Reading::CutMonth, Reading::YearFraction]
        .into_iter()
        .find_map(regular)
        .is_some()
}

/// Whether a column counts from 1 to at most `most`, over and over.
fn cycles(table: &Table, column: usize, most: i64) -> bool {
    column < table.width()
        && matches!(table.roles[column], Role::Unknown | Role::Date)
        && leading(table, column).is_some_and(|numbers| {
            let is_unnamed = ["", "m", "d"].contains(&table.names[column].to_lowercase().as_str());
            let mut runs = numbers.chunk_by(|before, after| *after != 1 || *before == 1);
            numbers.iter().all(|number| (1..=most).contains(number))
                && runs.all(counts)
                && (is_unnamed || numbers.windows(2).any(|pair| pair == [most, 1]))
                && numbers.iter().any(|&number| number != 1)
        })
}

/// Whether a column is the one year of a short record, after its days and months.
fn is_year_after_its_days(table: &Table, column: usize) -> bool {
    let is_one_year = || {
        leading(table, column)
            .is_some_and(|years| years.iter().all(|&year| year == years[0] && is_historical(year)))
    };
    (2..4).contains(&column)
        && column + 1 < table.width()
        && is_one_year()
        && cycles(table, column - 1, 12)
        && cycles(table, column - 2, 31)
}

/// Whether the first column numbers `count` seasons, beside headings that are years. Its own
/// heading may well be `year`, since a table's corner can name the top row.
fn has_seasons_by_years(table: &Table, count: i64) -> bool {
    let is_year = |name: &String| match whole(name) {
        Some(year) => is_historical(year),
        None => is_year(name),
    };
    table.len() as i64 == count
        && !heads_steps(&table.names[0])
        && !matches!(table.roles[0], Role::Site | Role::Day)
        && table.names.get(1).is_some_and(is_year)
        && table.column(0).all(|cell| cell.len() <= 2)
        && leading(table, 0).is_some_and(|seasons| {
            seasons.contains(&count) && seasons.windows(2).all(|two| two[0] % count + 1 == two[1])
        })
}

impl Clock {
    pub fn find(table: &Table, has_format: bool) -> Self {
        let headed = |role: Role, passes: &dyn Fn(&str) -> bool| {
            (0..table.width())
                .find(|&column| table.roles[column] == role && table.mostly(column, passes))
        };
        let named = |passes: &dyn Fn(&str) -> bool| {
            (0..table.width()).find(|&c| table.holds(c, Kind::Month) && table.mostly(c, passes))
        };
        let all = |column: &usize, part: fn(&str) -> Option<u32>| {
            table.sample(*column).all(|cell| whole(cell).is_none() || part(cell).is_some())
        };
        let mut clock = Self {
            month: headed(Role::Month, &|cell| words::month(cell).is_some())
                .filter(|column| all(column, words::month))
                .or_else(|| named(&|cell| words::month_named(cell).is_some())),
            quarter: headed(Role::Quarter, &|cell| words::quarter(cell).is_some())
                .or_else(|| named(&|cell| words::quarter(cell).is_some())),
            dekad: headed(Role::Dekad, &|cell| words::dekad(cell).is_some())
                .filter(|column| all(column, words::dekad)),
            day: headed(Role::Day, &|cell| words::day(cell).is_some())
                .filter(|column| all(column, words::day)),
            day_of_year: headed(Role::DayOfYear, &|cell| integer(cell).is_some()),
            ..Self::default()
        };
        if has_seasons_by_years(table, 12) {
            return Self { month: Some(0), ..Self::default() };
        }
        if has_seasons_by_years(table, 4) && table.roles[0] != Role::Month {
            return Self { quarter: Some(0), ..Self::default() };
        }
        if has_seasons_by_years(table, 36) {
            return Self { dekad: Some(0), ..Self::default() };
        }
        clock.date = clock.date_column(table, has_format);
        match clock.date {
            Some(date) => clock.add_unheaded_parts(table, date),
            None => clock.step = clock.step_column(table),
        }
        clock
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        [self.date, self.month, self.quarter, self.dekad, self.day, self.day_of_year, self.step]
            .into_iter()
            .flatten()
    }

    /// The column of dates or years: by its cells, else by its heading, else by its regularity.
    fn date_column(&self, table: &Table, has_format: bool) -> Option<usize> {
        let free =
            || (0..table.width()).filter(|column| self.columns().all(|used| used != *column));
        let headed = |role: Role| free().filter(move |&column| table.roles[column] == role);
        let is_headed = |&column: &usize| table.roles[column].is_time();
        let varies =
            |&column: &usize| table.sample(column).any(|cell| cell != table.cell(0, column));
        let are_dates = |&column: &usize| could_be_dates(table, column, has_format);
        let year = headed(Role::Year)
            .chain(headed(Role::WaterYear))
            .find(|&column| table.mostly(column, is_year));
        let by_numbers = || {
            free().filter(is_headed).find(are_dates).or_else(|| {
                self.likeliest(
                    table,
                    free()
                        .filter(|&c| is_unheaded_date(table, c) || is_year_after_its_days(table, c))
                        .collect(),
                )
            })
        };
        free()
            .filter(|&column| table.holds(column, Kind::Date))
            .min_by_key(|column| (!varies(column), !is_headed(column)))
            // A date that is the same on every row is only that of the export.
            .filter(|column| varies(column) || year.is_none())
            .or_else(|| headed(Role::Date).find(are_dates))
            .or(year)
            .or_else(|| by_numbers().filter(|_| !heads_steps(&table.names[0])))
            .or_else(|| free().find(are_dates).filter(|_| has_format))
    }

    /// A station's number may look like a year. The year is the one that moves, with the rest of
    /// the date beside it.
    fn likeliest(&self, table: &Table, columns: Vec<usize>) -> Option<usize> {
        let standing = |&column: &usize| {
            let mut clock = self.clone();
            clock.add_unheaded_parts(table, column);
            let years = leading_years(table, column).unwrap_or_default();
            let moves = years.windows(2).filter(|pair| pair[0] != pair[1]).count();
            (clock.columns().count(), if years.is_empty() { usize::MAX } else { moves })
        };
        columns.into_iter().rev().max_by_key(standing)
    }

    /// Without headings, the month and the day are known by following the year and by cycling.
    fn add_unheaded_parts(&mut self, table: &Table, year: usize) {
        let years = leading_years(table, year).unwrap_or_default();
        if !years.windows(2).any(|pair| pair[0] == pair[1]) || years[0] > 9999 {
            return;
        }
        let has_room = |column: usize| table.width() > column.max(year) + 1;
        let beside = |offset: usize, most: i64| {
            let sides = [Some(year + offset), year.checked_sub(offset)];
            sides
                .into_iter()
                .flatten()
                .find(|&column| has_room(column) && cycles(table, column, most))
        };
        // A column that reaches just so far, and then starts again, has that many seasons.
        let reaching = |offset: usize, most: i64| {
            let turns = |numbers: Vec<i64>| numbers.windows(2).any(|pair| pair == [most, 1]);
            beside(offset, most).filter(|&column| leading(table, column).is_some_and(turns))
        };
        if self.month.or(self.quarter).or(self.dekad).or(self.day_of_year).is_none() {
            let is_quarters = |&column: &usize| {
                years.first() != years.last()
                    && leading(table, column)
                        .is_some_and(|numbers| numbers.iter().max() == Some(&4))
            };
            self.quarter = beside(1, 4).filter(is_quarters);
            self.month = beside(1, 12).filter(|_| self.quarter.is_none());
            if self.month.or(self.quarter).is_none() {
                self.dekad = reaching(1, 36);
                self.day_of_year = beside(1, 366).filter(|_| self.dekad.is_none());
            }
        }
        let repeats = |month: usize| {
            table.column(month).zip(table.column(month).skip(1)).take(40).any(|(a, b)| a == b)
        };
        if self.day.or(self.dekad).is_none() && self.month.is_some_and(repeats) {
            self.dekad = reaching(2, 3);
            self.day = beside(2, 31).filter(|_| self.dekad.is_none());
        }
        // A day of the year is often headed just `day`.
        if self.month.or(self.dekad).or(self.day_of_year).or(self.day).is_none() {
            self.day_of_year = (0..table.width())
                .find(|&c| table.roles[c] == Role::Day && leading(table, c).is_some());
        }
    }

    fn step_column(&self, table: &Table) -> Option<usize> {
        let is_step = |&column: &usize| {
            let is_headed = table.roles[column] == Role::Step || table.roles[column].is_time();
            let starts = || leading(table, column).is_some_and(|numbers| numbers[0] <= 1);
            let is_unheaded = column == 0 && table.names[0].is_empty() && starts();
            let is_ours = column == 0 && heads_steps(&table.names[0]);
            let is_part = self.columns().any(|used| used == column);
            let is_whole = || table.sample(column).all(|cell| cell.parse::<i32>().is_ok());
            !is_part
                && table.width() > 1
                && (is_ours && is_whole()
                    || (is_headed || is_unheaded) && is_counter(table, column))
        };
        (0..table.width()).find(is_step)
    }
}
