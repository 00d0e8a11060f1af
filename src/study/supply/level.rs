//! Demands and thresholds: from what the user asks to a flow for each site and season.

use super::volume::{flow_in_words, flow_units};
use crate::control;
use crate::error::{Error, Result, count};
use crate::report::significant;
use crate::series::{Date, Frame, Frequency};
use crate::stats::long_term::LongTerm;
use crate::stats::moments;
use crate::stats::seasonal::SeasonalStats;
use crate::study::describe::seasonal_stats;
use crate::study::ensemble::Flows;

/// The fraction of the mean that is drawn where no demand is given.
pub const USUAL_DEMAND: f64 = 0.7;
/// The fraction of the mean that a drought runs under where no threshold is given.
pub const USUAL_THRESHOLD: f64 = 1.0;

/// What the number given for a demand or a threshold means. By default, a fraction of the
/// record's mean that is the same all year.
#[derive(Debug, Clone, Default)]
pub struct Level {
    /// Whether it is a flow in the data's units, and not a fraction of the mean.
    pub absolute: bool,
    /// Whether it varies as the seasons' mean flows do.
    pub seasonal: bool,
    /// Weights, one a season, that it varies in proportion to. Its mean over the seasons stays.
    pub pattern: Option<Vec<f64>>,
}

/// The flows that an amount of 1 stands for.
#[derive(Debug)]
pub(super) struct Yardstick {
    /// By site and season.
    unit: Vec<Vec<f64>>,
    absolute: bool,
    sites: Vec<String>,
    /// What amounts are multiples of, in words.
    reference: String,
    /// Those of the flows.
    pub units: Option<String>,
}

impl Level {
    /// Refuses options that contradict each other. `name` is the option that gives the amount.
    pub(super) fn check(&self, name: &str, is_given: bool) -> Result<()> {
        let refuse = |message: String, help: &str| Err(Error::argument(message).with_help(help));
        if self.absolute && !is_given {
            let help = format!("give {name} too, in the data's units");
            return refuse(format!("absolute is true, but there is no {name}"), &help);
        }
        if self.seasonal && self.pattern.is_some() {
            let message = format!("seasonal and pattern both say how the {name} varies");
            return refuse(message, "leave one out");
        }
        if self.seasonal && self.absolute {
            let message = "a seasonal level is a fraction of each season's mean".to_string();
            return refuse(message, "leave out absolute, or give a pattern");
        }
        Ok(())
    }

    /// Measures the record: for an ensemble, even an adjusted one, the record that its model was
    /// fitted to, so that every model faces the same demand. Without a record, the ensemble itself.
    pub(super) fn yardstick(&self, flows: &Flows) -> Result<Yardstick> {
        let (sites, period) = (flows.sites(), flows.calendar().period());
        flows.record().map_or(Ok(()), Frame::require_values)?;
        let weights = self.weights(period)?;
        let units = flow_units(&flows.layout());
        let (unit, mut reference) = if self.absolute {
            (
                vec![weights; sites.len()],
                units.clone().unwrap_or_else(|| "in the data's units".to_string()),
            )
        } else {
            let (means, whose) = match flows.recorded_means()? {
                Some(means) => (means, "the record's"),
                None => (own_means(flows)?, "the ensemble's own"),
            };
            let scale = |site: LongTerm| match self.seasonal {
                true => site.by_season,
                false => weights.iter().map(|weight| weight * site.mean).collect(),
            };
            (means.into_iter().map(scale).collect(), format!("of {whose} mean"))
        };
        for (site, unit) in sites.iter().zip(&unit) {
            check_unit(site, unit, flows.calendar().frequency)?;
        }
        if self.seasonal {
            reference += " in each season";
        } else if self.pattern.is_some() {
            reference += ", spread by the pattern";
        }
        Ok(Yardstick { unit, absolute: self.absolute, sites, reference, units })
    }

    /// One a season, with a mean of 1.
    fn weights(&self, period: usize) -> Result<Vec<f64>> {
        let Some(pattern) = &self.pattern else { return Ok(vec![1.0; period]) };
        let pattern = &months_as_days(pattern, period);
        if pattern.len() != period {
            let (found, wanted) = (count(pattern.len(), "weight"), count(period, "season"));
            return Err(Error::argument(format!(
                "the pattern has {found}, but the data have {wanted}"
            ))
            .with_help(
                "give one for each season, from the calendar's first; days also take one a month",
            ));
        }
        let mean = moments::mean(pattern);
        if !(mean > 0.0 && pattern.iter().all(|&weight| weight >= 0.0)) {
            return Err(Error::argument("the pattern has a negative weight, or none above 0")
                .with_help("give each season's share of the year, in any units"));
        }
        Ok(pattern.iter().map(|weight| weight / mean).collect())
    }
}

/// Twelve values for daily flows as one for each day of the year. Any others stay as they are.
pub(super) fn months_as_days(values: &[f64], period: usize) -> Vec<f64> {
    if (values.len(), period) != (12, Frequency::Daily.period()) {
        return values.to_vec();
    }
    (0..period).map(|day| values[Date::month_of_season(day)]).collect()
}

/// Each site's means over all the realisations, in which the seasons count equally.
pub(super) fn own_means(flows: &Flows) -> Result<Vec<LongTerm>> {
    let means =
        |site: SeasonalStats| LongTerm { mean: moments::mean(&site.mean), by_season: site.mean };
    Ok(seasonal_stats(flows)?.into_iter().map(means).collect())
}

fn check_unit(site: &str, unit: &[f64], frequency: Frequency) -> Result<()> {
    if let Some(season) = unit.iter().position(|flow| flow.is_nan()) {
        let season = frequency.season_name(season);
        return Err(Error::data(format!("\"{site}\" has no value in season {season}"))
            .with_help("use a longer record, or leave out seasonal"));
    }
    Ok(())
}

impl Yardstick {
    /// Refuses a fraction that makes no sense. `name` is the option that gave it.
    pub fn check(&self, name: &str, amount: f64) -> Result<()> {
        const LARGEST_FRACTION: f64 = 10.0;
        // The mean itself is a level whatever its sign, as for standardised values.
        if self.absolute || amount == 1.0 {
            return Ok(());
        }
        if let Some(site) = (0..self.sites.len()).find(|&site| self.mean_flow(site, 1.0) <= 0.0) {
            return Err(Error::data(format!(
                "the mean of \"{}\" is {}, so a fraction of it is no {name}",
                self.sites[site],
                significant(self.mean_flow(site, 1.0))
            ))
            .with_help("give it in the data's units, with #{ absolute: true }"));
        }
        if (0.0..LARGEST_FRACTION).contains(&amount) {
            return Ok(());
        }
        Err(Error::argument(format!("{name} is {amount}, but it is a fraction of the mean flow"))
            .with_help(
                "write 0.7 for 70%; for a flow in the data's units, add #{ absolute: true }",
            ))
    }

    /// The flow that `amount` stands for at a site, by season.
    pub fn flows(&self, site: usize, amount: f64) -> Vec<f64> {
        self.unit[site].iter().map(|unit| unit * amount).collect()
    }

    /// The mean of `flows` over the seasons.
    pub fn mean_flow(&self, site: usize, amount: f64) -> f64 {
        moments::mean(&self.flows(site, amount))
    }

    /// What the amount means, as in `70% of the record's mean, or 103.9 m3/s`.
    pub fn describe(&self, amount: f64) -> String {
        let text = match self.absolute {
            true => format!("{} {}", significant(amount), self.reference),
            false => format!("{}% {}", significant(100.0 * amount), self.reference),
        };
        match &self.unit[..] {
            [unit] if !self.absolute && unit.iter().all(|&flow| flow == unit[0]) => {
                format!("{text}, or {}", flow_in_words(amount * unit[0], self.units.as_deref()))
            }
            _ => text,
        }
    }

    /// What several amounts mean, as in `a fraction of the record's mean`.
    pub fn describe_any(&self) -> String {
        match self.absolute {
            true => format!("a flow in {}", self.reference.trim_start_matches("in ")),
            false => format!("a fraction {}", self.reference),
        }
    }

    /// Refuses a negative demand, as well as what `check` does.
    pub fn check_demand(&self, demand: f64) -> Result<()> {
        if demand < 0.0 {
            return Err(Error::argument(format!("demand is {demand}")).with_help("give 0 or more"));
        }
        self.check("demand", demand)?;
        if !self.absolute && demand > 1.0 {
            control::warn(format!(
                "a demand of {0} is {1}, which is more than the river brings; for a flow of {0}, add #{{ absolute: true }}",
                significant(demand),
                self.describe(demand)
            ));
        }
        Ok(())
    }
}
