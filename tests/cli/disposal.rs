//! Eliminations, transfers and deletions of versions: what goes, and that nothing of it is left.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::*;

/// In the title, the file's name and the bytes of what is due, and nowhere else.
const SECRET: &str = "qzxwvk";
const ARK: &str = "ark:/99999/due";
const DUE: &str = "qzxwvk payslip";

fn due(id: &str, title: &str) -> Unit {
    Unit::new(id, title).management(&destroyed_after("APP-5", "2001-01-01"))
}

/// Series holds two units that are due, and Deed, which has the same bytes as Twin.
fn series() -> Sip {
    let identifier =
        leaf("PersistentIdentifierType", "ark") + &leaf("PersistentIdentifierContent", ARK);
    let payslip = due("D", DUE)
        .content(&format!("<PersistentIdentifier>{identifier}</PersistentIdentifier>"));
    let film = [SECRET.as_bytes(), &noise("film", 1 << 20)].concat();
    let top = Unit::new("S", "Series")
        .child(payslip.group("G1"))
        .child(due("T", "Twin").group("G2"))
        .child(Unit::new("K", "Deed").group("G3"));
    let copy = Object::file("O4", film).usage("Dissemination_1");
    Sip::new()
        .group("G1", [Object::file("O1", "qzxwvk bytes").named("qzxwvk.txt"), copy])
        .group("G2", [Object::file("O2", "shared bytes")])
        .group("G3", [Object::file("O3", "shared bytes")])
        .unit(top)
}

fn holding(sip: &Sip) -> (TestStore, impl Fn(&str) -> String + use<>) {
    let store = TestStore::new();
    store.import("rules", RULES);
    store.accept(sip);
    let ids = store.ids();
    (store, move |title: &str| ids[title].clone())
}

fn plan(store: &TestStore, top: &str) -> Value {
    store.json(&["eliminate", "plan", top]).remove(0)
}

fn run(store: &TestStore, plan: &Value, more: &[&str]) -> Value {
    let args = ["eliminate", "run", text(&plan["plan"]), "--approval", "visa 12"];
    store.json(&[&args[..], more].concat()).remove(0)
}

fn traces(top: impl AsRef<Path>) -> Vec<String> {
    let mut files = files_under(top.as_ref());
    files.retain(|_, bytes| bytes.windows(SECRET.len()).any(|it| it == SECRET.as_bytes()));
    files.into_keys().collect()
}

fn replica(store: &TestStore) -> String {
    let folder = store.scratch();
    store.run(&["replica", "add", "annex", &folder]).exits(0);
    store.run(&["replica", "sync"]).exits(0);
    folder
}

fn put_back(top: &Path, files: impl IntoIterator<Item = (String, Vec<u8>)>) {
    for (name, bytes) in files {
        fs::create_dir_all(top.join(&name).parent().unwrap()).unwrap();
        fs::write(top.join(name), bytes).unwrap();
    }
}

#[test]
fn an_elimination_leaves_no_trace_and_harms_no_neighbour() {
    let (store, id) = holding(&series());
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
fn a_run_heeds_later_holds_and_exceptions() {
    let (store, id) = holding(&series());
    let planned = plan(&store, &id("Series"));
    store.run(&["hold", &id("Series"), "--rule", "HOLD"]).exits(0);
    let held = run(&store, &planned, &[]);
    assert_eq!((text(&held["outcome"]), store.count()), ("WARNING", 4));
    assert_eq!(plan(&store, &id("Series"))["conflict"], 2);
    store.run(&["release", &id("Series"), "--rule", "HOLD"]).exits(0);
    assert_eq!(run(&store, &planned, &["--except", ARK])["units"], 1);
    assert_eq!(store.get(ARK), b"qzxwvk bytes");

    let operation = text(&held["operation"]);
    store.run(&["eliminate", "run", operation, "--approval", "x"]).exits(1).says("is not a plan");
    store.run(&["eliminate", "run", text(&planned["plan"]), "--approval", " "]).exits(2);
}

#[test]
fn a_parent_goes_only_once_its_survivors_have_left_it() {
    let kept = rule("AppraisalRule", "APP-5", "2001-01-01", &leaf("FinalAction", "Keep"));
    let folder = due("F", DUE).child(Unit::new("K", "Deed").management(&kept));
    let (store, id) = holding(&Sip::new().unit(folder).unit(Unit::new("O", "Other")));
    assert_eq!(plan(&store, &id(DUE))["spared"][0]["reason"], "NON_DESTROYABLE_HAS_CHILD_UNITS");
    store.run(&["move", &id("Deed"), "--under", &id("Other")]).exits(0);
    assert_eq!(run(&store, &plan(&store, &id(DUE)), &[])["units"], 1);

    store.run(&["rebuild"]).exits(0);
    assert_eq!(store.show(&id("Deed"))["#allunitups"], json!([id("Other")]));
    store.run(&["log", "--unit", &id("Deed")]).exits(0);
    assert_eq!(traces(&store.root), [""; 0]);
}

#[test]
fn the_next_writer_finishes_an_erasure_that_died_after_its_commit() {
    let (store, id) = holding(&series());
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
    let (store, id) = holding(&series());
    replica(&store);
    let ingest = store.show(&id("Deed"))["#opi"].clone();
    run(&store, &plan(&store, &id("Series")), &[]);
    fs::remove_file(store.root.join(format!("tenants/0/records/{}.jsonl", text(&ingest)))).unwrap();
    store.run(&["audit", "--repair"]).exits(0);
    assert_eq!((traces(&store.root), store.count()), (vec![], 2));
}

#[test]
fn nor_does_a_repair_that_cannot_read_the_erasure() {
    let (store, id) = holding(&series());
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
    let (store, id) = holding(&series());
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
    let (store, id) = holding(&series());
    run(&store, &plan(&store, &id("Series")), &[]);
    store.accept(&series());
    store.run(&["rebuild"]).exits(0);
    store.assert_sound();
    assert_eq!(store.get(ARK), b"qzxwvk bytes");
}

#[test]
fn units_go_once_the_other_archive_has_accepted_them() {
    let (store, id) = holding(&series());
    let (other, sip, reply) = (TestStore::new(), store.scratch(), store.scratch());
    let to = ["--to", "COUNTY", "--agreement", "IC", "-o", &sip];
    let sent = store.json(&[&["transfer", "send", &id("Series")][..], &to].concat()).remove(0);
    assert_eq!(store.show(ARK)["#opts"], json!([sent["operation"]]));
    other.ingest_path(&sip, &["--reply", &reply]).accepted();

    let accepted = fs::read_to_string(&reply).unwrap();
    let refused = store.file(accepted.replace("<ReplyCode>OK", "<ReplyCode>KO"));
    store.run(&["transfer", "reply", &refused]).exits(1).says("does not hold the units");
    other.run(&["transfer", "reply", &reply]).exits(1).says("no transfer that this tenant sent");
    store.run(&["update", &id("Deed"), "--set", "Description=Found since"]).exits(0);

    let done = store.json(&["transfer", "reply", &reply]).remove(0);
    assert_eq!((text(&done["outcome"]), &done["units"]), ("WARNING", &json!(2)));
    assert_eq!(done["spared"][0], json!({"id": id("Deed"), "reason": "CHANGED_SINCE_TRANSFER"}));
    store.run(&["show", ARK]).exits(1).says("went to another archive");
    assert_eq!((traces(&store.root), other.get(ARK)), (vec![], b"qzxwvk bytes".to_vec()));
    store.assert_sound();
}

#[test]
fn a_version_goes_but_never_the_last_of_its_usage() {
    let objects = [
        Object::file("O1", "original"),
        Object::file("O2", "qzxwvk bytes").usage("Dissemination_1").named("qzxwvk.txt"),
        Object::file("O3", "newer copy").usage("Dissemination_2"),
    ];
    let (store, id) =
        holding(&Sip::new().group("G", objects).unit(Unit::new("U", "Map").group("G")));
    let args = ["delete-versions", &id("Map"), "--usage", "Dissemination", "--versions", "1,2"];
    let done = store.json(&args).remove(0);
    assert_eq!(
        (&done["objects"], text(&done["spared"][0]["reason"])),
        (&json!(1), "LAST_OF_ITS_USAGE")
    );
    for _ in 0..2 {
        assert_eq!(store.get(&format!("{}/Dissemination", id("Map"))), b"newer copy");
        assert_eq!(traces(&store.root), [""; 0]);
        store.assert_sound();
        store.run(&["proof", &id("Map"), "-o", &store.scratch()]).exits(0);
        store.run(&["rebuild"]).exits(0);
    }
}
