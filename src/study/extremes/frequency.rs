//! From a return period to a level and back, at each site.

use super::fitted::Fitted;
use super::pooled::Pooled;
use super::question::{FrequencyOptions, Question, Tail, check_period};
use super::years::Years;
use crate::control;
use crate::error::{Error, Result, count};
use crate::report::{Value, significant};
use crate::series::Frequency as Step;
use crate::stats::extremes::Distribution;
use crate::study::ensemble::Flows;

/// An ensemble's level should have this many years beyond it.
pub(super) const ENOUGH_BEYOND: f64 = 10.0;

/// One site's distribution of yearly extremes.
#[derive(Debug, Clone)]
pub(super) enum Site {
    /// That of a record.
    Fitted(Fitted),
    /// That of an ensemble.
    Pooled(Pooled),
}

impl Site {
    /// The years that it rests on.
    pub fn n(&self) -> usize {
        match self {
            Self::Fitted(fitted) => fitted.n(),
            Self::Pooled(pooled) => pooled.all.len(),
        }
    }

    /// The extremes of the record, or of the one that stands beside the ensemble.
    pub fn recorded(&self) -> Option<&Years> {
        match self {
            Self::Fitted(fitted) => Some(&fitted.years),
            Self::Pooled(pooled) => pooled.recorded.as_ref(),
        }
    }

    pub fn level(&self, period: f64) -> f64 {
        match self {
            Self::Fitted(fitted) => fitted.level(period),
            Self::Pooled(pooled) => pooled.level(period),
        }
    }

    /// The return period of a value, which is infinite if no year reaches it.
    pub fn period(&self, value: f64) -> f64 {
        1.0 / match self {
            Self::Fitted(fitted) => fitted.chance(value),
            Self::Pooled(pooled) => pooled.chance(value),
        }
    }

    pub fn limits(&self, periods: &[f64], options: &FrequencyOptions) -> Result<Vec<[f64; 2]>> {
        match self {
            Self::Fitted(fitted) => fitted.limits(periods, options.confidence, options.seed),
            Self::Pooled(pooled) => Ok(pooled.limits(periods, options.confidence)),
        }
    }

    /// The longest return period that its years can speak for.
    pub fn reach(&self) -> f64 {
        match self {
            Self::Fitted(fitted) => fitted.reach(),
            Self::Pooled(_) => self.n() as f64 / ENOUGH_BEYOND,
        }
    }

    /// Warns if any of these periods is beyond its reach.
    pub fn warn_of_reach(&self, name: &str, periods: &[f64]) {
        let longest =
            periods.iter().copied().filter(|period| period.is_finite()).fold(0.0, f64::max);
        if longest <= self.reach() {
            return;
        }
        let (period, years) = (significant(longest), count(self.n(), "year"));
        control::warn(match self {
            Self::Fitted(_) => format!(
                "a return period of {period} years is far beyond the {years} of \"{name}\", and rests on the choice of distribution; try others, and mind the limits"
            ),
            Self::Pooled(_) => format!(
                "a return period of {period} years needs ten times as many, but \"{name}\" has {years}; generate more realisations"
            ),
        });
    }
}

/// How often each site's yearly extreme reaches any level.
#[derive(Debug, Clone)]
pub struct Frequency {
    pub(super) question: Question,
    pub(super) names: Vec<String>,
    pub(super) sites: Vec<Site>,
}

impl Frequency {
    /// `usual` is fitted to a record if the options name no distribution.
    pub(super) fn new(
        flows: &Flows,
        options: &FrequencyOptions,
        usual: Distribution,
    ) -> Result<Self> {
        let question = Question::new(options, flows.calendar())?;
        let sites = match flows {
            Flows::Record(record) => {
                record.require_values()?;
                let fit = |series| {
                    let years = Years::of(series, &question)?;
                    years.give_notes(&question);
                    Fitted::new(years, question, options.distribution.unwrap_or(usual))
                        .map(Site::Fitted)
                };
                record.columns().iter().map(fit).collect::<Result<_>>()?
            }
            Flows::Ensemble(ensemble) => {
                if options.distribution.is_some() {
                    control::note(
                        "an ensemble's levels are counted from its own years, so distribution is not used",
                    );
                }
                Pooled::of(ensemble, &question)?.into_iter().map(Site::Pooled).collect()
            }
        };
        Ok(Self { question, names: flows.sites(), sites })
    }

    /// By site, what `answer` gives: an array `as_array`, and else its one number.
    fn by_site(
        &self,
        as_array: bool,
        answer: impl Fn(&str, &Site) -> Result<Vec<f64>>,
    ) -> Result<Value> {
        let one = |(name, site): (&String, &Site)| {
            let numbers = answer(name, site)?;
            Ok(if as_array { Value::from(numbers) } else { numbers[0].into() })
        };
        let answers = self.names.iter().zip(&self.sites).map(one).collect::<Result<Vec<_>>>()?;
        Ok(Value::by_name(&self.names, answers))
    }

    /// The level that is reached in one year of so many, for each of `periods`.
    pub fn return_levels(&self, periods: &[f64], as_array: bool) -> Result<Value> {
        periods.iter().try_for_each(|&period| check_period(period))?;
        self.by_site(as_array, |name, site| {
            if let Site::Fitted(fitted) = site {
                fitted.warn_of_negative_levels(periods);
            } else if let Some(&period) = periods.iter().find(|&&period| period > site.n() as f64) {
                return Err(Error::data(format!(
                    "the ensemble has {} of \"{name}\", too few for a {}-year level",
                    count(site.n(), "year"),
                    significant(period)
                ))
                .with_help(
                    "generate more realisations, for ten times as many years as the period",
                ));
            }
            site.warn_of_reach(name, periods);
            Ok(periods.iter().map(|&period| site.level(period)).collect())
        })
    }

    /// One over the chance that a year reaches a value, for each of `values`.
    pub fn return_periods(&self, values: &[f64], as_array: bool) -> Result<Value> {
        self.by_site(as_array, |name, site| {
            let periods: Vec<f64> = values.iter().map(|&value| site.period(value)).collect();
            if let Some(place) = periods.iter().position(|period| period.is_infinite()) {
                let why = match site {
                    Site::Fitted(fitted) => fitted.why_never(values[place]),
                    Site::Pooled(_) => format!("is reached in none of {}", count(site.n(), "year")),
                };
                control::warn(format!(
                    "\"{name}\": {} {why}, so its return period is given as infinite; read that as rarer than these years can tell",
                    significant(values[place])
                ));
            }
            site.warn_of_reach(name, &periods);
            Ok(periods)
        })
    }
}

/// The lowest mean of `options.span` steps that is reached in one year of `period`: 7Q10 and its
/// like. The years start in April, unless `year_start` is given or the flows have no dates.
pub fn low_flow(
    flows: &Flows,
    period: f64,
    year_start: Option<u32>,
    options: FrequencyOptions,
) -> Result<Value> {
    const APRIL: u32 = 4;
    check_period(period)?;
    let calendar = flows.calendar();
    let year_start = year_start.unwrap_or(if calendar.is_dated() { APRIL } else { 1 });
    let options = FrequencyOptions { tail: Tail::Low, year_start, ..options };
    let frequency = Frequency::new(flows, &options, Distribution::Lp3)?;
    // These spans are nearly always meant as days.
    if calendar.frequency != Step::Daily
        && calendar.period() != 365
        && [7, 14, 30].contains(&options.span)
    {
        control::warn(format!(
            "the flows are {}, so this is the lowest mean of {}, and not of {} days",
            calendar.frequency.name(),
            count(options.span, calendar.frequency.step_name()),
            options.span
        ));
    }
    frequency.return_levels(&[period], false)
}
