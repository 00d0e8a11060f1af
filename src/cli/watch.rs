//! What goes on beside running code: the progress bar, and an eye on memory.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::arguments::is_dumb_terminal;
use super::memory::Budget;
use crate::error::{Error, Result};
use crate::render::{Console, progress};
use crate::script::Stop;
use crate::{control, limits};

const POLL: Duration = Duration::from_millis(20);

/// Watches the code that runs on another thread.
pub struct Watch {
    console: Console,
    /// The megabytes that one piece of code may add, if the user set that.
    allowance: Option<usize>,
    /// What the running code may take; nothing while none runs.
    budget: Mutex<Option<Budget>>,
    /// Why the code was stopped, if it was for its memory.
    excess: Mutex<Option<Error>>,
}

fn locked<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    pub fn new(console: Console, allowance: Option<usize>) -> Self {
        Self { console, allowance, budget: Mutex::default(), excess: Mutex::default() }
    }

    /// Runs `work` on a thread with a large stack, and watches from this one until it ends.
    pub fn over<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T> {
        let (running, ended) = channel::<()>();
        let work = move || {
            let _running = running;
            work()
        };
        thread::scope(|scope| {
            let worker =
                thread::Builder::new().name("script".into()).stack_size(limits::STACK_BYTES);
            let worker = worker.spawn_scoped(scope, work);
            let worker =
                worker.map_err(|error| Error::io(format!("cannot start a thread: {error}")))?;
            while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                self.poll();
            }
            worker.join().map_err(|_| own_fault())
        })
    }

    fn poll(&self) {
        let budget = locked(&self.budget);
        let Some(budget) = &*budget else { return };
        if !self.console.quiet && !is_dumb_terminal() {
            progress::update(self.console.messages());
        }
        if let Err(error) = budget.check() {
            *locked(&self.excess) = Some(error);
            control::set_interrupted(true);
        }
    }

    /// Runs one piece of code. A panic becomes an error, as does exhausting the machine's memory.
    pub fn guard<T>(&self, code: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
        *locked(&self.budget) = Some(Budget::from_now(self.allowance));
        let outcome =
            catch_unwind(AssertUnwindSafe(code)).unwrap_or_else(|_| Err(own_fault().into()));
        *locked(&self.budget) = None;
        progress::wipe();
        let Some(error) = locked(&self.excess).take() else { return outcome };
        control::set_interrupted(false);
        Err(error.into())
    }
}

fn own_fault() -> Error {
    Error::unsupported("freshet met a fault of its own")
        .with_help("please report it, with the message above")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        let console = Console {
            width: None,
            fallback_width: 80,
            ascii: true,
            color_results: false,
            color_messages: false,
            quiet: true,
            outlasts_reader: false,
        };
        let outcome: Result<(), Stop> = Watch::new(console, None).guard(|| panic!("on purpose"));
        assert!(matches!(outcome, Err(Stop::Failed(_))));
    }
}
