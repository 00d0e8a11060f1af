//! From innovations to scores that remember the past.

use super::chain::{Stage, Stretch};
use super::noise::{Triangle, of_season};
use crate::models::generators::latent::arma::State;
use crate::models::generators::latent::{Dynamics, cyclic};
use crate::numeric::lanes::{LANES, Lanes, add_scaled, combination, vectorised};
use crate::numeric::matrix::lower_root;
use crate::numeric::random::Streams;

/// The stage that runs `dynamics` from a state drawn from `start`.
pub fn memory_of(dynamics: &Dynamics, start: State) -> Box<dyn Stage> {
    let (order, seasons) = (dynamics.order(), 0..dynamics.cycle());
    let start = Start::new(start);
    match dynamics {
        Dynamics::Own { sites, .. } => {
            let of_season = |season| {
                sites
                    .iter()
                    .flat_map(|site| (0..order).map(move |slot| site.weights(season, slot)))
                    .collect()
            };
            Box::new(OwnMemory { start, order, weights: seasons.map(of_season).collect() })
        }
        Dynamics::Coupled(process) => {
            let next = seasons.map(|season| cyclic(&process.a, season + 1).concat());
            Box::new(CoupledMemory { start, coupling: next.collect() })
        }
    }
}

/// A normal distribution of the state.
pub struct Start {
    mean: Vec<f64>,
    root: Triangle,
}

impl Start {
    pub fn new(state: State) -> Self {
        Self { root: Triangle::of(&lower_root(&state.covariance)), mean: state.mean }
    }

    /// A state for each lane.
    pub fn draw(&self, streams: &mut Streams) -> Vec<Lanes> {
        let mut state = vec![[0.0; LANES]; self.mean.len()];
        streams.normals(&mut state);
        self.root.mix(&mut state);
        for (row, mean) in state.iter_mut().zip(&self.mean) {
            add_scaled(row, *mean, &[1.0; LANES]);
        }
        state
    }
}

/// Each site is an ARMA process of its own.
struct OwnMemory {
    start: Start,
    /// Slots of the state for each site.
    order: usize,
    /// By season or one for all, then `(ar, ma)` for each slot.
    weights: Vec<Vec<(f64, f64)>>,
}

impl Stage for OwnMemory {
    fn start(&self, streams: &mut Streams) -> Vec<Lanes> {
        self.start.draw(streams)
    }

    fn apply(&self, stretch: Stretch, state: &mut [Lanes], rows: &mut [Lanes]) {
        match state {
            [only] => recurse_alone(self, stretch.seasons, only, rows),
            _ => recurse_own(self, stretch.seasons, state, rows),
        }
    }
}

vectorised! {
    /// One site of order one, the usual case, whose state can stay in registers.
    fn recurse_alone(memory: &OwnMemory, seasons: &[usize], state: &mut Lanes, rows: &mut [Lanes]) {
        let mut carried = *state;
        for (row, &season) in rows.iter_mut().zip(seasons) {
            let (ar, ma) = of_season(&memory.weights, season)[0];
            for lane in 0..LANES {
                let innovation = row[lane];
                row[lane] = innovation + carried[lane];
                carried[lane] = ma * innovation + ar * row[lane];
            }
        }
        *state = carried;
    }
}

vectorised! {
    fn recurse_own(memory: &OwnMemory, seasons: &[usize], state: &mut [Lanes], rows: &mut [Lanes]) {
        let order = memory.order;
        for (step, &season) in rows.chunks_exact_mut(state.len() / order).zip(seasons) {
            let weights = of_season(&memory.weights, season);
            for (site, row) in step.iter_mut().enumerate() {
                let (innovation, first) = (*row, site * order);
                add_scaled(row, 1.0, &state[first]);
                for slot in first..first + order {
                    let (ar, ma) = weights[slot];
                    let mut next = if slot + 1 < first + order { state[slot + 1] } else { [0.0; LANES] };
                    add_scaled(&mut next, ma, &innovation);
                    add_scaled(&mut next, ar, row);
                    state[slot] = next;
                }
            }
        }
    }
}

/// Each site remembers all the others.
struct CoupledMemory {
    start: Start,
    /// By season or one for all: the rows of the next season's `A`.
    coupling: Vec<Vec<f64>>,
}

impl Stage for CoupledMemory {
    fn start(&self, streams: &mut Streams) -> Vec<Lanes> {
        self.start.draw(streams)
    }

    fn apply(&self, stretch: Stretch, state: &mut [Lanes], rows: &mut [Lanes]) {
        recurse_coupled(self, stretch.seasons, state, rows);
    }
}

vectorised! {
    fn recurse_coupled(memory: &CoupledMemory, seasons: &[usize], state: &mut [Lanes], rows: &mut [Lanes]) {
        let sites = state.len();
        for (step, &season) in rows.chunks_exact_mut(sites).zip(seasons) {
            step.iter_mut().zip(&*state).for_each(|(score, carried)| add_scaled(score, 1.0, carried));
            for (carried, weights) in state.iter_mut().zip(of_season(&memory.coupling, season).chunks_exact(sites)) {
                *carried = combination(weights, step);
            }
        }
    }
}
