//! What a user says of a reservoir, apart from its size and its demand.

use super::level::months_as_days;

use super::meters::{Lake, Reservoir, Years};
use super::survey::Case;
use super::volume::{StepVolume, cubic_metres, flow_in_words, flow_units, volume_units};
use crate::control;
use crate::error::{Error, Result, count};
use crate::stats::moments::mean;

use crate::report::significant;
use crate::series::{Calendar, Frequency, Layout, Units};
use crate::study::draw::words::listed;

/// The water surface, in km².
#[derive(Debug, Clone)]
pub enum Area {
    /// At any content.
    Fixed(f64),
    /// Pairs of content and area, joined by straight lines and level beyond the ends.
    Curve(Vec<(f64, f64)>),
}

/// A reservoir's losses and rules.
#[derive(Debug, Clone)]
pub struct Design {
    /// The unit of capacities and contents; by default, flow times steps.
    pub volume: Option<Units>,
    /// The share that is full at the start.
    pub initial: f64,
    /// The content under which nothing can be let out.
    pub dead: f64,
    /// A flow that is let out before the demand: one number, or one a season.
    pub min_release: Vec<f64>,
    /// In mm a step: one number, or one a season.
    pub evaporation: Option<Vec<f64>>,
    /// What evaporates.
    pub area: Option<Area>,
    /// Pairs of share full and share supplied under it.
    pub restrictions: Vec<(f64, f64)>,
    /// The month in which the years of the annual figures begin.
    pub year_start: u32,
}

impl Default for Design {
    fn default() -> Self {
        Self {
            volume: None,
            initial: 1.0,
            dead: 0.0,
            min_release: vec![0.0],
            evaporation: None,
            area: None,
            restrictions: Vec::new(),
            year_start: 1,
        }
    }
}

fn refuse<T>(message: String, help: &str) -> Result<T> {
    Err(Error::argument(message).with_help(help))
}

fn check_seasons(name: &str, values: &[f64], period: usize) -> Result<()> {
    if ![1, period].contains(&months_as_days(values, period).len()) {
        return refuse(
            format!(
                "{name} has {}, but the flows have {}",
                count(values.len(), "number"),
                count(period, "season")
            ),
            "give one number, or one for each season; days also take one a month",
        );
    }
    if values.iter().all(|value| value.is_finite()) {
        Ok(())
    } else {
        refuse(format!("{name} has a gap"), "give a number for each season")
    }
}

/// A month's depth that is given to daily flows would empty any lake.
fn warn_of_evaporation(depths: &[f64], calendar: Calendar) {
    /// Desert lakes lose about half as much.
    const MOST_MM_A_DAY: f64 = 15.0;
    let yearly = mean(depths) * calendar.frequency.steps_a_year();
    if calendar.is_dated() && yearly > MOST_MM_A_DAY * 365.25 {
        control::warn(format!(
            "evaporation is in mm a {}, so {} comes to {} mm a year, which is more than any lake loses",
            calendar.frequency.step_name(),
            significant(mean(depths)),
            significant(yearly)
        ));
    }
}

impl Area {
    fn points(&self) -> Vec<(f64, f64)> {
        match self {
            Self::Fixed(area) => vec![(0.0, *area)],
            Self::Curve(points) => points.clone(),
        }
    }

    fn check(&self) -> Result<()> {
        const HELP: &str =
            "give km2, or pairs of content and km2 that both rise, such as [[0, 0.5], [40, 3.5]]";
        let points = self.points();
        if points.is_empty() || points.iter().any(|&(content, area)| content < 0.0 || area < 0.0) {
            return refuse("area is empty, or has a negative number".to_string(), HELP);
        }
        match points.windows(2).find(|pair| pair[1].0 <= pair[0].0 || pair[1].1 < pair[0].1) {
            Some(&[(from, was), (to, is)]) if to > from => refuse(
                format!(
                    "the curve of area falls, from {was} at a content of {from} to {is} at {to}"
                ),
                HELP,
            ),
            Some(&[(from, _), (to, _)]) => refuse(
                format!("the contents in the curve of area do not rise: {to} comes after {from}"),
                HELP,
            ),
            _ => Ok(()),
        }
    }
}

impl Design {
    /// Refuses what makes no sense, by itself or for these flows.
    pub(super) fn check(&self, layout: &Layout) -> Result<()> {
        StepVolume::of_sites(layout, self.volume.as_ref())?;
        layout.calendar.first_season(self.year_start)?;
        if !(0.0..=1.0).contains(&self.initial) {
            return refuse(
                format!("initial is {}", self.initial),
                "give the share that is full at the start, from 0 to 1: today's content over the capacity",
            );
        }
        check_seasons("min_release", &self.min_release, layout.calendar.period())?;
        if self.dead < 0.0 || self.min_release.iter().any(|&flow| flow < 0.0) {
            return refuse("dead or min_release is negative".to_string(), "give 0 or more");
        }
        if let Some((level, share)) = self
            .restrictions
            .iter()
            .find(|(level, share)| !(0.0..=1.0).contains(level) || !(0.0..=1.0).contains(share))
        {
            return refuse(
                format!("restrictions holds [{level}, {share}]"),
                "give pairs of share full and share supplied, each from 0 to 1, such as [[0.5, 0.9]]",
            );
        }
        match (&self.evaporation, &self.area, &self.volume) {
            (None, None, _) => Ok(()),
            (Some(_), None, _) | (None, Some(_), _) => refuse(
                "evaporation and area do nothing without each other".to_string(),
                "give mm a step and km2, or neither",
            ),
            (.., None) => refuse(
                "evaporation is a true volume, so the capacity must be one too".to_string(),
                "add #{ volume: \"Mm3\" }, or another unit",
            ),
            (Some(depths), Some(area), _) => {
                check_seasons("evaporation", depths, layout.calendar.period())?;
                warn_of_evaporation(depths, layout.calendar);
                area.check()
            }
        }
    }

    /// Refuses a capacity that cannot be, and warns of one that the curve of area does not reach.
    pub(super) fn check_capacity(&self, capacity: f64) -> Result<()> {
        if capacity < 0.0 {
            return refuse(
                format!("capacity is {capacity}"),
                "give a volume: in the unit of the option volume, or else flow times steps",
            );
        }
        if capacity < self.dead {
            return refuse(
                format!("the capacity, {capacity}, is less than the dead storage, {}", self.dead),
                "the capacity includes the dead storage",
            );
        }
        if let Some(Area::Curve(points)) = &self.area
            && let Some(&(content, area)) = points.last().filter(|last| last.0 < 0.99 * capacity)
        {
            control::warn(format!(
                "the curve of area ends at a content of {content}, so up to the capacity of {} the area stays {area} km2",
                significant(capacity)
            ));
        }
        Ok(())
    }

    /// The lake of this capacity. The design must have been checked.
    pub(super) fn lake(&self, capacity: f64, period: usize) -> Result<Lake> {
        let by_season = |values: &[f64], factor: f64| {
            months_as_days(values, period)
                .iter()
                .cycle()
                .take(period)
                .map(|value| value * factor)
                .collect()
        };
        // A mm on a km² is a thousand cubic metres.
        let per_mm =
            self.volume.as_ref().map(cubic_metres).transpose()?.map_or(0.0, |size| 1e3 / size);
        let points = self.area.as_ref().map_or(vec![(0.0, 0.0)], Area::points);
        Ok(Lake {
            capacity,
            initial: self.initial * capacity,
            dead: self.dead,
            min_release: by_season(&self.min_release, 1.0),
            evaporation: by_season(self.evaporation.as_deref().unwrap_or(&[0.0]), per_mm),
            least_area: points[0].1,
            area_parts: points
                .windows(2)
                .map(|pair| {
                    [
                        pair[0].0,
                        pair[1].0 - pair[0].0,
                        (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0),
                    ]
                })
                .collect(),
            restrictions: self
                .restrictions
                .iter()
                .map(|&(level, share)| (level * capacity, share))
                .collect(),
        })
    }

    /// The meter for one site of flows of this `layout`, with its demand by season.
    pub(super) fn case(
        &self,
        layout: &Layout,
        site: usize,
        capacity: f64,
        levels: Vec<f64>,
    ) -> Result<Case<Reservoir>> {
        let (calendar, volume) =
            (layout.calendar, StepVolume::of(layout, site, self.volume.as_ref())?);
        let first_season = calendar.first_season(self.year_start)?;
        let years =
            Years { first_season, end_whole: calendar.season(layout.steps) == first_season };
        Ok(Case {
            site,
            meter: Reservoir::new(self.lake(capacity, calendar.period())?, years),
            levels,
            volume,
        })
    }

    /// The whole years in so many steps.
    pub(super) fn whole_years(&self, calendar: Calendar, steps: usize) -> usize {
        calendar.water_years(steps, self.year_start).count()
    }

    /// As in `80 whole years from October`.
    pub(super) fn years_in_words(&self, layout: &Layout) -> String {
        let years = count(self.whole_years(layout.calendar, layout.steps), "whole year");
        match layout.calendar.is_dated() && layout.calendar.period() > 1 {
            true => format!(
                "{years} from {}",
                Frequency::Monthly.season_name(self.year_start as usize - 1)
            ),
            false => years,
        }
    }

    /// A volume with its unit, if that is known.
    pub(super) fn volume_in_words(&self, volume: &str, layout: &Layout) -> String {
        volume_units(layout, self.volume.as_ref())
            .map_or(volume.to_string(), |units| format!("{volume} {units}"))
    }

    /// Its losses and rules as a sentence; empty if it has none.
    pub(super) fn in_words(&self, layout: &Layout) -> String {
        let step = layout.calendar.frequency.step_name();
        let parts = [
            (self.dead > 0.0).then(|| {
                format!(
                    "a dead storage of {}",
                    self.volume_in_words(&significant(self.dead), layout)
                )
            }),
            self.min_release.iter().any(|&flow| flow > 0.0).then(|| {
                format!(
                    "a first release of {}",
                    flow_in_words(mean(&self.min_release), flow_units(layout).as_deref())
                )
            }),
            self.evaporation
                .as_ref()
                .map(|depths| format!("evaporation of {} mm a {step}", significant(mean(depths)))),
            (!self.restrictions.is_empty()).then(|| count(self.restrictions.len(), "restriction")),
        ];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        if parts.is_empty() { String::new() } else { format!(" It has {}.", listed(&parts)) }
    }
}
