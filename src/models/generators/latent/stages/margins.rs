//! From scores to flows.

use super::chain::{Stage, Stretch};
use crate::models::generators::latent::Margin;
use crate::numeric::lanes::{Lanes, exp_of_rows, vectorised};
use crate::series::Transform;

/// Puts each score through its site's and season's margin.
pub struct Margins {
    by_season: Vec<Vec<Margin>>,
    /// By season and site: the logarithms' mean and sd, if all the margins are plain lognormals.
    logarithms: Option<Vec<Vec<(f64, f64)>>>,
    never_negative: bool,
}

impl Margins {
    /// From margins by site, then season.
    pub fn new(by_site: &[Vec<Margin>]) -> Self {
        let of_season = |season: usize| by_site.iter().map(|site| site[season].clone()).collect();
        let by_season: Vec<Vec<Margin>> = (0..by_site[0].len()).map(of_season).collect();
        let of_logarithms = |margin: &Margin| match *margin {
            Margin::Normal { transform: Transform::Log { shift: 0.0 }, mean, sd } => {
                Some((mean, sd))
            }
            _ => None,
        };
        Self {
            logarithms: by_season
                .iter()
                .map(|sites| sites.iter().map(of_logarithms).collect())
                .collect(),
            by_season,
            never_negative: by_site.iter().flatten().all(Margin::is_never_negative),
        }
    }
}

impl Stage for Margins {
    fn apply(&self, stretch: Stretch, _: &mut [Lanes], rows: &mut [Lanes]) {
        match &self.logarithms {
            Some(by_season) => map_to_lognormal(by_season, stretch.seasons, rows),
            None => map_to_flows(&self.by_season, stretch.seasons, rows),
        }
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

vectorised! {
    /// The usual case of `map_to_flows`, with the same bits.
    fn map_to_lognormal(by_season: &[Vec<(f64, f64)>], seasons: &[usize], rows: &mut [Lanes]) {
        for (step, &season) in rows.chunks_exact_mut(by_season[0].len()).zip(seasons) {
            for (row, &(mean, sd)) in step.iter_mut().zip(&by_season[season]) {
                for score in row {
                    *score = mean + sd * *score;
                }
            }
        }
        exp_of_rows(rows);
    }
}
