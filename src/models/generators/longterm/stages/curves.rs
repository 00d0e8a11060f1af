//! From scores to flows, with each realisation's own level and low tail.

use std::sync::Arc;

use super::draws::Draws;
use crate::models::generators::latent::stages::{Stage, Stretch};
use crate::models::generators::longterm::curve::Curve;
use crate::models::generators::longterm::parameters::Site;
use crate::numeric::lanes::{LANES, Lanes, at_least, at_most, exp, vectorised};
use crate::numeric::random::Streams;

/// A site's state is the logarithm of the factor on its flows, and its low tail's power less 1.
pub struct Curves {
    draws: Arc<Draws>,
    /// By site: `Site::level_slope`.
    level_slopes: Vec<f64>,
    /// As for the annual layer.
    fades: Arc<[f64]>,
}

impl Curves {
    pub fn new(draws: Arc<Draws>, fades: Arc<[f64]>) -> Self {
        Self {
            level_slopes: draws.model.sites.iter().map(Site::level_slope).collect(),
            draws,
            fades,
        }
    }
}

impl Stage for Curves {
    fn start(&self, streams: &mut Streams) -> Vec<Lanes> {
        let sites = self.draws.of(streams).into_iter().zip(&self.level_slopes);
        sites
            .flat_map(|(draws, slope)| {
                [draws.map(|draw| slope * draw.level), draws.map(|draw| draw.tail - 1.0)]
            })
            .collect()
    }

    fn apply(&self, stretch: Stretch, state: &mut [Lanes], rows: &mut [Lanes]) {
        let sites = &self.draws.model.sites;
        let fades = self.fades.get(stretch.first_step * sites.len()..).unwrap_or_default();
        map_to_flows(sites, stretch.seasons, fades, state, rows);
    }
}

vectorised! {
    fn map_to_flows(sites: &[Site], seasons: &[usize], fades: &[f64], state: &[Lanes], rows: &mut [Lanes]) {
        let mut fades = fades.iter();
        for (step, &season) in rows.chunks_exact_mut(sites.len()).zip(seasons) {
            for ((row, site), [level, tail]) in step.iter_mut().zip(sites).zip(state.as_chunks().0) {
                let fade = fades.next().copied().unwrap_or(1.0);
                let curve = match site.curves[season] {
                    Curve::Rising(curve) => curve,
                    Curve::Constant { value } => {
                        *row = [value; LANES];
                        continue;
                    }
                };
                let (mut heights, floor) = (*row, curve.floor());
                for lane in 0..LANES {
                    let height = curve.height(heights[lane]);
                    heights[lane] = height + fade * (level[lane] + tail[lane] * at_most(height, 0.0));
                }
                for lane in 0..LANES {
                    row[lane] = at_least(curve.scale * exp(heights[lane]) - curve.shift, floor);
                }
            }
        }
    }
}
