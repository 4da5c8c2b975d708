//! Requests of the wrong form, and the log.

use serde_json::json;

use crate::support::*;

#[test]
fn a_malformed_request_is_told_what_to_mend() {
    let site = Site::new();
    let (app, rules) = (site.admin(), format!("{ADMIN}/rules"));
    for (name, value, status, words) in [
        ("X-Tenant-Id", "", 412, "X-Tenant-Id is missing"),
        ("X-Tenant-Id", "zero", 412, "whole number"),
        ("X-Tenant-Id", "-1", 401, "no tenant -1"),
        ("X-Tenant-Id", "7", 401, "no tenant 7"),
        ("X-Application-Id", "a<b", 412, "X-Application-Id holds"),
        ("Accept", "text/html", 406, "application/json"),
        ("Content-Type", "text/plain", 415, "application/json"),
    ] {
        app.with(name, value).get(&rules).fails(status, words);
    }
    app.get(&format!("{ADMIN}/nothing")).fails(404, "/openapi.json");
    app.send("PATCH", &rules, "").fails(405, "GET, POST");
    app.send("GET", &rules, "{\n]").fails(400, "line 2, column 1");
    app.send("GET", &rules, "[".repeat(100_000)).fails(400, "128 deep");
    app.send("GET", &rules, format!("[{}0]", "0,".repeat(500_000))).fails(413, "keys and values");
    let brackets =
        json!({"$query": {"$search": {"RuleValue": "(".repeat(1001)}}, "$projection": {}});
    app.json("GET", &rules, brackets).fails(400, "1000");
    let invalid = app.json("GET", &rules, json!({"$query": {"$near": 1}, "$projection": {}}));
    assert_eq!(invalid.is(400).json()["code"], "000601");
    app.json("GET", &format!("{ADMIN}/operations"), json!({"states": 1})).fails(400, "states");
    app.ingesting("GO").send("POST", &format!("{INGEST}/ingests"), "zip").fails(412, "RESUME");
}

#[test]
fn a_body_past_its_limit_is_refused_before_it_is_sent() {
    let site = Site::new();
    for (path, length, status) in [
        (format!("{ADMIN}/accesscontracts"), "16000001", 413),
        (format!("{INGEST}/ingests"), "1000000000000000000", 507),
    ] {
        let app = site
            .admin()
            .ingesting("RESUME")
            .with("Expect", "100-continue")
            .with("Content-Length", length);
        let mut connection = app.client.connect();
        app.headers(|headers| connection.begin("POST", &path, headers)).unwrap();
        connection.reply().unwrap().is(status);
    }
}

#[test]
fn the_log_names_the_route_and_nothing_that_was_asked() {
    let site = Site::new();
    let request = site.admin().get(&format!("{ADMIN}/agencies/SECRET")).is(404).operation();
    let log = site.server.stop();
    let line = log.iter().find(|line| line["request"] == request).unwrap();
    assert_eq!(line["route"], format!("{ADMIN}/agencies/{{id}}"));
    assert_eq!((&line["tenant"], &line["context"]), (&json!(0), &json!("CT-000001")));
    assert!(!line.to_string().contains("SECRET"));
}
