//! Keeps a validator's panic or deep recursion from ending the program.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use super::{Cause, Fault};

/// A compiler may recurse once for each part of a profile. Only the pages that it uses are real.
const STACK_BYTES: usize = 512 << 20;

pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T, Fault> + Send) -> Result<T, Fault> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let ended = thread.ok().and_then(|thread| thread.join().ok());
        ended.unwrap_or_else(|| Err(Cause::ValidatorFailed.into()))
    })
}

pub fn caught<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
