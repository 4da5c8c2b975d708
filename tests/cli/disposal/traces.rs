//! What an erasure leaves, in the store and in its replicas, even after a crash or a repair.

use super::*;

#[test]
fn an_elimination_leaves_no_trace_and_harms_no_neighbour() {
    let (store, id) = holding_under_rules(&series());
    store.run(&["update", &id(DUE), "--set", "Description=qzxwvk again"]).exits(0);
    store.run(&["seal"]).exits(0);
    let annex = replica(&store);
    let planned = plan(&store, &id("Series"));
    assert_eq!((&planned["destroy"], &planned["keep"], store.count()), (&json!(2), &json!(2), 4));
    assert!(!traces(&annex).is_empty());

    let done = run(&store, &planned, &[]);
    assert_eq!((&done["units"], &done["objects"]), (&json!(2), &json!(3)));
    store.run(&["replica", "sync"]).exits(0);
    store.run(&["audit", "--replica", "annex"]).exits(0);
    let restored = TestStore::new();
    restored.run(&["restore", &annex]).exits(0);
    assert_eq!(traces(&annex), [""; 0]);
    for store in [&store, &restored] {
        assert_eq!(traces(&store.root), [""; 0]);
        store.assert_sound();
        assert_eq!((store.count(), store.get(&id("Deed"))), (2, b"shared bytes".to_vec()));
        store.run(&["show", ARK]).exits(1).says("was destroyed at");
        let register = store.json(&["list", "accessions"]).remove(0);
        assert_eq!(register["TotalUnits"], json!({"ingested": 4, "deleted": 2, "remained": 2}));
        assert_eq!(register["ObjectSize"]["remained"], "shared bytes".len());
        let proof = store.scratch();
        store.run(&["proof", &id("Deed"), "-o", &proof]).exits(0);
        store.run(&["verify", &proof]).exits(0);
    }
}

#[test]
fn the_next_writer_finishes_an_erasure_that_died_after_its_commit() {
    let (store, id) = holding_under_rules(&series());
    let planned = plan(&store, &id("Series"));
    let mut before = files_under(&store.root);
    before.retain(|name, _| !name.starts_with("journal/"));
    run(&store, &planned, &[]);
    fs::remove_dir_all(store.root.join("cache")).unwrap();
    put_back(&store.root, before);

    store.accept(&Sip::document("Later", "later bytes"));
    assert_eq!((traces(&store.root), store.count()), (vec![], 3));
    store.assert_sound();
}

#[test]
fn a_repair_from_a_stale_replica_brings_nothing_back() {
    let (store, id) = holding_under_rules(&series());
    replica(&store);
    let ingest = store.show(&id("Deed"))["#opi"].clone();
    run(&store, &plan(&store, &id("Series")), &[]);
    fs::remove_file(store.root.join(format!("tenants/0/records/{}.jsonl", text(&ingest)))).unwrap();
    store.run(&["audit", "--repair"]).exits(0);
    assert_eq!((traces(&store.root), store.count()), (vec![], 2));
}

#[test]
fn nor_does_a_repair_that_cannot_read_the_erasure() {
    let (store, id) = holding_under_rules(&series());
    replica(&store);
    let done = run(&store, &plan(&store, &id("Series")), &[]);
    flip_byte(
        &store.root.join(format!("tenants/0/records/{}.jsonl", text(&done["operation"]))),
        20,
    );
    store.run(&["audit", "--repair"]).exits(1);
    assert_eq!(traces(&store.root), [""; 0]);
}

#[test]
fn a_line_that_no_operation_erased_is_damage() {
    let (store, id) = holding_under_rules(&series());
    let ingest = store.show(&id("Deed"))["#opi"].clone();
    let path = store.root.join(format!("tenants/0/records/{}.jsonl", text(&ingest)));
    let records = fs::read_to_string(&path).unwrap();
    let line = records.lines().find(|line| line.contains("Deed")).unwrap();
    let blank = format!(r#"{{"erased":"{}"}}"#, blake3::hash(line.as_bytes()));
    fs::write(&path, records.replace(line, &blank)).unwrap();
    store.run(&["audit"]).exits(1);
    store.run(&["rebuild"]).exits(3);
}

#[test]
fn what_was_destroyed_can_come_in_again() {
    let (store, id) = holding_under_rules(&series());
    run(&store, &plan(&store, &id("Series")), &[]);
    store.accept(&series());
    store.run(&["rebuild"]).exits(0);
    store.assert_sound();
    assert_eq!(store.get(ARK), b"qzxwvk bytes");
}
