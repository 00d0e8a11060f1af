//! A monthly ensemble by days.

use super::generated::Generated;
use super::recipe::Ensemble;
use crate::error::{Error, Result};
use crate::models::generators::daily::{Donor, Monthly};
use crate::series::{Calendar, Frame, Frequency, Gaps, Layout, Reducer, Units};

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
        let generated = self.as_generated("to_daily")?;
        let donor = Donor::new(record, self.sites(), self.record(), monthly)?;
        let months = Monthly {
            simulator: generated.simulator.clone(),
            calendar: generated.layout.calendar,
            warmup_steps: generated.warmup_steps,
        };
        let kind = if donor.months_are_sums { Reducer::Sum } else { Reducer::Mean };
        // A volume is shared among the days, and a rate is their mean.
        let holds = |units: &Units| units.is_volume() == donor.months_are_sums;
        let units =
            generated.layout.units.iter().map(|units| units.clone().filter(holds)).collect();
        let [start, end] = [0, generated.layout.steps].map(|step| months.calendar.date(step));
        let calendar = Calendar::starting(Frequency::Daily, start);
        let source = Generated {
            label: format!("{} daily", self.label),
            layout: Layout {
                calendar,
                steps: (end.day_number() - calendar.first) as usize,
                gaps: Gaps::default(),
                units,
                ..generated.layout.clone()
            },
            simulator: months.by_days(&donor, k)?,
            warmup_steps: 0,
            ..generated
        };
        Ok(Self {
            label: source.label.clone(),
            reference: self.reference.by_days(donor.days, kind)?,
            ..self.regenerated(source)?
        })
    }
}
