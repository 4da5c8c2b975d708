//! Replicas in folders. `.ci/s3_replica.py` has those in a bucket.

mod declare;
mod repair;
mod restore;
mod share;
mod sync;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::*;

const JOURNAL: &str = "journal/00000001.jsonl";
const LETTER: &str = "the letter's own bytes";
const NOTE: &str = "the note's own bytes";

fn film() -> Vec<u8> {
    noise("film", (1 << 20) + 1)
}

/// `Letter` and `Note` share a pack, and `Film` has a file of its own.
fn transfer() -> Sip {
    Sip::document("Letter", LETTER)
        .group("G2", [Object::file("O2", film())])
        .unit(Unit::new("U2", "Film").group("G2"))
        .group("G3", [Object::file("O3", NOTE)])
        .unit(Unit::new("U3", "Note").group("G3"))
}

fn add(store: &TestStore, name: &str) -> PathBuf {
    let folder = store.scratch();
    store.run(&["replica", "add", name, &folder]).exits(0);
    folder.into()
}

fn sync(store: &TestStore) -> Value {
    store.json(&["replica", "sync"]).remove(0)
}

/// A store, and its replica `annex`, which is up to date.
fn pair() -> (TestStore, PathBuf) {
    let (store, _) = TestStore::holding(&transfer());
    let annex = add(&store, "annex");
    sync(&store);
    (store, annex)
}

fn plain_files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = files_under(folder);
    files.retain(|name, _| name != "lock" && !name.starts_with("tmp/"));
    files
}

#[track_caller]
fn assert_same(store: &TestStore, replica: &Path) {
    let (ours, theirs) = (store.plain_files(), plain_files(replica));
    assert_eq!(ours.keys().collect::<Vec<_>>(), theirs.keys().collect::<Vec<_>>());
    assert!(ours == theirs);
}

/// The plain file that holds these bytes.
fn file_with(store: &TestStore, bytes: &[u8]) -> String {
    let holds = |file: &[u8]| memchr::memmem::find(file, &bytes[..20]).is_some();
    store.plain_files().into_iter().find(|(_, file)| holds(file)).unwrap().0
}

fn restored(replica: &Path) -> TestStore {
    let store = TestStore::new();
    store.run(&["restore", replica.to_str().unwrap()]).exits(0);
    store
}

type Harm = fn(&Path);

const HARMS: [(&str, Harm); 4] = [
    ("flipped", |path| flip_byte(path, fs::metadata(path).unwrap().len() as usize / 2)),
    ("deleted", |path| fs::remove_file(path).unwrap()),
    ("halved", |path| {
        let bytes = fs::read(path).unwrap();
        fs::write(path, &bytes[..bytes.len() / 2]).unwrap();
    }),
    ("lengthened", |path| {
        fs::write(path, [fs::read(path).unwrap(), b"more\n".into()].concat()).unwrap();
    }),
];

fn journal_line(entry: &Value) -> String {
    let entry = entry.to_string();
    format!("{{\"hash\":\"{}\",\"entry\":{entry}}}\n", blake3::hash(entry.as_bytes()))
}

/// Adds operations as `storage-format.md` specifies them, far faster than commands would.
fn lengthen_journal(store: &TestStore, last: u64) {
    let journal = fs::read_to_string(store.root.join(JOURNAL)).unwrap();
    let mut line: Value = serde_json::from_str(journal.lines().last().unwrap()).unwrap();
    let mut segments = BTreeMap::from([(1, journal)]);
    let stem = text(&line["entry"]["operation"])[..12].to_owned();
    for number in line["entry"]["number"].as_u64().unwrap() + 1..=last {
        let letters: String =
            format!("{number:04}").bytes().map(|it| char::from(it + 49)).collect();
        let operation = format!("{stem}{letters}{}", "a".repeat(20));
        let record = format!("{{\"salt\":\"{number:032}\",\"filler\":{{}}}}");
        let path = store.root.join(format!("tenants/1/records/{operation}.jsonl"));
        fs::write(path, format!("{record}\n")).unwrap();
        let mut entry = line["entry"].take();
        (entry["number"], entry["previous"]) = (number.into(), line["hash"].take());
        (entry["tenant"], entry["operation"]) = (1.into(), operation.into());
        let root = blake3::hash(record.as_bytes()).to_string();
        (entry["records"], entry["root"]) = (1.into(), root.into());
        let written = journal_line(&entry);
        line = serde_json::from_str(&written).unwrap();
        segments.entry(number.div_ceil(1000)).or_default().push_str(&written);
    }
    for (number, lines) in segments {
        fs::write(store.root.join(format!("journal/{number:08}.jsonl")), lines).unwrap();
    }
}
