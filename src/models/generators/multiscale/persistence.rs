//! One site's latent ARMA(1,1): the lag-1 correlations exactly, and the annual statistics by least squares.

use crate::error::Result;
use crate::models::generators::latent::{Expansion, PeriodicArma, before};
use crate::models::generators::periodic::moments::arma_1_1;
use crate::models::generators::record::STRONGEST;
use crate::numeric::lanes::vectorised;
use crate::numeric::optimize::{Minimum, Stop, least_squares};
use crate::stats::harmonics::basis_term;
use crate::stats::moments::mean;

/// The annual statistics outweigh all the seasonal correlations beyond lag 1 together.
const ANNUAL_WEIGHT: f64 = 60.0;
/// The pull of the seasons' coefficients toward their mean.
const EQUALITY_WEIGHT: f64 = 0.5;
const PENALTY_WEIGHT: f64 = 100.0;
/// The pull of the noise's variance toward an AR(1)'s. The sites are tied through their noise, so
/// one with little of it could not follow its neighbours. A hard floor would stall the search.
const NOISE_WEIGHT: f64 = 4.0;
/// The most of its memory that the process may carry through a year.
const MOST_CARRIED: f64 = 0.9;
/// With more seasons than this, the coefficients vary as a few harmonics.
const FREE_SEASONS: usize = 24;
const HARMONICS: usize = 6;

/// What one site's flows should have. A NaN asks for nothing.
pub struct Persistence<'a> {
    /// By season.
    pub sd: &'a [f64],
    /// By season.
    pub lag1: &'a [f64],
    /// Lag after lag from 2, each by season.
    pub later: &'a [f64],
    pub annual_sd: f64,
    pub annual_lag1: f64,
    /// The season in which the annual sums begin.
    pub first_season: usize,
}

/// How many lags beyond the first are lightly fitted.
pub fn later_lags(period: usize) -> usize {
    period.clamp(4, 12) - 1
}

vectorised! {
    /// The flows' correlations, lag after lag from 1 and each by season, as far as `later_lags` and the annual
    /// statistics reach, for the scores of an ARMA(1,1) with these lag-1 correlations and coefficients.
    pub fn flow_correlations(expansions: &[Expansion], lag1: &[f64], ar: &[f64]) -> Vec<f64> {
        let period = expansions.len();
        let mut correlations = vec![0.0; ((2 * period).max(later_lags(period) + 2) - 1) * period];
        correlations[..period].copy_from_slice(lag1);
        for first in (period..correlations.len()).step_by(period) {
            let mut earlier = correlations[first - 1];
            for season in 0..period {
                correlations[first + season] = earlier * ar[season];
                earlier = correlations[first + season - period];
            }
        }
        for (lag, scores) in (1..).zip(correlations.chunks_exact_mut(period)) {
            let mut earlier = before(0, lag, period);
            for (score, now) in scores.iter_mut().zip(expansions) {
                *score = now.link(&expansions[earlier]).flows(*score);
                earlier = if earlier + 1 == period { 0 } else { earlier + 1 };
            }
        }
        correlations
    }
}

/// The sd and lag-1 correlation of the annual sums, from the seasons' sds and their `correlations`
/// laid out as by `flow_correlations`. The sums begin in season `first`.
pub fn annual_statistics(sd: &[f64], correlations: &[f64], first: usize) -> (f64, f64) {
    let period = sd.len();
    let (mut variance, mut covariance) = (sd.iter().map(|sd| sd * sd).sum::<f64>(), 0.0);
    for position in 0..period {
        let season = (first + position) % period;
        let mut earlier = season;
        for lag in 1..=position + period {
            earlier = if earlier == 0 { period - 1 } else { earlier - 1 };
            let term = sd[season] * sd[earlier] * correlations[(lag - 1) * period + season];
            if lag <= position { variance += 2.0 * term } else { covariance += term }
        }
    }
    (variance.sqrt(), covariance / variance)
}

/// Further residuals of a process, which are appended to the list.
pub type Further<'a> = &'a dyn Fn(&PeriodicArma, &mut Vec<f64>);

/// One site's process, as it is being chosen.
pub struct Site<'a> {
    expansions: &'a [Expansion],
    wanted: Persistence<'a>,
    /// Of the scores.
    lag1: Vec<f64>,
    /// The coefficients' departures from those of the AR(1), which is always admissible.
    point: Vec<f64>,
    /// The best so far.
    pub process: PeriodicArma,
}

impl<'a> Site<'a> {
    /// The AR(1) that gives the flows their lag-1 correlations.
    pub fn markov(expansions: &'a [Expansion], wanted: Persistence<'a>) -> Self {
        let period = expansions.len();
        let of_scores = Expansion::links(expansions, 1).zip(wanted.lag1).map(|(link, &flows)| {
            if flows.is_nan() { flows } else { link.scores(flows, STRONGEST) }
        });
        let lag1: Vec<f64> = of_scores.collect();
        // The scores run on unseen through a constant season, so that memory can cross it.
        let typical = Some(mean(&lag1)).filter(|typical| !typical.is_nan()).unwrap_or(0.0);
        let lag1: Vec<f64> =
            lag1.into_iter().map(|r| if r.is_nan() { typical } else { r }).collect();
        let process =
            PeriodicArma { ma: vec![vec![0.0; period]], ..PeriodicArma::markov(lag1.clone()) };
        let point = vec![0.0; if period <= FREE_SEASONS { period } else { 2 * HARMONICS + 1 }];
        Self { expansions, wanted, lag1, point, process }
    }

    /// Spends the coefficients' freedom on the annual statistics and the later lags, if any are wanted.
    pub fn fit_persistence(&mut self) -> Result<()> {
        if self.wanted.later.is_empty()
            && self.wanted.annual_sd.is_nan()
            && self.wanted.annual_lag1.is_nan()
        {
            return Ok(());
        }
        let nothing: Further = &|_, _| ();
        let mut best = self.solve(&self.point, nothing)?;
        let meets_annual = |found: &Minimum| {
            self.residuals(&found.point, nothing).is_some_and(|misses| {
                misses[..2].iter().all(|miss| miss.abs() < 0.01 * ANNUAL_WEIGHT)
            })
        };
        if self.lag1.len() <= FREE_SEASONS && !best.as_ref().is_some_and(meets_annual) {
            // From the AR(1), a season without memory can hide what a long memory would gain.
            let persistent: Vec<f64> =
                self.lag1.iter().map(|r| (0.8 - r).clamp(0.0, 0.7 * (1.0 - r * r))).collect();
            best = least([best, self.solve(&persistent, nothing)?]);
        }
        self.adopt(best);
        Ok(())
    }

    /// Fits again with `further` residuals, from where it stands and from the AR(1).
    pub fn refit(&mut self, further: Further) -> Result<()> {
        self.adopt(least([
            self.solve(&self.point, further)?,
            self.solve(&vec![0.0; self.point.len()], further)?,
        ]));
        Ok(())
    }

    fn adopt(&mut self, found: Option<Minimum>) {
        if let Some((process, found)) =
            found.and_then(|found| Some((self.process_at(&found.point)?, found)))
        {
            (self.process, self.point) = (process, found.point);
        }
    }

    /// `None` for coefficients that admit no process.
    fn process_at(&self, point: &[f64]) -> Option<PeriodicArma> {
        let period = self.lag1.len();
        let smooth = |season: usize| {
            point
                .iter()
                .enumerate()
                .map(|(term, weight)| weight * basis_term(term, season, period))
                .sum()
        };
        let ar = (0..period).map(|season| {
            self.lag1[season] + if period <= FREE_SEASONS { point[season] } else { smooth(season) }
        });
        arma_1_1(&self.lag1, ar.collect()).ok()
    }

    /// The two annual misses come first.
    fn residuals(&self, point: &[f64], further: Further) -> Option<Vec<f64>> {
        let (process, wanted) = (self.process_at(point)?, &self.wanted);
        let (ar, allowed) =
            (&process.ar[0], MOST_CARRIED.max(self.lag1.iter().product::<f64>().abs()));
        let carried = Some(ar.iter().product::<f64>().abs())
            .filter(|&carried| carried < (1.0 + allowed) / 2.0)?;
        let correlations = flow_correlations(self.expansions, &self.lag1, ar);
        let (annual_sd, annual_lag1) =
            annual_statistics(wanted.sd, &correlations, wanted.first_season);
        let mut residuals = vec![
            ANNUAL_WEIGHT * (annual_sd / wanted.annual_sd - 1.0),
            ANNUAL_WEIGHT * (annual_lag1 - wanted.annual_lag1),
        ];
        residuals.extend(
            correlations[ar.len()..].iter().zip(wanted.later).map(|(got, wanted)| got - wanted),
        );
        let typical = mean(ar);
        residuals.extend(ar.iter().map(|ar| EQUALITY_WEIGHT * (ar - typical)));
        residuals.extend(
            process
                .sigma2
                .iter()
                .zip(&self.lag1)
                .map(|(variance, r)| NOISE_WEIGHT * (1.0 - variance / (1.0 - r * r)).powi(2)),
        );
        residuals.push(PENALTY_WEIGHT * (carried - allowed).max(0.0));
        further(&process, &mut residuals);
        Some(
            residuals
                .into_iter()
                .map(|residual| if residual.is_finite() { residual } else { 0.0 })
                .collect(),
        )
    }

    fn solve(&self, start: &[f64], further: Further) -> Result<Option<Minimum>> {
        let Some(count) = self.residuals(start, further).map(|residuals| residuals.len()) else {
            return Ok(None);
        };
        let fill = |point: &[f64], out: &mut [f64]| match self.residuals(point, further) {
            Some(residuals) => out.copy_from_slice(&residuals),
            None => out.fill(f64::NAN),
        };
        least_squares(fill, count, start, Stop { iterations: 100, tolerance: 1e-5 }).map(Some)
    }
}

fn least(found: [Option<Minimum>; 2]) -> Option<Minimum> {
    found.into_iter().flatten().min_by(|a, b| a.value.total_cmp(&b.value))
}
