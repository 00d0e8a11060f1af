//! Daily flows pooled by month, since nobody reads a row for each day of the year.

use super::sums::{self, Sums};
use crate::series::{Date, Series};
use crate::stats::seasonal::SeasonalStats;

const MONTHS: usize = 12;

/// The statistics of each month's days. `lag1` is still with the day before.
pub fn of_record(series: &Series) -> SeasonalStats {
    let (mut sums, mut origins) = ([Sums::default(); MONTHS], [f64::NAN; MONTHS]);
    let mut before = f64::NAN;
    for (index, &value) in series.values().iter().enumerate() {
        let month = Date::month_of_season(series.calendar().season(index));
        if origins[month].is_nan() {
            origins[month] = value;
        }
        sums[month].push(value - origins[month], before - origins[month]);
        before = value;
    }
    sums::by_site(&sums, &origins, 1).remove(0)
}

/// The same for each site, from sums and origins by day of the year and then site.
pub fn of_days(days: &[Sums], origins: &[f64], sites: usize) -> Vec<SeasonalStats> {
    let (mut months, mut common) =
        (vec![Sums::default(); MONTHS * sites], vec![f64::NAN; MONTHS * sites]);
    for (place, sums) in days.iter().enumerate() {
        let month = Date::month_of_season(place / sites) * sites + place % sites;
        if common[month].is_nan() {
            common[month] = origins[place];
        }
        let of_day_before = origins[(place + days.len() - sites) % days.len()];
        months[month]
            .add(&sums.raised(origins[place] - common[month], of_day_before - common[month]));
    }
    sums::by_site(&months, &common, sites)
}
