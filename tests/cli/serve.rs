//! `serve`: its certificates, its port, its log and its end. The routes have their own tests.

use std::fs;

use serde_json::Value;

use crate::support::{Authority, Client, Issued, TestStore, text};

const STATUS: &str = "/admin-external/v1/status";

fn requests(log: &[Value]) -> Vec<&Value> {
    log.iter().filter(|line| line.get("method").is_some()).collect()
}

fn is_let_in(client: &Client) -> bool {
    client.connect().send("GET", STATUS, &[], "").is_ok()
}

#[test]
fn it_starts_from_nothing_logs_each_request_and_stops_on_sigterm() {
    let store = TestStore::new();
    let server = store.serve();
    assert!(server.address.ip().is_loopback());
    let admin = store.issue("CT-000001");
    let query = r#"{"$query": [{"$match": {"Title": "Dreyfus"}}]}"#;
    let replies = [
        server.client(&admin).get(STATUS),
        server.anonymous(&admin).send("POST", "/Dreyfus?Dreyfus", &[("X-A", "Dreyfus")], query),
    ];
    let mut idle = server.client(&admin).connect();
    idle.send("HEAD", STATUS, &[], "").unwrap();

    let log = server.stop();
    assert!(idle.is_closed());
    let lines = requests(&log);
    assert_eq!(lines.len(), 3, "{log:?}");
    for (method, reply) in ["GET", "POST"].iter().zip(replies) {
        let line = lines.iter().find(|line| line["method"] == *method).unwrap();
        assert_eq!(line["status"], reply.status);
        assert_eq!(line["bytes"], reply.body.len());
    }
    assert!(!format!("{log:?}").contains("Dreyfus"), "{log:?}");
    store.assert_sound();
}

#[test]
fn certificates_outlive_a_killed_server() {
    let store = TestStore::new();
    let admin = store.issue("CT-000001");
    store.serve().kill();
    let server = store.serve();
    assert!(is_let_in(&server.client(&admin)));
}

#[test]
fn a_host_enters_the_servers_certificate_and_stays_there() {
    let store = TestStore::new();
    let admin = store.issue("CT-000001");
    let is_known_as = |flags: &[&str]| {
        let server = store.serve_with(flags);
        let mut client = server.client(&admin);
        ["archive.example", "other.example"].map(|name| {
            client.name = name.try_into().unwrap();
            is_let_in(&client)
        })
    };
    assert_eq!(is_known_as(&[]), [false, false]);
    assert_eq!(is_known_as(&["--host", "Archive.example"]), [true, false]);
    assert_eq!(is_known_as(&[]), [true, false]);
    store.run(&["serve", "--host", "https://archive.example"]).exits(2).says("no https://");
}

#[test]
fn with_a_sites_own_certificates_only_its_authority_is_trusted() {
    let store = TestStore::new();
    let site = Authority::new(&store, "Town");
    let Issued { certificate, key, .. } = site.server();
    let flags = ["--tls-cert", &certificate, "--tls-key", &key, "--client-ca", &site.path];
    let server = store.serve_with(&flags);
    assert!(!store.root.join("secrets").exists());

    let ours = Issued { authority: site.path.clone(), ..store.issue("CT-000001") };
    let holders = [site.client(1), site.expired(), site.server(), ours];
    assert_eq!(holders.map(|it| is_let_in(&server.client(&it))), [true, false, false, false]);
    let log = server.stop();
    let refused = log.iter().filter_map(|line| line.get("error"));
    assert_eq!(refused.filter(|it| text(it).starts_with("handshake")).count(), 3, "{log:?}");
}

#[test]
fn what_stops_it_from_starting_is_named() {
    let store = TestStore::new();
    let site = Authority::new(&store, "Town");
    let [good, other, expired] = [site.server(), site.server(), site.expired()];
    let locked = fs::read_to_string(&good.key).unwrap().replace("PRIVATE", "ENCRYPTED PRIVATE");
    let (locked, missing) = (store.file(locked), store.scratch());
    let cases = [
        ([&good.certificate, &other.key, &site.path], 1, "not that of the certificate"),
        ([&good.key, &good.certificate, &site.path], 0, "holds a private key"),
        ([&good.certificate, &locked, &site.path], 1, "remove its password"),
        ([&expired.certificate, &expired.key, &site.path], 0, "expired on 2020-02-29"),
        ([&good.certificate, &good.key, &missing], 2, "cannot read"),
    ];
    for (files @ [chain, key, ca], at_fault, cause) in cases {
        let flags = ["--tls-cert", chain, "--tls-key", key, "--client-ca", ca];
        let answer = store.run(&[&["serve", "--listen", "0"], &flags[..]].concat());
        answer.exits(1).says(cause).says(files[at_fault]);
    }
    store.run(&["serve", "--listen", "archive.example:443"]).exits(2).says("127.0.0.1:8443");

    let first = store.serve();
    let taken = first.address.to_string();
    store.run(&["serve", "--listen", &taken]).exits(1).says(&taken).says("choose another");
}
