//! One site of a record: a curve for the years that flow, and a probability for those that do not.

use super::question::{Question, Tail};
use super::years::Years;
use crate::control;
use crate::error::{Error, Result, count};
use crate::numeric::normal;
use crate::report::significant;
use crate::stats::extremes::{Bootstrap, Curve, Distribution};
use crate::stats::moments::{self, quantile_of_sorted};

/// The years that a curve needs.
const FEWEST_YEARS: usize = 5;
/// With fewer than these, it is called rough.
const FEW_YEARS: usize = 15;
/// A return period of more than this many times the record is a guess at the tail.
const REACH: f64 = 3.0;

/// The distribution of one site's yearly extremes.
#[derive(Debug, Clone)]
pub(super) struct Fitted {
    pub years: Years,
    /// `None` where nearly all years run dry; the others then stand for themselves.
    pub curve: Option<Curve>,
    /// The years whose extreme is 0, unless the record has negative values.
    pub zeros: usize,
    /// The other years' extremes, ascending.
    sample: Vec<f64>,
    /// How many of the record's values are negative. Without any, no level is.
    negatives: usize,
    question: Question,
}

impl Fitted {
    pub fn new(years: Years, question: Question, distribution: Distribution) -> Result<Self> {
        let (name, n) = (years.series.name().to_string(), years.extremes.len());
        if n < FEWEST_YEARS {
            return Err(Error::data(format!(
                "a frequency curve needs at least {FEWEST_YEARS} years, but \"{name}\" has {}",
                count(n, "whole year")
            ))
            .with_help(
                "use a longer record, extend() it from a neighbour, lower min_coverage, or select() other sites",
            ));
        }
        let negatives = years.series.values().iter().filter(|&&value| value < 0.0).count();
        let mut sample = moments::sorted(&years.values());
        sample.retain(|&value| negatives > 0 || value > 0.0);
        if distribution == Distribution::Lp3 && sample.first().is_some_and(|&least| least <= 0.0) {
            return Err(Error::data(format!(
                "lp3 takes logarithms, but \"{name}\" has {} and an extreme of {}",
                count(negatives, "negative value"),
                significant(sample[0])
            ))
            .with_help("x.max(0) counts them as no flow; or use #{ distribution: \"pearson3\" }"));
        }
        let (zeros, flowing) = (n - sample.len(), count(sample.len(), "year"));
        let curve = match sample.len() {
            FEWEST_YEARS.. => Curve::fit(distribution, &sample),
            _ => Err(Error::data(format!("only {flowing} of {n} had any flow"))
                .with_help(format!("a frequency curve needs at least {FEWEST_YEARS}"))),
        };
        let curve = match curve {
            Err(_)
                if question.tail == Tail::Low
                    && (2 * zeros >= n || sample.len() < FEWEST_YEARS) =>
            {
                control::warn(format!(
                    "\"{name}\" runs dry in {zeros} of {n} years, which leaves too little for a curve; any level above 0 is read from the other years"
                ));
                None
            }
            curve => Some(curve.map_err(|error| error.within(format!("\"{name}\"")))?),
        };
        if n < FEW_YEARS {
            control::warn(format!("\"{name}\" has only {n} years, so its levels are rough"));
        }
        Ok(Self { years, curve, zeros, sample, negatives, question })
    }

    /// The years in the fit, with those of no flow.
    pub fn n(&self) -> usize {
        self.years.extremes.len()
    }

    /// The probability of a year whose extreme is 0.
    pub fn zero_share(&self) -> f64 {
        self.zeros as f64 / self.n() as f64
    }

    /// The normal score of a level among the years that flow; `None` if it lies among the others.
    fn score(&self, period: f64, zero_share: f64) -> Option<f64> {
        let tail = self.question.tail;
        let dry = if tail == Tail::Low { zero_share } else { 0.0 };
        let chance = (1.0 / period - dry) / (1.0 - zero_share);
        (chance > 0.0 && chance < 1.0).then(|| tail.score(chance))
    }

    fn quantile(&self, z: f64) -> f64 {
        match (&self.curve, &self.sample[..]) {
            (Some(curve), _) => curve.at(z),
            (None, []) => 0.0,
            (None, sample) => quantile_of_sorted(sample, normal::cdf(z)),
        }
    }

    fn floored(&self, level: f64) -> f64 {
        if self.negatives == 0 && level < 0.0 { 0.0 } else { level }
    }

    fn unfloored_level(&self, period: f64) -> f64 {
        self.score(period, self.zero_share()).map_or(0.0, |z| self.quantile(z))
    }

    /// The level that is reached in one year of `period`.
    pub fn level(&self, period: f64) -> f64 {
        self.floored(self.unfloored_level(period))
    }

    /// The probability that a year reaches `value`.
    pub fn chance(&self, value: f64) -> f64 {
        let (tail, dry) = (self.question.tail, self.zero_share());
        match tail {
            Tail::High if self.negatives == 0 && value <= 0.0 => return 1.0,
            Tail::Low if self.negatives == 0 && value < 0.0 => return 0.0,
            _ => {}
        }
        let reaching = || self.sample.iter().filter(|&&own| tail.reaches(own, value)).count();
        let flowing = match &self.curve {
            Some(curve) => (1.0 - dry) * tail.chance(curve.score(value)),
            None => reaching() as f64 / self.n() as f64,
        };
        if tail == Tail::Low { dry + flowing } else { flowing }
    }

    /// Why a value has no chance at all.
    pub fn why_never(&self, value: f64) -> String {
        let (least, greatest) = self.curve.map_or((0.0, f64::INFINITY), |curve| curve.bounds());
        let bound = if self.question.tail == Tail::High { greatest } else { self.floored(least) };
        match self.question.tail.reaches(value, bound) {
            true => format!("lies beyond the fitted curve's bound of {}", significant(bound)),
            false => "lies too far out on the fitted curve to have any chance".to_string(),
        }
    }

    /// The longest return period that the record can speak for.
    pub fn reach(&self) -> f64 {
        REACH * self.n() as f64
    }

    /// Warns if the curve gives a negative flow at any of these periods.
    pub fn warn_of_negative_levels(&self, periods: &[f64]) {
        let below_zero = periods.iter().filter(|&&period| self.unfloored_level(period) < 0.0);
        let Some(period) = below_zero.copied().reduce(f64::min) else { return };
        let series = &self.years.series;
        let (name, level) = (series.name(), significant(self.unfloored_level(period)));
        let found = format!("the {}-year level of \"{name}\" is {level}", significant(period));
        if self.negatives == 0 {
            control::warn(format!(
                "on the fitted curve {found}, so such levels are given as 0; \"lp3\" stays above zero"
            ));
        } else if 4 * self.negatives < series.len() - series.missing() {
            control::warn(format!(
                "{found}, and is left negative because the record has {}",
                count(self.negatives, "negative value")
            ));
        }
    }

    /// The lower and upper limit of the level at each period.
    pub fn limits(&self, periods: &[f64], confidence: f64, seed: u64) -> Result<Vec<[f64; 2]>> {
        // Overlapping spans share their values, so only those that do not overlap count.
        let independent = (self.sample.len() / self.question.span_years()).max(FEWEST_YEARS);
        let bootstrap =
            self.curve.map(|curve| Bootstrap::new(&curve, independent, seed)).transpose()?;
        let limits = |&period: &f64| {
            let certain = (self.zeros == 0).then(|| self.score(period, 0.0));
            let score =
                |z: f64| certain.unwrap_or_else(|| self.score(period, self.drawn_zero_share(z)));
            let shares = [0.5 - confidence / 2.0, 0.5 + confidence / 2.0];
            let [lower, upper] = match &bootstrap {
                Some(bootstrap) => {
                    let levels = moments::sorted(&bootstrap.quantiles(score));
                    shares.map(|share| quantile_of_sorted(&levels, share))
                }
                None => {
                    shares.map(|p| score(-normal::quantile(p)).map_or(0.0, |z| self.quantile(z)))
                }
            };
            let level = self.level(period);
            // A curve in logarithms only nears zero, and such a limit reads better as 0.
            let tidy = |limit: f64| match self.sample.first() {
                Some(least) if self.zeros > 0 && limit < 1e-6 * least => 0.0,
                _ => self.floored(limit),
            };
            [tidy(lower).min(level), tidy(upper).max(level)]
        };
        Ok(periods.iter().map(limits).collect())
    }

    /// The share of dry years at a normal score of its error, by Anscombe's (1948) arcsine.
    fn drawn_zero_share(&self, z: f64) -> f64 {
        let n = self.n() as f64;
        let angle = libm::asin(((self.zeros as f64 + 0.375) / (n + 0.75)).sqrt());
        libm::sin((angle + z / (4.0 * n + 2.0).sqrt()).clamp(0.0, std::f64::consts::FRAC_PI_2))
            .powi(2)
    }
}
