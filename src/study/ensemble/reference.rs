//! The records that an ensemble is held against.

use crate::error::Result;
use crate::series::steps::{Operator, Slice};
use crate::series::{Aggregation, Calendar, Date, Frame, Frequency, Layout, Reducer, Series};
use crate::stats::long_term::{LongTerm, seasonal_means};

/// The record that a model was fitted to, and the one that is shown beside its realisations. Both
/// are in the ensemble's units and at its frequency.
#[derive(Debug, Clone, Default)]
pub(super) struct Reference {
    fitted: Option<Frame>,
    /// After `to_daily`, the record of days.
    donor: Option<Frame>,
    /// Whether `fitted` has each month's flow on all its days, and so has only its means to give.
    is_spread: bool,
}

impl Reference {
    /// For the realisations of a model that was fitted to `record`.
    pub fn to(record: Option<Frame>) -> Self {
        Self { fitted: record, donor: None, is_spread: false }
    }

    /// The record whose droughts, storage and correlations can stand beside the realisations'.
    pub fn beside(&self) -> Option<&Frame> {
        if self.is_spread { self.donor.as_ref() } else { self.fitted.as_ref() }
    }

    /// For the same months split into days like the `donor`'s. `monthly` is what a month's value
    /// is of its days.
    pub fn by_days(&self, donor: Frame, monthly: Reducer) -> Result<Self> {
        let spread = |record: &Frame| record.map(|months| spread_over_days(months, monthly));
        Ok(Self {
            fitted: self.fitted.as_ref().map(spread).transpose()?,
            donor: Some(donor),
            is_spread: true,
        })
    }

    /// Both records after the same `change` as the realisations. One that it does not suit is left
    /// out, and results then say that they rest on the ensemble's own mean.
    pub fn changed(&self, change: impl Fn(&Frame) -> Result<Frame>) -> Result<Self> {
        let of = |record: &Option<Frame>| if_possible(record.as_ref().map(&change));
        Ok(Self { fitted: of(&self.fitted)?, donor: of(&self.donor)?, ..*self })
    }

    /// For the result of arithmetic between two ensembles.
    pub fn combine(&self, operator: Operator, other: &Self) -> Result<Self> {
        let of = |own: Option<&Frame>, theirs: Option<&Frame>| {
            if_possible(own.zip(theirs).map(|(own, theirs)| own.combine(operator, theirs)))
        };
        let is_spread = self.is_spread || other.is_spread;
        let donor = if is_spread { of(self.beside(), other.beside())? } else { None };
        Ok(Self { fitted: of(self.fitted.as_ref(), other.fitted.as_ref())?, donor, is_spread })
    }

    /// By site: the means of the fitted record, which demands and thresholds are fractions of.
    pub fn means(&self) -> Result<Option<Vec<LongTerm>>> {
        let of_site = |site: &Series| match (self.is_spread, site.calendar().frequency) {
            // The months count equally, as they did before they were split.
            (true, Frequency::Daily) => {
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

/// A changed record without the gaps at its ends, provided that the change left it values at every site.
fn if_possible(changed: Option<Result<Frame>>) -> Result<Option<Frame>> {
    match changed {
        Some(Err(error)) if error.is_interrupt() => Err(error),
        Some(Ok(record)) if record.columns().iter().all(|site| site.missing() < site.len()) => {
            record.then(&Slice(Layout::of(&record).inner())).map(Some)
        }
        _ => Ok(None),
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
