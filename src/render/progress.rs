//! The progress bar. One thread draws it, and whoever is about to write wipes it first.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::Style;
use crate::control;

/// Work shorter than this shows no bar.
const DELAY: Duration = Duration::from_secs(1);

struct State {
    /// Since when work has been running without any output.
    since: Option<Instant>,
    bar: Option<ProgressBar>,
}

static STATE: Mutex<State> = Mutex::new(State { since: None, bar: None });

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Brings the bar up to date with the running task. It is drawn only on a terminal.
pub fn update(style: Style) {
    let mut state = state();
    let Some((label, done, total)) = control::progress() else { return state.wipe() };
    if state.since.get_or_insert_with(Instant::now).elapsed() < DELAY {
        return;
    }
    let bar = state.bar.get_or_insert_with(|| {
        let look = ProgressStyle::with_template("{msg} [{wide_bar}] {percent:>3}%, {eta} left");
        ProgressBar::no_length()
            .with_style(look.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
    });
    bar.update(|shown| {
        shown.set_len(total);
        shown.set_pos(done);
    });
    bar.set_message(super::shorten(&style.label(&label), style.width / 2));
}

/// Takes the bar off the screen.
pub fn wipe() {
    state().wipe();
}

impl State {
    fn wipe(&mut self) {
        self.since = None;
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}
