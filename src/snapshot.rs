//! Holds a released interface to its file in `tests/snapshots/`, which has one fact a line.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

/// A fact may be added, with `UPDATE_SNAPSHOTS=1`. None may go, so that variable removes none.
pub fn expect(name: &str, facts: Vec<String>) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/{name}.txt"));
    let text = fs::read_to_string(&path).unwrap_or_default();
    let released = BTreeSet::from_iter(text.lines());
    let present = BTreeSet::from_iter(facts.iter().map(String::as_str));
    let lines = |facts: Vec<&&str>| String::from_iter(facts.iter().map(|it| format!("{it}\n")));

    let lost = lines(released.difference(&present).collect());
    assert!(lost.is_empty(), "programs rely on these lines of {name}.txt:\n{lost}");
    let new = lines(present.difference(&released).collect());
    if env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, lines(present.iter().collect())).unwrap();
    } else {
        assert!(new.is_empty(), "UPDATE_SNAPSHOTS=1 adds these to {name}.txt, for good:\n{new}");
    }
}
