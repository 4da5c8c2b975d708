//! Referentials and the accession register.

use serde_json::json;

use crate::support::*;

#[test]
fn an_import_is_strict_and_keeps_its_file_and_its_report() {
    let site = Site::new();
    let (app, path) = (site.admin(), format!("{ADMIN}/rules"));
    let refused = app.send("POST", &path, RULES.replace(',', ";")).is(400).operation();
    let report = |operation: &str| app.get(&format!("{ADMIN}/rulesreport/{operation}")).json();
    assert_eq!(report(&refused)["Operation"]["outcome"], "KO");
    app.send("POST", &format!("{ADMIN}/rulesfilecheck"), RULES).is(200);
    assert!(app.get(&path).results().is_empty());

    let operation = app.send("POST", &path, RULES).is(201).operation();
    assert!(report(&operation)["insertedRules"].to_string().contains("ACC-25"));
    assert_eq!(app.get(&format!("{ADMIN}/rulesreferential/{operation}")).text(), RULES);
    app.get(&format!("{ADMIN}/agenciesreferential/{operation}")).is(404);
    let query = json!({"$query": {"$eq": {"RuleId": "ACC-25"}}, "$projection": {"$fields": {"RuleDuration": 1}}});
    assert_eq!(app.json("GET", &path, query).results(), [json!({"RuleDuration": "25"})]);
    assert_eq!(app.get(&format!("{ADMIN}/formats/fmt/17")).results()[0]["PUID"], "fmt/17");
}

#[test]
fn an_update_is_checked_like_an_import() {
    let site = Site::new();
    let update = |name: &str, action| {
        site.admin().json(
            "PUT",
            &format!("{ADMIN}/accesscontracts/{name}"),
            json!({"$action": [action]}),
        )
    };
    update("ALL", json!({"$unset": ["Name"]})).fails(400, "Name");
    update("ALL", json!({"$set": {"Colour": "red"}})).fails(400, "Colour");
    update("ALL", json!({"$set": {"Name": "<b>All</b>"}})).fails(400, "markup");
    update("NONE", json!({"$set": {"Name": "None"}})).fails(404, "NONE");
    let changed = update("ALL", json!({"$set": {"Name": "Everything"}})).results().remove(0);
    assert_eq!((&changed["Name"], &changed["#version"]), (&json!("Everything"), &json!(1)));
}

#[test]
fn the_register_shows_only_the_contracts_agencies() {
    let site = Site::new();
    site.accept(Sip::document("Minutes", "we met"));
    site.store.define("access-contracts", "NONE", json!({}));
    let (app, blind) = (site.admin(), site.admin().with("X-Access-Contract-Id", "NONE"));
    for route in ["accessionregisters", "accessionregisterdetails"] {
        assert_eq!(app.get(&format!("{ADMIN}/{route}")).results()[0]["ObjectSize"]["remained"], 6);
        assert!(blind.get(&format!("{ADMIN}/{route}")).results().is_empty());
    }
    blind.get(&format!("{ADMIN}/accessionregisters/TOWN/accessionregisterdetails")).is(401);
}

#[test]
fn what_the_command_line_forgives_is_refused() {
    let site = Site::new();
    let (app, rules) = (site.admin().with("X-Tenant-Id", "1"), format!("{ADMIN}/rules"));
    app.send("POST", &rules, RULES.replace("AccessRule", "accessrule")).fails(400, "RuleType");
    let term = json!([{"Identifier": " Due ", "Type": "DATE", "Origin": "EXTERNAL"}]);
    let forcing = app.with("Force-Update", "true");
    forcing.json("POST", &format!("{ADMIN}/ontologies"), term).fails(400, "INVALID_PARAMETER");
    // The identifier would be replaced by a generated one.
    site.store.run(&["config", "set", "supplied-identifiers", "profiles"]).exits(0);
    let profile = json!([{"Identifier": "<b>A</b>", "Name": "A", "ControlSchema": "{}"}]);
    site.admin().json("POST", &format!("{ADMIN}/archiveunitprofiles"), profile).is(412);
}
