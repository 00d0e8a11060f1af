//! The statistics that a multiscale model aims at: a record's, published ones, or another model's.

use super::persistence::{Persistence, annual_statistics, flow_correlations, later_lags};
use super::{Multiscale, cross, marginal};
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::generators::latent::{Dynamics, Expansion, FlowMoments, Latent, Margin, before};
use crate::models::generators::record::{FEWEST_YEARS, seasonal_correlations};
use crate::models::{Basis, Factors, Moments};
use crate::numeric::matrix::{Matrix, from_rows};
use crate::series::{Frame, Series};
use crate::stats::correlation::periodic_acf;
use crate::stats::fidelity::Profile;
use crate::stats::seasonal::SeasonalStats;

pub struct Targets {
    pub profile: Profile,
    /// The flows' correlations by site, as `Persistence::later`.
    later: Vec<Vec<f64>>,
    /// The season in which the annual sums begin.
    pub first_season: usize,
}

fn annual(sd: f64, lag1: f64) -> SeasonalStats {
    seasonal(&[FlowMoments { mean: f64::NAN, sd, skew: f64::NAN }], vec![lag1])
}

fn seasonal(shapes: &[FlowMoments], lag1: Vec<f64>) -> SeasonalStats {
    let each = |of: fn(&FlowMoments) -> f64| shapes.iter().map(of).collect();
    SeasonalStats {
        n: vec![0; shapes.len()],
        mean: each(|s| s.mean),
        sd: each(|s| s.sd),
        skew: each(|s| s.skew),
        lag1,
    }
}

/// The annual statistics that the seasons' own pairs imply, which needs no whole year.
fn annual_from_pairs(series: &Series, sd: &[f64], first: usize) -> SeasonalStats {
    let defined =
        |lag| periodic_acf(series, lag).into_iter().map(|r| if r.is_nan() { 0.0 } else { r });
    let (sd, lag1) = annual_statistics(
        sd,
        &(1..2 * series.period()).flat_map(defined).collect::<Vec<_>>(),
        first,
    );
    annual(sd, lag1.clamp(-0.9, 0.9))
}

impl Targets {
    pub fn of_record(record: &Frame, spec: Multiscale) -> Result<Self> {
        let first_season = record.calendar().first_season(spec.year_start.unwrap_or(1))?;
        let year_start = spec.year_start.filter(|_| first_season > 0).unwrap_or(1);
        let (mut profile, period) =
            (Profile::by_water_years(record, year_start)?, record.calendar().period());
        let mut later = Vec::new();
        for (site, series) in record.columns().iter().enumerate() {
            seasonal_correlations(series, 1)?;
            later.push(
                (2..2 + later_lags(period)).flat_map(|lag| periodic_acf(series, lag)).collect(),
            );
            let (whole, years) =
                (profile.annual[site].n[0], (series.len() - series.missing()) / period);
            if spec.annual && period > 1 && (3 * whole < 2 * years || whole + 1 < FEWEST_YEARS) {
                profile.annual[site] =
                    annual_from_pairs(series, &profile.seasonal[site].sd, first_season);
                let (name, whole) = (series.name(), count(whole, "whole year"));
                control::warn(format!(
                    "gaps leave \"{name}\" {whole}, so its annual statistics were pieced together from pairs of seasons"
                ));
            }
        }
        Ok(Self { profile, later, first_season })
    }

    pub fn given(given: &Moments, spec: Multiscale) -> Result<Self> {
        let first_season = given.basis()?.calendar.first_season(spec.year_start.unwrap_or(1))?;
        let (sites, period) = (given.mean.len(), given.mean[0].len());
        let used = ["skew", "lag1", "m0", "lag2", "annual_sd", "annual_lag1"];
        given.warn_unless_used(&used[..if spec.annual { 6 } else { 3 }], "this multiscale");
        if given.skew.is_none() {
            control::warn(
                "no skew was given, so each season has that of a gamma distribution".to_string(),
            );
        }
        let lag1 = given.lag1_or_independent();
        let of_site = |site: usize| {
            let shape = |season: usize| {
                let (mean, sd) = (given.mean[site][season], given.sd[site][season]);
                let of_gamma = 2.0 * sd / (mean - marginal::default_bound(mean, sd));
                FlowMoments {
                    mean,
                    sd,
                    skew: given.skew.as_ref().map_or(of_gamma, |skew| skew[site][season]),
                }
            };
            seasonal(&(0..period).map(shape).collect::<Vec<_>>(), lag1[site].clone())
        };
        let or_free = |values: &Option<Vec<f64>>, site: usize| {
            values.as_ref().map_or(f64::NAN, |values| values[site])
        };
        let profile = Profile {
            seasonal: (0..sites).map(of_site).collect(),
            annual: (0..sites)
                .map(|site| {
                    annual(or_free(&given.annual_sd, site), or_free(&given.annual_lag1, site))
                })
                .collect(),
            cross: vec![
                given
                    .m0
                    .as_ref()
                    .map_or(Matrix::identity(sites, sites), |rows| from_rows(rows));
                period
            ],
        };
        Ok(Self {
            profile,
            first_season,
            later: (0..sites)
                .map(|site| given.lag2.as_ref().map_or(Vec::new(), |lag2| lag2[site].clone()))
                .collect(),
        })
    }

    /// The statistics that a model has or, with `factors`, would have if only its flows' means and sds changed.
    pub fn implied(
        latent: &Latent,
        expansions: &[Vec<Expansion>],
        factors: Option<&Factors>,
        first_season: usize,
    ) -> Result<Self> {
        let not_multiscale = || Error::fit("the model is not a stationary multiscale process");
        let Dynamics::Own { sites, correlation } = &latent.dynamics else {
            return Err(not_multiscale());
        };
        let cross = cross::flow_correlations(sites, expansions, correlation);
        let mut implied = Self {
            profile: Profile { seasonal: Vec::new(), annual: Vec::new(), cross },
            later: Vec::new(),
            first_season,
        };
        for ((process, margins), expansions) in sites.iter().zip(&latent.margins).zip(expansions) {
            let (period, mut shapes) =
                (margins.len(), margins.iter().map(Margin::moments).collect::<Vec<_>>());
            if let Some(factors) = factors {
                shapes
                    .iter_mut()
                    .enumerate()
                    .for_each(|(season, shape)| *shape = shape.scaled(factors, season));
            }
            let correlations = flow_correlations(
                expansions,
                &process.autocorrelations(1).ok_or_else(not_multiscale)?[0],
                &process.ar[0],
            );
            // Beside a constant season there is no correlation to keep.
            let varies = |season: usize| {
                shapes[season].sd > 0.0 && shapes[before(season, 1, period)].sd > 0.0
            };
            let stats = seasonal(
                &shapes,
                (0..period)
                    .map(|season| if varies(season) { correlations[season] } else { f64::NAN })
                    .collect(),
            );
            let (sd, lag1) = annual_statistics(&stats.sd, &correlations, first_season);
            implied.profile.seasonal.push(stats);
            implied.profile.annual.push(annual(sd, lag1));
            implied.later.push(correlations[period..][..later_lags(period) * period].to_vec());
        }
        Ok(implied)
    }

    /// NaN where there is none, as beside a season that never varies.
    pub fn lag2(&self, site: usize, season: usize) -> f64 {
        self.later[site].get(season).copied().unwrap_or(f64::NAN)
    }

    pub fn persistence(&self, site: usize) -> Persistence<'_> {
        let (seasonal, annual) = (&self.profile.seasonal[site], &self.profile.annual[site]);
        Persistence {
            sd: &seasonal.sd,
            lag1: &seasonal.lag1,
            later: &self.later[site],
            annual_sd: annual.sd[0],
            annual_lag1: annual.lag1[0],
            first_season: self.first_season,
        }
    }

    /// The margins that `choose` gives for each site, season and its moments.
    pub fn margins(
        &self,
        basis: &Basis,
        choose: impl Fn(usize, usize, FlowMoments) -> Option<Margin>,
    ) -> Result<Vec<Vec<Margin>>> {
        let margin = |site: usize, season: usize| {
            let stats = &self.profile.seasonal[site];
            let shape = FlowMoments {
                mean: stats.mean[season],
                sd: stats.sd[season],
                skew: stats.skew[season],
            };
            choose(site, season, shape).ok_or_else(|| {
                marginal::no_distribution(
                    &basis.sites[site],
                    basis.calendar.frequency,
                    season,
                    shape,
                )
            })
        };
        (0..basis.sites.len())
            .map(|site| (0..basis.calendar.period()).map(|season| margin(site, season)).collect())
            .collect()
    }
}
