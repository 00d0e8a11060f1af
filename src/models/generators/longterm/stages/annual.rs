//! The annual layer: each year's score is whitened, coloured again as fractional noise, and the
//! seasons are moved to add up to it. Every stretch that it is given must end with a year.

use std::sync::Arc;

use super::draws::{Draw, Draws};
use crate::models::generators::latent::stages::{Stage, Stretch, Triangle};
use crate::models::generators::longterm::annual_filter::AnnualFilter;
use crate::models::generators::longterm::fractional::{RATES, TERMS, stationary};
use crate::numeric::lanes::{LANES, Lanes, add_scaled, combination, vectorised};
use crate::numeric::matrix::{Matrix, lower_root};
use crate::numeric::random::Streams;

/// The rows of a site's state: this year's score so far, the last two years' scores, the AR(1)
/// terms, and their weights times the spread.
const SUM: usize = 0;
const PAST: usize = 1;
const TERM: usize = 3;
const WEIGHT: usize = TERM + TERMS;
const ROWS: usize = WEIGHT + TERMS;

/// What a record says of one site's years.
pub struct AnnualStart {
    /// The part of this year's score that has passed.
    pub so_far: f64,
    /// The scores of the last whole year, and of the one before.
    pub past: [f64; 2],
    /// For each Hurst coefficient: the filter after the last whole year.
    pub filters: Vec<AnnualFilter>,
}

pub struct AnnualLayer {
    draws: Arc<Draws>,
    /// By site and season: the reciprocal of the sd that the layer leaves.
    rescaling: Vec<Vec<f64>>,
    /// By site, if the flows go on from a record.
    starts: Vec<AnnualStart>,
    /// The roots of the terms' covariance: by site and Hurst coefficient, or the stationary one alone.
    roots: Vec<Vec<Matrix>>,
    /// By row, for the first steps after a record: how much of the layer shows yet.
    fades: Arc<[f64]>,
}

impl AnnualLayer {
    pub fn new(draws: Arc<Draws>, starts: Vec<AnnualStart>, fades: Arc<[f64]>) -> Self {
        let rescaling = draws.model.sites.iter().map(|site| {
            let spread =
                if draws.uncertain { site.layer.recorded_spread } else { site.layer.fixed_spread };
            site.layer.score_sds(spread).iter().map(|sd| 1.0 / sd).collect()
        });
        let roots = match &starts[..] {
            [] => vec![vec![lower_root(&stationary())]],
            known => known
                .iter()
                .map(|start| {
                    start.filters.iter().map(|filter| lower_root(&filter.covariance)).collect()
                })
                .collect(),
        };
        Self { rescaling: rescaling.collect(), draws, starts, roots, fades }
    }

    /// Turns one lane's standard normals into its terms, given the record.
    fn condition(&self, site: usize, lane: usize, draw: &Draw, terms: &mut [Lanes]) {
        let root = &self.roots[site][draw.hypothesis];
        let means = self.starts[site].filters[draw.hypothesis].terms(draw.level);
        for term in (0..TERMS).rev() {
            let departure: f64 =
                (0..=term).map(|other| root[(term, other)] * terms[other][lane]).sum();
            terms[term][lane] = means[term] / draw.spread + departure;
        }
    }
}

impl Stage for AnnualLayer {
    fn start(&self, streams: &mut Streams) -> Vec<Lanes> {
        let (model, draws) = (&self.draws.model, self.draws.of(streams));
        let mut normals = vec![[0.0; LANES]; TERMS * draws.len()];
        streams.normals(&mut normals);
        normals.chunks_exact_mut(draws.len()).for_each(|term| self.draws.between_sites.mix(term));
        // After the sites' states come their innovations, while a year is worked on.
        let mut state = vec![[0.0; LANES]; (ROWS + 1) * draws.len()];
        for (site, (own, draws_of_site)) in state.chunks_exact_mut(ROWS).zip(&draws).enumerate() {
            for term in 0..TERMS {
                own[TERM + term] = normals[term * draws.len() + site];
                own[WEIGHT + term] = draws_of_site
                    .map(|draw| draw.spread * model.noises[draw.hypothesis].weights[term]);
            }
            let Some(start) = self.starts.get(site) else {
                Triangle::of(&self.roots[0][0]).mix(&mut own[TERM..WEIGHT]);
                continue;
            };
            own[..TERM].copy_from_slice(
                &[start.so_far, start.past[0], start.past[1]].map(|score| [score; LANES]),
            );
            for (lane, draw) in draws_of_site.iter().enumerate() {
                self.condition(site, lane, draw, &mut own[TERM..WEIGHT]);
            }
        }
        state
    }

    fn apply(&self, stretch: Stretch, state: &mut [Lanes], rows: &mut [Lanes]) {
        let (year, sites) = (self.draws.model.year, self.rescaling.len());
        let mut step = 0;
        while step < stretch.seasons.len() {
            let end = step + year.period - year.position(stretch.seasons[step]);
            let fades = self.fades.get((stretch.first_step + step) * sites..).unwrap_or_default();
            replace_year(
                self,
                &stretch.seasons[step..end],
                fades,
                state,
                &mut rows[step * sites..end * sites],
            );
            step = end;
        }
    }
}

vectorised! {
    fn replace_year(stage: &AnnualLayer, seasons: &[usize], fades: &[f64], state: &mut [Lanes], rows: &mut [Lanes]) {
        let (model, sites) = (&*stage.draws.model, stage.rescaling.len());
        let (states, innovations) = state.split_at_mut(ROWS * sites);
        for (site, own) in states.chunks_exact_mut(ROWS).enumerate() {
            let (layer, mut score) = (&model.sites[site].layer, own[SUM]);
            for (step, &season) in seasons.iter().enumerate() {
                add_scaled(&mut score, layer.weights[season], &rows[step * sites + site]);
            }
            for lane in 0..LANES {
                innovations[site][lane] = layer.innovation(score[lane], [own[PAST][lane], own[PAST + 1][lane]]);
            }
            (own[SUM], own[PAST], own[PAST + 1]) = ([0.0; LANES], score, own[PAST]);
        }
        for (site, own) in states.chunks_exact_mut(ROWS).enumerate() {
            let (innovation, mut change) = (combination(&model.annual_mixing[site], innovations), [0.0; LANES]);
            add_scaled(&mut change, -1.0, &own[PAST]);
            for (term, rate) in RATES.into_iter().enumerate() {
                let (mut value, weight) = (innovation, own[WEIGHT + term]);
                add_scaled(&mut value, rate, &own[TERM + term]);
                own[TERM + term] = value;
                for lane in 0..LANES {
                    change[lane] += weight[lane] * value[lane];
                }
            }
            for (step, &season) in seasons.iter().enumerate() {
                let (place, rescaling) = (step * sites + site, stage.rescaling[site][season]);
                let fade = fades.get(place).copied().unwrap_or(1.0);
                let (kept, gain) = (1.0 - fade + fade * rescaling, fade * rescaling * model.sites[site].layer.gains[season]);
                for lane in 0..LANES {
                    rows[place][lane] = kept * rows[place][lane] + gain * change[lane];
                }
            }
        }
    }
}
