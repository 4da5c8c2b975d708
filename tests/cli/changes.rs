//! Updates, moves and holds from the command line.

use serde_json::{Value, json};

use crate::support::*;

/// Fonds holds Series, which holds Letter. Other stands apart.
fn fonds() -> Sip {
    let letter = Unit::new("L", "Letter")
        .content(r#"<Description xml:lang="en">To the mayor</Description><Tag>mail</Tag>"#)
        .content(
            "<Writer><FullName>Anne</FullName></Writer><Writer><FullName>Paul</FullName></Writer>",
        )
        .content(r#"<StartDate>1998-01-01Z</StartDate><Box xmlns="urn:x" side="left">4</Box>"#);
    let top = Unit::new("F", "Fonds").management(&rule("AccessRule", "ACC-25", "1990-01-01", ""));
    Sip::new().unit(top.child(Unit::new("S", "Series").child(letter))).unit(Unit::new("O", "Other"))
}

fn diffs(store: &TestStore, unit: &str) -> Vec<String> {
    let events = store.json(&["log", "--unit", unit]);
    events.iter().filter_map(|it| it["evDetData"]["diff"].as_str().map(String::from)).collect()
}

#[test]
fn an_update_changes_only_what_it_names_and_keeps_each_version() {
    let (store, id) = holding_under_rules(&fonds());
    let letter = id("Letter");
    let sets = [
        "Title=Lettre <b> & co",
        "Title_.en=Note",
        "Tag=a",
        "Tag=b",
        "Writer.1.FullName=Pierre",
        "Coverage.Spatial=Lyon",
        "Shelf.Row=B",
    ];
    let sets = sets.into_iter().flat_map(|it| ["--set", it]);
    let done = store.json(&Vec::from_iter(["update", &letter].into_iter().chain(sets))).remove(0);
    store
        .run(&["update", &letter, "--unset", "Coverage.Spatial", "--unset", "Description_"])
        .exits(0);
    assert_eq!(store.json(&["update", &letter, "--set", "StartDate=1998-01-01"])[0]["units"], 0);

    for _ in 0..2 {
        let unit = store.show(&letter);
        assert_eq!((&unit["#version"], &unit["#operations"][1]), (&json!(2), &done["operation"]));
        assert_eq!(unit["Writer"], json!([{"FullName": "Anne"}, {"FullName": "Pierre"}]));
        assert!(unit["Coverage"].is_null() && unit["Description_"].is_null());
        assert_eq!(store.titles(&["Tag:b"]), ["Lettre <b> & co"]);
        assert!(store.titles(&["Tag:mail"]).is_empty() && store.count() == 4);
        let diffs = diffs(&store, &letter);
        assert!(diffs[0].contains(
            "-  \"Writer.1.FullName\" : \"Paul\"\n+  \"Writer.1.FullName\" : \"Pierre\""
        ));
        assert!(diffs[1].contains(r#"-  "Description_.en" : "To the mayor""#) && diffs.len() == 2);
        store.run(&["rebuild"]).exits(0);
    }
    assert!(store.run(&["log", "--unit", &letter]).stdout.contains("by the store's owner"));

    let exported = store.export(&[&letter, "--as", "sip"]);
    assert!(
        exported.manifest.contains(r#"side="left""#) && exported.manifest.contains("1998-01-01Z")
    );
    TestStore::new().ingest_path(exported.path.to_str().unwrap(), &[]).accepted();
    let proof = store.scratch();
    store.run(&["proof", &letter, "-o", &proof]).exits(0);
    assert!(store.run(&["verify", &proof]).exits(0).stdout.contains("Lettre"));
    store.assert_sound();
}

#[test]
fn a_refused_update_changes_no_unit_and_logs_no_value() {
    let (store, id) = holding_under_rules(&fonds());
    let cases = [
        ("EndDate=1997-12-31", "is before StartDate"),
        ("DescriptionLevel=Zebra", "DescriptionLevel"),
        ("Title= ", "no title"),
        ("Writer.FullName=Zebra", "Writer.2"),
        ("OriginatingAgency.Zebra=1", "OriginatingAgency"),
        ("My field=Zebra", "cannot be the name"),
        ("Source=Zebra\u{1}", "control character"),
        ("Management.AccessRule.Rules.0.Rule=APP-5", "is a rule of AppraisalRule"),
        ("Management.AppraisalRule.Rules.0.Rule=APP-5", "FinalAction"),
        ("Management.ReuseRule.Rules.0.EndDate=2000-01-01", "is computed"),
    ];
    for (set, words) in cases {
        let answer = store.run(&["update", &id("Other"), &id("Letter"), "--set", set]).exits(1);
        assert!(answer.stdout.contains(words), "{set}: {}", answer.stdout);
    }
    store.run(&["update", &id("Other"), "--set", "title=A"]).exits(2).says("SEDA spells it Title");
    store.run(&["update", "--query", "nothing", "--set", "Title=A"]).exits(1);
    assert_eq!(
        store.json(&["update", "--query", "letter", "--set", "Title=Zebra", "--dry-run"])[0]["units"],
        1
    );
    assert!(store.search(&[]).iter().all(|unit| unit["#version"] == 0));
    assert!(
        store.plain_files().values().all(|bytes| !String::from_utf8_lossy(bytes).contains("Zebra"))
    );
}

#[test]
fn a_revert_puts_back_what_one_update_changed() {
    let (store, id) = holding_under_rules(&fonds());
    let letter = id("Letter");
    let done = store.json(&[
        "update",
        &letter,
        "--set",
        "Title=Wrong",
        "--set",
        "Description=New",
        "--set",
        "Tag=x",
    ]);
    let operation = text(&done[0]["operation"]);
    store.run(&["revert", operation, "--field", "Title"]).exits(0);
    assert!(store.run(&["revert", operation]).exits(1).stdout.contains("has changed since"));
    store.run(&["revert", operation, "--force"]).exits(0);
    let unit = store.show(&letter);
    assert_eq!(
        [&unit["Title"], &unit["Description"], &unit["Tag"]],
        [&json!("Letter"), &Value::Null, &json!(["x"])]
    );
}

#[test]
fn rules_and_contracts_follow_a_move_at_once() {
    let (store, id) = holding_under_rules(&fonds());
    store.define(
        "access-contracts",
        "FONDS",
        json!({"EveryOriginatingAgency": true, "RootUnits": [id("Fonds")]}),
    );
    assert_eq!(store.titles(&["--contract", "FONDS"]), ["Fonds", "Letter", "Series"]);
    assert!(
        store
            .run(&["move", &id("Fonds"), "--under", &id("Letter")])
            .exits(1)
            .stdout
            .contains("below itself")
    );
    store
        .run(&["move", &id("Letter"), "--under", &id("Fonds"), "--contract", "FONDS"])
        .exits(1)
        .says("allows no change");

    store.run(&["move", &id("Series"), "--under", &id("Other")]).exits(0);
    store.run(&["move", &id("Fonds"), "--under", &id("Letter")]).exits(0);
    for _ in 0..2 {
        assert_eq!(store.titles(&["--contract", "FONDS"]), ["Fonds"]);
        assert_eq!(store.titles(&["--rule", "ACC-25"]), ["Fonds"]);
        assert_eq!(store.titles(&["--under", &id("Other")]), ["Fonds", "Letter", "Series"]);
        assert!(!store.export(&[&id("Fonds")]).manifest.contains("Series"));
        store.run(&["rebuild"]).exits(0);
    }
    assert_eq!(store.show(&id("Letter"))["#version"], 0);
    let events = store.json(&["log", "--unit", &id("Series")]);
    assert_eq!(events.last().unwrap()["evDetData"], json!({"addParents": [id("Other")]}));

    let more = store.accept(&Sip::new().unit(Unit::new("M", "More")));
    let plan = store
        .ingest(&Sip::new().unit(Unit::new("P", "Plan")), &["--kind", "filing-plan"])
        .accepted();
    store.run(&["config", "set", "max-depth", "4"]).exits(0);
    assert!(
        store
            .run(&["move", &id("Other"), "--under", more.root()])
            .exits(1)
            .stdout
            .contains("max-depth")
    );
    assert!(
        store
            .run(&["move", plan.root(), "--under", more.root()])
            .exits(1)
            .stdout
            .contains("cannot go under")
    );
}

#[test]
fn a_cache_that_is_behind_catches_up_with_a_move() {
    let (store, id) = holding_under_rules(&fonds());
    let cache = files_under(&store.root.join("cache"));
    store.run(&["move", &id("Series"), "--under", &id("Other")]).exits(0);
    // The index alone goes back, as after a crash between the two commits of the cache.
    for (name, bytes) in cache.iter().filter(|(name, _)| name.contains("index")) {
        std::fs::write(store.root.join("cache").join(name), bytes).unwrap();
    }
    assert_eq!(store.titles(&["--under", &id("Other")]), ["Letter", "Series"]);
    assert_eq!(store.count(), 4);
}

#[test]
fn a_hold_reaches_all_below_and_is_lifted_where_it_was_put() {
    let blocked = Unit::new("B", "Blocked")
        .management("<HoldRule><PreventInheritance>true</PreventInheritance></HoldRule>");
    let top = Unit::new("T", "Top").child(Unit::new("P", "Plain")).child(blocked);
    let (store, id) = holding_under_rules(&Sip::new().unit(top).unit(Unit::new("O", "Other")));
    let before = store.show(&id("Blocked"))["#management"].clone();
    let moves = || store.run(&["move", &id("Plain"), "--under", &id("Other"), "--dry-run"]);

    store.run(&["hold", &id("Top"), "--rule", "ACC-25"]).exits(1);
    store
        .run(&[
            "hold",
            &id("Top"),
            "--rule",
            "HOLD",
            "--no-move",
            "--start-date",
            "2000-01-01",
            "--end-date",
            "2001-01-01",
        ])
        .exits(0);
    moves().exits(0);
    store.run(&["hold", &id("Top"), "--rule", "HOLD", "--no-move", "--reason", "Case 12"]).exits(0);
    assert_eq!(store.titles(&["--rule", "HOLD"]), ["Blocked", "Plain", "Top"]);
    assert!(moves().exits(1).stdout.contains("forbids moving"));
    assert!(
        store
            .run(&["release", &id("Plain"), "--rule", "HOLD"])
            .exits(1)
            .stdout
            .contains(&id("Top"))
    );

    store.run(&["release", &id("Top"), "--rule", "HOLD"]).exits(0);
    assert!(store.titles(&["--rule", "HOLD"]).is_empty());
    assert_eq!(
        (&store.show(&id("Top"))["#management"], &store.show(&id("Blocked"))["#management"]),
        (&json!({}), &before)
    );
    moves().exits(0);
    // No unit uses the rule any more.
    store.import("rules", RULES.replace("HOLD,", "HOLD-2,"));
}

#[test]
fn a_new_duration_shows_in_the_life_cycle_of_the_units_that_declare_it() {
    let (store, id) = holding_under_rules(&fonds());
    store
        .try_import("rules", RULES.replace(",25,Year", ",30,Year"), &[])
        .warned("STP_IMPORT_RULES.WARNING");
    let path = "\"#management.AccessRule.Rules.0.EndDate\"";
    assert_eq!(
        diffs(&store, &id("Fonds")),
        [format!("-  {path} : \"2015-01-01\"\n+  {path} : \"2020-01-01\"")]
    );
    assert_eq!(store.show(&id("Series"))["#version"], 0);
}

#[test]
fn a_new_reference_must_point_to_something() {
    let (store, id) = holding_under_rules(&fonds());
    let point = |target: &str| {
        let set = format!("RelatedObjectReference.IsPartOf.0.ArchiveUnitRefId={target}");
        store.run(&["update", &id("Letter"), "--set", &set])
    };
    point("nope").exits(1).says("a reference points to “nope”");
    point(text(&store.show(&id("Other"))["#opi"])).exits(1).says("which is no unit");
    point(&id("Other")).exits(0);
    // One that it already has may point to what the caller cannot see.
    let rights = json!({"EveryOriginatingAgency": true, "WritingPermission": true, "RootUnits": [id("Fonds")]});
    store.define("access-contracts", "C", rights);
    store.run(&["update", &id("Letter"), "--set", "Tag=x", "--contract", "C"]).exits(0);
}

#[test]
fn a_move_shows_the_parents_that_change() {
    let (store, id) = holding_under_rules(&fonds());
    store
        .run(&["move", &id("Letter"), "--under", &id("Other"), "--dry-run"])
        .exits(0)
        .says(&format!("-  \"#unitups\" : [\"{}\"]", id("Series")))
        .says(&format!("+  \"#unitups\" : [\"{}\"]", id("Other")));
}

#[test]
fn an_export_rises_to_the_version_that_has_what_a_unit_gained() {
    let top = Unit::new("T", "Top").child(Unit::new("B", "Below"));
    let (store, id) =
        holding_under_rules(&Sip::new().version("2.1").unit(top).unit(Unit::new("O", "Other")));
    let is_in = |title: &str, version: &str| {
        store.export(&[&id(title), "--as", "sip"]).manifest.contains(&format!("seda:v{version}\""))
    };
    store.run(&["update", &id("Other"), "--set", "Tag=x"]).exits(0);
    assert!(is_in("Other", "2.1") && is_in("Below", "2.1"));
    store.run(&["update", &id("Other"), "--set", "TextContent=Dear Sir"]).exits(0);
    store.run(&["hold", &id("Top"), "--rule", "HOLD"]).exits(0);
    assert!(is_in("Other", "2.2") && is_in("Top", "2.2") && is_in("Below", "2.2"));
}

#[test]
fn an_unknown_rule_and_a_new_field_are_taken_with_a_notice() {
    let (store, id) = holding_under_rules(&fonds());
    let notices = |set: &str| {
        let done = store.json(&["update", &id("Letter"), "--set", set]).remove(0);
        assert_eq!(
            (&done["units"], &done["differences"][0]["unit"]),
            (&json!(1), &json!(id("Letter")))
        );
        done["notices"].clone()
    };
    let own = "is no field of SEDA, and becomes a field of your own";
    assert_eq!(notices("Titre=x"), json!([format!("Titre {own}; did you mean Title?")]));
    assert_eq!(notices("Shelf.Row=B"), json!([format!("Shelf {own}")]));
    let typo = "the referential has no rule “ACC-2S”, so its duration is unknown until it is imported; \
                did you mean ACC-25?";
    assert_eq!(notices("Management.AccessRule.Rules.0.Rule=ACC-2S"), json!([typo]));
    for set in ["Titre=y", "Title_.en=x", "Writer.1.FullName=x", "Management.AccessRule.Rule=ACC-0"]
    {
        assert_eq!(notices(set), json!([]), "{set}");
    }
    let args = ["update", &id("Other"), "--set", "Titre=x", "--dry-run", "--lang", "fr"];
    assert!(store.run(&args).exits(0).stderr.contains("vouliez-vous dire Title ?"));
    store.run(&["hold", &id("Other"), "--rule", "H0LD"]).exits(0).says("did you mean HOLD?");
}

#[test]
fn an_update_takes_the_columns_and_the_days_of_a_spreadsheet() {
    let (store, id) = holding_under_rules(&fonds());
    let sets = [
        "EndDate=31/12/2010",
        "Description=31/12/2010",
        "Management.AccessRule.Rule=ACC-25",
        "Management.AccessRule.StartDate=1/2/2011",
        "Management.AccessRule.Rule.1=ACC-0",
        "Management.AccessRule.PreventInheritance=true",
    ];
    let (other, sets) = (id("Other"), sets.into_iter().flat_map(|it| ["--set", it]));
    store.run(&Vec::from_iter(["update", &other].into_iter().chain(sets))).exits(0);
    let unit = store.show(&other);
    assert_eq!([&unit["EndDate"], &unit["Description"]], ["2010-12-31", "31/12/2010"]);
    let access = &unit["#management"]["AccessRule"];
    let first = json!({"Rule": "ACC-25", "StartDate": "2011-02-01", "EndDate": "2036-02-01"});
    assert_eq!(access["Rules"], json!([first, {"Rule": "ACC-0"}]));
    assert_eq!(access["Inheritance"]["PreventInheritance"], true);

    let [first, second] = ["Management.AccessRule.Rule", "Management.AccessRule.Rule.1"];
    let moved = ["update", &other, "--unset", first, "--set", "Management.AccessRule.Rule=ACC-25"];
    store.run(&moved).exits(2).says("run two updates");
    let tags = ["--set", "Tag=a", "--set", "Tag=b", "--set", "Tag=c"];
    store.run(&[&["update", &other], &tags[..]].concat()).exits(0);
    store.run(&["update", &other, "--unset", "Tag.0", "--unset", "Tag.1"]).exits(0);
    assert_eq!(store.show(&other)["Tag"], json!(["c"]));
    let writers = ["0", "1", "2"].map(|it| format!("--set=Writer.{it}.FullName=W{it}"));
    store.run(&["update", &other, &writers[0], &writers[1], &writers[2]]).exits(0);
    store.run(&["update", &other, "--unset", "Writer.0.FullName", &writers[1]]).exits(2);
    store.run(&["update", &other, "--unset", "Writer.1.FullName", "--unset", "Writer.1"]).exits(0);
    assert_eq!(store.show(&other)["Writer"], json!([{"FullName": "W0"}, {"FullName": "W2"}]));
    let both = store.json(&["update", &other, "--unset", first, "--unset", second, "--dry-run"]);
    assert_has(text(&both[0]["differences"][0]["diff"]), &["ACC-25", "ACC-0"]);

    store.run(&["update", &other, "--unset", first]).exits(0);
    assert_eq!(
        store.show(&other)["#management"]["AccessRule"]["Rules"],
        json!([{"Rule": "ACC-0"}])
    );
    store.run(&["update", &other, "--set", "EndDate=12/31/2010"]).exits(2).says("31/01/2030");
    let refused = store.run(&["update", &other, "--set", "Title= ", "--json"]).exits(1).json();
    assert_eq!(refused[0]["problems"][0]["unit"], other);
}
