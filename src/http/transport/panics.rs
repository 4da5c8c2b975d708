//! Keeps a handler's panic to its own request.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

pub fn remember_places() {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            let _ = PLACE.try_with(|place| place.set(panic.location().map(ToString::to_string)));
            earlier(panic);
        }));
    });
}

/// The error is the panic's place in the source. Its message may quote an archive, so it is dropped.
pub fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| PLACE.take().unwrap_or_default())
}
