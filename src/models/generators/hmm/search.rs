//! The likeliest regimes, from several fixed starts, since the likelihood has many peaks.

use super::baum_welch::{Forward, Posterior};
use super::regimes::Regime;
use super::years::Years;
use crate::control;
use crate::error::Result;
use crate::numeric::random::Streams;
use crate::stats::moments::{mean, quantile_of_sorted, sorted};

/// The change in log-likelihood at which a start is judged, and the most rounds that it may take.
const ROUGH: (f64, usize) = (1e-2, 50);
/// The same for finishing the best.
const FINE: (f64, usize) = (1e-7, 3_000);
/// A search that ran out of rounds still counts as settled if the last changed less than this.
const SETTLED: f64 = 1e-4;
/// Starts that group the years about some drawn at random.
const SCATTERED_STARTS: usize = 4;

/// How many regimes, and whether they share their covariance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub states: usize,
    pub shared: bool,
}

impl Shape {
    /// The fewest years that a regime must hold, for so many sites.
    pub fn fewest_years(self, sites: usize) -> usize {
        if self.shared { 3 } else { sites + 2 }
    }

    /// The means, covariances and chances that are estimated.
    pub fn parameters(self, sites: usize) -> usize {
        let covariances = if self.shared { 1 } else { self.states };
        self.states * (sites + self.states - 1) + covariances * sites * (sites + 1) / 2
    }
}

/// Re-estimation under way.
pub struct Climb {
    pub regimes: Vec<Regime>,
    /// Of the scores, under `regimes`.
    pub loglik: f64,
    /// By the last round.
    change: f64,
    /// The years in the rarest regime.
    rarest: f64,
    posterior: Posterior,
}

impl Climb {
    /// From a regime for each year, with gaps first filled as `whole` expects them.
    fn from(path: &[usize], states: usize, whole: &Regime) -> Self {
        Self {
            regimes: vec![whole.clone(); states],
            loglik: f64::MIN,
            change: f64::MAX,
            rarest: f64::MAX,
            posterior: Posterior::guessed(path, states),
        }
    }

    /// Goes on until it settles, or a regime has all but emptied.
    fn run(
        &mut self,
        years: &Years,
        shared: bool,
        (tolerance, rounds): (f64, usize),
    ) -> Result<()> {
        for _ in 0..rounds {
            control::check()?;
            (self.regimes, self.rarest) = self.posterior.refit(years, &self.regimes, shared);
            let forward = Forward::through(years, &self.regimes);
            (self.change, self.loglik) = ((forward.loglik - self.loglik).abs(), forward.loglik);
            self.posterior = Posterior::of(&forward, &self.regimes);
            if self.change < tolerance || self.rarest < 1.0 {
                break;
            }
        }
        Ok(())
    }

    pub fn is_settled(&self) -> bool {
        self.change < SETTLED
    }

    /// All years as one regime.
    pub fn single(years: &Years) -> Result<Self> {
        let mut climb =
            Self::from(&vec![0; years.len()], 1, &Regime::standard(years.scores.nrows()));
        climb.run(years, false, FINE)?;
        Ok(climb)
    }
}

/// Splits the years by `index`, at quantiles that are evenly spaced but for a `power`.
fn by_rank(index: &[f64], states: usize, power: f64) -> Vec<usize> {
    let ordered = sorted(index);
    let bound =
        |state| quantile_of_sorted(&ordered, libm::pow(state as f64 / states as f64, power));
    let bounds: Vec<f64> = (1..states).map(bound).collect();
    // The margin keeps a year that lies on a bound from changing sides with the flows' units.
    index.iter().map(|&own| bounds.iter().filter(|&&bound| own > bound + 1e-9).count()).collect()
}

/// First guesses of each year's regime: by wetness, by that of the years around, by distance from
/// the ordinary, and by likeness to a few years.
fn starts(years: &Years, states: usize) -> Vec<Vec<usize>> {
    let scores: Vec<&[f64]> = years.scores.as_slice().chunks(years.scores.nrows()).collect();
    let wetness: Vec<f64> = scores.iter().map(|sites| mean(sites)).collect();
    let around = |reach: usize| -> Vec<f64> {
        let window = |year: usize| year.saturating_sub(reach)..wetness.len().min(year + reach + 1);
        (0..wetness.len()).map(|year| mean(&wetness[window(year)])).collect()
    };
    let mut paths = Vec::new();
    for index in [around(0), around(3)] {
        paths.extend([1.0, 0.4, 2.2].map(|power| by_rank(&index, states, power)));
    }
    paths.push(by_rank(&wetness.iter().map(|own| own.abs()).collect::<Vec<_>>(), states, 1.0));

    let (observed, mut streams) = (years.observed().collect::<Vec<_>>(), Streams::new(0, 0));
    for _ in 0..SCATTERED_STARTS {
        let centres = streams.indexes(observed.len()).map(|place| scores[observed[place]]);
        let nearest = |own: &&[f64]| {
            let distance = |state: usize| {
                let squares = own.iter().zip(centres[state]).map(|(a, b)| (a - b) * (a - b));
                squares.filter(|square| !square.is_nan()).sum::<f64>()
            };
            (1..states)
                .fold(0, |best, state| if distance(state) < distance(best) { state } else { best })
        };
        paths.push(scores.iter().map(nearest).collect());
    }
    paths
}

/// The likeliest regimes that differ, and of which none is too rare, if any start ends so; and whether likelier ones
/// were passed over.
pub fn likeliest(years: &Years, shape: Shape, single: &Climb) -> Result<Option<(Climb, bool)>> {
    let mut climbs = Vec::new();
    for path in starts(years, shape.states) {
        let mut climb = Climb::from(&path, shape.states, &single.regimes[0]);
        climb.run(years, shape.shared, ROUGH)?;
        climbs.push(climb);
    }
    // Chances spread a regime's years a little, so half of one may be lacking.
    let (fewest, mut passed_over) = (shape.fewest_years(years.varying) as f64 - 0.5, f64::MIN);
    while let Some(best) =
        (0..climbs.len()).max_by(|&a, &b| climbs[a].loglik.total_cmp(&climbs[b].loglik))
    {
        let mut climb = climbs.swap_remove(best);
        climb.run(years, shape.shared, FINE)?;
        // Regimes that have run together are no likelier than a single one.
        if climb.rarest >= fewest && climb.loglik > single.loglik + ROUGH.0 {
            let was_beaten = passed_over > climb.loglik + ROUGH.0;
            return Ok(Some((climb, was_beaten)));
        }
        passed_over = passed_over.max(climb.loglik);
    }
    Ok(None)
}
