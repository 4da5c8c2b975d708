//! Operations in the background: their steps, and what a stop or a crash leaves of them.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

fn minutes() -> Sip {
    Sip::document("Minutes", "we met")
}

fn steer(app: &App, operation: &str, action: &str) -> String {
    app.with("X-Action", action)
        .send("PUT", &format!("{ADMIN}/operations/{operation}"), "")
        .is(200);
    app.settled(operation)
}

fn listed(app: &App, criteria: Value) -> Vec<Value> {
    app.json("GET", &format!("{ADMIN}/operations"), criteria).results()
}

fn last_event(app: &App, operation: &str) -> Value {
    app.logbook(operation)["events"].as_array().unwrap().last().unwrap().clone()
}

fn queued(site: &Site) -> usize {
    fs::read_dir(site.store.root.join("tmp/queue")).unwrap().count()
}

#[test]
fn an_ingest_is_logged_with_its_caller_and_answered() {
    let site = Site::new();
    let app = site.admin().with("X-Application-Id", "desk 4");
    let operation = app.submit(&site.packed(minutes()), "RESUME");
    assert_eq!(app.settled(&operation), "COMPLETED OK");
    assert_eq!(site.store.titles(&[]), ["Minutes"]);

    let logbook = app.logbook(&operation);
    assert_eq!(
        (&logbook["agIdApp"], &logbook["evIdAppSession"]),
        (&json!("CT-000001"), &json!("desk 4"))
    );
    assert_eq!(logbook["rightsStatementIdentifier"], r#"{"ArchivalAgreement":"IC"}"#);
    assert_eq!(last_event(&app, &operation)["outDetail"], "PROCESS_SIP_UNITARY.OK");
    let kept = |what| app.get(&format!("{INGEST}/ingests/{operation}/{what}")).is(200).text();
    assert!(kept("archivetransferreply").contains("<ReplyCode>OK</ReplyCode>"));
    assert_eq!(kept("manifests"), minutes().contract("IC").manifest());

    let steps = logbook["events"].as_array().unwrap().iter().map(|event| text(&event["evType"]));
    let steps: Vec<_> = steps.filter(|it| it.starts_with("STP_") && !it.contains('.')).collect();
    let workflow = app.get(&format!("{ADMIN}/workflows")).results().remove(0);
    assert_eq!(texts(workflow["steps"].as_array().unwrap(), "stepName"), steps);
    let elsewhere = app.with("X-Tenant-Id", "1");
    assert_eq!(elsewhere.send("HEAD", &format!("{ADMIN}/operations/{operation}"), "").status, 204);
}

#[test]
fn a_refusal_and_a_blank_test_store_nothing() {
    let site = Site::new();
    let app = site.admin();
    let refused = app.submit(b"no package", "RESUME");
    assert_eq!(app.settled(&refused), "COMPLETED KO");
    let trying = app.ingesting("RESUME").with("X-Context-Id", "BLANK_TEST");
    let tried =
        trying.send("POST", &format!("{INGEST}/ingests"), site.packed(minutes())).operation();
    assert_eq!(app.settled(&tried), "COMPLETED OK");
    assert_eq!(site.store.count(), 0);
    assert_eq!(texts(&listed(&app, json!({"statuses": ["KO"]})), "operationId"), [refused]);
    assert_eq!(
        texts(&listed(&app, json!({"listProcessTypes": ["INGEST_TEST"]})), "operationId"),
        [tried]
    );
    assert!(listed(&app, json!({"startDateMax": "01/01/2000"})).is_empty());
}

#[test]
fn steps_store_nothing_until_the_last_and_outlive_a_crash() {
    let mut site = Site::new();
    let operation = site.admin().submit(&site.packed(minutes()), "NEXT");
    let mut steps = Vec::new();
    while site.admin().settled(&operation) == "PAUSE OK" {
        assert_eq!(site.store.count(), 0);
        if steps.len() == 2 {
            site = site.restarted(|server| server.kill());
            assert_eq!(steer(&site.admin(), &operation, "REPLAY"), "PAUSE OK");
        }
        steps.extend(texts(&listed(&site.admin(), json!({"states": ["PAUSE"]})), "previousStep"));
        steer(&site.admin(), &operation, "NEXT");
    }
    let checks = "STP_SANITY_CHECK_SIP STP_UPLOAD_SIP STP_INGEST_CONTROL_SIP STP_OG_CHECK_AND_TRANSFORME STP_UNIT_CHECK_AND_PROCESS";
    assert_eq!(steps.join(" "), checks);
    assert_eq!(
        (site.admin().settled(&operation).as_str(), site.store.count()),
        ("COMPLETED OK", 1)
    );
    let again = site.admin().with("X-Action", "RESUME");
    again.send("PUT", &format!("{ADMIN}/operations/{operation}"), "").fails(409, "has ended");
}

#[test]
fn a_cancelled_operation_is_logged_and_stores_nothing() {
    let site = Site::new();
    let app = site.admin();
    let operation = app.submit(&site.packed(minutes()), "PAUSE");
    assert_eq!(app.settled(&operation), "PAUSE UNKNOWN");
    let start = app.logbook(&operation)["evDateTime"].clone();
    let path = format!("{ADMIN}/operations/{operation}");
    app.with("X-Tenant-Id", "1").send("DELETE", &path, "").fails(404, &operation);
    assert_eq!(app.send("DELETE", &path, "").results()[0]["globalStatus"], "KO");
    assert!(text(&last_event(&app, &operation)["evDetData"]).contains("cancelled"));
    assert_eq!((site.store.count(), &app.logbook(&operation)["evDateTime"]), (0, &start));
    let reply = app.get(&format!("{INGEST}/ingests/{operation}/archivetransferreply"));
    assert!(reply.text().contains("cancelled"));
    assert_eq!(queued(&site), 0);
}

#[test]
fn what_got_a_202_is_stored_once_whatever_ends_the_server() {
    let mut site = Site::new();
    for (count, is_killed) in [(3, true), (6, false)] {
        // No commit can be made meanwhile, so the three are still pending at the end.
        let lock = site.store.lock();
        let operations = [(); 3].map(|()| site.admin().submit(&site.packed(minutes()), "RESUME"));
        site = site.restarted(|server| if is_killed { server.kill() } else { drop(server.stop()) });
        drop(lock);
        for operation in operations {
            assert_eq!(site.admin().settled(&operation), "COMPLETED OK");
        }
        assert_eq!(site.store.count(), count);
    }
    site.store.assert_sound();
}

#[test]
fn an_operation_that_the_server_keeps_dying_in_ends_as_fatal() {
    let mut site = Site::new();
    let lock = site.store.lock();
    let operation = site.admin().submit(&site.packed(minutes()), "RESUME");
    let note = site.store.root.join("tmp/queue").join(&operation).join("job.json");
    for attempt in 1..=3 {
        while !fs::read_to_string(&note).unwrap().contains(&format!("\"attempts\":{attempt}")) {
            std::thread::yield_now();
        }
        site = site.restarted(|server| server.kill());
    }
    drop(lock);
    assert_eq!(site.admin().settled(&operation), "COMPLETED FATAL");
    assert_eq!(last_event(&site.admin(), &operation)["outcome"], "FATAL");
}

#[test]
fn an_upload_that_is_cut_leaves_nothing() {
    let site = Site::new();
    let app = site.admin().ingesting("RESUME").with("Content-Length", "1000000");
    let mut connection = app.client.connect();
    app.headers(|headers| connection.begin("POST", &format!("{INGEST}/ingests"), headers)).unwrap();
    connection.write(noise("part", 1000)).unwrap();
    while queued(&site) == 0 {
        std::thread::yield_now();
    }
    drop(connection);
    let site = site.restarted(|server| drop(server.stop()));
    assert_eq!((queued(&site), listed(&site.admin(), json!({})).len()), (0, 0));
}

#[test]
fn a_forced_pause_holds_the_operations_that_it_names() {
    let site = Site::new();
    let (app, order) = (site.admin(), json!({"type": "INGEST"}));
    app.json("POST", &format!("{ADMIN}/forcepause"), json!({"tenant": 1}))
        .fails(401, "administration");
    let above = app.with("X-Tenant-Id", "1");
    above.json("POST", &format!("{ADMIN}/forcepause"), order.clone()).is(200);
    app.json("POST", &format!("{ADMIN}/removeforcepause"), json!({"pauseAll": true})).is(200);
    let held = app.submit(&site.packed(minutes()), "RESUME");
    assert_eq!(app.settled(&held), "PAUSE OK");
    above.json("POST", &format!("{ADMIN}/removeforcepause"), order).is(200);
    site.accept(minutes());
    assert_eq!(steer(&app, &held, "RESUME"), "COMPLETED OK");
}

#[test]
fn a_local_transfer_must_lie_inside_the_upload_folder() {
    let site = Site::new();
    let send = |path: &str| {
        site.admin().ingesting("RESUME").json(
            "POST",
            &format!("{INGEST}/ingests"),
            json!({"path": path}),
        )
    };
    send("in.zip").fails(400, "no upload folder");
    let (folder, outside) = (site.store.scratch(), site.store.file(site.packed(minutes())));
    fs::create_dir(&folder).unwrap();
    fs::copy(&outside, format!("{folder}/in.zip")).unwrap();
    std::os::unix::fs::symlink(&outside, format!("{folder}/link.zip")).unwrap();
    site.store.run(&["config", "set", "upload-folder", &folder]).exits(0);
    for path in [&outside, &format!("../{}", outside.rsplit('/').next().unwrap()), "link.zip", "."]
    {
        send(path).fails(400, "inside the upload folder");
    }
    assert_eq!(site.admin().settled(&send("in.zip").is(202).operation()), "COMPLETED OK");
}

#[test]
fn a_store_has_one_server() {
    let site = Site::new();
    site.store.run(&["serve", "--listen", "0"]).exits(1).says("another `archive serve`");
}

#[test]
fn a_fault_in_the_transfers_own_rules_shows_on_its_top_units() {
    let site = Site::new();
    let sip = minutes().management(&rule("AccessRule", "UNKNOWN", "2000-01-01", ""));
    let operation = site.admin().submit(&site.packed(sip), "RESUME");
    assert_eq!(site.admin().settled(&operation), "COMPLETED KO");
    let reply = site.admin().get(&format!("{INGEST}/ingests/{operation}/archivetransferreply"));
    assert_eq!(reply.text().matches("LFC.UNITS_RULES_COMPUTE.KO").count(), 1);
}

#[test]
fn a_request_that_cannot_be_read_back_ends_as_fatal() {
    let site = Site::new();
    let operation = site.admin().submit(&site.packed(minutes()), "PAUSE");
    let note = site.store.root.join("tmp/queue").join(&operation).join("job.json");
    fs::write(&note, fs::read_to_string(&note).unwrap().replace("ingest", "unheard-of")).unwrap();
    let site = site.restarted(|server| server.kill());
    assert_eq!(site.admin().settled(&operation), "COMPLETED FATAL");
}
