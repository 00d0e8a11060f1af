//! What a run's functions share: its settings and its seeds.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use crate::control;
use crate::numeric::random::draw_seed;
use crate::render::Console;

/// The defaults that the command line sets.
#[derive(Debug, Clone)]
pub struct Settings {
    /// Where and how results and messages are shown.
    pub console: Console,
    /// The seed of every call that gives none.
    pub seed: Option<u64>,
    /// The number of worker threads; by default, one a core.
    pub threads: Option<usize>,
}

/// The seeds of calls that give none.
#[derive(Debug, Default)]
pub struct Seeds {
    /// To be used first, as a saved session asks.
    pub queued: VecDeque<u64>,
    /// Those used since this list was last emptied.
    pub used: Vec<u64>,
    /// During a sweep: the seeds that its cells share, in the order in which they ask for them.
    pub shared: Option<Vec<u64>>,
    /// How many of those the cell under way has had.
    pub asked: usize,
}

/// The state of one run.
pub struct Context {
    /// What the command line set.
    pub settings: Settings,
    seeds: Mutex<Seeds>,
    pool: Once,
}

impl Context {
    /// The state before anything has run.
    pub fn new(settings: Settings) -> Self {
        Self { settings, seeds: Mutex::default(), pool: Once::new() }
    }

    /// The seeds that are waiting, and those used.
    pub fn seeds(&self) -> MutexGuard<'_, Seeds> {
        self.seeds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The seed for a call that gives none.
    pub fn next_seed(&self) -> u64 {
        let mut seeds = self.seeds();
        seeds.asked += 1;
        if let Some(&seed) = seeds.shared.as_ref().and_then(|shared| shared.get(seeds.asked - 1)) {
            return seed;
        }
        let seed = seeds.queued.pop_front().or(self.settings.seed).unwrap_or_else(draw_seed);
        seeds.used.push(seed);
        seeds.shared.iter_mut().for_each(|shared| shared.push(seed));
        seed
    }

    /// Shows what the last call had to say, unless a sweep is gathering that.
    pub fn show_notices(&self) {
        if self.seeds().shared.is_none() {
            self.settings.console.show_notices();
        }
    }

    /// Sizes the thread pool. It waits for the first function call, to keep start-up instant.
    pub fn prepare_threads(&self) {
        let Some(threads) = self.settings.threads else { return };
        self.pool.call_once(|| {
            if let Err(error) = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()
            {
                control::warn(format!("could not start {threads} threads: {error}"));
            }
        });
    }
}
