//! Any bytes get the same format whole or in pieces, and are a DROID file or refused with a reason.

#![no_main]

use archive::internals::format::Identifier;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let identifier = Identifier::new(&[bytes]).unwrap_or_else(|reason| {
        assert!(!reason.is_empty());
        Identifier::new(&[]).expect("no file can be refused")
    });
    assert_eq!(identifier.whole(bytes, "file"), identifier.in_pieces(bytes, "file", 4099));
});
