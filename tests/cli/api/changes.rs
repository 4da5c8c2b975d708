//! Vitam's updates and reclassifications.

use serde_json::{Value, json};

use crate::support::*;

/// `ALL` may write. Top holds Early and Late.
fn site() -> (Site, impl Fn(&str) -> String) {
    let site = Site::new();
    site.store.import("rules", RULES);
    allow(&site, json!({"WritingPermission": true}));
    let early = Unit::new("E", "Early").field("StartDate", "1990-01-01");
    let late = Unit::new("L", "Late").field("StartDate", "2020-01-01");
    site.accept(Sip::new().unit(Unit::new("T", "Top").child(early).child(late)));
    let ids = site.store.ids();
    (site, move |title: &str| ids[title].clone())
}

fn allow(site: &Site, mut rights: Value) {
    rights["EveryOriginatingAgency"] = true.into();
    site.store.define("access-contracts", "ALL", rights);
}

fn titled(title: &str) -> Value {
    json!([{"$match": {"Title": title}}])
}

/// The operation and its outcome.
fn run(site: &Site, route: &str, body: Value) -> (String, String) {
    let status = if route == "reclassification" { 202 } else { 200 };
    let operation =
        site.admin().json("POST", &format!("{ACCESS}/{route}"), body).is(status).operation();
    let outcome = site.admin().settled(&operation).replace("COMPLETED ", "");
    (operation, outcome)
}

fn details(site: &Site, operation: &str) -> Vec<Value> {
    let report = site.admin().get(&format!("{ADMIN}/distributionreport/{operation}")).is(200);
    serde_json::Deserializer::from_slice(&report.body)
        .into_iter()
        .skip(3)
        .map(Result::unwrap)
        .collect()
}

#[test]
fn one_unit_is_updated_within_the_contracts_rights() {
    let (site, id) = site();
    let put = |action: Value| {
        site.admin().json(
            "PUT",
            &format!("{ACCESS}/units/{}", id("Top")),
            json!({"$action": [action]}),
        )
    };
    let level = |level| json!({"$set": {"#management.ClassificationRule": {"ClassificationLevel": level, "ClassificationOwner": "Me"}}});
    let answer =
        put(json!({"$set": {"Event": {"evDateTime": "2020-01-01", "evType": "Visa"}}})).is(200);
    assert!(text(&answer.results()[0]["#diff"]).contains(r#"+  "Event.0.evType" : "Visa""#));
    let logbook = site.admin().logbook(&answer.operation());
    assert_eq!([&logbook["evType"], &logbook["obId"]], ["STP_UPDATE_UNIT_DESC", &id("Top")]);
    assert_eq!(
        logbook["events"].as_array().unwrap().last().unwrap()["outDetail"],
        "STP_UPDATE_UNIT.OK"
    );

    put(level("Secret Défense")).is(200);
    put(level("Non protégé")).is(200);
    let history = &site.store.show(&id("Top"))["#history"];
    assert_eq!(
        history[0]["data"]["_mgt"]["ClassificationRule"]["ClassificationLevel"],
        "Secret Défense"
    );
    put(level("Top secret")).fails(400, "classification level");
    put(json!({"$set": {"#management.AccessRule.Rules": [{"Rule": "NONE"}]}}))
        .fails(400, "no rule");
    put(json!({"$set": {"#management.AppraisalRule.Rules": [{"Rule": "APP-5"}]}}))
        .fails(400, "FinalAction");

    allow(&site, json!({"WritingPermission": true, "WritingRestrictedDesc": true}));
    put(json!({"$unset": ["#management.ClassificationRule"]})).fails(401, "not to rules");
    put(json!({"$unset": ["Event"]})).is(200);
    allow(&site, json!({"WritingPermission": false}));
    put(json!({"$set": {"Title": "New"}})).fails(401, "allows no change");
    assert_eq!(site.store.show(&id("Top"))["#version"], 4);
}

#[test]
fn a_mass_update_leaves_out_and_reports_the_units_that_it_would_spoil() {
    let (site, id) = site();
    let mass = |action: Value, most: u64| {
        run(
            &site,
            "units",
            json!({"$query": [{"$exists": "Title"}], "$action": action, "$threshold": most}),
        )
    };
    let rename = json!({"$setregex": {"$target": "Title", "$controlPattern": "^(.)", "$updatePattern": "Box $1"}});
    assert_eq!(mass(json!([rename]), 2).1, "KO");
    assert_eq!(mass(json!([{"$set": {"A": {"#id": 1}}}]), 3).1, "KO");
    let (operation, outcome) = mass(json!([rename, {"$set": {"EndDate": "2000-01-01"}}]), 3);
    assert_eq!(
        (&*outcome, texts(&details(&site, &operation), "id")),
        ("WARNING", vec![id("Late")])
    );
    assert_eq!(site.store.titles(&[&format!("#operations:{operation}")]), ["Box Early", "Box Top"]);
    assert!(!site.admin().logbook(&operation).to_string().contains("2000-01-01"));
}

#[test]
fn rules_are_added_changed_and_deleted_in_mass() {
    let (site, id) = site();
    let rules = |actions: Value| {
        run(
            &site,
            "units/rules",
            json!({"dslRequest": {"$query": titled("Top")}, "ruleActions": actions}),
        )
        .1
    };
    let access = |rule: Value| json!([{"AccessRule": {"Rules": [rule]}}]);
    for refused in [
        json!({"add": []}),
        json!({"add": access(json!({"Rule": "ACC-0"})), "delete": [{"AccessRule": null}]}),
        json!({"add": access(json!({"Rule": "APP-5"}))}),
        json!({"add": access(json!({"Rule": "ACC-0", "StartDate": "2018-11-14T00:00:00.000Z"}))}),
        json!({"add": access(json!({"Rule": "ACC-0", "HoldReason": "why"}))}),
        json!({"update": access(json!({"OldRule": "ACC-0"}))}),
        json!({"update": access(json!({"OldRule": "ACC-0", "StartDate": "2018-11-14", "DeleteStartDate": true}))}),
    ] {
        assert_eq!(rules(refused.clone()), "KO", "{refused}");
    }
    assert_eq!(
        rules(json!({"add": [{"AppraisalRule": {"Rules": [{"Rule": "APP-5"}]}}]})),
        "WARNING"
    );
    assert_eq!(
        rules(json!({"add": access(json!({"Rule": "ACC-0", "StartDate": "2000-01-01"}))})),
        "OK"
    );
    assert_eq!(
        rules(json!({"update": access(json!({"OldRule": "ACC-0", "Rule": "ACC-25"}))})),
        "OK"
    );
    let expected = json!({"AccessRule": {"Rules": [{"Rule": "ACC-25", "StartDate": "2000-01-01", "EndDate": "2025-01-01"}]}});
    assert_eq!(site.store.show(&id("Top"))["#management"], expected);
    assert_eq!(site.store.titles(&["--rule", "ACC-25"]), ["Early", "Late", "Top"]);
    assert_eq!(rules(json!({"delete": [{"AccessRule": {"PreventRulesId": null}}]})), "OK");
    assert!(site.store.titles(&["--rule", "ACC-25"]).is_empty());
    assert_eq!(
        run(
            &site,
            "units/computedInheritedRules",
            json!({"$query": titled("Top"), "$threshold": 0})
        )
        .1,
        "KO"
    );
}

#[test]
fn each_query_of_a_bulk_update_has_its_own_fate() {
    let (site, id) = site();
    let query = |title, field: &str, value: &str| json!({"$query": titled(title), "$action": [{"$set": {field: value}}]});
    let queries = [
        query("Top", "Source", "A"),
        query("Top", "Title", "Top"),
        query("Top", "EndDate", "never"),
        query("Top", "Status", "B"),
        query("None", "Source", "A"),
        query("Early Late", "Source", "A"),
        query("Top", "_id", "A"),
    ];
    let (operation, outcome) = run(&site, "units/bulk", json!({"queries": queries}));
    let mut lines = details(&site, &operation);
    lines.sort_by_key(|line| line["id"].to_string());
    let keys = "UNIT_METADATA_UPDATE UNIT_METADATA_NO_NEW_DATA CHECK_UNIT_SCHEMA UNIT_METADATA_UPDATE UNIT_NOT_FOUND TOO_MANY_UNITS_FOUND INVALID_DSL_QUERY";
    assert_eq!((&*outcome, &*texts(&lines, "resultKey").join(" ")), ("WARNING", keys));
    let unit = site.store.show(&id("Top"));
    assert_eq!(
        [&unit["Source"], &unit["Status"], &unit["#version"]],
        [&json!("A"), &json!("B"), &json!(1)]
    );
}

#[test]
fn the_moves_of_a_reclassification_are_judged_together() {
    let (site, id) = site();
    let entry = |title, verb: &str, parent: &str| json!({"$query": titled(title), "$action": [{verb: {"#unitups": [id(parent)]}}]});
    let reclassify = |entries: &[Value]| run(&site, "reclassification", json!(entries)).1;
    assert_eq!(reclassify(&[entry("Early", "$add", "Late"), entry("Late", "$add", "Early")]), "KO");
    assert_eq!(
        reclassify(&[entry("Early", "$add", "Late"), entry("Early", "$pull", "Late")]),
        "KO"
    );
    assert_eq!(reclassify(&[entry("None", "$add", "Late")]), "KO");
    assert_eq!(reclassify(&[entry("Top", "$add", "Late"), entry("Late", "$pull", "Top")]), "OK");
    assert_eq!(site.store.titles(&["--under", &id("Late")]), ["Early", "Top"]);
    let life = site
        .admin()
        .get(&format!("{ACCESS}/logbookunitlifecycles/{}", id("Late")))
        .results()
        .remove(0);
    let last = life["events"].as_array().unwrap().last().unwrap();
    assert_eq!([&last["evType"], &last["agIdApp"]], ["LFC.UNIT_DETACHMENT", "CT-000001"]);
}

#[test]
fn an_erasure_takes_the_queries_out_of_reports_that_name_no_unit() {
    let (site, _) = site();
    let due = Unit::new("D", "qzxwvk").management(&destroyed_after("APP-5", "2001-01-01"));
    site.accept(Sip::new().unit(due));
    let (query, action) = (titled("qzxwvk"), json!([{"$set": {"Description": "qzxwvk too"}}]));
    let unknown = json!({"add": [{"AccessRule": {"Rules": [{"Rule": "NOPE"}]}}]});
    let several = json!({"$query": titled("qzxwvk Top"), "$action": action});
    let operations = [
        run(&site, "units", json!({"$query": query, "$action": action, "$threshold": 0})),
        run(&site, "units/rules", json!({"dslRequest": {"$query": query}, "ruleActions": unknown})),
        run(&site, "units/bulk", json!({"queries": [several]})),
    ];
    let quoting = || {
        let report = |id| site.admin().get(&format!("{ADMIN}/distributionreport/{id}")).is(200);
        operations.iter().filter(|(id, _)| report(id).text().contains("qzxwvk")).count()
    };
    assert_eq!(quoting(), 3);

    let plan = site.store.json(&["eliminate", "plan", "--query", "qzxwvk"]).remove(0);
    site.store.run(&["eliminate", "run", text(&plan["plan"]), "--approval", "visa"]).exits(0);
    assert_eq!(quoting(), 0);
    assert_eq!(details(&site, &operations[2].0)[0]["resultKey"], "TOO_MANY_UNITS_FOUND");
    let mut files = site.store.plain_files();
    files.retain(|_, bytes| String::from_utf8_lossy(bytes).contains("qzxwvk"));
    assert_eq!(Vec::from_iter(files.into_keys()), [""; 0]);
    site.store.assert_sound();
}
