//! What goes on beside running code: Ctrl-C, the progress bar, and an eye on memory.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use std::{fs, thread};

use super::arguments::is_dumb_terminal;
use crate::control;
use crate::error::{Error, Result, thousands};
use crate::render::{Console, progress};
use crate::script::Stop;

/// Room for `limits::CALL_DEPTH` script calls. Only the pages that are used cost memory.
const STACK_BYTES: usize = 256 << 20;
const POLL: Duration = Duration::from_millis(50);
/// How long a script may take to stop by itself, as when it waits for input.
const GRACE: Duration = Duration::from_secs(1);
const LEAST_MEGABYTES: usize = 1024;

/// Watches the code that runs on another thread.
pub struct Watch {
    console: Console,
    /// The megabytes that one piece of code may add, if the user set that.
    allowance: Option<usize>,
    /// The megabytes in use when the running code began; `IDLE` while none runs.
    baseline: AtomicUsize,
    exceeded: AtomicBool,
}

const IDLE: usize = usize::MAX;

impl Watch {
    pub fn new(console: Console, allowance: Option<usize>) -> Self {
        Self { console, allowance, baseline: IDLE.into(), exceeded: false.into() }
    }

    /// Runs `work` on a thread with a large stack, and watches from this one until it ends.
    pub fn over<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T> {
        let (running, ended) = channel::<()>();
        let work = move || {
            let _running = running;
            work()
        };
        thread::scope(|scope| {
            let worker = thread::Builder::new().name("script".into()).stack_size(STACK_BYTES);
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
        let baseline = self.baseline.load(Relaxed);
        if baseline == IDLE {
            return;
        }
        if !self.console.quiet && !is_dumb_terminal() {
            progress::update(self.console.messages());
        }
        let added = megabytes_used().saturating_sub(baseline);
        if added > self.allowance.unwrap_or(LEAST_MEGABYTES) && added > self.allowance() {
            self.exceeded.store(true, Relaxed);
            control::set_interrupted(true);
        }
    }

    fn allowance(&self) -> usize {
        self.allowance.unwrap_or_else(|| (megabytes_installed() / 3).max(LEAST_MEGABYTES))
    }

    /// Runs one piece of code. A panic becomes an error, as does exhausting the machine's memory.
    pub fn guard<T>(&self, code: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
        self.baseline.store(megabytes_used(), Relaxed);
        let outcome =
            catch_unwind(AssertUnwindSafe(code)).unwrap_or_else(|_| Err(own_fault().into()));
        self.baseline.store(IDLE, Relaxed);
        progress::wipe();
        if !self.exceeded.swap(false, Relaxed) {
            return outcome;
        }
        control::set_interrupted(false);
        let megabytes = thousands(self.allowance() as u64);
        Err(Error::limit(format!("the code took over {megabytes} MB of memory, and was stopped"))
            .with_help(
                "look for an array or text that grows without end, or allow more with --memory",
            )
            .into())
    }
}

fn own_fault() -> Error {
    Error::unsupported("freshet met a fault of its own")
        .with_help("please report it, with the message above")
}

/// Makes Ctrl-C stop the running code. Without a prompt to go back to, it also ends the run.
pub fn hear_interrupts(has_prompt: bool) {
    // If no handler can be set, Ctrl-C ends the process, as it does by default.
    let _ = ctrlc::set_handler(move || {
        control::set_interrupted(true);
        if !has_prompt {
            thread::sleep(GRACE);
            progress::wipe();
            std::process::exit(super::status::INTERRUPTED.into());
        }
    });
}

/// The first number after `key` in a file that Linux keeps. Elsewhere memory goes unwatched.
fn figure(path: &str, key: &str) -> Option<usize> {
    fs::read_to_string(path).ok()?.split_once(key)?.1.split_whitespace().next()?.parse().ok()
}

fn megabytes_used() -> usize {
    figure("/proc/self/status", "VmRSS:").map_or(0, |kilobytes| kilobytes >> 10)
}

/// The machine's memory, or the container's if that is less.
fn megabytes_installed() -> usize {
    let machine = figure("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes >> 10);
    let container = figure("/sys/fs/cgroup/memory.max", "").map(|bytes| bytes >> 20);
    machine.into_iter().chain(container).min().unwrap_or(usize::MAX)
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
        };
        let outcome: Result<(), Stop> = Watch::new(console, None).guard(|| panic!("on purpose"));
        assert!(matches!(outcome, Err(Stop::Failed(_))));
    }
}
