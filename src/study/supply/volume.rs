//! The unit of capacities, contents and deficits.

use crate::error::{Error, Result};
use crate::series::{Frequency, Layout, Measure, Units};

/// The volume that a flow of 1 brings in a step: `fixed`, and `daily` for each of its days.
#[derive(Debug, Clone, Copy)]
pub(super) struct StepVolume {
    fixed: f64,
    daily: f64,
}

impl StepVolume {
    /// Volumes are flow times steps.
    pub const ONE: Self = Self { fixed: 1.0, daily: 0.0 };

    /// For a site's flows, in the unit `volume` if there is one.
    pub fn of(layout: &Layout, site: usize, volume: Option<&Units>) -> Result<Self> {
        let Some(size) = volume.map(cubic_metres).transpose()? else { return Ok(Self::ONE) };
        Ok(match layout.measure(site, Measure::Volume(size), "the option volume")? {
            Measure::Rate(daily) => Self { fixed: 0.0, daily: daily / size },
            Measure::Volume(own) => Self { fixed: own / size, daily: 0.0 },
        })
    }

    /// Each site's.
    pub fn of_sites(layout: &Layout, volume: Option<&Units>) -> Result<Vec<Self>> {
        (0..layout.sites.len()).map(|site| Self::of(layout, site, volume)).collect()
    }

    pub fn counts_days(self) -> bool {
        self.daily != 0.0
    }

    /// `days` is read only if it `counts_days`.
    #[inline(always)]
    pub fn over(self, days: f64) -> f64 {
        if self.counts_days() { self.daily * days } else { self.fixed }
    }
}

/// The size of a unit of volume.
pub(super) fn cubic_metres(volume: &Units) -> Result<f64> {
    match volume.measure() {
        Some(Measure::Volume(size)) => Ok(size),
        _ => Err(Error::argument(format!("volume is \"{volume}\", which is no unit of volume"))
            .with_help(format!("choose from {}", Units::list(Units::is_volume)))),
    }
}

/// What a demand on these flows is in, if all their sites agree: a volume is one for each step.
pub(super) fn flow_units(layout: &Layout) -> Option<String> {
    let step = layout.calendar.frequency.step_name();
    layout.shared_units().map(|units| {
        if units.is_volume() { format!("{units} a {step}") } else { units.to_string() }
    })
}

/// The units of lengths and volumes, as a sentence.
pub(super) fn in_words(frequency: Frequency, volume: Option<&Units>) -> String {
    let step = frequency.step_name();
    match volume {
        Some(units) => format!("Lengths are in {step}s, and volumes in {units}."),
        None => format!("Lengths are in {step}s, and a volume of 1 is a flow of 1 for a {step}."),
    }
}
