//! Runs of any length, from one surrogate of the record after another.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::quantiles::{Anchors, FlowMap};
use super::scores::Site;
use super::surrogates::Surrogates;
use crate::error::Result;
use crate::models::simulate::{Paths, SeasonClock, Simulator};
use crate::numeric::lanes::Lanes;
use crate::numeric::random::Streams;
use crate::series::Calendar;

/// One part in so many of a surrogate overlaps the next.
const OVERLAP: usize = 8;

/// The simulator of `phase`.
pub struct Pieces {
    surrogates: Surrogates,
    /// By step of an overlap: the weights of the new surrogate and of the old. Their squares sum to 1,
    /// so the variance holds.
    fades: Vec<(f32, f32)>,
    /// By site, then season.
    maps: Vec<Vec<FlowMap>>,
    calendar: Calendar,
    never_negative: bool,
}

impl Pieces {
    /// `calendar` starts at the first step to generate.
    pub fn new(sites: &[Site], calendar: Calendar) -> Self {
        let scores: Vec<&[f64]> = sites.iter().map(|site| &site.scores[..]).collect();
        let (surrogates, period) = (Surrogates::new(&scores), calendar.period());
        let overlap = surrogates.len().div_ceil(OVERLAP);
        let fade = |step: usize| {
            let (new, old) = libm::sincos(FRAC_PI_2 * (step as f64 + 0.5) / overlap as f64);
            (new as f32, old as f32)
        };
        let maps = |site: &Site| {
            let anchors = Anchors { count: site.quantiles.len(), period };
            let of_season = |season: usize| {
                let (near, share) = anchors.around(season);
                FlowMap::between(near.map(|anchor| &site.quantiles[anchor]), share)
            };
            (0..period).map(of_season).collect()
        };
        let mut quantiles = sites.iter().flat_map(|site| &site.quantiles);
        Self {
            surrogates,
            fades: (0..overlap).map(fade).collect(),
            maps: sites.iter().map(maps).collect(),
            calendar,
            never_negative: quantiles.all(|own| own.least() >= 0.0),
        }
    }
}

impl Simulator for Pieces {
    fn start(self: Arc<Self>, mut streams: Streams) -> Result<Box<dyn Paths>> {
        let mut scores = Vec::new();
        self.surrogates.draw(&mut streams, &mut scores)?;
        let clock = SeasonClock::new(self.calendar);
        Ok(Box::new(PiecePaths { model: self, streams, clock, scores, step: 0 }))
    }

    fn is_never_negative(&self) -> bool {
        self.never_negative
    }

    fn is_slow_to_start(&self) -> bool {
        true
    }
}

struct PiecePaths {
    model: Arc<Pieces>,
    streams: Streams,
    clock: SeasonClock,
    /// As `Surrogates::draw` gives them, and the step of them that is due.
    scores: Vec<f32>,
    step: usize,
}

impl PiecePaths {
    /// Draws the next surrogate, and fades it in over what is left of this one.
    fn go_on(&mut self) -> Result<()> {
        let (model, lanes) = (&*self.model, self.streams.needed());
        let each = model.surrogates.len() * lanes;
        let tails: Vec<Vec<f32>> =
            self.scores.chunks(each).map(|site| site[self.step * lanes..].to_vec()).collect();
        model.surrogates.draw(&mut self.streams, &mut self.scores)?;
        for (site, tail) in self.scores.chunks_mut(each).zip(&tails) {
            let steps = site.chunks_mut(lanes).zip(tail.chunks(lanes));
            for ((step, earlier), (new, old)) in steps.zip(&model.fades) {
                step.iter_mut().zip(earlier).for_each(|(own, was)| *own = new * *own + old * was);
            }
        }
        self.step = 0;
        Ok(())
    }
}

impl Paths for PiecePaths {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        let (len, lanes) = (self.model.surrogates.len(), self.streams.needed());
        for step in rows.chunks_exact_mut(self.model.maps.len()) {
            if self.step + self.model.fades.len() == len {
                self.go_on()?;
            }
            let season = self.clock.tick();
            for (site, (row, maps)) in step.iter_mut().zip(&self.model.maps).enumerate() {
                *row =
                    maps[season].flows(&self.scores[(site * len + self.step) * lanes..][..lanes]);
            }
            self.step += 1;
        }
        Ok(())
    }
}
