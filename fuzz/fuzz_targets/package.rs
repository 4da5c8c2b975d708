//! Any file is unloaded or refused, with no panic, hang or unbounded memory.

#![no_main]

use std::io::Write;

use archive::internals::digest::unload_package;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut package = tempfile::NamedTempFile::new().unwrap();
    package.write_all(bytes).unwrap();
    assert!(unload_package(package.path()).iter().all(|fault| !fault.is_empty()));
});
