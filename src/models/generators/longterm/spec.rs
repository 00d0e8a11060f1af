//! What the user asks for.

use serde::{Deserialize, Serialize};

use super::fractional::HURST_RANGE;
use crate::error::{Error, Result, count};
use crate::series::Frame;

/// With fewer years a proxy says no more of the memory than the prior does.
const FEWEST_PALEO_YEARS: usize = 50;

/// The spec.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Longterm {
    /// The month in which its years begin; January if left out.
    pub year_start: Option<u32>,
    /// Hurst's coefficient, if it is not to be estimated.
    pub hurst: Option<f64>,
    /// A long annual series, as from tree rings, that informs the memory.
    pub paleo: Option<Frame>,
}

impl Longterm {
    /// Refuses options that are out of range, or that do nothing together.
    pub fn check(&self) -> Result<()> {
        if let Some(hurst) = self.hurst.filter(|hurst| !HURST_RANGE.contains(hurst)) {
            let (least, most) = HURST_RANGE.into_inner();
            return Err(Error::argument(format!("hurst is {hurst}")).with_help(format!(
                "give it from {least}, for independent years, to {most}; rivers are mostly near 0.7"
            )));
        }
        let Some(paleo) = &self.paleo else { return Ok(()) };
        if self.hurst.is_some() {
            return Err(Error::argument("paleo informs the Hurst coefficient, but hurst fixes it")
                .with_help("leave out one or the other"));
        }
        let series = paleo.only("paleo")?;
        let (name, present) = (series.name(), series.present());
        if series.period() > 1 {
            return Err(Error::data(format!(
                "paleo takes annual values, but \"{name}\" has {} seasons",
                series.period()
            ))
            .with_help("aggregate(\"annual\", \"mean\") first"));
        }
        if present.len() < FEWEST_PALEO_YEARS {
            return Err(Error::data(format!("paleo needs {FEWEST_PALEO_YEARS} years to say anything of the memory, but \"{name}\" has {}", count(present.len(), "value")))
                .with_help("use a longer series, or leave it out"));
        }
        if present.iter().all(|&value| value == present[0]) {
            return Err(Error::data(format!("the paleo series \"{name}\" is constant"))
                .with_help("leave it out"));
        }
        Ok(())
    }
}
