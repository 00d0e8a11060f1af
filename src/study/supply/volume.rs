//! The unit of capacities, contents and deficits.

use crate::error::{Error, Result};
use crate::report::significant;
use crate::series::{Layout, Measure, Units};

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

/// What volumes are in: `volume`, or else what follows from the flows' own units, if they have any.
pub(super) fn volume_units(layout: &Layout, volume: Option<&Units>) -> Option<String> {
    let units = volume.or(layout.shared_units())?;
    Some(match units.measure()? {
        Measure::Volume(_) => units.to_string(),
        Measure::Rate(_) => format!("{units} times {}s", layout.calendar.frequency.step_name()),
    })
}

/// The unit of volumes, as a clause.
pub(super) fn volumes_in_words(layout: &Layout, volume: Option<&Units>) -> String {
    match volume_units(layout, volume) {
        Some(units) => format!("volumes are in {units}"),
        None => {
            format!("a volume of 1 is a flow of 1 for a {}", layout.calendar.frequency.step_name())
        }
    }
}

/// The units of lengths and volumes, as a sentence.
pub(super) fn in_words(layout: &Layout, volume: Option<&Units>) -> String {
    let step = layout.calendar.frequency.step_name();
    format!("Lengths are in {step}s, and {}.", volumes_in_words(layout, volume))
}

/// A flow with the units that the sites share, if they do.
pub(super) fn flow_in_words(flow: f64, units: Option<&str>) -> String {
    units.map_or_else(|| significant(flow), |units| format!("{} {units}", significant(flow)))
}
