//! The records that an ensemble is held against.

use crate::error::Result;
use crate::series::{Aggregation, Calendar, Date, Frame, Frequency, Reducer, Series};
use crate::stats::long_term::{LongTerm, seasonal_means};

/// The record that a model was fitted to, and the one that is shown beside its realisations. Both
/// are in the ensemble's units and at its frequency.
#[derive(Debug, Clone, Default)]
pub(super) struct Reference {
    fitted: Option<Frame>,
    /// After `to_daily`, the record of days. `fitted` then has each month's flow on all its days.
    donor: Option<Frame>,
}

impl Reference {
    /// For the realisations of a model that was fitted to `record`.
    pub fn to(record: Option<Frame>) -> Self {
        Self { fitted: record, donor: None }
    }

    /// The record whose droughts, storage and correlations can stand beside the realisations'.
    pub fn beside(&self) -> Option<&Frame> {
        self.donor.as_ref().or(self.fitted.as_ref())
    }

    /// For the same months split into days like the `donor`'s. `monthly` is what a month's value
    /// is of its days.
    pub fn by_days(&self, donor: Frame, monthly: Reducer) -> Result<Self> {
        let spread = |record: &Frame| record.map(|months| spread_over_days(months, monthly));
        Ok(Self { fitted: self.fitted.as_ref().map(spread).transpose()?, donor: Some(donor) })
    }

    /// By site: the means of the fitted record, which demands and thresholds are fractions of.
    pub fn means(&self) -> Result<Option<Vec<LongTerm>>> {
        let of_site = |site: &Series| match (&self.donor, site.calendar().frequency) {
            // The months count equally, as they did before they were split.
            (Some(_), Frequency::Daily) => {
                let months = site.aggregate(Aggregation::new(Frequency::Monthly, Reducer::Mean))?;
                Ok(LongTerm { mean: LongTerm::of(&months).mean, by_season: seasonal_means(site) })
            }
            _ => Ok(LongTerm::of(site)),
        };
        self.fitted
            .as_ref()
            .map(|record| record.columns().iter().map(of_site).collect())
            .transpose()
    }
}

fn spread_over_days(months: &Series, monthly: Reducer) -> Result<Series> {
    let calendar = months.calendar();
    let days = months.values().iter().enumerate().flat_map(|(step, &value)| {
        let Date { year, month, .. } = calendar.date(step);
        let days = Date::days_in_month(year, month);
        let each = if monthly == Reducer::Sum { value / f64::from(days) } else { value };
        std::iter::repeat_n(each, days as usize)
    });
    Series::new(
        months.name(),
        Calendar::starting(Frequency::Daily, calendar.date(0)),
        days.collect(),
    )
}
