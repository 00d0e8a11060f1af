//! Seeded random streams, one a realisation, drawn side by side.
//!
//! Each stream is xoshiro256++, and normals come from Box and Muller's transform, which takes the
//! same draws in every lane. Seeds are quoted in published studies: nothing here may change.

mod box_muller;
mod branch;

pub use branch::Branch;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::lanes::{LANES, Lanes, vectorised};
use crate::control;

type State = [[u64; LANES]; 4];

/// The streams of `LANES` consecutive realisations. A lane depends on its own realisation alone,
/// and on the order of the draws, but not on how they are grouped into calls.
#[derive(Debug, Clone)]
pub struct Streams {
    seed: u64,
    /// What the streams of inputs are forked from.
    input_seed: u64,
    first: u64,
    needed: usize,
    state: State,
    /// Normals come in pairs; this is the second, when a call needed only the first.
    spare: Option<Lanes>,
}

impl Streams {
    /// The streams of realisations `first..first + LANES`.
    pub fn new(seed: u64, first: u64) -> Self {
        let lanes: [[u64; 4]; LANES] =
            std::array::from_fn(|lane| initial_state(seed, first.wrapping_add(lane as u64)));
        let state = std::array::from_fn(|word| lanes.map(|lane| lane[word]));
        Self { seed, input_seed: seed, first, needed: LANES, state, spare: None }
    }

    /// Says that only the first `needed` lanes will be read. No draw changes.
    pub fn needing(self, needed: usize) -> Self {
        Self { needed, ..self }
    }

    /// How many lanes will be read; a model that works lane by lane may skip the rest.
    pub fn needed(&self) -> usize {
        self.needed
    }

    /// The number of the first lane's realisation.
    pub fn first(&self) -> u64 {
        self.first
    }

    /// Independent streams for the same realisations. They do not depend on what has been drawn.
    pub fn fork(&self, branch: Branch) -> Self {
        Self::new(branched(self.seed, branch), self.first).needing(self.needed)
    }

    /// The streams of one of several sites, which are independent but for those of their inputs.
    pub fn for_site(&self, site: u64) -> Self {
        Self {
            input_seed: branched(self.seed, Branch::SharedInputs),
            ..self.fork(Branch::Site(site))
        }
    }

    /// The streams of one of a model's inputs.
    pub fn for_input(&self, input: u64) -> Self {
        Self::new(branched(self.input_seed, Branch::Input(input)), self.first).needing(self.needed)
    }

    /// Fresh streams whose first lane, the only one needed, is this one's `lane`.
    pub fn starting_at_lane(&self, lane: usize) -> Self {
        let fresh = Self::new(self.seed, self.first.wrapping_add(lane as u64));
        Self { input_seed: self.input_seed, ..fresh.needing(1) }
    }

    /// Fills `rows` with standard normals. They reach 7.5 sd.
    pub fn normals(&mut self, mut rows: &mut [Lanes]) {
        if let Some(spare) = self.spare.take_if(|_| !rows.is_empty()) {
            rows[0] = spare;
            rows = &mut rows[1..];
        }
        let (pairs, odd) = rows.as_chunks_mut();
        fill_normals(&mut self.state, pairs);
        if let [last] = odd {
            let mut pair = [[[0.0; LANES]; 2]];
            fill_normals(&mut self.state, &mut pair);
            (*last, self.spare) = (pair[0][0], Some(pair[0][1]));
        }
    }

    /// One row of numbers strictly between 0 and 1.
    #[inline(always)]
    pub fn uniforms(&mut self) -> Lanes {
        let mut row = [0.0; LANES];
        for (lane, uniform) in row.iter_mut().enumerate() {
            *uniform = unit_interval(next(&mut self.state, lane));
        }
        row
    }

    /// One row of whole numbers, each equally likely to be any in `0..count`.
    #[inline(always)]
    pub fn indexes(&mut self, count: usize) -> [usize; LANES] {
        let mut row = [0; LANES];
        for (index, uniform) in row.iter_mut().zip(&self.uniforms()) {
            *index = ((uniform * count as f64) as u32 as usize).min(count - 1);
        }
        row
    }
}

/// A seed from the operating system, short enough to type again. The user is told of it.
pub fn draw_seed() -> u64 {
    let seed = rand::make_rng::<Xoshiro256PlusPlus>().random_range(1..1_000_000_000);
    control::note(format!("drew the seed {seed}; pass #{{ seed: {seed} }} to repeat this"));
    seed
}

const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

fn branched(seed: u64, branch: Branch) -> u64 {
    mix(mix(seed ^ GOLDEN).wrapping_add(branch.number()))
}

/// Six Feistel rounds, of which the last four are kept. No two pairs of seed and realisation share a state.
fn initial_state(seed: u64, realization: u64) -> [u64; 4] {
    let (mut left, mut right) = (seed, realization);
    let [_, _, words @ ..] = [1, 2, 3, 4, 5, 6].map(|round| {
        (left, right) = (right, left ^ mix(right.wrapping_add(GOLDEN.wrapping_mul(round))));
        right
    });
    words
}

/// SplitMix64's output function.
fn mix(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

#[inline(always)]
fn next(state: &mut State, lane: usize) -> u64 {
    let [a, b, c, d] = [state[0][lane], state[1][lane], state[2][lane], state[3][lane]];
    state[0][lane] = a ^ d ^ b;
    state[1][lane] = b ^ c ^ a;
    state[2][lane] = c ^ a ^ (b << 17);
    state[3][lane] = (d ^ b).rotate_left(45);
    a.wrapping_add(d).rotate_left(23).wrapping_add(a)
}

/// The high 52 bits as a number strictly between 0 and 1.
#[inline(always)]
fn unit_interval(bits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | (bits >> 12)) - (1.0 - f64::EPSILON / 2.0)
}

#[inline(always)]
fn fill_pairs(state: &mut State, pairs: &mut [[Lanes; 2]]) {
    for pair in pairs {
        let mut bits = [0; LANES];
        for (lane, bits) in bits.iter_mut().enumerate() {
            *bits = next(state, lane);
        }
        box_muller::transform(&bits, pair);
    }
}

vectorised! {
    fn fill_normals(state: &mut State, pairs: &mut [[Lanes; 2]]) {
        fill_pairs(state, pairs);
    }
}

#[cfg(test)]
mod tests;
