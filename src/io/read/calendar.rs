//! The regular calendar that a file's dates lie on.

use super::findings::Findings;
use crate::error::{Error, Result};
use crate::series::{Calendar, Date, Frequency};

/// Where each observation lies in time.
#[derive(Debug)]
pub struct Timeline {
    pub frequency: Frequency,
    /// As `Calendar` counts them.
    pub ordinals: Vec<i64>,
}

impl Default for Timeline {
    fn default() -> Self {
        Self { frequency: Frequency::Annual, ordinals: Vec::new() }
    }
}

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
fn usual_days(dates: &[Date]) -> i64 {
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

/// Places dates on the calendar of the user's period, or else on their natural one.
pub fn dated(
    dates: &[Date],
    precision: Frequency,
    period: Option<usize>,
    findings: &mut Findings,
) -> Result<Timeline> {
    use Frequency::{Annual, Daily, Monthly, Quarterly};
    let natural = natural_frequency(dates, precision);
    let asked = period.map(|period| {
        [Annual, Quarterly, Monthly, Daily].into_iter().find(|f| f.period() == period).ok_or(period)
    });
    let frequency = match asked {
        None => natural,
        Some(Ok(frequency)) if frequency.period() <= precision.period() => frequency,
        Some(Ok(frequency)) => {
            return Err(Error::argument(format!(
                "period {} is {}, but the dates are {}",
                frequency.period(),
                frequency.name(),
                precision.name()
            ))
            .with_help("leave out the period option; head the column t if it holds step numbers"));
        }
        Some(Err(period)) => return numbered(dates, precision, period, findings),
    };
    if asked.is_none()
        && precision == Daily
        && frequency == Monthly
        && let Some(timeline) = water_year_peaks(dates)
    {
        findings.note("one value a water year, from October and named for its end");
        return Ok(timeline);
    }
    if asked.is_none() && precision == Daily && frequency == Daily {
        let days = usual_days(dates);
        if days > 1 {
            findings.warn(format!("the dates are about {days} days apart, so most days are gaps; #{{ period: 12, duplicates: \"mean\" }} makes monthly means"));
        }
    }
    Ok(Timeline {
        frequency,
        ordinals: dates.iter().map(|&date| frequency.ordinal_of(date)).collect(),
    })
}

/// Yearly peaks, where a calendar year has two of them.
fn water_year_peaks(dates: &[Date]) -> Option<Timeline> {
    let shift = |date: &Date| Date {
        year: date.year + i64::from(date.month >= 10),
        month: (date.month + 2) % 12 + 1,
        day: date.day.min(28),
    };
    let shifted: Vec<Date> = dates.iter().map(shift).collect();
    let ordinals = shifted.iter().map(|date| date.year).collect();
    (natural_frequency(&shifted, Frequency::Daily) == Frequency::Annual)
        .then_some(Timeline { frequency: Frequency::Annual, ordinals })
}

/// Weeks or ten-day periods have no calendar here, so they become undated steps.
fn numbered(
    dates: &[Date],
    precision: Frequency,
    period: usize,
    findings: &mut Findings,
) -> Result<Timeline> {
    let frequency = Calendar::undated(period)?.frequency;
    let mut distinct = dates.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let usual = if precision == Frequency::Daily {
        usual_days(dates) as f64
    } else {
        365.25 / period as f64
    };
    // A break in the dates stays a gap of as many steps as would fit in it.
    let mut steps = vec![0];
    for pair in distinct.windows(2) {
        let days = (pair[1].day_number() - pair[0].day_number()) as f64;
        steps.push(steps[steps.len() - 1] + ((days / usual).round() as i64).max(1));
    }
    findings.note("the dates only give the order of the steps, whose seasons count from the first");
    let ordinals = dates
        .iter()
        .map(|date| steps[distinct.partition_point(|earlier| earlier < date)])
        .collect();
    Ok(Timeline { frequency, ordinals })
}

/// Steps count from 1; a file that counts from 0 is moved up.
pub fn undated(steps: Vec<i64>, period: usize) -> Result<Timeline> {
    let origin = i64::from(steps.iter().min() != Some(&0));
    let ordinals = steps.into_iter().map(|step| step - origin).collect();
    Ok(Timeline { frequency: Calendar::undated(period)?.frequency, ordinals })
}
