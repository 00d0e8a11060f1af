//! The one handle through which long work hears of Ctrl-C and tells of its progress.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static DONE: AtomicU64 = AtomicU64::new(0);
static RUNNING: Mutex<Option<(String, u64)>> = Mutex::new(None);

thread_local! {
    static NOTICES: RefCell<Vec<Notice>> = const { RefCell::new(Vec::new()) };
}

/// Asks all running work to stop, or withdraws that request.
pub fn set_interrupted(interrupted: bool) {
    INTERRUPTED.store(interrupted, Relaxed);
}

/// Fails once the user has pressed Ctrl-C. Cheap enough to call in any outer loop.
pub fn check() -> Result<()> {
    if INTERRUPTED.load(Relaxed) { Err(Error::interrupted()) } else { Ok(()) }
}

/// A piece of long work. Only the outermost one is shown, so work may nest freely.
#[derive(Debug)]
pub struct Task {
    shown: bool,
}

impl Task {
    /// Announces work of `total` units.
    pub fn start(label: &str, total: u64) -> Self {
        let mut running = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
        let shown = running.is_none();
        if shown {
            DONE.store(0, Relaxed);
            *running = Some((label.to_string(), total));
        }
        Self { shown }
    }

    /// Counts finished units, from any thread, and fails after Ctrl-C.
    pub fn advance(&self, units: u64) -> Result<()> {
        if self.shown {
            DONE.fetch_add(units, Relaxed);
        }
        check()
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        if self.shown {
            *RUNNING.lock().unwrap_or_else(PoisonError::into_inner) = None;
        }
    }
}

/// The label, finished units and total of the running task, for whoever draws progress.
pub fn progress() -> Option<(String, u64, u64)> {
    let running = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
    running.as_ref().map(|(label, total)| (label.clone(), DONE.load(Relaxed), *total))
}

/// Something the user must be told beside a result that has no room for it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Notice {
    /// What was found or chosen. `--quiet` hides it.
    Note(String),
    /// A repair, fallback or clipping. Always shown.
    Warning(String),
}

/// Queues a note. The queue is the calling thread's, so workers must hand theirs back.
pub fn note(text: impl Into<String>) {
    queue(Notice::Note(text.into()));
}

/// Queues a warning, as `note` does.
pub fn warn(text: impl Into<String>) {
    queue(Notice::Warning(text.into()));
}

fn queue(notice: Notice) {
    NOTICES.with_borrow_mut(|notices| {
        if !notices.contains(&notice) {
            notices.push(notice);
        }
    });
}

/// Empties this thread's queue of notices.
pub fn take_notices() -> Vec<Notice> {
    NOTICES.take()
}

/// Runs `work`, and gives the warnings that it queued on this thread in place of showing them.
pub fn collect_warnings<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    let earlier = NOTICES.take();
    let outcome = work();
    let mut warnings = Vec::new();
    for notice in NOTICES.replace(earlier) {
        match notice {
            Notice::Warning(text) => warnings.push(text),
            note => queue(note),
        }
    }
    (outcome, warnings)
}

/// Runs `work` that is only a means to an end, or was done before, without its warnings and notes.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    let earlier = NOTICES.take();
    let outcome = work();
    NOTICES.set(earlier);
    outcome
}
