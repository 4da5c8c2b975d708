//! Any bytes get a verdict, and a valid manifest is written again as well-formed XML.

#![no_main]

use archive::internals::seda::{convert_manifest, read_manifest};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if !read_manifest(bytes).is_empty() {
        return;
    }
    for version in ["2.1", "2.2", "2.3"] {
        let Some(converted) = convert_manifest(bytes, version) else { continue };
        let faults = read_manifest(&converted);
        assert!(!faults.iter().any(|fault| fault.starts_with("CHECK_SEDA.NOT_XML")), "{faults:?}");
    }
});
