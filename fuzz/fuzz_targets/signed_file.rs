//! Any file gets its lines, each with a reason. Seed it with signed files of every kind.

#![no_main]

use archive::internals::signature::verify;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = bytes.to_vec();
    for (indication, reasons) in verify(&file, bytes) {
        assert!(!reasons.is_empty(), "{indication} with no reason");
    }
});
