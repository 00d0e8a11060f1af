//! Statistics that a user prescribes: published moments, and what-if factors.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Basis;
use crate::control;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::matrix::is_finite_with_shape;
use crate::series::{Calendar, Frequency};

/// Numbers by site, then by season.
pub type BySite = Vec<Vec<f64>>;

/// Published statistics of the flows themselves, not of their logarithms.
#[derive(Debug, Clone, Default)]
pub struct Moments {
    /// The names of the sites; may be empty.
    pub sites: Vec<String>,
    /// The means. Their shape sets the number of sites and seasons.
    pub mean: BySite,
    /// The standard deviations.
    pub sd: BySite,
    /// The skews.
    pub skew: Option<BySite>,
    /// The correlations with the step before.
    pub lag1: Option<BySite>,
    /// The correlations with two steps before.
    pub lag2: Option<BySite>,
    /// The standardised sites' correlations at lag 0, as rows.
    pub m0: Option<Vec<Vec<f64>>>,
    /// The same at lag 1: row `i` now, column `j` a step before.
    pub m1: Option<Vec<Vec<f64>>>,
    /// The sd of the annual sums, by site.
    pub annual_sd: Option<Vec<f64>>,
    /// The lag-1 correlation of the annual sums, by site.
    pub annual_lag1: Option<Vec<f64>>,
}

impl Moments {
    /// The frequency that the number of seasons implies.
    pub fn frequency(&self) -> Result<Frequency> {
        let period = self.mean.first().map_or(0, Vec::len);
        let undated =
            Calendar::undated(period).map_err(|error| error.within("the means"))?.frequency;
        Ok([Frequency::Annual, Frequency::Quarterly, Frequency::Monthly]
            .into_iter()
            .find(|f| f.period() == period)
            .unwrap_or(undated))
    }

    /// The lag-1 correlations or, with a warning, zeros where none were given.
    pub fn lag1_or_independent(&self) -> BySite {
        self.lag1.clone().unwrap_or_else(|| {
            control::warn(
                "no lag1 was given, so each flow is uncorrelated with the one before".to_string(),
            );
            self.mean.iter().map(|seasons| vec![0.0; seasons.len()]).collect()
        })
    }

    /// Warns of the statistics given, besides the mean and sd, that the model `who` does not keep.
    pub fn warn_unless_used(&self, used: &[&str], who: &str) {
        let given = [
            ("skew", self.skew.is_some()),
            ("lag1", self.lag1.is_some()),
            ("lag2", self.lag2.is_some()),
            ("m0", self.m0.is_some()),
            ("m1", self.m1.is_some()),
            ("annual_sd", self.annual_sd.is_some()),
            ("annual_lag1", self.annual_lag1.is_some()),
        ];
        let unused: Vec<&str> = given
            .iter()
            .filter(|(name, given)| *given && !used.contains(name))
            .map(|(name, _)| *name)
            .collect();
        if !unused.is_empty() {
            control::warn(format!("{who} has no parameter for the {} given", unused.join(" and ")));
        }
    }

    /// Checks the shapes and ranges, and gives the sites and a calendar that starts in year 1.
    pub fn basis(&self) -> Result<Basis> {
        let (sites, period) = (self.mean.len(), self.mean.first().map_or(0, Vec::len));
        limits::check("the number of sites in one model", sites, limits::SITES)?;
        let calendar = Calendar::starting_year(self.frequency()?, 1);
        let by_season = format!("{} for each of {}", count(period, "season"), count(sites, "site"));
        let square = format!("{sites} rows of {sites}");
        let annual = |values: &Option<Vec<f64>>| values.clone().map(|values| vec![values]);
        let (annual_sd, annual_lag1) = (annual(&self.annual_sd), annual(&self.annual_lag1));
        let per_site = count(sites, "number");
        let (any, spread, correlation) = (f64::MIN..=f64::MAX, 0.0..=f64::MAX, -1.0..=1.0);
        for (name, rows, height, width, shape, range) in [
            ("mean", Some(&self.mean), sites, period, &by_season, &any),
            ("sd", Some(&self.sd), sites, period, &by_season, &spread),
            ("skew", self.skew.as_ref(), sites, period, &by_season, &any),
            ("lag1", self.lag1.as_ref(), sites, period, &by_season, &correlation),
            ("lag2", self.lag2.as_ref(), sites, period, &by_season, &correlation),
            ("m0", self.m0.as_ref(), sites, sites, &square, &correlation),
            ("m1", self.m1.as_ref(), sites, sites, &square, &correlation),
            ("annual_sd", annual_sd.as_ref(), 1, sites, &per_site, &spread),
            ("annual_lag1", annual_lag1.as_ref(), 1, sites, &per_site, &correlation),
        ] {
            let Some(rows) = rows else { continue };
            if !is_finite_with_shape(rows, height, width) {
                return Err(Error::argument(format!("{name} does not fit the other moments"))
                    .with_help(format!("give finite numbers: {shape}")));
            }
            if let Some(value) = rows.iter().flatten().find(|value| !range.contains(value)) {
                let help = if range == &spread {
                    "an sd cannot be negative"
                } else {
                    "a correlation lies from -1 to 1"
                };
                return Err(Error::argument(format!("{name} holds {value}")).with_help(help));
            }
        }
        if let Some(m0) = &self.m0
            && let Some((i, j)) = (0..sites * sites)
                .map(|k| (k / sites, k % sites))
                .find(|&(i, j)| (m0[i][j] - if i == j { 1.0 } else { m0[j][i] }).abs() > 1e-9)
        {
            return Err(Error::argument(format!(
                "m0 holds {} in row {}, column {}",
                m0[i][j],
                i + 1,
                j + 1
            ))
            .with_help("a correlation matrix is symmetric, with 1 on its diagonal"));
        }
        let names: Vec<String> = match self.sites.len() {
            0 if sites == 1 => vec!["flow".to_string()],
            0 => (1..=sites).map(|site| format!("site{site}")).collect(),
            _ => self.sites.clone(),
        };
        if names.len() != sites || (1..sites).any(|i| names[..i].contains(&names[i])) {
            return Err(Error::argument(format!(
                "the moments are for {}, but sites is {names:?}",
                count(sites, "site")
            ))
            .with_help("give each site one name of its own"));
        }
        Ok(Basis {
            calendar,
            sites: names,
            record: None,
            signed: self
                .mean
                .iter()
                .flatten()
                .zip(self.sd.iter().flatten())
                .any(|(&mean, &sd)| mean < 0.0 || (mean == 0.0 && sd > 0.0)),
        })
    }
}

/// What the flows' mean and sd are multiplied by: one number, or one a season.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Factors {
    /// For the mean.
    pub mean: Vec<f64>,
    /// For the standard deviation.
    pub sd: Vec<f64>,
}

impl Factors {
    /// The same factors, checked, with one for each season.
    pub(super) fn by_season(&self, period: usize) -> Result<Self> {
        let spread = |name: &str, factors: &[f64]| {
            if let Some(factor) = factors.iter().find(|factor| !(1e-6..=1e6).contains(*factor)) {
                return Err(Error::argument(format!("the factor for the {name} is {factor}"))
                    .with_help("give a positive factor: 0.9 is a tenth less"));
            }
            match factors {
                [only] => Ok(vec![*only; period]),
                _ if factors.len() == period => Ok(factors.to_vec()),
                _ => Err(Error::argument(format!(
                    "{name} has {}, but the model has {}",
                    count(factors.len(), "factor"),
                    count(period, "season")
                ))
                .with_help("give one number, or one for each season")),
            }
        };
        Ok(Self { mean: spread("mean", &self.mean)?, sd: spread("sd", &self.sd)? })
    }
}

impl fmt::Display for Factors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |factors: &[f64]| match factors {
            [first, rest @ ..] if rest.iter().all(|factor| factor == first) => first.to_string(),
            _ => format!("{factors:?}"),
        };
        write!(f, "mean times {}, sd times {}", show(&self.mean), show(&self.sd))
    }
}
