//! How a run ends.

use crate::render::Console;
use crate::script::Stop;

pub const FAILED: u8 = 1;
pub const WRONG_CALL: u8 = 2;
pub const INTERRUPTED: u8 = 130;

/// Shows why code stopped, if it did, and gives the exit status.
pub fn status(outcome: Result<(), Stop>, console: Console) -> u8 {
    match outcome {
        Ok(()) => 0,
        Err(Stop::Exit(status)) => status,
        Err(Stop::Interrupted) => {
            console.tell("interrupted");
            INTERRUPTED
        }
        Err(Stop::Failed(failure)) => {
            console.tell(&failure.render(console.messages()));
            FAILED
        }
    }
}
