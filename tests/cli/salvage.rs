//! Stores whose journal or records are damaged, and whose cache is lost as well.

use std::fs;

use crate::support::*;

const JOURNAL: &str = "journal/00000001.jsonl";

fn two_transfers() -> (TestStore, Receipt, Receipt) {
    let (store, first) = TestStore::holding(&Sip::document("First", "the first's own bytes"));
    let second = store.accept(&Sip::document("Second", "two"));
    fs::remove_dir_all(store.root.join("cache")).unwrap();
    (store, first, second)
}

#[test]
fn a_journal_that_lost_its_end_is_neither_cut_further_nor_written_to() {
    for lost in [1, 100, 400] {
        let (store, _, second) = two_transfers();
        let whole = fs::read(store.root.join(JOURNAL)).unwrap();
        fs::write(store.root.join(JOURNAL), &whole[..whole.len() - lost]).unwrap();
        let before = store.plain_files();

        store.run(&["search"]).exits(3).says(second.operation());
        assert_eq!(store.ingest(&Sip::document("Third", "three"), &[]).status, Some(3));
        assert_eq!(store.plain_files(), before);

        fs::write(store.root.join(JOURNAL), whole).unwrap();
        assert_eq!(store.count(), 2);
    }
}

#[test]
fn salvage_serves_what_does_not_build_on_the_damage_until_it_is_mended() {
    let (store, first, _) = two_transfers();
    store.accept(&Sip::new().unit(Unit::stored("S", first.root()).child(Unit::new("N", "Annex"))));
    fs::remove_dir_all(store.root.join("cache")).unwrap();
    let records = store.root.join(format!("tenants/0/records/{}.jsonl", first.operation()));
    flip_byte(&records, 20);
    store.run(&["search"]).exits(3).says("--salvage");

    let report = store.json(&["rebuild", "--salvage"]);
    assert_eq!(report[0]["left_out"].as_array().unwrap().len(), 2);
    assert_eq!(store.titles(&[]), ["Second"]);
    store.run(&["search"]).says("damaged");
    assert_eq!(store.ingest(&Sip::document("Third", "three"), &[]).status, Some(3));

    flip_byte(&records, 20);
    store.assert_sound();
    assert_eq!(store.count(), 3);
}

#[test]
fn audit_goes_on_past_a_damaged_entry_and_a_missing_format_file() {
    let (store, _, second) = two_transfers();
    let of_second = format!("/packs/{}", second.operation());
    let pack = store.plain_files().into_keys().find(|name| name.contains(&of_second)).unwrap();
    flip_byte(&store.root.join(&pack), 520);
    flip_byte(&store.root.join(JOURNAL), 500);
    fs::remove_file(store.root.join("format.json")).unwrap();
    store.run(&["audit"]).exits(1).says(JOURNAL).says(&pack).says("format.json");
}

#[test]
fn a_copy_beside_the_journal_is_a_stranger_and_not_damage() {
    let (store, ..) = two_transfers();
    fs::copy(store.root.join(JOURNAL), store.root.join("journal/00000001_copy.jsonl")).unwrap();
    assert_eq!(store.count(), 2);
    let report = store.run(&["audit", "--json"]).exits(1).json();
    assert_eq!(texts(report[0]["damage"].as_array().unwrap(), "harm"), ["unexpected"]);
}
