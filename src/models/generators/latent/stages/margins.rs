//! From scores to flows.

use super::chain::{Stage, Stretch};
use crate::models::generators::latent::Margin;
use crate::numeric::lanes::{Lanes, vectorised};

/// Puts each score through its site's and season's margin.
pub struct Margins {
    by_season: Vec<Vec<Margin>>,
    never_negative: bool,
}

impl Margins {
    /// From margins by site, then season.
    pub fn new(by_site: &[Vec<Margin>]) -> Self {
        let of_season = |season: usize| by_site.iter().map(|site| site[season].clone()).collect();
        Self {
            by_season: (0..by_site[0].len()).map(of_season).collect(),
            never_negative: by_site.iter().flatten().all(Margin::is_never_negative),
        }
    }
}

impl Stage for Margins {
    fn apply(&self, stretch: Stretch, _: &mut [Lanes], rows: &mut [Lanes]) {
        map_to_flows(&self.by_season, stretch.seasons, rows);
    }

    fn is_never_negative(&self) -> bool {
        self.never_negative
    }
}

vectorised! {
    fn map_to_flows(by_season: &[Vec<Margin>], seasons: &[usize], rows: &mut [Lanes]) {
        for (step, &season) in rows.chunks_exact_mut(by_season[0].len()).zip(seasons) {
            for (row, margin) in step.iter_mut().zip(&by_season[season]) {
                margin.map_row(row);
            }
        }
    }
}
