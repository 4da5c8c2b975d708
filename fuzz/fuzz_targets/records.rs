//! Records that can be read are written again as they were read, and keep their leaves if erased.

#![no_main]

use archive::internals::store::{erase_lines, read_records};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((leaves, written)) = read_records(bytes) else { return };
    assert!(read_records(&written).unwrap().1 == written);
    let erased = erase_lines(bytes, &[1, 3].into(), 1 + bytes.len() % 97);
    assert_eq!(read_records(&erased).unwrap().0, leaves);
});
