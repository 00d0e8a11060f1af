//! What `storage` is asked.

use super::level::{Level, USUAL_DEMAND};
use crate::error::{Error, Result};
use crate::limits;
use crate::series::Units;
use crate::study::ensemble::Flows;

/// Demands in one table.
const MOST_DEMANDS: usize = 200;
const TABLED_DEMANDS: [f64; 7] = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const USUAL_RELIABILITIES: [f64; 4] = [0.5, 0.9, 0.95, 0.99];

/// The demands, and how the storage for them is found.
#[derive(Debug, Clone)]
pub struct StorageOptions {
    /// The demands, as `level` reads them. By default the usual one, or a range for an ensemble.
    pub demands: Option<Vec<f64>>,
    /// Whether a record's answer is a table even for one demand.
    pub as_table: bool,
    /// What a demand means.
    pub level: Level,
    /// 2 runs the flows twice, so that a drought at their end goes on into their start; or 1.
    pub cycles: usize,
    /// The shares of an ensemble's realisations that the storage must suffice for.
    pub reliabilities: Option<Vec<f64>>,
    /// The unit of volumes; by default, flow times steps.
    pub volume: Option<Units>,
}

impl Default for StorageOptions {
    fn default() -> Self {
        Self {
            demands: None,
            as_table: false,
            level: Level::default(),
            cycles: 2,
            reliabilities: None,
            volume: None,
        }
    }
}

impl StorageOptions {
    pub(super) fn demands(&self, flows: &Flows) -> &[f64] {
        match (&self.demands, flows) {
            (Some(given), _) => given,
            (None, Flows::Ensemble(_)) => &TABLED_DEMANDS,
            (None, Flows::Record(_)) => &[USUAL_DEMAND],
        }
    }

    pub(super) fn reliabilities(&self) -> &[f64] {
        self.reliabilities.as_deref().unwrap_or(&USUAL_RELIABILITIES)
    }

    pub(super) fn check(&self, flows: &Flows) -> Result<()> {
        if self.reliabilities.is_some() && matches!(flows, Flows::Record(_)) {
            return Err(Error::argument(
                "reliability is a share of realisations, but a record is only one",
            )
            .with_help("use storage on an ensemble; or capacity_for(), for a share of the years"));
        }
        if !(1..=2).contains(&self.cycles) {
            return Err(Error::argument(format!(
                "storage: cycles must be 1 or 2, but it is {}",
                self.cycles
            ))
            .with_help("2 lets a drought at the end of the flows go on into their start"));
        }
        self.level.check("demand", self.demands.is_some())?;
        let (demands, reliabilities) = (self.demands(flows), self.reliabilities());
        if demands.is_empty() || reliabilities.is_empty() {
            return Err(Error::argument("storage was given an empty array")
                .with_help("give at least one demand and one reliability, or leave them out"));
        }
        limits::check("the number of demands", demands.len(), MOST_DEMANDS)?;
        limits::check("the number of reliabilities", reliabilities.len(), MOST_DEMANDS)?;
        if let Some(share) = reliabilities.iter().find(|share| !(0.0..=1.0).contains(*share)) {
            return Err(Error::argument(format!("reliability is {share}"))
                .with_help("give a share of the realisations from 0 to 1, such as 0.95"));
        }
        Ok(())
    }
}
