//! Any bytes, as the fields of a CMS, get their lines, each with a reason.

#![no_main]

use archive::internals::signature::verify;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let start = b"\x30\x80\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02\xa0\x80\x30\x80";
    let file = [start, bytes, &[0; 6]].concat();
    for (indication, reasons) in verify(&file, bytes) {
        assert!(!reasons.is_empty(), "{indication} with no reason");
    }
});
