//! The SIP, the deposit and the report of a plain folder.

use std::fs::File;
use std::time::{Duration, UNIX_EPOCH};

use serde_json::json;

use super::*;

fn town_hall() -> Share {
    let share = Share::with(&[
        ("Conseil/Délibération n°1 & annexes.txt", "first\n"),
        ("Conseil/copie.txt", "first\n"),
        ("Conseil/Thumbs.db", "litter"),
        ("Urbanisme/sans extension", "second\n"),
        ("Vide/", ""),
    ]);
    let file = File::options().write(true).open(share.root.join("Conseil/copie.txt")).unwrap();
    file.set_modified(UNIX_EPOCH + Duration::from_millis(1_236_143_167_500)).unwrap();
    share
}

#[test]
fn a_deposit_keeps_the_tree_and_the_bytes_and_leaves_the_folder_as_it_was() {
    let share = town_hall();
    share.write("plan.bin", noise("plan", 3 << 20));
    let before = files_under(&share.root);
    let receipt = share.deposit(&[]).accepted();
    assert_eq!([&receipt.json["units"], &receipt.json["objects"]], [8, 4]);
    assert_eq!(receipt.json["bytes"], 19 + (3 << 20));
    assert_eq!(left_out(&receipt), ["litter Conseil/Thumbs.db"]);
    assert_eq!(
        share.outline(),
        [
            "Conseil > Délibération n°1 & annexes.txt",
            "Conseil > copie.txt",
            "Mairie",
            "Mairie > Conseil",
            "Mairie > Urbanisme",
            "Mairie > Vide",
            "Mairie > plan.bin",
            "Urbanisme > sans extension",
        ]
    );
    assert_eq!(share.store.show(receipt.root())["DescriptionLevel"], "RecordGrp");
    assert_eq!(share.unit("copie.txt")["DescriptionLevel"], "Item");
    assert_eq!(share.store.get(&share.store.ids()["plan.bin"]), before["plan.bin"]);
    assert_eq!(files_under(&share.root), before);
    share.store.assert_sound();
}

#[test]
fn a_sip_of_each_version_is_ingested_by_a_strict_store() {
    let (share, strict) = (town_hall(), TestStore::strict());
    for version in ["2.1", "2.2", "2.3"] {
        let flags = ["--seda", version, "--contract", "IC", "--archival-agency", "AD"];
        let (receipt, sip) = share.pack(&flags);
        assert_eq!(receipt.accepted().json["notices"], json!([]));
        assert_holds(
            &flat(&sip),
            &[
                &format!("seda:v{version}"),
                "<Filename>copie.txt</Filename><LastModified>2009-03-04T05:06:07.5Z</LastModified>",
                "<FormatId>x-fmt/111</FormatId>",
                "<ArchivalAgency><Identifier>AD</Identifier>",
                "<TransferringAgency><Identifier>TOWN</Identifier>",
            ],
        );
        let sip = sip.unwrap();
        assert!(sip.files.keys().eq(["content/o0.txt", "content/o1.txt", "content/o2.seda"]));
        let ingested = strict.ingest_path(sip.path.to_str().unwrap(), &[]).accepted();
        assert_eq!([&ingested.json["units"], &ingested.json["objects"]], [7, 3]);
    }
    assert!(!share.store.root.exists());
}

#[test]
fn a_dry_run_reports_the_folder_and_writes_nothing() {
    let share = town_hall();
    share.write("rien.txt", "");
    for command in ["pack", "deposit"] {
        let receipt = Receipt::of(&share.run(command, &["--dry-run", "--json"]));
        assert_eq!(problems(&receipt), ["EMPTY_FILE.WARNING rien.txt"]);
        let contents = &receipt.json["contents"];
        assert_eq!([&contents["units"], &contents["files"], &contents["bytes"]], [8, 4, 19]);
        assert_eq!(contents["earliest"], "2009-03-04T05:06:07.5Z");
        assert_eq!(contents["formats"][0]["puid"], "x-fmt/111");
        assert_eq!(contents["formats"][0]["files"], 4);
        let paths = ["Conseil/copie.txt", "Conseil/Délibération n°1 & annexes.txt"];
        assert_eq!(contents["duplicates"], json!([{"bytes": 6, "paths": paths}]));
        assert_eq!(contents["empty"], json!(["rien.txt"]));
    }
    share
        .run("deposit", &["--dry-run", "--lang", "fr"])
        .exits(0)
        .says("serait accepté (8 unités, 4 objets, 19 o)")
        .says("du 2009-03-04 au ")
        .says("1 fichier en trop, 6 o")
        .says("1 (résidu du système) : Conseil/Thumbs.db");
    assert!(!share.store.root.exists());
}

#[test]
fn names_and_paths_can_be_excluded_and_litter_kept() {
    let files = ["a.TMP", "b/a.tmp", "b/Été/c.txt", "Été", ".cache", "._a", "__MACOSX/a", "Icon"];
    let share = Share::with(&files.map(|path| (path, "x")));
    let receipt = share.deposit(&["--dry-run", "--exclude", "*.tmp", "--exclude", "e\u{301}té/"]);
    let expected =
        ["excluded a.TMP", "excluded b/a.tmp", "excluded b/Été", "litter ._a", "litter __MACOSX"];
    assert_eq!(left_out(&receipt), expected);
    let receipt = share.deposit(&["--dry-run", "--keep-litter", "--exclude", "b/*.tmp"]);
    assert_eq!(left_out(&receipt), ["excluded b/a.tmp"]);
    share.run("deposit", &["--exclude", "[a"]).exits(2);
}

#[test]
fn neither_the_zip_nor_the_store_goes_in_and_no_source_is_replaced() {
    let share = Share::with(&[("a.txt", "a record")]);
    share.run("pack", &["-o", "Mairie/a.txt"]).exits(1);
    assert_eq!(fs::read(share.root.join("a.txt")).unwrap(), b"a record");
    share.run("pack", &["-o", "Mairie/out.zip"]).exits(0).says("2 units, 1 object");
    let sip = fs::read(share.root.join("out.zip")).unwrap();
    share.run("pack", &["-o", "Mairie/out.zip"]).exits(1).says("is a transfer or a part of one");
    assert_eq!(fs::read(share.root.join("out.zip")).unwrap(), sip);
    assert_eq!(left_out(&share.deposit(&["--store", "Mairie/store"])), ["own store"]);
    share.store.run(&["deposit", "Mairie/store", "--store", "Mairie/store"]).exits(1);
}

#[test]
fn a_deposit_goes_under_a_stored_unit() {
    let share = Share::with(&[("a.txt", "a")]);
    let top = share.store.accept(&Sip::new().unit(Unit::new("U", "Fonds")));
    let receipt = share.deposit(&["--under", top.root()]).accepted();
    assert_eq!(share.store.show(receipt.root())["Title"], "Mairie");
    assert_eq!(share.outline(), ["Fonds", "Fonds > Mairie", "Mairie > a.txt"]);
    share.run("deposit", &["--under", "nothing"]).exits(1).says("nothing");
}

#[test]
fn the_stores_own_objections_name_the_users_files() {
    let share = Share::with(&[("b/a.txt", "a")]);
    let only_pdf = json!({"EveryFormatType": false, "FormatType": ["fmt/18"]});
    share.store.define("ingest-contracts", "IC", only_pdf);
    let problem = share.deposit(&["--contract", "IC"]).refused("REJECTED_FORMAT.KO");
    assert_eq!((text(&problem["file"]), problem.get("line")), ("b/a.txt", None));
    assert!(text(&problem["message"]).contains("b/a.txt"), "{problem}");
    share.store.run(&["config", "set", "max-units", "2"]).exits(0);
    share.deposit(&[]).refused("PACK.LIMIT_EXCEEDED.KO");
    assert_eq!(share.store.count(), 0);
}

#[test]
fn a_missing_folder_or_agency_is_named() {
    let store = Share::with(&[]).store;
    store
        .run(&["deposit", "Nowhere", "--agency", "A"])
        .exits(1)
        .says("Nowhere: there is no folder");
    store.run(&["pack", "Mairie", "-o", "a.zip"]).exits(1).says("with --agency");
    store.run(&["pack", "Mairie", "--agency", "A"]).exits(2);
}

#[test]
fn pack_tells_what_vitam_would_refuse() {
    let (receipt, _) = Share::with(&[("a&amp;b.txt", "a")]).pack(&[]);
    assert_eq!(problems(&receipt), ["MARKUP.WARNING a&amp;b.txt"]);
    assert!(text(&receipt.json["notices"][0]).contains("--ingest-contract"));
}

#[test]
fn rules_given_as_options_reach_every_file() {
    let share = Share::with(&[("a.txt", "a")]);
    share.store.import("rules", RULES);
    let rules = ["--rule", "APP-5", "--final-action", "destroy", "--access-rule", "ACC-25"];
    let (undated, sip) = share.pack(&rules);
    assert_holds(
        &undated.json["notices"].to_string(),
        &["APP-5 has no start date", "ACC-25 has no start date"],
    );
    assert_holds(&flat(&sip), &["<Rule>APP-5</Rule><FinalAction>Destroy</FinalAction>"]);

    share.deposit(&[&rules[..], &["--start-date", "31/12/2019"]].concat()).accepted();
    let file = share.store.json(&["show", &share.store.ids()["a.txt"], "--rules"]).remove(0);
    let computed = &file["#computedInheritedRules"];
    assert_eq!(computed["AppraisalRule"]["MaxEndDate"], "2024-12-31");
    assert_eq!(computed["AppraisalRule"]["FinalAction"], json!(["Destroy"]));
    assert_eq!(computed["AccessRule"]["MaxEndDate"], "2044-12-31");

    for alone in [["--rule", "APP-5"], ["--final-action", "keep"], ["--start-date", "2019-12-31"]] {
        share.run("deposit", &alone).exits(2);
    }
    assert_eq!(share.deposit(&["--access-rule", "APP-5"]).status, Some(1));
}

#[test]
fn a_deposit_writes_its_reply_but_over_no_record() {
    let share = Share::with(&[("a.txt", "a record")]);
    share.run("deposit", &["--reply", "Mairie/a.txt"]).exits(1).says("which is only read");
    let reply = share.store.scratch();
    let receipt = share.deposit(&["--reply", &reply, "--ingest-contract", "IC"]).accepted();
    assert_holds(&fs::read_to_string(reply).unwrap(), &[&leaf("SystemId", receipt.root())]);
    assert_holds(text(&receipt.json["notices"][0]), &["agency TOWN", "ingest contract IC"]);
}
