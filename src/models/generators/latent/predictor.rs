//! What a record says of the scores that follow it.

use std::borrow::Cow;

use super::arma::State;
use super::dynamics::explosive;
use super::filter::Predictions;
use super::stages::Steering;
use super::{Dynamics, Latent, Margin, PeriodicArma};
use crate::error::Result;
use crate::numeric::matrix::Matrix;

use crate::series::{Calendar, Frame};

/// The most steps, at the record's end, in which sites fill each other's gaps.
const JOINT_STEPS: usize = 60;
/// The most years for which conditional flows are steered.
const STEERED_YEARS: usize = 200;

/// How a family's estimate is to be set against the real record.
#[derive(Debug, Clone, Default)]
pub struct Conditioning {
    /// Whether to predict by the lag-1 correlations alone. Coefficients that were chosen for other
    /// ends than prediction can turn a record's misfit into a wild state.
    pub by_lag1: bool,
    /// What gives the record its scores, if not the model's margins. A fitted bound moves when the
    /// model is adjusted or refitted, and a recorded flow near it or beyond then has no sound score.
    pub margins: Option<Vec<Vec<Margin>>>,
}

/// A record's scores under a latent process.
pub struct Predictor<'a> {
    /// What predicts: the process itself, or its lag-1 part.
    dynamics: Cow<'a, Dynamics>,
    calendar: Calendar,
    /// By site, then step.
    pub scores: Vec<Vec<f64>>,
    /// The step after the last that no site lacks, unless that is long ago.
    ragged_from: usize,
}

/// The process with the same lag-1 correlations and no further memory.
fn lag1_part(dynamics: &Dynamics) -> Result<Option<Dynamics>> {
    let Dynamics::Own { sites, correlation } = dynamics else { return Ok(None) };
    let markov = |site: &PeriodicArma| {
        Ok(PeriodicArma::markov(site.autocorrelations(1).ok_or_else(explosive)?.remove(0)))
    };
    let sites = sites.iter().map(markov).collect::<Result<_>>()?;
    Ok(Some(Dynamics::Own { sites, correlation: correlation.clone() }))
}

impl<'a> Predictor<'a> {
    pub(super) fn new(
        latent: &'a Latent,
        conditioning: Conditioning,
        history: &Frame,
    ) -> Result<Self> {
        let (calendar, margins) =
            (history.calendar(), conditioning.margins.as_ref().unwrap_or(&latent.margins));
        let scores = margins.iter().zip(history.columns()).map(|(margins, site)| {
            site.values()
                .iter()
                .enumerate()
                .map(|(step, &flow)| margins[calendar.season(step)].score(flow))
                .collect()
        });
        let simpler = if conditioning.by_lag1 { lag1_part(&latent.dynamics)? } else { None };
        Ok(Self::of_scores(
            simpler.map_or(Cow::Borrowed(&latent.dynamics), Cow::Owned),
            history,
            scores.collect(),
        ))
    }

    /// Predicts by `dynamics` from the `scores` of `history`, which are by site.
    pub fn of_scores(dynamics: Cow<'a, Dynamics>, history: &Frame, scores: Vec<Vec<f64>>) -> Self {
        let (calendar, len) = (history.calendar(), history.len());
        let is_complete =
            |&step: &usize| history.columns().iter().all(|site| !site.values()[step].is_nan());
        let ragged_from = match dynamics.processes() {
            [] | [_] => len,
            _ => (0..len)
                .rev()
                .find(is_complete)
                .map_or(0, |last| last + 1)
                .max(len.saturating_sub(JOINT_STEPS)),
        };
        Self { dynamics, calendar, scores, ragged_from }
    }

    fn len(&self) -> usize {
        self.scores[0].len()
    }

    /// The scores and the seasons of some steps.
    fn stretch(&self, steps: std::ops::Range<usize>) -> (Vec<&[f64]>, Vec<usize>) {
        (
            self.scores.iter().map(|site| &site[steps.clone()]).collect(),
            steps.map(|step| self.calendar.season(step)).collect(),
        )
    }

    /// Each site's predictions for the first `len` steps, and the state after them.
    pub fn through(&self, len: usize) -> Result<(Vec<Predictions>, State)> {
        let (scores, seasons) = self.stretch(0..len);
        self.dynamics.filter(
            self.dynamics.before_record(self.calendar.season(0))?,
            &scores,
            &seasons,
        )
    }

    /// The state after the record.
    pub fn end(&self) -> Result<State> {
        let (scores, seasons) = self.stretch(self.ragged_from..self.len());
        self.dynamics.filter_jointly(self.through(self.ragged_from)?.1, &scores, &seasons)
    }

    fn ahead_of(
        &self,
        dynamics: &Dynamics,
        state: State,
        steps: usize,
    ) -> Result<Vec<Predictions>> {
        let seasons: Vec<usize> =
            (0..steps).map(|step| self.calendar.season(self.len() + step)).collect();
        let unknown = vec![f64::NAN; steps];
        Ok(dynamics.filter(state, &vec![&unknown[..]; self.scores.len()], &seasons)?.0)
    }

    /// Each site's predictions for `steps` steps after the record.
    pub fn ahead(&self, steps: usize) -> Result<Vec<Predictions>> {
        self.ahead_of(&self.dynamics, self.end()?, steps)
    }

    /// The stage that gives the `wanted` means and variances to scores that `process` generates from
    /// a state about zero, of this `covariance`.
    pub fn steering(
        &self,
        process: &Dynamics,
        covariance: Matrix,
        wanted: &[Predictions],
    ) -> Result<Steering> {
        let steps = wanted[0].len();
        let own = self.ahead_of(process, State::centred(covariance), steps)?;
        let change = |step: usize, site: usize| {
            let ((centre, variance), (_, own)) = (wanted[site][step], own[site][step]);
            (centre, (variance.max(0.0) / own).sqrt())
        };
        Ok(Steering::new(steps, wanted.len(), change))
    }

    /// The state from which `process` generates `steps` conditional scores. Where it does not itself
    /// predict, it only supplies the departures from the forecast, and is steered to that.
    pub(super) fn start(
        &self,
        process: &Dynamics,
        steps: usize,
    ) -> Result<(State, Option<Steering>)> {
        if let Cow::Borrowed(_) = self.dynamics {
            return Ok((self.end()?, None));
        }
        let (scores, seasons) = self.stretch(self.ragged_from.saturating_sub(1)..self.len());
        let unknown =
            process.filter_jointly(process.stationary(seasons[0])?, &scores, &seasons)?.covariance;
        let wanted = self.ahead(steps.min(STEERED_YEARS * self.calendar.period()))?;
        Ok((State::centred(unknown.clone()), Some(self.steering(process, unknown, &wanted)?)))
    }
}
