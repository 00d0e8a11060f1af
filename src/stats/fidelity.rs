//! The statistics that a generator should keep, and how far one set of them is from another.

use super::correlation::cross_correlation;
use super::seasonal::SeasonalStats;
use super::statistic::Statistic;
use crate::error::Result;
use crate::numeric::matrix::Matrix;
use crate::series::{Frame, Reducer};

/// The statistics of a record, an ensemble or a model. NaN where one is not defined.
#[derive(Debug, Clone)]
pub struct Profile {
    /// By site.
    pub seasonal: Vec<SeasonalStats>,
    /// By site: those of the sums of whole years, as a single season.
    pub annual: Vec<SeasonalStats>,
    /// By season: the sites' correlations at lag 0.
    pub cross: Vec<Matrix>,
}

/// How far one statistic is off, over all sites and seasons where both sides have it.
#[derive(Debug, Clone, Copy)]
pub struct Bias {
    /// Which one.
    pub statistic: Statistic,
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

impl Profile {
    /// Measures a record, for years that start with the month `year_start`.
    pub fn by_water_years(record: &Frame, year_start: u32) -> Result<Self> {
        let annual = record.map(|series| series.by_water_years(Reducer::Sum, year_start))?;
        Ok(Self {
            seasonal: record.columns().iter().map(SeasonalStats::of).collect(),
            annual: annual.columns().iter().map(SeasonalStats::of).collect(),
            cross: (0..record.calendar().period())
                .map(|season| cross_correlation(record, 0, Some(season)))
                .collect(),
        })
    }

    /// A statistic's value at each site or pair of sites, and in each season if it has one.
    fn values(&self, statistic: Statistic) -> Vec<(Place, f64)> {
        if statistic == Statistic::Cross {
            return self.cross.iter().enumerate().flat_map(pairs_of_sites).collect();
        }
        let sites = if statistic.is_annual() { &self.annual } else { &self.seasonal };
        let place = |site, season| Place {
            site,
            other: None,
            season: (!statistic.is_annual()).then_some(season),
        };
        let values = sites.iter().enumerate().flat_map(|(site, stats)| {
            let seasons = stats.get(statistic).iter().enumerate();
            seasons.map(move |(season, &value)| (place(site, season), value))
        });
        values.collect()
    }

    /// How far each statistic is from that in `wanted`, which has the same sites.
    /// A profile without seasonal statistics has only the annual ones.
    pub fn biases(&self, wanted: &Self) -> Vec<Bias> {
        let bias = |statistic: Statistic| {
            let mut bias = Bias { statistic, mean: 0.0, worst: 0.0, place: Place::default() };
            let mut defined = 0.0;
            for ((place, got), (_, wanted)) in
                self.values(statistic).into_iter().zip(wanted.values(statistic))
            {
                let error = statistic.deviation().between(got, wanted);
                if !error.is_nan() {
                    (bias.mean, defined) = (bias.mean + error.abs(), defined + 1.0);
                    if error.abs() >= bias.worst.abs() {
                        (bias.worst, bias.place) = (error, place);
                    }
                }
            }
            Bias { mean: bias.mean / defined, ..bias }
        };
        Statistic::FITTED.map(bias).to_vec()
    }
}

/// The entries under the diagonal of one season's correlations.
fn pairs_of_sites((season, matrix): (usize, &Matrix)) -> impl Iterator<Item = (Place, f64)> {
    let pairs = (0..matrix.nrows()).flat_map(|other| (0..other).map(move |site| (site, other)));
    pairs.map(move |(site, other)| {
        (Place { site, other: Some(other), season: Some(season) }, matrix[(other, site)])
    })
}
