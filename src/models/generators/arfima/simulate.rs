//! The stage that turns innovations into scores.

use super::fractional::TERMS;
use super::system::System;
use crate::models::generators::latent::State;
use crate::models::generators::latent::stages::{Stage, Start, Stretch};
use crate::numeric::lanes::{LANES, Lanes, add_scaled, vectorised};
use crate::numeric::random::Streams;

/// Runs the system from a state that each realisation draws.
pub struct LongMemory {
    system: System,
    start: Start,
}

impl LongMemory {
    pub fn new(system: System, start: State) -> Self {
        Self { system, start: Start::new(start) }
    }
}

impl Stage for LongMemory {
    fn start(&self, streams: &mut Streams) -> Vec<Lanes> {
        self.start.draw(streams)
    }

    fn apply(&self, _: Stretch, state: &mut [Lanes], rows: &mut [Lanes]) {
        recurse(&self.system, state, rows);
    }
}

vectorised! {
    fn recurse(system: &System, state: &mut [Lanes], rows: &mut [Lanes]) {
        let (terms, slots) = state.split_at_mut(TERMS);
        for row in rows {
            let (innovation, mut noise) = (*row, *row);
            for ((term, rate), weight) in terms.iter_mut().zip(&system.rates).zip(&system.gains) {
                let carried = *term;
                add_scaled(&mut noise, 1.0, &carried);
                *term = std::array::from_fn(|lane| rate * carried[lane] + weight * innovation[lane]);
            }
            *row = noise;
            add_scaled(row, 1.0, &slots[0]);
            for (slot, &(ar, ma)) in system.slots.iter().enumerate() {
                slots[slot] = *slots.get(slot + 1).unwrap_or(&[0.0; LANES]);
                add_scaled(&mut slots[slot], ar, row);
                add_scaled(&mut slots[slot], ma, &noise);
            }
        }
    }
}
