//! What a stage is, and the simulator that runs several in turn on independent normals.

use std::sync::Arc;

use crate::error::Result;
use crate::models::simulate::{Paths, SeasonClock, Simulator};
use crate::numeric::lanes::Lanes;
use crate::numeric::random::Streams;
use crate::series::Calendar;

/// The steps that a stage is to work on.
#[derive(Debug, Clone, Copy)]
pub struct Stretch<'a> {
    /// How many came before in the realisation.
    pub first_step: usize,
    /// The season of each.
    pub seasons: &'a [usize],
}

/// One change to the rows on their way from normals to flows. All threads share it, so whatever it
/// carries from one stretch to the next is in the `state` that it is handed.
pub trait Stage: Send + Sync {
    /// Draws the state with which realisations begin.
    fn start(&self, _streams: &mut Streams) -> Vec<Lanes> {
        Vec::new()
    }

    /// Changes `rows`, which are laid out as in `Paths::advance`.
    fn apply(&self, stretch: Stretch, state: &mut [Lanes], rows: &mut [Lanes]);

    /// As `Simulator::is_never_negative`, of what it leaves in the rows.
    fn is_never_negative(&self) -> bool {
        false
    }
}

/// Stages in the order in which they work.
pub struct Chain {
    /// Starts at the first step to generate.
    pub calendar: Calendar,
    /// Rows in a step.
    pub sites: usize,
    /// The first is given independent standard normals.
    pub stages: Vec<Box<dyn Stage>>,
}

impl Simulator for Chain {
    fn start(self: Arc<Self>, mut streams: Streams) -> Result<Box<dyn Paths>> {
        Ok(Box::new(ChainPaths {
            states: self.stages.iter().map(|stage| stage.start(&mut streams)).collect(),
            clock: SeasonClock::new(self.calendar),
            chain: self,
            streams,
            step: 0,
            seasons: Vec::new(),
        }))
    }

    fn is_never_negative(&self) -> bool {
        self.stages.last().is_some_and(|stage| stage.is_never_negative())
    }
}

struct ChainPaths {
    chain: Arc<Chain>,
    /// By stage.
    states: Vec<Vec<Lanes>>,
    streams: Streams,
    clock: SeasonClock,
    step: usize,
    seasons: Vec<usize>,
}

impl Paths for ChainPaths {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        self.seasons.resize(rows.len() / self.chain.sites, 0);
        self.seasons.fill_with(|| self.clock.tick());
        self.streams.normals(rows);
        let stretch = Stretch { first_step: self.step, seasons: &self.seasons };
        for (stage, state) in self.chain.stages.iter().zip(&mut self.states) {
            stage.apply(stretch, state, rows);
        }
        self.step += self.seasons.len();
        Ok(())
    }
}
