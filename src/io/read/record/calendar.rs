//! The regular calendar that a file's dates lie on.

use std::borrow::Cow;

use super::observations::Observations;
use crate::error::{Error, Result};
use crate::io::read::findings::Findings;
use crate::io::read::roles::part::Times;
use crate::io::read::scan::spacing::{natural_frequency, usual_days};
use crate::series::{Calendar, Date, Frequency};

/// Ten-day periods in a year.
const DEKADS: usize = 36;

/// Where each observation lies in time.
#[derive(Debug)]
pub struct Timeline {
    pub frequency: Frequency,
    /// As `Calendar` counts them.
    pub ordinals: Vec<i64>,
}

/// The timeline of all the parts' observations, one part after another.
pub fn timeline(
    parts: &[Observations],
    period: Option<usize>,
    findings: &mut Findings,
) -> Result<Timeline> {
    let (mut dates, mut steps) = (Cow::Borrowed(&[][..]), Vec::new());
    let (mut precisions, mut seasons) = (Vec::new(), 1);
    for part in parts {
        match &part.times {
            Times::Dates { dates: own, precision } => {
                match dates.is_empty() {
                    true => dates = Cow::Borrowed(own),
                    false => dates.to_mut().extend(own),
                }
                precisions.push(*precision);
            }
            Times::Steps { steps: own, period } => {
                steps.extend(own);
                seasons = *period;
            }
        }
    }
    match precisions.first() {
        None => undated(steps, seasons),
        Some(&first) if precisions == vec![first; parts.len()] => {
            dated(&dates, first, period, findings)
        }
        Some(_) => Err(Error::data("the file's tables are not all of one frequency")
            .with_help("put each in a file of its own")),
    }
}

/// Steps count from 1; a file that counts from 0 is moved up.
fn undated(steps: Vec<i64>, period: usize) -> Result<Timeline> {
    let origin = i64::from(steps.iter().min() != Some(&0));
    let ordinals = steps.into_iter().map(|step| step - origin).collect();
    Ok(Timeline { frequency: Calendar::undated(period)?.frequency, ordinals })
}

/// Places dates on the calendar of the user's period, or else on their natural one.
fn dated(
    dates: &[Date],
    precision: Frequency,
    period: Option<usize>,
    findings: &mut Findings,
) -> Result<Timeline> {
    use Frequency::{Annual, Daily, Monthly, Quarterly};
    let natural = natural_frequency(dates, precision);
    let days = if natural == Daily { usual_days(dates) } else { 0 };
    if period.is_none_or(|period| period == DEKADS)
        && (9..=11).contains(&days)
        && let Some(timeline) = dekads(dates, findings)
    {
        return Ok(timeline);
    }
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
    if asked.is_none() && days > 1 {
        findings.warn_of_gaps(format!("the dates are about {days} days apart, so most days are gaps; #{{ period: 12, duplicates: \"mean\" }} makes monthly means"));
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

/// Three dates in each month, on the same days, are its ten-day periods. They become undated
/// steps that count from the first year's January, so that each keeps its season.
fn dekads(dates: &[Date], findings: &mut Findings) -> Option<Timeline> {
    let has = |day: u32| dates.iter().any(|date| date.day == day);
    // Some name the periods 1, 10 and 20.
    let shift = u32::from(!(has(1) && has(10)));
    let third = |date: &Date| ((date.day - shift) / 10).min(2);
    let mut distinct = dates.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let first_year = distinct.first()?.year;
    let ordinal = |date: &Date| {
        (date.year - first_year) * DEKADS as i64 + i64::from(3 * (date.month - 1) + third(date))
    };
    // The last period's day may move with the length of its month.
    let keeps_its_day = |own: u32| {
        let mut days = distinct.iter().filter(|date| third(date) == own).map(|date| date.day);
        days.next().is_some_and(|first| days.all(|day| day == first))
    };
    let are_apart = distinct.windows(2).all(|pair| ordinal(&pair[0]) < ordinal(&pair[1]));
    (distinct.len() > 3 && are_apart && keeps_its_day(0) && keeps_its_day(1)).then(|| {
        findings.note(format!("ten-day periods, with step 1 for 1-10 January {first_year}"));
        Timeline {
            frequency: Frequency::Undated(DEKADS),
            ordinals: dates.iter().map(ordinal).collect(),
        }
    })
}

/// Weeks have no calendar here, so they become undated steps.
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
