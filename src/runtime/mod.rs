//! What work takes from the system: the time, threads and other programs.

pub mod clock;
pub mod program;
pub mod relay;
pub mod workers;

use std::any::Any;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic under a lock is reported by the thread that had it, and need not spread.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a caught panic said.
pub fn words_of(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("panic")
}
