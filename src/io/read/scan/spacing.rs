//! The frequency that a list of dates keeps to.

use crate::series::{Date, Frequency};

/// The distances between the distinct dates, in steps of `frequency`, smallest first.
fn distances(dates: &[Date], frequency: Frequency) -> Vec<i64> {
    let mut ordinals: Vec<i64> = dates.iter().map(|&date| frequency.ordinal_of(date)).collect();
    ordinals.sort_unstable();
    ordinals.dedup();
    let mut distances: Vec<i64> = ordinals.windows(2).map(|pair| pair[1] - pair[0]).collect();
    distances.sort_unstable();
    distances
}

/// The usual number of days from one date to the next.
pub fn usual_days(dates: &[Date]) -> i64 {
    let days = distances(dates, Frequency::Daily);
    days.get(days.len().saturating_sub(1) / 2).copied().unwrap_or(1)
}

/// The coarsest frequency that the dates keep to: month ends are monthly, however they are written.
pub fn natural_frequency(dates: &[Date], precision: Frequency) -> Frequency {
    const NEARLY_A_MONTH: i64 = 25;
    match precision {
        Frequency::Daily if usual_days(dates) < NEARLY_A_MONTH => return Frequency::Daily,
        Frequency::Daily | Frequency::Monthly => {}
        _ => return precision,
    }
    let months = distances(dates, Frequency::Monthly);
    let all_divide = |by: i64| !months.is_empty() && months.iter().all(|months| months % by == 0);
    // Yearly peaks fall on any day of their year.
    let is_yearly = precision == Frequency::Daily
        && months.len() >= 4
        && months[months.len() / 2] >= 9
        && distances(dates, Frequency::Annual).len() == months.len();
    if all_divide(12) || is_yearly {
        Frequency::Annual
    } else if all_divide(3) {
        Frequency::Quarterly
    } else {
        Frequency::Monthly
    }
}
