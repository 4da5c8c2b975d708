//! Freezes the fields that `--json` prints, and their types, by running each command once.

#[path = "../../src/snapshot.rs"]
mod snapshot;

use std::cell::RefCell;
use std::fs::File;

use serde_json::{Value, json};

use crate::support::*;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
const UNIT: &str = "ark:/99999/exemple1";
const CODES: [&str; 9] =
    [".reason", ".harm", ".task", ".status", ".code", ".change", ".basis", ".paper", ".in_store"];

struct Tour {
    store: TestStore,
    facts: RefCell<Vec<String>>,
}

impl Tour {
    /// `command` names the shape in the snapshot. Returns the first line.
    #[track_caller]
    fn run(&self, command: &str, rest: &[&str]) -> Value {
        self.ending(0, command, rest)
    }

    #[track_caller]
    fn ending(&self, status: i32, command: &str, rest: &[&str]) -> Value {
        let args = Vec::from_iter(command.split(' ').chain(rest.iter().copied()).chain(["--json"]));
        let mut lines = self.store.run(&args).exits(status).json();
        lines.iter().for_each(|line| self.note(format!("{command}: "), line));
        assert!(!lines.is_empty(), "{command} printed nothing");
        lines.remove(0)
    }

    fn note(&self, path: String, value: &Value) {
        let kind = match value {
            // It tells only that the field is there.
            Value::Null => "null or more",
            Value::Bool(_) => "boolean",
            Value::Number(_) => "number",
            Value::String(_) => "text",
            Value::Array(items) => {
                items.iter().for_each(|item| self.note(format!("{path}[]"), item));
                "list"
            }
            Value::Object(fields) => {
                return fields.iter().for_each(|(key, it)| self.note(format!("{path}.{key}"), it));
            }
        };
        self.facts.borrow_mut().push(format!("{path} {kind}"));
        // Scripts compare these words.
        let is_a_code = CODES.iter().any(|field| path.ends_with(field));
        let code = value.as_str().filter(|_| is_a_code).map(|code| format!("{path} = {code}"));
        self.facts.borrow_mut().extend(code);
    }
}

fn text<'a>(line: &'a Value, field: &str) -> &'a str {
    line[field].as_str().unwrap()
}

fn example(name: &str) -> String {
    format!("{EXAMPLES}/{name}")
}

fn set_up(tour: &Tour) {
    tour.run("init", &[]);
    tour.run("tenant add", &["2"]);
    tour.run("config set", &["max-units", "1000"]);
    tour.run("config unset", &["max-units"]);
    tour.run("import agencies", &[&example("town-hall/agencies.csv")]);
    tour.run("import rules", &[&example("town-hall/rules.csv")]);
    tour.run("referential edit", &["agencies", "AD", "--set", "Name=County"]);
    tour.run("referential show", &["agencies", "AD"]);
    tour.run("referential show --history", &["agencies", "AD"]);
    tour.run("referential export", &["agencies", "-o", "agencies.csv"]);
    tour.run("user add", &["ann", "--role", "reader"]);
    tour.run("user set", &["ann", "--role", "archivist"]);
    tour.run("certificate issue", &["--context", "CT-000001", "-o", "admin"]);
    tour.run("certificate revoke", &["admin/client.pem"]);
    tour.run("trust add", &["admin/authority.pem"]);
    tour.run("replica add", &["annex", "annex"]);
}

fn take_in_and_hand_over(tour: &Tour) {
    let ingest = tour.run("ingest", &[&example("council-minutes")]);
    let altered = Sip::document("Plan", "north").with_file("Content/O1.txt", "south");
    tour.ending(1, "ingest", &[&tour.store.pack(&altered, Container::Zip)]);
    let folder = example("town-hall/Factures 2010");
    let folder = [&folder, "--agency", "MAIRIE"];
    let rule = ["--rule", "APP-10-ANS", "--start-date", "2010-12-31", "--final-action", "destroy"];
    tour.run("deposit --dry-run", &[&folder[..], &["--exclude", "*-12-*"]].concat());
    tour.run("deposit", &[&folder[..], &rule].concat());
    tour.run("pack", &[&folder[..], &["-o", "sip.zip"]].concat());
    tour.run("identify", &[folder[0]]);
    tour.run("search", &["--pid", UNIT]);
    tour.run("search --count", &[]);
    let dsl = tour.store.file(r#"{"$query": [{"$eq": {"Tag": "voirie"}}], "$projection": {}}"#);
    tour.run("search --dsl", &[&dsl]);
    let open = json!({"EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "AccessLog": "ACTIVE"});
    tour.store.define("access-contracts", "AC", open);
    tour.run("get", &[UNIT, "-o", "file", "--contract", "AC"]);
    tour.run("list access-log", &[]);
    tour.run("show --rules", &[UNIT]);
    tour.run("get", &[UNIT, "-o", "file"]);
    tour.run("export", &[UNIT, "-o", "dip.zip"]);
    tour.run("paper", &[text(&ingest, "operation"), "-o", "slip.html"]);
    tour.run("log", &[text(&ingest, "operation")]);
}

fn change_and_dispose(tour: &Tour) {
    let update = tour.run("update", &[UNIT, "--set", "Title=Other"]);
    tour.run("revert", &[text(&update, "operation")]);
    tour.run("move", &[UNIT, "--under", "ark:/99999/exemple2"]);
    tour.run("hold", &[UNIT, "--rule", "LITIGE"]);
    tour.run("release", &[UNIT, "--rule", "LITIGE"]);
    tour.run("log --unit", &[UNIT]);
    tour.run("config set", &["griffins-folder", &example("griffins")]);
    tour.run("import griffins", &[&example("griffins/griffins.json")]);
    tour.run("import preservation-scenarios", &[&example("griffins/scenarios.json")]);
    tour.run("preserve --dry-run", &[UNIT, "--scenario", "READ-TEXT"]);
    tour.run("delete-versions", &[UNIT, "--usage", "BinaryMaster", "--versions", "1"]);
    let plan = tour.run("eliminate plan", &["--query", ""]);
    tour.run("eliminate run", &[text(&plan, "plan"), "--approval", "Visa 1"]);
    let to = ["--to", "AD", "--ingest-contract", "IC", "-o", "sent.zip"];
    tour.run("transfer send", &[&["ark:/99999/exemple3"], &to[..]].concat());
    tour.store.run(&["--store", "county", "ingest", "sent.zip", "--reply", "reply.xml"]).exits(0);
    tour.run("transfer reply", &["reply.xml"]);
}

fn keep(tour: &Tour) {
    let seal = tour.run("seal", &[]);
    tour.run("seal --check", &[]);
    tour.run("seal --certificates", &["seals.pem"]);
    tour.run("proof", &[UNIT, "-o", "proof.zip"]);
    tour.run("verify", &["proof.zip"]);
    let proof = File::open(tour.store.root.with_file_name("proof.zip")).unwrap();
    let unpacked = tour.store.root.with_file_name("proof");
    zip::ZipArchive::new(proof).unwrap().extract(&unpacked).unwrap();
    let seal = format!("proof/seals/{}", text(&seal, "operation"));
    let [token, stamped] = ["token.tsr", "stamped.bin"].map(|name| format!("{seal}/{name}"));
    tour.run("signatures --file", &[&token, "--document", &stamped]);
    tour.store.run(&["deposit", &seal, "--agency", "MAIRIE"]).exits(0);
    tour.run("signatures --query", &[""]);
    tour.run("seal --request", &["seal.tsq"]);
    tour.run("replica sync", &[]);
    tour.run("audit --unit", &[UNIT]);
    tour.run("audit --replica", &["annex"]);
    let files = tour.store.plain_files();
    assert!(files.keys().any(|it| flip_in(&tour.store.root.join(it), b"<MessageDigest")));
    tour.ending(1, "audit", &[]);
    tour.run("audit --repair", &[]);
    tour.run("rebuild", &[]);
    tour.run("restore", &["annex", "--store", "restored"]);
    tour.run("status", &[]);
    let kinds = "operations accessions agencies rules tenants settings users replicas certificates";
    for kind in
        kinds.split(' ').chain(["trust-anchors", "accessions --by-agency", "formats --held"])
    {
        tour.run(&format!("list {kind}"), &[]);
    }
    tour.run("replica remove", &["annex"]);
}

#[test]
fn the_released_fields_are_still_printed() {
    let tour = Tour { store: TestStore::new(), facts: RefCell::default() };
    set_up(&tour);
    take_in_and_hand_over(&tour);
    change_and_dispose(&tour);
    keep(&tour);
    snapshot::expect("json-fields", tour.facts.into_inner());
}
