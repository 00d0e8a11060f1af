//! Stops code before it overflows its thread's stack, which would end the process. Calls and
//! brackets each have a limit, but one deep within the other can pass the stack before either.

use std::cell::Cell;

use crate::error::Error;
use crate::limits;

/// The stack that is kept for freshet's own functions, below the deepest script code.
const RESERVE: usize = 32 << 20;

thread_local! {
    /// The highest address at which this thread has run script code.
    static TOP: Cell<usize> = const { Cell::new(0) };
}

/// Why the code was stopped.
#[derive(Clone)]
pub struct Full;

/// Whether the running code has used its share of the stack, which grows downwards.
pub fn is_full() -> bool {
    let marker = 0u8;
    let here = std::ptr::from_ref(std::hint::black_box(&marker)).addr();
    TOP.set(TOP.get().max(here));
    TOP.get() - here > limits::STACK_BYTES - RESERVE
}

impl From<Full> for Error {
    fn from(_: Full) -> Self {
        Self::limit("the recursion is too deep for code that is nested so far")
            .with_help("use a loop, or give the parts of long expressions names with let")
    }
}
