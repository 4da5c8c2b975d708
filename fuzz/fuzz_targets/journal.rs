//! A writer and an audit agree on whether a journal is damaged, and on its entries.
//!
//! No fuzzer finds a hash, so a line that is a bare entry gets its own, and `^` in it stands for the
//! hash before. A form feed starts the next file.

#![no_main]

use std::fs;

use archive::internals::store::{hash, read_journal};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let store = tempfile::tempdir().unwrap();
    let (folder, mut previous) = (store.path().join("journal"), "null".to_owned());
    fs::create_dir(&folder).unwrap();
    for (number, segment) in (1..4).zip(text.split('\x0c')) {
        let lines = segment.split_inclusive('\n').map(|line| match line.strip_suffix('\n') {
            Some(entry) if entry.starts_with(r#"{"number""#) => {
                let entry = entry.replace('^', &previous);
                previous = format!("\"{}\"", hex::encode(hash(entry.as_bytes())));
                format!("{{\"hash\":{previous},\"entry\":{entry}}}\n")
            }
            _ => line.to_owned(),
        });
        fs::write(folder.join(format!("{number:08}.jsonl")), String::from_iter(lines)).unwrap();
    }
    let [written, audited] = read_journal(store.path());
    // To a writer, a journal with no entry is a store that is yet to be created.
    assert_eq!(written.filter(|entries| !entries.is_empty()), audited);
});
