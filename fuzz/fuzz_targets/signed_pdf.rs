//! Any bytes, as the body of a signed PDF, get their lines, each with a reason.

#![no_main]

use archive::internals::signature::verify;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = [b"%PDF-1.7\n%/ByteRange\n", bytes].concat();
    for (indication, reasons) in verify(&file, bytes) {
        assert!(!reasons.is_empty(), "{indication} with no reason");
    }
});
