//! Vitam's preservations, its workflows and its reindexing.

use serde_json::{Value, json};

use crate::support::*;

fn order(scenario: &str) -> Value {
    json!({
        "dslQuery": {"$roots": [], "$query": [{"$match": {"Title": "Plan"}}], "$filter": {}, "$projection": {}},
        "scenarioId": scenario, "sourceUsage": "BinaryMaster", "targetUsage": "TextContent", "version": "LAST",
    })
}

#[test]
fn a_preservation_needs_the_right_to_write_and_leaves_a_report_and_life_cycles() {
    let site = Site::new();
    let (app, ingest) = (site.admin(), site.accept(Sip::document("Plan", "north wing")));
    site.store.install_example(&["GENERATE", "EXTRACT_AU"]);
    let start = |scenario| app.json("POST", &format!("{ACCESS}/preservation"), order(scenario));
    start("S").is(401);
    let mut rights = json!({"EveryOriginatingAgency": true, "WritingPermission": true});
    site.store.define("access-contracts", "ALL", rights.clone());
    assert_eq!(app.settled(&start("S").is(200).operation()), "COMPLETED KO");
    rights["EveryDataObjectVersion"] = true.into();
    site.store.define("access-contracts", "ALL", rights);
    assert_eq!(app.settled(&start("NONE").is(200).operation()), "PAUSE FATAL");

    let operation = start("S").is(200).operation();
    assert_eq!(app.settled(&operation), "COMPLETED OK");
    app.get(&format!("{ADMIN}/preservationreport/{ingest}")).is(404);
    let report = app.get(&format!("{ADMIN}/preservationreport/{operation}")).is(200).text();
    let line: Value = serde_json::from_str(report.lines().nth(3).unwrap()).unwrap();
    let group = text(&line["objectGroupId"]);
    let history = app.get(&format!("{ACCESS}/logbookobjectslifecycles/{group}")).is(200).text();
    for words in [
        "LFC.PRESERVATION_STORAGE_BINARY",
        "LFC.PRESERVATION_EXTRACTION_AU",
        text(&line["outputObjectId"]),
    ] {
        assert!(history.contains(words), "{words}");
    }

    let workflows = app.get(&format!("{ADMIN}/workflows")).results();
    let listed = workflows.iter().find(|it| it["id"] == "PRESERVATION").unwrap();
    let mut logged = texts(app.logbook(&operation)["events"].as_array().unwrap(), "evType");
    logged.retain(|it| it.starts_with("STP_") && !it.ends_with(".STARTED"));
    assert_eq!(texts(listed["steps"].as_array().unwrap(), "stepName"), logged);
}

#[test]
fn griffins_are_imported_on_the_administration_tenant_and_scenarios_on_any() {
    let site = Site::new();
    let (app, route) = (site.admin(), format!("{ADMIN}/griffin"));
    let admin = app.with("X-Tenant-Id", "1");
    admin.json("POST", &route, json!([griffin("<b>g</b>")])).is(412);
    admin.json("POST", &route, json!([griffin("g"), griffin("h")])).is(400);
    let mut newer = griffin("g");
    newer["OfALaterRelease"] = true.into();
    admin.json("POST", &route, json!([newer])).is(201);
    assert_eq!(app.get(&format!("{route}/G")).results()[0]["ExecutableName"], "g");

    let scenarios = format!("{ADMIN}/preservationScenario");
    assert_eq!(
        app.json("POST", &scenarios, json!([scenario(&["ANALYSE"])])).is(201).results().len(),
        1
    );
    admin.get(&format!("{scenarios}/S")).is(404);
    let again = admin.json("POST", &route, json!([griffin("g")])).is(201).operation();
    assert_eq!(admin.settled(&again), "COMPLETED WARNING");
}

#[test]
fn an_index_is_rebuilt_and_only_its_own_name_can_be_switched_to() {
    let site = Site::new();
    site.accept(Sip::document("Plan", "north wing"));
    let app = site.admin();
    let post =
        |route: &str, item: Value| app.json("POST", &format!("{ADMIN}/{route}"), json!([item]));
    post("reindex", json!({"collection": "Shelf", "tenants": [0]})).is(400);
    post("reindex", json!({"collection": "Unit", "tenants": [7]})).is(400);
    let built = post("reindex", json!({"collection": "Unit", "tenants": [0]})).is(201).results();
    let index = &built[0]["OK"][0];
    post("alias", json!({"alias": index["aliasName"], "indexName": index["indexName"]})).is(200);
    post("alias", json!({"alias": "unit_1", "indexName": index["indexName"]})).is(404);
    let query = json!({"$query": [{"$match": {"Title": "Plan"}}], "$projection": {}});
    assert_eq!(app.json("GET", &format!("{ACCESS}/units"), query).results().len(), 1);
}
