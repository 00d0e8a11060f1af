//! The progress bar. One thread draws it, and whoever is about to write wipes it first.

use std::io::{IsTerminal, Write, stderr};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use unicode_width::UnicodeWidthStr;

use super::{Style, shorten};
use crate::control;

/// Work shorter than this shows no bar.
const DELAY: Duration = Duration::from_secs(1);

struct State {
    /// Since when work has been running without any output.
    since: Option<Instant>,
    /// When the running task was first seen, the part of it then done, and its whole.
    task: Option<(Instant, u64, u64)>,
    /// What is on the screen.
    shown: String,
}

static STATE: Mutex<State> = Mutex::new(State { since: None, task: None, shown: String::new() });

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Brings the bar up to date with the running task. It is drawn only on a terminal.
pub fn update(style: Style) {
    let (mut state, now) = (state(), Instant::now());
    let Some((label, done, total)) = control::progress() else { return state.wipe() };
    state.task.take_if(|&mut (_, before, whole)| done < before || total != whole);
    let (start, before, _) = *state.task.get_or_insert((now, done, total));
    if now - *state.since.get_or_insert(now) >= DELAY && stderr().is_terminal() {
        let left = total.saturating_sub(done) as f64 / (done - before) as f64;
        let share = (done as f64 / total.max(1) as f64).min(1.0);
        state.show(bar(&label, share, left * (now - start).as_secs_f64(), style));
    }
}

/// It stops short of the last column, where some terminals move to the next line.
fn bar(label: &str, share: f64, seconds_left: f64, style: Style) -> String {
    const WIDEST_ENDING: usize = " 100%, 100m left".len();
    let left = match seconds_left {
        ..99.5 => format!(", {seconds_left:.0}s left"),
        ..6e3 => format!(", {:.0}m left", seconds_left / 60.0),
        ..3.6e6 => format!(", {:.0}h left", seconds_left / 3600.0),
        _ => String::new(),
    };
    let label = shorten(&style.label(label), (style.width - WIDEST_ENDING) / 2);
    let room = style.width - 1 - WIDEST_ENDING - label.width() - " []".len();
    let filled = "=".repeat((share * room as f64) as usize);
    format!("{label} [{filled:room$}] {:>3.0}%{left}", (100.0 * share).floor())
}

/// Takes the bar off the screen.
pub fn wipe() {
    state().wipe();
}

impl State {
    fn wipe(&mut self) {
        (self.since, self.task) = (None, None);
        self.show(String::new());
    }

    /// Spaces cover the older line, since not every console knows the escape that erases one.
    fn show(&mut self, line: String) {
        if line != self.shown {
            let cover = " ".repeat(self.shown.width().saturating_sub(line.width()));
            // There is nowhere to say that this failed.
            let _ = stderr().write_all(format!("\r{line}{cover}\r").as_bytes());
            self.shown = line;
        }
    }
}
