//! The slip, the request and the certificates: what each lists, and when there is none.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use sha2::{Digest, Sha512};

use crate::support::*;

const PAYROLL: &str = "=Payroll <script>";

/// `Finance` holds a series that is due, with two files, and a deed that stays.
fn finance() -> Sip {
    let payroll = Unit::new("P", PAYROLL)
        .management(&destroyed_after("APP-5", "2001-01-01"))
        .field("ArchivalAgencyArchiveUnitIdentifier", "12 W 3")
        .child(Unit::new("A", "May").field("CreatedDate", "1971-05-31").group("G1"))
        .child(Unit::new("B", "June").field("CreatedDate", "1984-06-30").group("G2"));
    let deed = Unit::new("D", "Deed").field("CreatedDate", "1990-01-01").group("G3");
    Sip::new()
        .group("G1", [Object::file("O1", "may pay").named("may.txt")])
        .group("G2", [Object::file("O2", "june pay")])
        .group("G3", [Object::file("O3", "sold")])
        .unit(Unit::new("F", "Finance").child(payroll).child(deed))
        .edit("Item</DescriptionLevel><Title>Fin", "Fonds</DescriptionLevel><Title>Fin")
        .edit("Item</DescriptionLevel><Title>=", "Series</DescriptionLevel><Title>=")
}

fn holding(sip: &Sip) -> (TestStore, Receipt) {
    let store = TestStore::new();
    store.import("rules", RULES);
    store.import("agencies", "Identifier,Name,Description\nTOWN,Town hall,\n");
    let receipt = store.accept(sip);
    (store, receipt)
}

#[track_caller]
fn page(store: &TestStore, args: &[&str]) -> String {
    let path = store.scratch();
    store.run(&[&["paper", "-o", &path], args].concat()).exits(0);
    fs::read_to_string(path).unwrap()
}

/// These columns of each row of the paper's CSV, joined by bars.
#[track_caller]
fn table(store: &TestStore, args: &[&str], columns: &[&str]) -> Vec<String> {
    let path = store.scratch() + ".csv";
    store.run(&[&["paper", "-o", &path], args].concat()).exits(0);
    let sheet = fs::read_to_string(path).unwrap();
    let mut rows = sheet.split_terminator("\r\n").map(|row| Vec::from_iter(row.split(';')));
    let header = rows.next().unwrap();
    let place = |name: &&str| header.iter().position(|it| it == name).expect(name);
    rows.map(|row| Vec::from_iter(columns.iter().map(|name| row[place(name)])).join("|")).collect()
}

#[track_caller]
fn refused(store: &TestStore, args: &[&str], why: &str) {
    let path = store.scratch();
    store.run(&[&["paper", "-o", &path], args].concat()).exits(1).says(why);
    assert!(!Path::new(&path).exists());
}

fn plan(store: &TestStore, top: &str) -> String {
    text(&store.json(&["eliminate", "plan", top])[0]["plan"]).to_owned()
}

fn eliminate(store: &TestStore, plan: &str) -> String {
    let done = store.json(&["eliminate", "run", plan, "--approval", "Visa <12>"]);
    text(&done[0]["operation"]).to_owned()
}

fn audit(store: &TestStore, more: &[&str], status: i32) -> (Value, String) {
    let path = store.scratch();
    let answer = store.run(&[&["audit", "--json", "--paper", &path], more].concat()).exits(status);
    (answer.json().remove(0), fs::read_to_string(path).unwrap())
}

#[test]
fn a_slip_sums_up_each_folder() {
    let (store, receipt) = holding(&finance());
    let columns = ["Title", "Reference code", "First year", "Last year", "Files", "Bytes"];
    assert_eq!(
        table(&store, &[receipt.operation()], &columns),
        ["Finance||1971|1990|3|19", "'=Payroll <script>|12 W 3|1971|1984|2|15"]
    );
    let before = store.plain_files();
    let slip = page(&store, &[receipt.operation()]);
    assert_has(&slip, &["Transfer slip", "TRANSFER-1", "Town hall (TOWN)", "CLERK", "1971-1990"]);
    assert_has(&slip, &["5 units, 3 files", "5 years (APP-5)", "For the submitting agency"]);
    assert!(store.plain_files() == before);

    let french = page(&store, &[receipt.operation(), "--lang", "fr"]);
    assert_has(&french, &[r#"<html lang="fr">"#, "Bordereau de versement", "01/01/2006"]);
}

#[test]
fn a_transfer_to_another_archive_has_a_slip_until_its_units_are_gone() {
    let (store, _) = holding(&finance());
    let (series, sip, reply) = (store.ids()[PAYROLL].clone(), store.scratch(), store.scratch());
    let send =
        ["transfer", "send", &series, "--to", "COUNTY", "--ingest-contract", "IC", "-o", &sip];
    let sent = store.json(&send).remove(0);
    let sent = text(&sent["operation"]);
    let columns = ["Title", "Under", "First year", "Last year", "Files", "Bytes"];
    assert_eq!(table(&store, &[sent], &columns), ["'=Payroll <script>|Finance|1971|1984|2|15"]);
    let slip = page(&store, &[sent]);
    assert_has(
        &slip,
        &["<dd>COUNTY</dd>", "3 units, 2 files", "For the receiving archive service"],
    );
    assert_has(&page(&store, &[sent, "--lang", "fr"]), &["Bordereau de transfert"]);
    let line = store.json(&["paper", sent, "-o", &store.scratch()]).remove(0);
    assert_eq!(
        json!([line["outcome"], line["paper"], line["rows"]]),
        json!(["OK", "outgoing-slip", 1])
    );
    refused(&store, &[sent, "--certificate"], "has no such paper");
    let partial =
        json!({"EveryOriginatingAgency": true, "ExcludedRootUnits": [store.ids()["May"]]});
    store.define("access-contracts", "PART", partial);
    refused(&store, &[sent, "--contract", "PART"], "hides part");

    TestStore::new().ingest_path(&sip, &["--reply", &reply]).accepted();
    store.run(&["transfer", "reply", &reply]).exits(0);
    refused(&store, &[sent], "have left the archive");
}

#[test]
fn an_ingest_whose_units_are_all_gone_has_no_paper() {
    let due = Sip::document("Bill", "paid").management(&destroyed_after("APP-5", "2001-01-01"));
    let (store, receipt) = holding(&due);
    eliminate(&store, &plan(&store, receipt.root()));
    refused(&store, &[receipt.operation()], "have left the archive");
    refused(
        &store,
        &[receipt.operation(), "--certificate", "--lang", "fr"],
        "sont sorties des archives",
    );
}

#[test]
fn a_slip_says_where_a_document_has_other_rules_than_its_folder() {
    let open = rule("AccessRule", "ACC-0", "2001-01-01", "");
    for (id, differs) in [("ACC-0", false), ("ACC-25", true)] {
        let letter = Unit::new("L", "Letter").management(&rule("AccessRule", id, "2001-01-01", ""));
        let mail = Unit::new("M", "Mail").management(&open).child(letter);
        let (store, receipt) = holding(&Sip::new().unit(mail));
        let rows = table(&store, &[receipt.operation()], &["Final action", "Access"]);
        assert!(rows[0].starts_with("Keep|") && rows[0].contains("ACC-0"), "{rows:?}");
        assert_eq!(rows[0].contains("Some documents have other rules"), differs);
    }
}

#[test]
fn a_page_runs_nothing_and_needs_no_other_file() {
    let (store, receipt) = holding(&finance().edit("TRANSFER-1", "&lt;script src=x&gt;"));
    let (ingest, plan) = (receipt.operation(), plan(&store, receipt.root()));
    let mut pages = [&[ingest][..], &[ingest, "--certificate"], &[&plan]]
        .map(|args| page(&store, args))
        .to_vec();
    pages.push(audit(&store, &["--unit", &store.ids()[PAYROLL]], 0).1);
    pages.push(page(&store, &[&eliminate(&store, &plan)]));
    for page in pages {
        assert_has(&page, &["script", "size: A4", "href=\"data:text/csv"]);
        assert!(!page.contains("<script") && !page.contains("url("), "{page}");
        assert_eq!(page.matches("href=").count(), 1);
    }
}

#[test]
fn a_certificate_of_deposit_gives_digests_and_its_entry_in_the_journal() {
    let (store, receipt) = holding(&finance());
    let args = [receipt.operation(), "--certificate"];
    let rows = table(&store, &args, &["Object", "Producer’s id", "SHA-512", "Bytes"]);
    let digest = hex::encode(Sha512::digest("may pay"));
    assert_eq!((rows.len(), &rows[0]), (3, &format!("may.txt|O1|{digest}|7")));

    // The next entry quotes the hash of the ingest's.
    plan(&store, receipt.root());
    let journal = files_under(&store.root.join("journal")).into_values().next_back().unwrap();
    let last = String::from_utf8(journal).unwrap().lines().last().unwrap().to_owned();
    let next: Value = serde_json::from_str(&last).unwrap();
    assert_has(&page(&store, &args), &[text(&next["entry"]["previous"]), &digest, "x-fmt/111"]);
}

#[test]
fn a_request_lists_series_and_its_certificate_what_went() {
    let (store, receipt) = holding(&finance());
    let (path, ids) = (store.scratch(), store.ids());
    let planned = store.json(&["eliminate", "plan", receipt.root(), "--paper", &path]).remove(0);
    let (plan, request) = (text(&planned["plan"]), fs::read_to_string(path).unwrap());
    assert_has(&request, &["Disposal request", "1971-1984", "3 units, 2 files", "L212-2"]);
    assert!(!request.contains("Deed") && !request.contains("June"));
    let columns = ["Id", "Under", "Retention period", "Rule", "Ended", "Files"];
    let row = format!("{}|Finance|5 years|APP-5|2006-01-01|2", ids[PAYROLL]);
    assert_eq!(table(&store, &[plan], &columns), [row]);

    let elimination = eliminate(&store, plan);
    let mut gone = table(&store, &[&elimination], &["Kind", "Transfer number", "Bytes"]);
    gone.sort();
    let unit = "Unit|TRANSFER-1|";
    assert_eq!(gone, ["Object|TRANSFER-1|7", "Object|TRANSFER-1|8", unit, unit, unit]);
    let certificate = page(&store, &[&elimination]);
    assert_has(&certificate, &["Certificate of destruction", "Visa &#60;12", plan, &ids["May"]]);
    assert!(!certificate.contains("Payroll") && !certificate.contains("may.txt"));

    refused(&store, &[plan], "are gone");
    let slip = page(&store, &[receipt.operation()]);
    assert_has(&slip, &["5 units, 3 files", "and are not listed: 3."]);
}

#[test]
fn a_series_is_dated_by_its_parts_and_counts_no_file_twice() {
    let due = destroyed_after("APP-5", "2001-01-01");
    let own_rule = r#"<ArchiveUnit id="F">"#;
    let sip = finance().edit(own_rule, &format!("{own_rule}<Management>{due}</Management>"));
    let (store, receipt) = holding(&sip);
    let columns = ["First year", "Last year", "Files"];
    let rows = table(&store, &[&plan(&store, receipt.root())], &columns);
    assert_eq!(rows, ["1971|1990|1", "1971|1984|2"]);
}

#[test]
fn many_loose_documents_share_a_row_of_a_request() {
    let due = |n: usize| {
        Unit::new(&format!("U{n}"), "Receipt").management(&destroyed_after("APP-5", "2001-01-01"))
    };
    let shared = "Till (in part: 21 units outside its sub-folders)";
    for (count, expected) in [(2, vec!["Receipt"; 2]), (21, vec![shared])] {
        let till = (0..count).map(due).fold(Unit::new("T", "Till"), Unit::child);
        let (store, receipt) = holding(&Sip::new().unit(till));
        assert_eq!(table(&store, &[&plan(&store, receipt.root())], &["Series"]), expected);
    }
}

/// Deposits a folder with these rows of `File;StartDate;EndDate`, each with whether it is due.
fn deposited(rows: &[(&str, bool)]) -> (TestStore, Receipt) {
    let store = TestStore::new();
    store.import("rules", RULES);
    let (folder, rule) = (store.root.with_file_name("Town"), "Management.AppraisalRule");
    fs::create_dir(&folder).unwrap();
    let mut sheet =
        format!("File;StartDate;EndDate;{rule}.Rule;{rule}.StartDate;{rule}.FinalAction\n");
    for (row, is_due) in rows {
        let path = folder.join(row.split(';').next().unwrap());
        match path.extension() {
            Some(_) => fs::write(path, row).unwrap(),
            None => fs::create_dir_all(path).unwrap(),
        }
        sheet += &format!("{row};{}\n", if *is_due { "APP-5;2001-01-01;Destroy" } else { ";;" });
    }
    let sheet = store.file(sheet);
    let args = ["deposit", "Town", "--agency", "TOWN", "--metadata", &sheet, "--json"];
    let receipt = Receipt::of(&store.run(&args).exits(0));
    (store, receipt)
}

#[test]
fn the_id_of_a_row_spares_what_the_request_says() {
    let bills = Vec::from_iter((0..21).map(|n| format!("Bills/{n}.txt;;")));
    let mut rows = vec![("Bills;;", false), ("Bills/Old;;", true), ("Bills/Old/Older;;", true)];
    rows.extend(bills.iter().map(|row| (&**row, true)));
    for (title, also, left) in [("Bills", "", 22), ("Old|", "row ", 3), ("Older", "", 3)] {
        let (store, receipt) = deposited(&rows);
        let plan = plan(&store, receipt.root());
        let lines = table(&store, &[&plan], &["Series", "A refusal also spares", "Id"]);
        let place = lines.iter().position(|line| line.starts_with(title)).unwrap();
        let cells = Vec::from_iter(lines[place].split('|'));
        let also = if also.is_empty() { String::new() } else { format!("{also}{}", place + 2) };
        assert_eq!(cells[1], also);
        let run = ["eliminate", "run", &plan, "--approval", "Visa", "--except"];
        let no_row = format!("{}/documents", store.ids()["Old"]);
        store.run(&[&run[..], &[&no_row]].concat()).exits(1);
        store.run(&[&run[..], &[cells[2]]].concat()).exits(0);
        assert_eq!(store.count(), left, "{title}");
    }
}

#[test]
fn the_years_of_a_row_cover_all_that_it_holds() {
    let (store, receipt) = deposited(&[
        ("Pay;1990-01-01;1995-12-31", true),
        ("Pay/copied today.txt;;", false),
        ("Pay/early.txt;1988-01-01;1988-12-31", false),
        ("Pay/Late;2001-01-01;2003-12-31", true),
    ]);
    for operation in [receipt.operation(), &plan(&store, receipt.root())] {
        let rows = table(&store, &[operation], &["First year", "Last year"]);
        assert_eq!(rows, ["1988|2003", "2001|2003"]);
        assert_has(&page(&store, &[operation]), &["<dd>1988-2003</dd>"]);
    }
}

#[test]
fn a_deposit_makes_up_no_id_of_the_producer() {
    let (store, receipt) = deposited(&[("a.txt;;", false)]);
    let audited = audit(&store, &[], 0).0;
    for args in [&[receipt.operation(), "--certificate"][..], &[text(&audited["operation"])]] {
        assert_eq!(table(&store, args, &["Object", "Producer’s id"]), ["a.txt|"]);
    }
}

#[test]
fn a_page_under_the_name_of_another_format_is_told() {
    let (store, receipt) = holding(&finance());
    let path = store.scratch() + ".pdf";
    store.run(&["paper", receipt.operation(), "-o", &path]).exits(0).says("is an HTML page");
}

#[test]
fn an_audit_certifies_only_what_it_found_intact() {
    let (store, _) = holding(&finance());
    let (sound, certificate) = audit(&store, &[], 0);
    assert_eq!((text(&sound["paper"]), &sound["rows"]), ("integrity-certificate", &json!(3)));
    assert_has(&certificate, &["certifies", &hex::encode(Sha512::digest("sold"))]);

    let names = store.plain_files().into_keys();
    assert_eq!(names.filter(|name| flip_in(&store.root.join(name), b"june pay")).count(), 1);
    let (damaged, report) = audit(&store, &[], 1);
    assert!(report.contains("Report of damage") && !report.contains("certifies"));
    let findings = |audit: &Value| table(&store, &[text(&audit["operation"])], &["Finding"]);
    assert_eq!(findings(&damaged), ["DAMAGED or missing (store)", "Intact", "Intact"]);
    assert_eq!(findings(&sound), ["Intact"; 3]);
    assert_eq!(audit(&store, &["--unit", &store.ids()["Deed"]], 0).0["rows"], 1);
}

#[test]
fn there_is_no_paper_for_what_was_not_done() {
    let (store, receipt) = holding(&finance());
    let rejected = store.ingest(&finance().without_file("Content/O1.txt"), &[]);
    refused(&store, &[rejected.operation()], "nothing to sign");
    let import = store.try_import("rules", RULES.replace("Deeds", "Acts"), &[]);
    refused(&store, &[import.operation()], "has no such paper");
    refused(&store, &[&plan(&store, receipt.root()), "--certificate"], "has no such paper");
    let idle = plan(&store, &store.ids()["Deed"]);
    let request = page(&store, &[&idle]);
    assert!(request.contains("None of the archives") && !request.contains("Signature and stamp"));
    refused(&store, &[&eliminate(&store, &idle)], "nothing to sign");
    let bare = store.accept(&Sip::new().unit(Unit::new("U", "Bare")));
    refused(&store, &[bare.operation(), "--certificate"], "brought no object");
}

#[test]
fn a_paper_is_whole_under_a_contract_or_is_refused() {
    let (store, receipt) = holding(&finance());
    let (ingest, plan) = (receipt.operation(), plan(&store, receipt.root()));
    let audited = audit(&store, &[], 0).0;
    let contract = json!({"EveryOriginatingAgency": true});
    store.define("access-contracts", "ALL", contract.clone());
    let mut partial = contract;
    partial["ExcludedRootUnits"] = json!([store.ids()["May"]]);
    store.define("access-contracts", "PART", partial);
    for args in
        [&[ingest][..], &[ingest, "--certificate"], &[&plan], &[text(&audited["operation"])]]
    {
        assert_has(&page(&store, &[args, &["--contract", "ALL"]].concat()), &["Town hall"]);
        refused(&store, &[args, &["--contract", "PART"]].concat(), "hides part");
    }
}
