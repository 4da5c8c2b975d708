//! Finding units: French text, signatures and persistent identifiers.

use serde_json::json;

use crate::support::*;

#[test]
fn french_is_found_whatever_its_case_accents_and_endings() {
    let sip = Sip::new()
        .unit(Unit::new("A", "Délibérations sur l'École").field("StartDate", "1998-03-14"))
        .unit(Unit::new("B", "Œuvres du conseil municipal").field("Tag", "brouillon"))
        .unit(Unit::new("C", "Municipal, le conseil").field("StartDate", "2004"));
    let (store, receipt) = TestStore::holding(&sip);
    let [a, b, c] = [0, 1, 2].map(|index| text(&receipt.json["roots"][index]));
    let cases: [(&str, &[&str]); 9] = [
        ("DELIBERATION ecoles", &[a]),
        ("oeuvre", &[b]),
        ("conseil municipal", &[b, c]),
        ("\"conseil municipal\"", &[b]),
        ("conseil NOT Tag:brouillon", &[c]),
        ("école OR œuvres", &[a, b]),
        ("Title:délib*", &[a]),
        ("StartDate:[1990 TO 1999-06]", &[a]),
        ("piscine", &[]),
    ];
    for (query, expected) in cases {
        let mut found = texts(&store.search(&[query]), "#id");
        found.sort_by_key(|id| [a, b, c].iter().position(|known| known == id));
        assert_eq!(found, expected, "{query}");
    }
    store.run(&["search", "(conseil"]).exits(1).says("fix:");
}

#[test]
fn hits_are_limited_counted_and_narrowed_to_one_ingest() {
    let many = (0..25).fold(Sip::new(), |sip, n| sip.unit(Unit::new(&format!("U{n}"), "Minute")));
    let (store, _) = TestStore::holding(&many);
    let late = store.accept(&Sip::document("Late minute", "x"));
    assert_eq!(store.json(&["search", "minute"]).len(), 20);
    assert_eq!(store.json(&["search", "minute", "--limit", "3"]).len(), 3);
    assert_eq!(store.run(&["search", "minute", "--count"]).stdout, "26\n");
    assert_eq!(store.titles(&["--operation", late.operation()]), ["Late minute"]);
}

#[test]
fn hits_of_one_title_are_told_apart_by_a_parent_that_the_caller_may_see() {
    let folder = |id, title| Unit::new(id, title).child(Unit::new(&format!("{id}1"), "Invoice"));
    let (store, _) =
        TestStore::holding(&Sip::new().unit(folder("A", "Roads")).unit(folder("B", "Schools")));
    let last_words = |flags: &[&str]| {
        let table = store.run(&[&["search", "invoice"], flags].concat()).exits(0).stdout;
        Vec::from_iter(table.lines().map(|line| line.rsplit(' ').next().unwrap().to_owned()))
    };
    assert_eq!(last_words(&[]), ["Under", "Roads", "Schools", "units"]);
    let invoice = &store.search(&["invoice"])[0]["#id"];
    store.define(
        "access-contracts",
        "AC",
        json!({"EveryOriginatingAgency": true, "RootUnits": [invoice]}),
    );
    assert_eq!(last_words(&["--contract", "AC"]), ["Under", "Invoice", "unit"]);
}

#[test]
fn held_finds_the_units_under_a_hold_that_has_not_ended() {
    let store = TestStore::new();
    store.import("rules", RULES);
    let until = |day| rule("HoldRule", "HOLD", "2001-01-01", &leaf("HoldEndDate", day));
    let sip = Sip::new()
        .unit(Unit::new("A", "Case").child(Unit::new("A1", "Exhibit")))
        .unit(Unit::new("B", "Ended").management(&until("2002-01-01")))
        .unit(Unit::new("C", "Later").management(&until("2999-01-01")))
        .unit(Unit::new("D", "Free"));
    store.accept(&sip);
    let case = store.ids()["Case"].clone();
    store.run(&["hold", &case, "--rule", "HOLD"]).exits(0);
    assert_eq!(store.titles(&["--on-hold"]), ["Case", "Exhibit", "Later"]);
    store.run(&["release", &case, "--rule", "HOLD"]).exits(0);
    assert_eq!(store.titles(&["--on-hold"]), ["Later"]);
}

#[test]
fn the_list_of_operations_can_be_cut_to_the_latest() {
    let store = TestStore::new();
    let ids = ["a", "b", "c"].map(|it| store.accept(&Sip::document(it, it)).operation().to_owned());
    let listed = |limit| texts(&store.json(&["list", "operations", "--limit", limit]), "operation");
    assert_eq!(listed("2"), ids[1..]);
    assert!(listed("0").ends_with(&ids) && listed("0") == listed("99"));
    store.run(&["list", "rules", "--limit", "2"]).exits(2).says("list operations");
}

const SIGNED: &str = "<SigningInformation><SigningRole>SignedDocument</SigningRole>\
    <SignatureDescription><Signer><FullName>Hélène Durand</FullName>\
    <SigningTime>2023-05-04T10:00:00+02:00</SigningTime></Signer></SignatureDescription>\
    <Extended><Device>Clé 7</Device></Extended></SigningInformation>";

#[test]
fn signing_information_is_shown_and_searched() {
    let stamp = "<SigningInformation><SigningRole>Timestamp</SigningRole></SigningInformation>";
    let sip = Sip::new()
        .unit(Unit::new("A", "Deed").content(SIGNED))
        .unit(Unit::new("B", "Durand's stamp").content(stamp));
    let (store, receipt) = TestStore::holding(&sip);
    let searches: [&[&str]; 5] = [
        &["--signer", "helene durand"],
        &["--signing-role", "signeddocument", "--signer", "Dur*"],
        &["SigningTime:[2023-01-01 TO 2023-12-31]"],
        &["SigningInformation.SignatureDescription.Signer.FullName:durand"],
        &["SigningInformation.Extended.Device:clé"],
    ];
    for search in searches {
        assert_eq!(store.titles(search), ["Deed"], "{search:?}");
    }
    assert!(store.titles(&["--signer", "durand", "--signing-role", "Timestamp"]).is_empty());

    let signing = &store.show(receipt.root())["SigningInformation"];
    assert_eq!(signing["SigningRole"], json!(["SignedDocument"]));
    assert_eq!(signing["SignatureDescription"][0]["Signer"]["FullName"], "Hélène Durand");
    assert_eq!(signing["Extended"]["Device"], json!(["Clé 7"]));
}

fn pid(id: &str) -> String {
    let fields = leaf("PersistentIdentifierType", "ark") + &leaf("PersistentIdentifierContent", id);
    format!("<PersistentIdentifier>{fields}</PersistentIdentifier>")
}

#[test]
fn a_persistent_identifier_names_a_unit_or_an_object_exactly() {
    let objects = [
        Object::file("O1", "master"),
        Object::file("O2", "small").usage("Thumbnail_1").xml(&pid("ark:/99999/small")),
    ];
    let sip = Sip::new()
        .group("G1", objects)
        .unit(Unit::new("A", "Plan").content(&pid("ark:/99999/plan")).group("G1"))
        .unit(Unit::new("B", "Other").content(&pid("ark:/99999/plan2")));
    let (store, receipt) = TestStore::holding(&sip);
    assert_eq!(store.titles(&["--pid", "ark:/99999/plan"]), ["Plan"]);
    assert_eq!(store.titles(&["--pid", "ark:/99999/small"]), ["Plan"]);
    assert_eq!(store.show("ark:/99999/plan")["#id"], receipt.root());
    assert_eq!(store.get("ark:/99999/plan"), b"master");
    assert_eq!(store.get("ark:/99999/plan/Thumbnail_1"), b"small");
    assert_eq!(store.get("ark:/99999/small"), b"small");
    store.run(&["show", "ark:/99999/pla"]).exits(1);
}

#[test]
fn an_identifier_that_two_units_have_names_both() {
    let sip = Sip::new().unit(Unit::new("A", "Plan").content(&pid("ark:/99999/plan")));
    let (store, first) = TestStore::holding(&sip);
    let second = store.accept(&sip);
    store.run(&["show", "ark:/99999/plan"]).exits(1).says(first.root()).says(second.root());
}

#[test]
fn a_dash_excludes_a_word_and_leaves_the_options_alone() {
    let sip = Sip::new().unit(Unit::new("A", "Budget des travaux")).unit(Unit::new("B", "Budget"));
    let (store, _) = TestStore::holding(&sip);
    assert_eq!(store.titles(&["budget -travaux"]), ["Budget"]);
    assert_eq!(store.titles(&["-travaux", "--lang", "en", "-hiver", "budget"]), ["Budget"]);
    assert_eq!(store.run(&["--lang", "fr", "search", "-travaux", "--count"]).stdout, "1\n");
    store.run(&["search", "budget", "--cuont"]).exits(2);
    store.run(&["search", "-h"]).exits(0);
}

#[test]
fn a_search_that_cannot_match_says_why() {
    let (store, _) = TestStore::holding(&Sip::document("Budget", "x"));
    for form in ["--count", "--json", "--limit=1"] {
        let answer = store.run(&["search", "Titel:budget", form]).exits(0);
        assert!(answer.stderr.contains("field Titel") && answer.stderr.contains("try Title"));
    }
    assert_eq!(store.run(&["search", "Title:piscine"]).exits(0).stderr, "");
    store.run(&["search", "CreatedDate:[1999 TO 1990]"]).exits(1).says("[1990 TO 1999]");
}
