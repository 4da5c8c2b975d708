//! Plans of elimination, their runs and their exceptions.

use super::*;

#[test]
fn a_run_heeds_later_holds_and_exceptions() {
    let (store, id) = holding_under_rules(&series());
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
    let (store, id) = holding_under_rules(&Sip::new().unit(folder).unit(Unit::new("O", "Other")));
    assert_eq!(plan(&store, &id(DUE))["spared"][0]["reason"], "NON_DESTROYABLE_HAS_CHILD_UNITS");
    store.run(&["move", &id("Deed"), "--under", &id("Other")]).exits(0);
    assert_eq!(run(&store, &plan(&store, &id(DUE)), &[])["units"], 1);

    store.run(&["rebuild"]).exits(0);
    assert_eq!(store.show(&id("Deed"))["#allunitups"], json!([id("Other")]));
    store.run(&["log", "--unit", &id("Deed")]).exits(0);
    assert_eq!(traces(&store.root), [""; 0]);
}

#[test]
fn a_run_spares_what_has_changed_since_its_plan() {
    let (store, id) = holding_under_rules(&series());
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
fn a_run_can_be_rehearsed_and_then_tells_of_the_replicas() {
    let (store, id) = holding_under_rules(&series());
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
    let (store, id) = holding_under_rules(&Sip::new().unit(top));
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
fn an_exception_that_spares_nothing_stops_the_run() {
    let (store, id) = holding_under_rules(&series());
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
