//! The statistics that a generator should keep, and how far one set of them is from another.

use super::correlation::cross_correlation;
use super::seasonal::SeasonalStats;
use crate::error::Result;
use crate::numeric::matrix::Matrix;
use crate::series::Frame;

/// The statistics of a record, an ensemble or a model. NaN where one is not defined.
#[derive(Debug, Clone)]
pub struct Profile {
    /// By site.
    pub seasonal: Vec<SeasonalStats>,
    /// By site: those of the sums of whole calendar years, as a single season.
    pub annual: Vec<SeasonalStats>,
    /// By season: the sites' correlations at lag 0.
    pub cross: Vec<Matrix>,
}

/// How one statistic is missed, over all sites and seasons where both sides have it.
#[derive(Debug, Clone, Copy)]
pub struct Miss {
    /// The statistic's name, from `STATISTICS`.
    pub statistic: &'static str,
    /// The mean absolute error; NaN if it is nowhere defined.
    pub mean: f64,
    /// The error of the largest size, with its sign.
    pub worst: f64,
    /// Where that is.
    pub place: Place,
}

/// A site or pair of sites, and a season unless the statistic is annual.
#[derive(Debug, Clone, Copy, Default)]
pub struct Place {
    /// The site's index.
    pub site: usize,
    /// The other site of a cross-correlation.
    pub other: Option<usize>,
    /// From the calendar's first.
    pub season: Option<usize>,
}

/// The statistics that are scored, in the order of `Profile::misses`.
pub const STATISTICS: [&str; 7] =
    ["mean", "sd", "skew", "lag1", "cross", "annual_sd", "annual_lag1"];

/// Whether a statistic's error is relative; the others are plain differences.
pub fn is_relative(statistic: &str) -> bool {
    ["mean", "sd", "annual_sd"].contains(&statistic)
}

/// The error of `got`. A relative one is not defined where the value wanted is 0.
pub fn error(relative: bool, got: f64, wanted: f64) -> f64 {
    match relative {
        true if wanted == 0.0 => f64::NAN,
        true => (got - wanted) / wanted.abs(),
        false => got - wanted,
    }
}

impl Profile {
    /// Measures a record.
    pub fn of(record: &Frame) -> Result<Self> {
        let annual = record.map(|series| series.annual_sums())?;
        Ok(Self {
            seasonal: record.columns().iter().map(SeasonalStats::of).collect(),
            annual: annual.columns().iter().map(SeasonalStats::of).collect(),
            cross: (0..record.calendar().period())
                .map(|season| cross_correlation(record, 0, Some(season)))
                .collect(),
        })
    }

    fn values<'a>(&'a self, statistic: &'a str) -> Box<dyn Iterator<Item = (Place, f64)> + 'a> {
        if statistic == "cross" {
            return Box::new(self.cross.iter().enumerate().flat_map(|(season, matrix)| {
                let pairs =
                    (0..matrix.nrows()).flat_map(|other| (0..other).map(move |site| (site, other)));
                pairs.map(move |(site, other)| {
                    (
                        Place { site, other: Some(other), season: Some(season) },
                        matrix[(other, site)],
                    )
                })
            }));
        }
        let annual = statistic.strip_prefix("annual_");
        let sites = if annual.is_some() { &self.annual } else { &self.seasonal };
        Box::new(sites.iter().enumerate().flat_map(move |(site, stats)| {
            let place = move |season| Place {
                site,
                other: None,
                season: annual.is_none().then_some(season),
            };
            stats
                .named(annual.unwrap_or(statistic))
                .iter()
                .enumerate()
                .map(move |(season, &value)| (place(season), value))
        }))
    }

    /// How far each statistic is from that in `wanted`, which has the same sites.
    /// A profile without seasonal statistics misses only the annual ones.
    pub fn misses(&self, wanted: &Self) -> [Miss; 7] {
        STATISTICS.map(|statistic| {
            let mut miss = Miss { statistic, mean: 0.0, worst: 0.0, place: Place::default() };
            let mut defined = 0.0;
            for ((place, got), (_, wanted)) in self.values(statistic).zip(wanted.values(statistic))
            {
                let error = error(is_relative(statistic), got, wanted);
                if !error.is_nan() {
                    (miss.mean, defined) = (miss.mean + error.abs(), defined + 1.0);
                    if error.abs() >= miss.worst.abs() {
                        (miss.worst, miss.place) = (error, place);
                    }
                }
            }
            Miss { mean: miss.mean / defined, ..miss }
        })
    }
}

impl SeasonalStats {
    /// The values of `mean`, `sd`, `skew` or `lag1`; any other name has none.
    pub fn named(&self, statistic: &str) -> &[f64] {
        match statistic {
            "mean" => &self.mean,
            "sd" => &self.sd,
            "skew" => &self.skew,
            "lag1" => &self.lag1,
            _ => &[],
        }
    }
}
