//! Storage and yield, each with a number for every site.

use crate::error::{Error, Result};
use crate::series::{Frame, Units};
use crate::study::ensemble::{Ensemble, Flows};
use crate::study::supply::{self, Counted, Design, Level, StorageOptions, Target};

/// What demands and volumes mean. By default a demand is a fraction of the record's mean, the same
/// all year, and a volume is flow times steps.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SupplyOptions {
    /// Whether a demand is a flow in the data's units.
    pub absolute: bool,
    /// Weights, one a season, that spread the demand over the year.
    pub pattern: Option<Vec<f64>>,
    /// The unit of volumes, such as `"Mm3"`. The flows must then have units.
    pub volume: Option<String>,
}

/// The share, from 0 to 1, that must pass without a shortfall.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Reliability {
    /// Of all steps.
    Steps(f64),
    /// Of whole calendar years.
    Years(f64),
    /// Of whole realisations.
    Realizations(f64),
}

impl Reliability {
    fn target(self) -> Target {
        match self {
            Self::Steps(reliability) => Target { reliability, by: Counted::Steps },
            Self::Years(reliability) => Target { reliability, by: Counted::Years },
            Self::Realizations(reliability) => Target { reliability, by: Counted::Runs },
        }
    }
}

impl SupplyOptions {
    /// Refuses the numbers that no script could give: `amount`, which is called `name`, or a weight.
    fn checked(&self, name: &str, amount: f64) -> Result<(Level, Design)> {
        let weights =
            self.pattern.iter().flatten().map(|&weight| ("a weight of the pattern", weight));
        if let Some((name, number)) = weights.chain([(name, amount)]).find(|own| !own.1.is_finite())
        {
            return Err(
                Error::argument(format!("{name} is {number}")).with_help("give a finite number")
            );
        }
        Ok((
            Level { absolute: self.absolute, pattern: self.pattern.clone(), ..Level::default() },
            Design { volume: self.volume.clone().map(Units::from), ..Design::default() },
        ))
    }

    fn storage(&self, flows: Flows, demand: f64, share: Option<f64>) -> Result<Vec<f64>> {
        let (level, Design { volume, .. }) = self.checked("the demand", demand)?;
        let (demands, reliabilities) = (Some(vec![demand]), share.map(|share| vec![share]));
        supply::storages(
            &flows,
            &StorageOptions { demands, reliabilities, level, volume, ..StorageOptions::default() },
        )
    }

    fn firm_yield(&self, flows: Flows, capacity: f64, wanted: Reliability) -> Result<Vec<f64>> {
        let (level, design) = self.checked("the capacity", capacity)?;
        supply::firm_yield(&flows, &[capacity], &level, &design, wanted.target())
    }

    fn capacity_for(&self, flows: Flows, demand: f64, wanted: Reliability) -> Result<Vec<f64>> {
        let (level, design) = self.checked("the demand", demand)?;
        supply::capacity_for(&flows, demand, &level, &design, wanted.target())
    }
}

impl Ensemble {
    /// By site: the sequent-peak storage that never fails `demand` in this `share` of the
    /// realisations. Each is run twice, so that a drought at its end goes on into its start.
    pub fn storage(&self, demand: f64, share: f64, options: &SupplyOptions) -> Result<Vec<f64>> {
        options.storage(Flows::Ensemble(self.clone()), demand, Some(share))
    }

    /// By site: the largest demand, as a mean flow in the data's units, that a reservoir of this
    /// `capacity` meets. It starts full, and has no losses.
    pub fn firm_yield(
        &self,
        capacity: f64,
        reliability: Reliability,
        options: &SupplyOptions,
    ) -> Result<Vec<f64>> {
        options.firm_yield(Flows::Ensemble(self.clone()), capacity, reliability)
    }

    /// By site: the smallest such reservoir that meets `demand`.
    pub fn capacity_for(
        &self,
        demand: f64,
        reliability: Reliability,
        options: &SupplyOptions,
    ) -> Result<Vec<f64>> {
        options.capacity_for(Flows::Ensemble(self.clone()), demand, reliability)
    }
}

impl Frame {
    /// As [`Ensemble::storage`], on the record itself.
    pub fn storage(&self, demand: f64, options: &SupplyOptions) -> Result<Vec<f64>> {
        options.storage(Flows::Record(self.clone()), demand, None)
    }

    /// As [`Ensemble::firm_yield`], on the record itself.
    pub fn firm_yield(
        &self,
        capacity: f64,
        reliability: Reliability,
        options: &SupplyOptions,
    ) -> Result<Vec<f64>> {
        options.firm_yield(Flows::Record(self.clone()), capacity, reliability)
    }

    /// As [`Ensemble::capacity_for`], on the record itself.
    pub fn capacity_for(
        &self,
        demand: f64,
        reliability: Reliability,
        options: &SupplyOptions,
    ) -> Result<Vec<f64>> {
        options.capacity_for(Flows::Record(self.clone()), demand, reliability)
    }
}
