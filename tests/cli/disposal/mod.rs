//! Eliminations, transfers and deletions of versions: what goes, and that nothing of it is left.

mod holds;
mod plans;
mod traces;
mod transfers;
mod versions;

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

fn plan(store: &TestStore, top: &str) -> Value {
    store.json(&["eliminate", "plan", top]).remove(0)
}

fn run(store: &TestStore, plan: &Value, more: &[&str]) -> Value {
    let args = ["eliminate", "run", text(&plan["plan"]), "--approval", "visa 12"];
    store.json(&[&args[..], more].concat()).remove(0)
}

/// The dry run must change no file, and must foretell the answer of the real one.
#[track_caller]
fn rehearsed_then_done(store: &TestStore, args: &[&str]) -> Value {
    let before = store.plain_files();
    let mut dry = store.json(&[args, &["--dry-run"]].concat()).remove(0);
    assert!(store.plain_files() == before);
    assert_eq!(
        [&dry["operation"], &dry["dry_run"], &dry["notices"]],
        [&Value::Null, &json!(true), &json!([])]
    );
    let done = store.json(args).remove(0);
    ["operation", "dry_run", "notices"].iter().for_each(|field| dry[field] = done[field].clone());
    assert_eq!(dry, done);
    done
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

/// Top is due, with all below it. Blocked, under Mid, inherits no hold.
fn branch() -> (TestStore, impl Fn(&str) -> String) {
    let blocked = Unit::new("B", "Blocked")
        .management("<HoldRule><PreventInheritance>true</PreventInheritance></HoldRule>");
    let top = due("T", "Top").child(Unit::new("P", "Plain"));
    holding_under_rules(
        &Sip::new().unit(top.child(Unit::new("M", "Mid").child(blocked))).unit(due("O", "Other")),
    )
}
