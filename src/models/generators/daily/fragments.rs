//! The month-long windows of a daily record.

use crate::error::{Error, Result};
use crate::models::generators::neighbours::rank_weights;
use crate::series::{Date, Frame, Frequency, Series};

/// Days by which a fragment may start before or after the month.
const SLACK: i64 = 7;

/// The windows that may stand for one calendar month of one length.
pub struct Fragments {
    pub days: usize,
    /// The step of the record at which each starts.
    pub starts: Vec<usize>,
    /// By window, then site: its mean flow.
    pub means: Vec<f64>,
    /// The running sums of `1/j` for the nearest windows.
    pub weights: Vec<f64>,
}

impl Fragments {
    /// Those of each month, and then those of a February of 29 days.
    pub fn by_month(daily: &Frame, k: Option<usize>) -> Result<Vec<Self>> {
        let usual = (1..=12).map(|month| (month, Date::days_in_month(1, month)));
        usual.chain([(2, 29)]).map(|(month, days)| Self::of(daily, month, days, k)).collect()
    }

    /// The place in `by_month` of the month that holds `date`.
    pub fn place(Date { year, month, .. }: Date) -> usize {
        if Date::days_in_month(year, month) == 29 { 12 } else { month as usize - 1 }
    }

    fn of(daily: &Frame, month: u32, days: u32, k: Option<usize>) -> Result<Self> {
        let (calendar, days) = (daily.calendar(), days as usize);
        let first_days = (calendar.year(0)..=calendar.year(daily.len() - 1))
            .map(|year| Date { year, month, day: 1 }.day_number() - calendar.first);
        let mut fragments =
            Self { days, starts: Vec::new(), means: Vec::new(), weights: Vec::new() };
        for start in first_days
            .flat_map(|first| first - SLACK..=first + SLACK)
            .filter_map(|start| usize::try_from(start).ok())
        {
            let of_site = |site: &Series| {
                site.values()
                    .get(start..start + days)
                    .map(|flows| flows.iter().sum::<f64>() / days as f64)
                    .filter(|mean| !mean.is_nan())
            };
            if let Some(means) = daily.columns().iter().map(of_site).collect::<Option<Vec<f64>>>() {
                fragments.starts.push(start);
                fragments.means.extend(means);
            }
        }
        let (found, name) =
            (fragments.starts.len(), Frequency::Monthly.season_name(month as usize - 1));
        if found == 0 {
            return Err(Error::data(format!(
                "the daily record has no {days} days without a gap around {name}"
            ))
            .with_help("use a longer record, or fill() its gaps"));
        }
        let k = k.unwrap_or((found as f64).sqrt().round() as usize);
        if !(1..=found).contains(&k) {
            return Err(Error::argument(format!(
                "k is {k}, but the daily record has {found} fragments for {name}"
            ))
            .with_help(format!("give k from 1 to {found}")));
        }
        fragments.weights = rank_weights(k);
        Ok(fragments)
    }
}
