//! Vitam's audits, and its seals.

use serde_json::{Value, json};

use crate::support::*;

fn all() -> Value {
    json!({"$query": [{"$exists": "Title"}], "$projection": {}})
}

/// The operation, its outcome, and the lines of its report.
fn run(site: &Site, route: &str, body: Value) -> (String, String, Vec<Value>) {
    let operation =
        site.admin().json("POST", &format!("{ADMIN}/{route}"), body).is(200).operation();
    let outcome = site.admin().settled(&operation).replace("COMPLETED ", "");
    let report = site.admin().get(&format!("{ADMIN}/batchreport/{operation}"));
    let lines = serde_json::Deserializer::from_slice(&report.body).into_iter().map(Result::unwrap);
    (operation, outcome, lines.collect())
}

fn damage(site: &Site, bytes: &str) {
    let mut files = site.store.plain_files().into_keys().filter(|name| name.ends_with(".tar"));
    assert!(files.any(|name| flip_in(&site.store.root.join(name), bytes.as_bytes())));
}

#[test]
fn audits_tell_what_is_not_sealed_and_what_is_damaged() {
    let site = Site::new();
    site.accept(Sip::document("Minutes", "we met on Monday"));
    let (_, outcome, report) = run(&site, "evidenceaudit", all());
    assert_eq!(outcome, "WARNING");
    assert_eq!(texts(&report[3..], "objectType"), ["UNIT", "OBJECTGROUP"]);
    site.store.run(&["seal"]).exits(0);
    let (_, outcome, report) = run(&site, "evidenceaudit", all());
    assert_eq!((&*outcome, &report[1]["vitamResults"]["OK"], report.len()), ("OK", &json!(3), 3));

    damage(&site, "we met on Monday");
    assert_eq!(run(&site, "evidenceaudit", all()).2[3]["objectType"], "OBJECT");
    let audit = |action, agency| {
        run(
            &site,
            "audits",
            json!({"auditActions": action, "auditType": "originatingagency", "objectId": agency}),
        )
        .1
    };
    assert_eq!(audit("AUDIT_FILE_EXISTING", "TOWN"), "OK");
    assert_eq!(audit("AUDIT_FILE_INTEGRITY", "TOWN"), "KO");
    assert_eq!(audit("AUDIT_FILE_INTEGRITY", "PORT"), "WARNING");
    assert_eq!(run(&site, "audits/referential", json!({"collectionName": "AGENCIES"})).1, "OK");
}

#[test]
fn a_rectification_mends_from_a_replica() {
    let site = Site::new();
    site.accept(Sip::document("Minutes", "we met on Monday"));
    site.store.run(&["seal"]).exits(0);
    site.store.run(&["replica", "add", "second", &site.store.scratch()]).exits(0);
    site.store.run(&["replica", "sync"]).exits(0);
    damage(&site, "we met on Monday");
    let (audit, outcome, report) = run(&site, "evidenceaudit", all());
    assert_eq!((&*outcome, &report[3]["offersHashes"]["store"]), ("KO", &Value::Null));
    assert!(report[3]["offersHashes"]["second"].is_string());
    assert_eq!(run(&site, "rectificationaudit", audit.into()).1, "WARNING");
    site.store.assert_sound();
    let log = site.store.run(&["log", "--unit", &site.store.ids()["Minutes"], "--json"]);
    assert!(log.stdout.contains("LFC.OBJECT_CORRECTIVE_AUDIT"));
}

#[test]
fn a_probative_report_has_its_21_checks_once_the_object_is_sealed() {
    let site = Site::new();
    let entries = |expected: &str| {
        let order = json!({"dslQuery": all(), "usage": "BinaryMaster", "version": "1"});
        let (_, outcome, report) = run(&site, "probativevalueexport", order);
        assert_eq!(outcome, expected);
        report[0]["reportEntries"].as_array().unwrap().clone()
    };
    for title in ["First", "Second"] {
        site.accept(Sip::document(title, format!("text of {title}")));
        entries("KO");
        site.store.run(&["seal"]).exits(0);
    }
    let sound = entries("OK");
    assert_eq!(texts(&sound, "status"), ["WARNING", "OK"]);
    assert_eq!(sound[1]["checks"].as_array().unwrap().len(), 21);
    damage(&site, "text of Second");
    let mut checks = entries("KO")[1]["checks"].as_array().unwrap().clone();
    checks.retain(|check| check["status"] != "OK");
    assert_eq!(texts(&checks, "name"), ["FILE_DIGEST_OFFER_DATABASE_COMPARISON"]);
}

#[test]
fn a_seal_shows_in_each_tenant_with_a_file_that_names_nothing() {
    let site = Site::new();
    let ingest = site.accept(Sip::document("Minutes", "we met"));
    let seal = text(&site.store.json(&["seal"])[0]["operation"]).to_owned();
    let data: Value = text(&site.admin().logbook(&seal)["evDetData"]).parse().unwrap();
    let file = site.admin().get(&format!("{ADMIN}/traceability/{seal}/datafiles")).is(200).body;
    assert_eq!(data["Size"], file.len());
    let mut zip = zip::ZipArchive::new(std::io::Cursor::new(file)).unwrap();
    let mut member = |name| std::io::read_to_string(zip.by_name(name).unwrap()).unwrap();
    assert_eq!(member("token.tsp"), data["TimeStampToken"]);
    assert_eq!(data["NumberOfElements"], member("data.txt").lines().count());
    assert!(!member("data.txt").contains(&ingest));

    let naming = |id: &str| json!({"$query": {"$eq": {"evId": id}}, "$projection": {}});
    assert_eq!(run(&site, "traceability/linkedchecks", naming(&seal)).1, "OK");
    assert_eq!(run(&site, "traceability/linkedchecks", naming(&ingest)).1, "WARNING");
    damage(&site, "merkleTree.json");
    assert_eq!(
        run(&site, "traceability/linkedchecks", naming(&seal)).2[3]["error"],
        "FILE_NOT_FOUND"
    );
    let checked = site.admin().json("POST", &format!("{ADMIN}/traceabilitychecks"), naming(&seal));
    assert!(checked.is(200).text().contains("LINKED_CHECK_SECURISATION.KO"));
}

#[test]
fn an_outside_operation_keeps_its_words_out_of_the_journal() {
    let site = Site::new();
    let event = json!({"eventType": "EXT_SCAN", "outcome": "KO", "outcomeDetailMessage": "Jam"});
    let mut given =
        json!({"eventType": "EXT_SCAN", "eventTypeProcess": "EXTERNAL_LOGBOOK", "events": [event]});
    let post = |given: &Value| {
        site.admin().json("POST", &format!("{ADMIN}/logbookoperations"), given.clone())
    };
    let logbook = site.admin().logbook(&post(&given).is(201).operation());
    assert_eq!(logbook["evType"], "EXT_SCAN");
    assert_eq!(texts(logbook["events"].as_array().unwrap(), "outMessg"), ["Jam"]);
    let journal = std::fs::read_to_string(site.store.root.join("journal/00000001.jsonl")).unwrap();
    assert!(!journal.contains("EXT_SCAN"));
    given["eventType"] = "SCAN".into();
    post(&given).fails(400, "EXT_");
}
