//! Handing back: a DIP, a SIP that another archive takes, or a folder to browse.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::support::*;

fn letters() -> Sip {
    let objects = [
        Object::file("O1", "dear sir").named("lettre.txt"),
        Object::file("O2", "scan").usage("Thumbnail"),
    ];
    let file = Unit::new("F", "Courrier")
        .child(Unit::new("A", "Lettre").group("G1"))
        .child(Unit::new("B", "Réponse").group("G2"));
    Sip::new()
        .group("G1", objects)
        .group("G2", [Object::file("O3", "dear madam").named("réponse.txt")])
        .unit(file)
}

/// A new store that has taken in the export.
fn received(sip: &Exported) -> TestStore {
    let store = TestStore::new();
    store.ingest_path(sip.path.to_str().unwrap(), &[]).accepted();
    store
}

#[test]
fn a_dip_holds_the_chosen_units_and_all_below_them() {
    let (store, receipt) = TestStore::holding(&letters());
    let choices: [(&[&str], &[&str]); 3] = [
        (&[receipt.root()], &["dear madam", "dear sir", "scan"]),
        (&["--operation", receipt.operation()], &["dear madam", "dear sir", "scan"]),
        (&["--query", "Title:réponse"], &["dear madam"]),
    ];
    for (choice, expected) in choices {
        let dip = store.export(choice);
        assert!(dip.manifest.contains("<ArchiveDeliveryRequestReply"));
        assert!(dip.files.keys().all(|name| dip.manifest.contains(&leaf("Uri", name))));
        let mut files: Vec<_> = dip.files.values().map(|it| String::from_utf8_lossy(it)).collect();
        files.sort();
        assert_eq!(files, expected);
    }
}

#[test]
fn a_folder_is_named_by_titles_and_original_file_names() {
    let (store, receipt) = TestStore::holding(&letters());
    let folder = store.scratch();
    store.run(&["export", receipt.root(), "--as", "folder", "-o", &folder]).exits(0);
    let expected = [
        ("Courrier/Lettre/O2.txt", "scan"),
        ("Courrier/Lettre/lettre.txt", "dear sir"),
        ("Courrier/réponse.txt", "dear madam"),
    ];
    assert_eq!(
        files_under(Path::new(&folder)),
        expected.map(|(name, it)| (name.into(), it.into())).into()
    );
}

#[test]
fn awkward_file_names_stay_in_the_folder_and_lose_no_file() {
    let long = "é".repeat(400);
    let names = [
        "../up.txt",
        "..",
        "C:\\a\\b.txt",
        "NUL",
        "a\nb",
        "same.txt",
        "SAME.TXT",
        "same.txt",
        &long,
    ];
    let (mut sip, mut top) = (Sip::new(), Unit::new("Top", "../.."));
    for (n, name) in names.iter().enumerate() {
        sip = sip
            .group(&format!("G{n}"), [Object::file(&format!("O{n}"), n.to_string()).named(name)]);
        top = top.child(Unit::new(&format!("U{n}"), "File").group(&format!("G{n}")));
    }
    let (store, receipt) = TestStore::holding(&sip.unit(top));
    let folder = store.scratch();
    store.run(&["export", receipt.root(), "--as", "folder", "-o", &folder]).exits(0);
    let files = files_under(Path::new(&folder));
    assert_eq!(files.len(), names.len());
    assert!(
        files
            .keys()
            .all(|name| name.matches('/').count() == 1 && !name.contains(['\n', '\\', ':']))
    );
}

#[test]
fn an_export_overwrites_neither_a_folder_nor_the_store() {
    let (store, receipt) = TestStore::holding(&letters());
    let (folder, before) = (store.scratch(), store.plain_files());
    fs::create_dir(&folder).unwrap();
    fs::write(Path::new(&folder).join("mine"), "x").unwrap();
    store.run(&["export", receipt.root(), "--as", "folder", "-o", &folder]).exits(1);
    store.run(&["export", receipt.root(), "-o", "archive-store/format.json"]).exits(1);
    store.run(&["export", "--query", "piscine", "-o", &store.scratch()]).exits(1);
    assert_eq!(files_under(Path::new(&folder)).len(), 1);
    assert!(store.plain_files() == before);
}

#[test]
fn a_subtree_that_points_outside_itself_is_still_a_valid_sip() {
    let content = "<RelatedObjectReference><Replaces><ArchiveUnitRefId>U1</ArchiveUnitRefId></Replaces>\
        </RelatedObjectReference><SigningInformation><SigningRole>Signature</SigningRole>\
        <SignedDocumentReferenceId>U1</SignedDocumentReferenceId></SigningInformation>";
    let sip = Sip::document("Deed", "x").unit(Unit::new("U2", "Signature").content(content));
    let (store, receipt) = TestStore::holding(&sip);
    let path = store.scratch();
    let export = ["export", &store.ids()["Signature"], "--as", "sip", "-o", &path];
    store.run(&export).exits(0).says("SignedDocumentReferenceId");
    let unit = received(&Exported::read(path.into())).search(&[]).remove(0);
    let relation = json!([{"RepositoryArchiveUnitPID": receipt.root()}]);
    assert_eq!(unit["RelatedObjectReference"]["Replaces"], relation);

    let whole = received(&store.export(&["--operation", receipt.operation(), "--as", "sip"]));
    let ids = whole.ids();
    let signing = &whole.show(&ids["Signature"])["SigningInformation"];
    assert_eq!(signing["SignedDocumentReferenceId"], json!([ids["Deed"]]));
}

#[test]
fn transfers_that_used_the_same_ids_go_in_one_sip() {
    let store = TestStore::new();
    let [first, second] = [("First", "TOWN"), ("Second", "COUNTY")].map(|(title, agency)| {
        let unit = Unit::new("U1", title)
            .management(r#"<AccessRule><Rule id="R1">A</Rule></AccessRule>"#)
            .content(r#"<Keyword id="K1"><KeywordContent>roads</KeywordContent></Keyword>"#);
        store.accept(
            &Sip::new()
                .agency(agency)
                .group("G1", [Object::file("O1", title)])
                .unit(unit.group("G1")),
        )
    });
    let other = received(&store.export(&[first.root(), second.root(), "--as", "sip"]));
    assert_eq!(other.titles(&["roads"]), ["First", "Second"]);
    assert_eq!(other.get(&other.ids()["Second"]), b"Second");
}

#[test]
fn a_tree_200_deep_goes_out_and_comes_back() {
    let level = |n: usize| Unit::new(&format!("U{n}"), &n.to_string());
    let tree = (1..200).rev().fold(level(200), |below, n| level(n).child(below));
    let (store, receipt) = TestStore::holding(&Sip::new().unit(tree));
    let other = received(&store.export(&[receipt.root(), "--as", "sip"]));
    let deepest = other.search(&["Title:200"]).remove(0);
    assert_eq!(deepest["#allunitups"].as_array().unwrap().len(), 199);
}

#[test]
fn every_version_that_comes_in_goes_out_in_every_other() {
    let store = TestStore::new();
    let sent = ["2.0", "2.1", "2.2", "2.3"].map(|it| store.accept(&Sip::of_version(it)));
    let roots = sent.each_ref().map(Receipt::root);
    for version in ["2.1", "2.2", "2.3"] {
        let other =
            received(&store.export(&[&roots[..], &["--as", "sip", "--seda", version]].concat()));
        assert_eq!(texts(&other.search(&[]), "#sedaVersion"), [version; 4]);
        assert_eq!(other.get(&other.ids()["2.0"]), b"2.0");
    }
    assert!(store.export(&roots[1..3]).manifest.contains("seda:v2.2"));
}

#[test]
fn the_header_of_a_transfer_goes_out_with_it() {
    let lists = "<AccessRuleCodeListVersion listID=\"town\">2024</AccessRuleCodeListVersion>";
    let (comment, related) = (
        "<Comment xml:lang=\"fr\">Lot 2</Comment>",
        "<RelatedTransferReference>LOT-1</RelatedTransferReference>",
    );
    let sip = Sip::document("Plan", "north")
        .edit("<Date>", &format!("{comment}<Date>"))
        .edit("<CodeListVersions>", &format!("<CodeListVersions>{lists}"))
        .edit("</DataObjectPackage>", &format!("</DataObjectPackage>{related}"));
    let (store, receipt) = TestStore::holding(&sip);
    let exported = store.export(&[receipt.root(), "--as", "sip"]);
    for kept in [lists, comment, related] {
        assert!(exported.manifest.contains(kept), "{kept} in {}", exported.manifest);
    }
    TestStore::new().ingest_path(exported.path.to_str().unwrap(), &[]).accepted();
}

#[cfg(unix)]
#[test]
fn a_zip_is_refused_before_any_of_it_goes_to_a_pipe() {
    let (store, receipt) = TestStore::holding(&Sip::document("Deed", "text"));
    let answer = store.run(&["export", receipt.root(), "-o", "/dev/stdout"]).exits(1);
    assert_eq!(answer.says("is not the name of a file").stdout, "");
}

#[test]
fn a_file_goes_into_a_folder_under_its_own_name_and_over_no_other() {
    let sip = Sip::new().group("G", [Object::file("O", "text").named("../a:b.txt")]);
    let (store, receipt) = TestStore::holding(&sip.unit(Unit::new("U", "Deed").group("G")));
    let folder = store.scratch();
    let get = ["get", receipt.root(), "-o", &format!("{folder}/")];
    store.run(&get).exits(1);
    fs::create_dir(&folder).unwrap();
    let first = store.json(&get).remove(0);
    assert_eq!(
        (text(&first["outcome"]), text(&first["path"])),
        ("OK", &*format!("{folder}/a_b.txt"))
    );
    fs::write(text(&first["path"]), "mine").unwrap();
    store.run(&get).exits(0);
    let expected = [("a_b (2).txt", "text"), ("a_b.txt", "mine")];
    assert_eq!(
        files_under(Path::new(&folder)),
        expected.map(|(name, text)| (name.to_owned(), text.into())).into()
    );
    let hidden = Sip::new().group("G", [Object::file("O", "text").named(".profile")]);
    let hidden = store.accept(&hidden.unit(Unit::new("U", "Hidden").group("G")));
    let written = store.json(&["get", hidden.root(), "-o", &folder]).remove(0);
    assert_eq!(text(&written["path"]), format!("{folder}/_.profile"));
    let inside = store.root.to_str().unwrap();
    store.run(&["get", receipt.root(), "-o", inside]).exits(1).says("inside the store");
}

#[test]
fn an_output_replaces_a_file_but_a_reply_only_a_reply() {
    let store = TestStore::new();
    let sip = store.pack(&Sip::document("Deed", "text"), Container::Zip);
    let path = store.file("notes");
    store.run(&["ingest", &sip, "--dry-run", "--reply", &path]).exits(1).says("already exists");
    assert_eq!(fs::read(&path).unwrap(), b"notes");
    let receipt = store.ingest_path(&sip, &[]).accepted();
    store.run(&["get", receipt.root(), "-o", &path]).exits(0);
    assert_eq!(fs::read(&path).unwrap(), b"text");
    let other = store.pack(&Sip::document("Map", "lines"), Container::Zip);
    store.run(&["ingest", "--reply", &other, &sip]).exits(1).says("already exists");
    store.run(&["export", receipt.root(), "-o", "list.CSV"]).exits(2).says("--as");
}

#[test]
fn an_export_counts_the_units_that_are_still_closed() {
    let closed = |id, start| Unit::new(id, id).management(&rule("AccessRule", "ACC-25", start, ""));
    let file = closed("A", "2100-01-01").child(Unit::new("A1", "A1")).child(Unit::new("A2", "A2"));
    let top = Unit::new("T", "Top").child(file).child(closed("B", "2110-06-01"));
    let (store, receipt) =
        TestStore::holding(&Sip::new().unit(top.child(closed("C", "1950-01-01"))));
    let notices =
        |id: &str| store.json(&["export", id, "-o", &store.scratch()])[0]["notices"].clone();
    let running =
        |units, end| json!([format!("access rules still run on {units} of the export; {end}")]);
    assert_eq!(notices(receipt.root()), running("5 units", "they have no end date"));
    store.import("rules", RULES);
    assert_eq!(notices(receipt.root()), running("4 units", "the last ends on 2135-06-01"));
    assert_eq!(notices(&store.ids()["C"]), json!([]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_told_once() {
    let (store, receipt) = TestStore::holding(&Sip::document("Deed", noise("deed", 1 << 20)));
    let answer =
        store.run(&["export", receipt.root(), "-o", "/dev/full"]).exits(3).says("make room");
    assert!(answer.stderr.starts_with("archive: cannot write"), "{answer:?}");
    assert_eq!(answer.stderr.lines().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_transfer_to_a_pipe_is_refused_before_it_is_logged() {
    let (store, receipt) = TestStore::holding(&Sip::document("Deed", "text"));
    let before = store.plain_files();
    let send = ["transfer", "send", receipt.root(), "--to", "COUNTY", "--ingest-contract", "IC"];
    for command in [&send[..], &["proof", receipt.root()]] {
        store
            .run(&[command, &["-o", "/dev/stdout"]].concat())
            .exits(1)
            .says("not the name of a file");
    }
    assert!(store.plain_files() == before);
}
