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
    let to = ["--to", "COUNTY", "--ingest-contract", "IC", "-o", &sip];
    let sent = store.json(&[&["transfer", "send", &id("Series")][..], &to].concat()).remove(0);
    assert_eq!(store.show(ARK)["#opts"], json!([sent["operation"]]));
    other.ingest_path(&sip, &["--reply", &reply]).accepted();

    let accepted = fs::read_to_string(&reply).unwrap();
    let refused = store.file(accepted.replace("<ReplyCode>OK", "<ReplyCode>KO"));
    store.run(&["transfer", "reply", &refused]).exits(1).says("does not hold the units");
    other.run(&["transfer", "reply", &reply]).exits(1).says("no transfer that this tenant sent");
    store.run(&["update", &id("Deed"), "--set", "Description=Found since"]).exits(0);

    let done = rehearsed_then_done(&store, &["transfer", "reply", &reply]);
    assert_eq!((text(&done["outcome"]), &done["units"]), ("WARNING", &json!(2)));
    assert_eq!(
        [&done["spared"][0]["unit"], &done["spared"][0]["reason"]],
        [&id("Deed"), "CHANGED_SINCE_TRANSFER"]
    );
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
    let done = rehearsed_then_done(&store, &args);
    assert_eq!(
        (&done["objects"], text(&done["spared"][0]["reason"])),
        (&json!(1), "LAST_OF_ITS_USAGE")
    );
    assert_eq!(
        [&done["spared"][0]["unit"], &done["spared"][0]["version"]],
        [&id("Map"), "Dissemination_2"]
    );
    store
        .run(&args)
        .says("Dissemination_1: it has no such version")
        .says("Dissemination_2: the version is the last");
    for _ in 0..2 {
        assert_eq!(store.get(&format!("{}/Dissemination", id("Map"))), b"newer copy");
        assert_eq!(traces(&store.root), [""; 0]);
        store.assert_sound();
        store.run(&["proof", &id("Map"), "-o", &store.scratch()]).exits(0);
        store.run(&["rebuild"]).exits(0);
    }
}

/// Top is due, with all below it. Blocked, under Mid, inherits no hold.
fn branch() -> (TestStore, impl Fn(&str) -> String) {
    let blocked = Unit::new("B", "Blocked")
        .management("<HoldRule><PreventInheritance>true</PreventInheritance></HoldRule>");
    let top = due("T", "Top").child(Unit::new("P", "Plain"));
    holding(
        &Sip::new().unit(top.child(Unit::new("M", "Mid").child(blocked))).unit(due("O", "Other")),
    )
}

#[test]
fn nothing_below_a_hold_can_shake_it_off() {
    let (store, id) = branch();
    let [top, mid, plain, blocked, other] = ["Top", "Mid", "Plain", "Blocked", "Other"].map(id);
    let hides = json!({"EveryOriginatingAgency": true, "WritingPermission": true, "ExcludedRootUnits": [blocked]});
    store.define("access-contracts", "C", hides);
    let hold = |unit: &str, more: &[&str]| {
        store.run(&[&["hold", unit, "--rule", "HOLD"], more].concat()).exits(0);
    };
    let due_below_top = || plan(&store, &top)["destroy"].clone();

    hold(&top, &["--no-move", "--contract", "C"]);
    assert_eq!(due_below_top(), 0, "hidden by the contract");
    hold(&mid, &["--no-move"]);
    let notice = format!("still under the hold “HOLD” of {top}");
    store.run(&["release", &mid, "--rule", "HOLD"]).exits(0).says(&notice);
    assert_eq!(due_below_top(), 0, "the same hold was lifted in between");
    hold(&plain, &["--start-date", "2020-01-01", "--end-date", "2021-01-01"]);
    assert_eq!(due_below_top(), 0, "its own hold has ended");
    hold(&plain, &[]);
    store.run(&["move", &plain, "--under", &other]).exits(1).says("forbids moving");
    store.run(&["release", &plain, "--rule", "HOLD"]).exits(0);
    let block = "Management.HoldRule.Inheritance.PreventRulesId=HOLD";
    store.run(&["update", &other, "--set", block]).exits(0);
    store.run(&["move", &other, "--under", &mid]).exits(0);
    store.run(&["rebuild"]).exits(0);
    assert_eq!(due_below_top(), 0, "it came later");

    hold(&blocked, &["--no-move"]);
    store.run(&["release", &top, "--rule", "HOLD"]).exits(0);
    assert_eq!(store.titles(&["--rule", "HOLD"]), ["Blocked"]);
    assert_eq!(due_below_top(), 2);
}

#[test]
fn a_hold_that_has_ended_does_not_hide_one_that_came_in_a_transfer() {
    let rules =
        destroyed_after("APP-5", "2001-01-01") + &rule("HoldRule", "HOLD", "2001-01-01", "");
    let top = Unit::new("T", "Top").management(&rules).child(Unit::new("P", "Plain"));
    let (store, id) = holding(&Sip::new().unit(top));
    let past = ["--rule", "HOLD", "--start-date", "2020-01-01", "--end-date", "2021-01-01"];
    store.run(&[&["hold", &id("Plain")][..], &past].concat()).exits(0);
    assert_eq!(plan(&store, &id("Top"))["conflict"], 2);
}

#[test]
fn a_run_spares_what_has_changed_since_its_plan() {
    let (store, id) = holding(&series());
    let planned = plan(&store, &id("Series"));
    let later = [Object::file("O", "new evidence").usage("BinaryMaster_2")];
    store.accept(&Sip::new().group("G", later).unit(Unit::stored("P", &id("Twin")).group("G")));
    store.run(&["update", ARK, "--set", "Title=Other"]).exits(0);

    let done = run(&store, &planned, &[]);
    let mut reasons = texts(done["spared"].as_array().unwrap(), "reason");
    reasons.sort();
    assert_eq!(reasons, ["CHANGED_SINCE_PLAN", "OBJECTS_NOT_PLANNED"]);
    assert_eq!((text(&done["outcome"]), store.count()), ("WARNING", 4));
    assert!(text(&done["problems"][1]["message"]).starts_with("there is nothing to erase"));
    assert_eq!(run(&store, &plan(&store, &id("Series")), &[])["objects"], 4);
}

#[test]
fn an_exception_holds_for_every_run_of_its_plan_and_the_log_tells_all() {
    let (store, id) = branch();
    let (planned, report) = (plan(&store, &id("Top")), store.scratch());
    let first = run(&store, &planned, &["--except", &id("Mid")]);
    store.run(&["move", &id("Blocked"), "--under", &id("Other")]).exits(0);
    assert_eq!((&first["units"], &run(&store, &planned, &[])["units"]), (&json!(1), &json!(0)));
    assert_eq!(store.titles(&[]), ["Blocked", "Mid", "Other", "Top"]);

    store
        .run(&["log", text(&first["operation"]), "--report", &report])
        .exits(0)
        .says("Approval  visa 12")
        .says(text(&planned["plan"]))
        .says(&format!("{}: erased", id("Plain")))
        .says(&format!("{}: the approval leaves it out", id("Mid")));
    assert!(fs::read_to_string(report).unwrap().contains(r#""status":"EXCEPTED""#));
    let listed = format!("{}: to be destroyed", id("Mid"));
    store.run(&["log", text(&planned["plan"])]).exits(0).says(&listed);
    let hides = json!({"EveryOriginatingAgency": true, "ExcludedRootUnits": [id("Mid")]});
    store.define("access-contracts", "C", hides);
    let narrowed = store.run(&["log", text(&planned["plan"]), "--contract", "C"]).exits(0);
    assert!(!narrowed.stdout.contains(&id("Mid")));

    let ingest = store.show(&id("Top"))["#opi"].clone();
    let manifest = ["log", text(&ingest), "--manifest", &store.scratch()];
    store.run(&manifest).exits(0).says("this is not the original");
}

#[test]
fn a_reply_must_be_valid_and_from_the_right_archive_and_is_kept_without_its_remarks() {
    let (store, id) = holding(&series());
    let (sip, reply, kept) = (store.scratch(), store.scratch(), store.scratch());
    let to = ["--to", "COUNTY", "--ingest-contract", "IC", "-o", &sip];
    store.run(&[&["transfer", "send", ARK][..], &to].concat()).exits(0);
    let other = TestStore::new();
    other.ingest_path(&sip, &["--reply", &reply]).accepted();
    let good = fs::read_to_string(&reply).unwrap();

    for (old, new, cause) in [
        ("<Date>", "<Date>on ", "the reply is not valid SEDA, at line"),
        ("MessageIdentifier>", "Comment>", "the reply is not valid SEDA, at line"),
        ("TransferringAgency>", "Requester>", "the reply is not valid SEDA, at line"),
        ("ArchiveTransferReply", "ArchiveTransfer", "this is not a SEDA ArchiveTransferReply"),
        (">COUNTY<", ">CITY<", "comes from “CITY”, and the transfer was sent to “COUNTY”"),
    ] {
        store.run(&["transfer", "reply", &store.file(good.replace(old, new))]).exits(1).says(cause);
        assert_eq!(store.count(), 4, "{old}");
    }

    let event = leaf("EventDateTime", "2030-01-01T00:00:00") + &leaf("OutcomeDetailMessage", DUE);
    let remarks =
        format!("WARNING</ReplyCode><!-- {DUE} --><Operation><Event>{event}</Event></Operation>");
    let talkative = good
        .replace("OK</ReplyCode>", &remarks)
        .replace("<Date>", &(leaf("Comment", DUE) + "<Date>"))
        .replace("<SystemId>", &(leaf("Title", DUE) + "<SystemId>"));
    assert_eq!(talkative.matches(DUE).count(), 4);
    let done = store.json(&["transfer", "reply", &store.file(&talkative)]).remove(0);
    assert_eq!((&done["units"], traces(&store.root)), (&json!(1), vec![]));
    store
        .run(&["log", text(&done["operation"]), "--reply", &kept])
        .exits(0)
        .says("not the original");
    let kept = fs::read_to_string(kept).unwrap();
    assert!(kept.contains(&id(DUE)) && kept.contains(text(&other.show(ARK)["#id"])));
    store.run(&["transfer", "reply", &store.file(kept)]).exits(0).says("Units erased: 0");
    store.assert_sound();
}

#[test]
fn a_run_can_be_rehearsed_and_then_tells_of_the_replicas() {
    let (store, id) = holding(&series());
    replica(&store);
    let planned = plan(&store, &id("Series"));
    let args =
        ["eliminate", "run", text(&planned["plan"]), "--approval", "x", "--except", &id("Twin")];
    let dry = store.run(&[&args[..], &["--dry-run"]].concat()).exits(0);
    let twin = id("Twin");
    let expected = format!(
        "Units that would be erased: 1. Objects: 2. Nothing was erased\n  {twin}: the approval leaves it out\n"
    );
    assert_eq!((dry.stdout, dry.stderr), (expected, String::new()));

    let done = rehearsed_then_done(&store, &args);
    let notice = "the replicas (annex) keep what was erased until `archive replica sync`";
    assert_eq!((&done["notices"], store.count()), (&json!([notice]), 3));
    assert_eq!(store.json(&args)[0]["notices"], json!([]));
}

#[test]
fn a_plan_prints_what_goes_and_then_one_line_for_each_folder_and_reason() {
    let dated = |id: &str, day| Unit::new(id, id).field("StartDate", day);
    let later = |id: &str, day| Unit::new(id, id).management(&destroyed_after("APP-5", day));
    let bills = due("B", "Bills").child(dated("b1", "1999-03-01")).child(dated("b2", "1997-01-02"));
    let pay =
        Unit::new("P", "Pay").child(later("p1", "2901-01-01")).child(later("p2", "2902-01-01"));
    let top = Unit::new("F", "Fonds").child(bills).child(pay).child(later("Lone", "2901-01-01"));
    let (store, id) = holding(&Sip::new().unit(top));
    // As in a store that was copied from a backup.
    fs::remove_dir_all(store.root.join("tmp")).unwrap();

    let branch = json!({
        "unit": id("Bills"), "title": "Bills", "first_day": "1997-01-02", "last_day": "1999-03-01", "units": 3,
    });
    assert_eq!(plan(&store, &id("Fonds"))["branches"], json!([branch]));
    let printed = store.run(&["eliminate", "plan", &id("Fonds")]).exits(0).stdout;
    let squeezed = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    let mut lines = Vec::from_iter(printed.lines().map(squeezed).filter(|it| !it.is_empty()));
    assert!(lines.remove(0).ends_with("3 to destroy, 5 to keep, 0 in conflict"));
    assert!(lines.pop().unwrap().starts_with("Nothing was destroyed"));
    let mut expected = [
        "To destroy, each with all below it:".to_owned(),
        format!("{} Bills 1997-01-02 – 1999-03-01 3 units", id("Bills")),
        "Spared, and why:".to_owned(),
        format!("{} Fonds 2 units it has no appraisal rule", id("Fonds")),
        format!("{} Lone 1 unit it is due on 2906-01-01", id("Lone")),
        format!("{} in “Pay” 2 units one of its rules has not ended", id("Pay")),
    ];
    [&mut lines[3..], &mut expected[3..]].into_iter().for_each(|spared| spared.sort());
    assert_eq!(lines, expected);
}

#[test]
fn a_transfer_tells_what_it_wrote_and_what_a_hold_will_keep() {
    let (store, id) = holding(&series());
    store.run(&["hold", &id("Deed"), "--rule", "HOLD"]).exits(0);
    let sip = store.scratch();
    let args =
        ["transfer", "send", &id("Series"), "--to", "C", "--ingest-contract", "IC", "-o", &sip];
    let sent = store.json(&args).remove(0);
    let received = TestStore::new().ingest_path(&sip, &[]).accepted().json;
    for field in ["units", "objects", "bytes"] {
        assert_eq!(sent[field], received[field], "{field}");
    }
    assert_eq!([&sent["path"], &sent["units"], &sent["held"]], [&json!(sip), &json!(4), &json!(1)]);
    assert!(files_under(&store.root.join("tmp/deliveries")).is_empty());
    store
        .run(&args)
        .exits(0)
        .says(&sip)
        .says("4 units, 4 objects, 1.0 MiB")
        .says("that are under a hold: 1")
        .says("already in another transfer: 4");
}

#[test]
fn an_exception_that_spares_nothing_stops_the_run() {
    let (store, id) = holding(&series());
    let other = store.accept(&Sip::document("Elsewhere", "text"));
    let (planned, before) = (plan(&store, &id("Series")), store.count());
    let run = ["eliminate", "run", text(&planned["plan"]), "--except"];
    let wrong = [&run[..], &[other.root(), "--approval", "visa"]].concat();
    store.run(&wrong).exits(1).says("would destroy neither");
    assert_eq!(store.count(), before);
    let whole = store.json(&[&run[..], &[&id("Series"), "--dry-run"]].concat());
    assert_eq!(whole[0]["units"], 0);
    store.run(&[&run[..], &[ARK]].concat()).exits(2).says("--approval");
}
