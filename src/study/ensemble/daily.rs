//! A monthly ensemble by days.

use std::any::Any;
use std::sync::Arc;

use super::generated::Generated;
use super::recipe::Ensemble;
use crate::error::{Error, Result};
use crate::models::generators::daily::{Donor, Monthly};
use crate::series::{Calendar, Frame, Frequency, Layout, Reducer};

impl Ensemble {
    /// The same realisations by days. Each month keeps its value as the mean or the sum of its
    /// days; `monthly` says which, and is otherwise told from the two records.
    pub(crate) fn to_daily(
        &self,
        record: &Frame,
        monthly: Option<Reducer>,
        k: Option<usize>,
    ) -> Result<Self> {
        let (own, given) = (self.calendar().frequency, record.calendar().frequency);
        if (own, given) != (Frequency::Monthly, Frequency::Daily) {
            return Err(Error::argument(format!("to_daily takes a monthly ensemble and a daily record, but these are {} and {}", own.name(), given.name()))
                .with_help("fit the model to record.aggregate(\"monthly\", \"mean\"), and pass the daily record itself here"));
        }
        let generated = self.generated()?;
        let donor = Donor::new(record, self.sites(), self.record(), monthly)?;
        let months = Monthly {
            simulator: generated.simulator.clone(),
            calendar: generated.layout.calendar,
            warmup_steps: generated.warmup_steps,
        };
        let calendar = Calendar::starting(Frequency::Daily, self.calendar().date(0));
        let source = Generated {
            label: format!("{} daily", self.label),
            layout: Layout {
                calendar,
                steps: calendar.steps_in_years(self.years()),
                ..self.layout.clone()
            },
            simulator: months.by_days(&donor, k)?,
            warmup_steps: 0,
            ..generated
        };
        let kind = if donor.months_are_sums { Reducer::Sum } else { Reducer::Mean };
        Ok(Self {
            label: source.label.clone(),
            layout: source.layout.clone(),
            reference: self.reference.by_days(donor.days, kind)?,
            source: Arc::new(source),
            ..self.clone()
        })
    }

    fn generated(&self) -> Result<Generated> {
        (&*self.source as &dyn Any).downcast_ref().cloned().ok_or_else(|| {
            Error::unsupported("to_daily takes an ensemble as generate() gives it")
                .with_help("call to_daily first, and change the daily ensemble afterwards")
        })
    }
}
