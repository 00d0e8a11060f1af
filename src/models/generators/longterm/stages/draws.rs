//! Each realisation's own memory, level, spread and low tail.

use std::sync::Arc;

use crate::models::generators::latent::stages::Triangle;
use crate::models::generators::longterm::parameters::{Parameters, Site};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::matrix::{from_rows, lower_root};
use crate::numeric::normal;
use crate::numeric::random::{Branch, Streams};

/// Draws stop at this many sd. Beyond it, a short record's posterior is wider than any river is.
const FARTHEST_DRAW: f64 = 2.75;

/// One site's parameters in one realisation.
#[derive(Debug, Clone, Copy)]
pub struct Draw {
    /// The place of its Hurst coefficient among the noises.
    pub hypothesis: usize,
    /// The mean and the sd of the annual scores.
    pub level: f64,
    pub spread: f64,
    /// The power of a flow over its season's mean, where that is under 1.
    pub tail: f64,
}

/// The source of the draws.
pub struct Draws {
    pub model: Arc<Parameters>,
    /// If not, every realisation has the central memory and the record's own mean and sd.
    pub uncertain: bool,
    /// Correlates the sites as their years are.
    pub between_sites: Triangle,
}

impl Draws {
    pub fn new(model: Arc<Parameters>, uncertain: bool) -> Self {
        Self {
            between_sites: Triangle::of(&lower_root(&from_rows(&model.annual_correlation))),
            model,
            uncertain,
        }
    }

    /// By site and lane. They have streams of their own, so every stage that asks gets the same.
    pub fn of(&self, streams: &Streams) -> Vec<[Draw; LANES]> {
        let sites = &self.model.sites;
        if !self.uncertain {
            let central = |site: &Site| Draw {
                hypothesis: site.posterior.central(),
                level: 0.0,
                spread: site.layer.fixed_spread,
                tail: 1.0,
            };
            return sites.iter().map(|site| [central(site); LANES]).collect();
        }
        let mut normals: Vec<Lanes> = vec![[0.0; LANES]; 4 * sites.len()];
        streams.fork(Branch::Parameters).normals(&mut normals);
        normals.chunks_exact_mut(sites.len()).for_each(|kind| self.between_sites.mix(kind));
        let of_lane = |site: usize, lane: usize| {
            draw(&sites[site], std::array::from_fn(|kind| normals[kind * sites.len() + site][lane]))
        };
        (0..sites.len()).map(|site| std::array::from_fn(|lane| of_lane(site, lane))).collect()
    }
}

fn draw(site: &Site, normals: [f64; 4]) -> Draw {
    let (posterior, [for_memory, for_spread, for_level, for_tail]) =
        (&site.posterior, normals.map(|z| z.clamp(-FARTHEST_DRAW, FARTHEST_DRAW)));
    let mut left = normal::cdf(for_memory);
    let passed = posterior.hypotheses.iter().take_while(|one| {
        left -= one.probability;
        left > 0.0
    });
    let hypothesis = passed.count().min(posterior.hypotheses.len() - 1);
    let (given, freedom) = (&posterior.hypotheses[hypothesis], posterior.freedom());
    // Wilson and Hilferty: the cube root of a chi-square is nearly normal.
    let variance = 2.0 / (9.0 * freedom);
    let root = (1.0 - variance - for_spread * variance.sqrt()).max(0.45);
    let spread = (given.squares / (freedom * root * root * root)).sqrt();
    Draw {
        hypothesis,
        level: given.level + spread * given.level_error * for_level,
        spread,
        tail: libm::exp(posterior.tail_error * for_tail),
    }
}
