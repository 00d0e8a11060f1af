//! What a run's functions share: its settings, its seeds, and the account of it.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use super::Source;
use super::journal::{Journal, SeedOrigin};
use super::modules::Importer;
use super::transcript::{self, Transcript};
use crate::control;
use crate::error::Result;
use crate::numeric::random::draw_seed;
use crate::render::Console;
use crate::render::document::{self, Entry};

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
    /// Finds the scripts that are imported, and keeps them.
    pub importer: Importer,
    seeds: Mutex<Seeds>,
    journal: Mutex<Journal>,
    transcript: Mutex<Transcript>,
    pool: Once,
    /// Whether a script has asked for the notices, which are then not shown.
    is_holding: AtomicBool,
}

impl Context {
    /// The state before anything has run.
    pub fn new(settings: Settings) -> Self {
        let (importer, seeds, journal, transcript, is_holding) = Default::default();
        Self { settings, importer, seeds, journal, transcript, pool: Once::new(), is_holding }
    }

    /// The seeds that are waiting, and those used.
    pub fn seeds(&self) -> MutexGuard<'_, Seeds> {
        self.seeds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What has been read, drawn and shown.
    pub fn journal(&self) -> MutexGuard<'_, Journal> {
        self.journal.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The code that has worked so far.
    pub fn transcript(&self) -> MutexGuard<'_, Transcript> {
        self.transcript.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The seed for a call of `function`: the one that it was given, or else the next.
    pub fn seed(&self, function: &'static str, given: Option<u64>) -> u64 {
        if let Some(seed) = given {
            self.journal().seed(function, SeedOrigin::Script, seed);
            return seed;
        }
        let mut seeds = self.seeds();
        seeds.asked += 1;
        if let Some(&seed) = seeds.shared.as_ref().and_then(|shared| shared.get(seeds.asked - 1)) {
            return seed;
        }
        let (seed, origin) = match (seeds.queued.pop_front(), self.settings.seed) {
            (Some(seed), _) => (seed, SeedOrigin::Script),
            (_, Some(seed)) => (seed, SeedOrigin::CommandLine),
            _ => (draw_seed(), SeedOrigin::Drawn),
        };
        self.journal().seed(function, origin, seed);
        seeds.used.push(seed);
        seeds.shared.iter_mut().for_each(|shared| shared.push(seed));
        seed
    }

    /// Shows what the last call had to say, unless a sweep or the script is gathering that.
    pub fn show_notices(&self) {
        if self.seeds().shared.is_none() && !self.is_holding.load(Relaxed) {
            for notice in control::take_notices() {
                match notice {
                    control::Notice::Note(text) if self.journal().is_news(&text) => {
                        control::note(text)
                    }
                    control::Notice::Note(_) => {}
                    control::Notice::Warning(text) => control::warn(text),
                }
            }
            for notice in self.settings.console.show_notices() {
                self.journal().notice(notice);
            }
        }
    }

    /// Runs `work`, and gives its notes and warnings in place of showing them.
    pub fn holding_notices<T>(&self, work: impl FnOnce() -> T) -> (T, Vec<control::Notice>) {
        let was_holding = self.is_holding.swap(true, Relaxed);
        let outcome = control::quietly(|| (work(), control::take_notices()));
        self.is_holding.store(was_holding, Relaxed);
        outcome
    }

    /// Writes a document that ends with what is needed to repeat the run so far.
    pub fn write_document(&self, path: &Path, entries: &[Entry]) -> Result<()> {
        let seeds = self.seeds().used.clone();
        let journal = self.journal();
        let script = journal.running.clone().map(|running| match journal.is_session {
            true => {
                let last = transcript::Entry::new(&running.text, None, seeds);
                Source::new("", &self.transcript().script_with(&last))
            }
            false => running,
        });
        let scripts: Vec<Source> =
            script.into_iter().chain(self.importer.loaded().sources.clone()).collect();
        document::write(path, entries, &journal.appendix(self.settings.seed, &scripts)?)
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
