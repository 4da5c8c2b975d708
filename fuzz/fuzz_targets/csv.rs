//! Any file gives rows or objects, or is refused with a reason, in each way of reading one.

#![no_main]

use archive::internals::saved::{read_grid, read_objects, read_table};

const REQUIRED: &[&str] = &["Identifier", "Name"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for as_saved in [false, true] {
        match read_table(bytes, REQUIRED, &["Description"], as_saved) {
            Ok(rows) => assert!(rows.iter().all(|row| row.len() >= REQUIRED.len())),
            Err(faults) => assert!(!faults.is_empty()),
        }
        assert!(read_objects(bytes, as_saved).iter().flatten().all(|it| it.is_object()));
    }
    if let Ok(rows) = read_grid(bytes, REQUIRED) {
        let named = rows[0].iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        assert!(rows.iter().all(|row| row.len() >= named));
    }
});
