//! A store that an earlier build wrote, with every kind of record, must stay whole in this one.
//!
//! `tests/stores/make.sh` made it. A store of a released format is never made again.

use std::collections::BTreeSet;

use flate2::read::GzDecoder;
use serde_json::Value;

use crate::support::{Sip, TestStore};

fn format_1() -> TestStore {
    let (store, packed) = (TestStore::new(), include_bytes!("../stores/format-1.tar.gz"));
    tar::Archive::new(GzDecoder::new(&packed[..])).unpack(&store.root).unwrap();
    store
}

#[test]
fn it_holds_every_kind_of_record() {
    let mut kinds = BTreeSet::new();
    for (_, bytes) in format_1().plain_files().iter().filter(|(name, _)| name.contains("records")) {
        for line in serde_json::Deserializer::from_slice(bytes).into_iter::<Value>() {
            kinds.extend(line.unwrap().as_object().unwrap().keys().cloned());
        }
    }
    let all = "access blob entry erased erasure group note operation pack redacted removal \
               replica salt setting store tenant tombstone unit";
    assert_eq!(Vec::from_iter(kinds).join(" "), all);
}

#[test]
fn it_is_audited_searched_exported_and_rebuilt_without_a_change_and_takes_more() {
    let store = format_1();
    let files = store.plain_files();
    store.assert_sound();
    let (ids, units) = (store.ids(), store.search(&[]));
    assert!(!ids.contains_key("Bills") && !ids.contains_key("Deed"));
    assert_eq!(store.titles(&["kept drafts"]), ["Notes"]);
    assert_eq!(store.titles(&["--tenant", "2", "letter"]), ["Letters", "letter.txt"]);
    assert_eq!(store.show(&ids["Road map"])["#unitups"].as_array().unwrap().len(), 2);
    assert!(store.get(&ids["Road map"]) == vec![b'm'; (1 << 20) + 1]);

    let (sip, other) = (store.scratch(), TestStore::new());
    store.run(&["export", "--query", "", "--as", "sip", "-o", &sip]).exits(0);
    other.ingest_path(&sip, &[]).accepted();
    assert!(other.ids().keys().eq(ids.keys()));
    assert_eq!(other.get(&other.ids()["Notes"]), b"a,b\n");

    store.run(&["rebuild"]).exits(0);
    assert_eq!(store.search(&[]), units);
    assert!(store.plain_files() == files);
    store.accept(&Sip::document("Later", "text"));
    store.assert_sound();
}
