//! Any text is a query, or is refused with a reason.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(reason) = archive::internals::query::parse(text) {
        assert!(!reason.is_empty());
    }
});
