//! Ctrl-C, and the signals that end the process. Neither leaves a half-written file behind.

use std::thread;
use std::time::Duration;

use super::status::INTERRUPTED;
use crate::render::progress;
use crate::{control, io};

/// How long a script may take to stop by itself, as when it waits for input.
const GRACE: Duration = Duration::from_secs(1);

/// Makes Ctrl-C stop the running code. Without a prompt to go back to, it also ends the run.
pub fn hear_interrupts(has_prompt: bool) {
    // If no handler can be set, Ctrl-C ends the process, as it does by default.
    let _ = ctrlc::set_handler(move || {
        control::set_interrupted(true);
        if !has_prompt {
            thread::sleep(GRACE);
            io::abandon_writes();
            progress::wipe();
            std::process::exit(INTERRUPTED.into());
        }
    });
}

/// Has a hang-up, or a scheduler's signal, remove unfinished files before it ends the process.
/// It must be called before any other thread starts, since threads inherit what they block.
#[cfg(unix)]
pub fn hear_endings() {
    use nix::sys::signal::Signal::{
        SIGALRM, SIGHUP, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ,
    };
    use nix::sys::signal::{SigSet, Signal, raise};

    // What `nohup` has told the process to ignore stays ignored. Linux would still queue such a
    // signal once it is blocked, where other systems drop it.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    let is_heard = |signal: &Signal| ignored >> (*signal as i32 - 1) & 1 == 0;
    // With SIGXFSZ blocked, a write past `ulimit -f` is an ordinary error.
    let endings = [SIGHUP, SIGTERM, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];
    let endings: SigSet = endings.into_iter().filter(is_heard).collect();
    let listen = move || {
        let Ok(signal) = endings.wait() else { return };
        io::abandon_writes();
        // Ending by the signal itself tells the parent what happened.
        let _ = SigSet::from(signal).thread_unblock().and_then(|()| raise(signal));
        std::process::exit(128 + signal as i32);
    };
    // Where any of this fails, the signals end the process at once, as they do by default.
    if endings.thread_block().is_ok() && thread::Builder::new().spawn(listen).is_err() {
        let _ = endings.thread_unblock();
    }
}

/// Windows ends the process when its console closes, which can leave a hidden temporary file.
#[cfg(not(unix))]
pub fn hear_endings() {}
