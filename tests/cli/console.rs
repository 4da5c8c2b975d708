//! The console's accounts and guards. Its screens are tested in a browser, in `tests/browser/`.

use std::time::Duration;

use serde_json::json;

use crate::support::{PASSWORD, Sip, TestStore, Unit, files_under, text, texts};

fn staffed(role: &str) -> TestStore {
    let store = TestStore::new();
    store.add_account("ann", role, &[]);
    store
}

#[test]
fn a_stranger_is_sent_to_sign_in_and_then_only_to_a_page_of_the_console() {
    let store = staffed("reader");
    let server = store.serve();
    let stranger = server.stranger();
    let asked = stranger.get("/ark:/1/a").is(303);
    assert_eq!(asked.header("Location"), Some("/sign-in?next=%2Fark%3A%2F1%2Fa"));
    let nexts = [
        ("/search?q=a", "/search?q=a"),
        ("//elsewhere.example/", "/"),
        ("https://elsewhere.example/", "/"),
        ("/search?q=\r\nX: y", "/"),
    ];
    for (next, reached) in nexts {
        let form = [("name", " Ann"), ("password", PASSWORD), ("next", next)];
        assert_eq!(stranger.post("/sign-in", &form).header("Location"), Some(reached));
    }
}

#[test]
fn plain_http_answers_only_under_this_machines_names_and_never_for_the_api() {
    let store = TestStore::new();
    let server = store.serve();
    let as_host = |host| server.stranger().send("GET", "/sign-in", &[("Host", host)], "").status;
    assert_eq!(["localhost:1", "127.0.0.1", "[::1]:8443"].map(as_host), [200; 3]);
    assert_eq!(["elsewhere.example", "localhost.elsewhere.example", ""].map(as_host), [421; 3]);
    assert!(server.stranger().get("/admin-external/v1/status").is(400).text().contains("https"));
}

#[test]
fn a_session_over_tls_has_a_cookie_that_stays_there() {
    let store = staffed("reader");
    let server = store.serve();
    let form = format!("name=ann&password={}", PASSWORD.replace(' ', "+"));
    let reply = server.anonymous(&store.issue("CT-000001")).send("POST", "/sign-in", &[], form);
    let cookie = reply.header("Set-Cookie").unwrap();
    assert!(cookie.starts_with("__Host-") && cookie.ends_with("HttpOnly; SameSite=Lax; Secure"));
    let policy = server.stranger().get("/sign-in");
    let policy = policy.header("Content-Security-Policy").unwrap();
    assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"), "{policy}");
}

#[test]
fn a_change_needs_its_sessions_token_and_the_consoles_own_origin() {
    let store = staffed("archivist");
    let unit = store.accept(&Sip::new().unit(Unit::new("U", "Minutes"))).root().to_owned();
    let server = store.serve();
    let (ann, elsewhere) = (server.signed_in("ann"), server.signed_in("ann"));
    let path = format!("/units/{unit}/edit");
    let send = |token: &str, headers| {
        ann.send("POST", &path, headers, &format!("csrf={token}&Title=Deeds")).status
    };
    assert_eq!([send("", &[]), send(&elsewhere.csrf, &[])], [403; 2]);
    assert_eq!(send(&ann.csrf, &[("Origin", "http://localhost:1")]), 403);
    assert_eq!(send(&ann.csrf, &[("Sec-Fetch-Site", "cross-site")]), 403);
    assert_eq!(store.titles(&[]), ["Minutes"]);

    assert_eq!(send(&ann.csrf, &[]), 303);
    assert_eq!(store.titles(&[]), ["Deeds"]);
    store.run(&["log", "--unit", &unit]).says("ann");
    let log = server.stop();
    assert!(log.iter().any(|it| it["account"] == "ann" && it["route"] == "/units/{}/edit"));
}

#[test]
fn guesses_are_throttled_and_tell_nothing_of_which_names_exist() {
    let store = staffed("reader");
    let server = store.serve();
    let attempt = |name, password| {
        server.stranger().post("/sign-in", &[("name", name), ("password", password)])
    };
    assert_eq!(
        attempt("bob", "guess").text().replace("bob", "ann"),
        attempt("ann", "guess").text()
    );
    assert_eq!([(); 4].map(|()| attempt("ann", "guess").status), [403; 4]);
    attempt("ann", PASSWORD).is(429);
}

#[test]
fn what_the_command_line_does_to_an_account_applies_from_its_next_request() {
    let store = staffed("archivist");
    let server = store.serve();
    let ann = server.signed_in("ann");
    ann.get("/logbook").is(200);
    store.run(&["user", "set", "ann", "--role", "reader"]).exits(0);
    ann.get("/logbook").is(403);
    store.run(&["user", "sign-out", "ann"]).exits(0);
    assert!(!ann.is_signed_in());

    let ann = server.signed_in("ann");
    store.run(&["user", "disable", "ann"]).exits(0);
    assert!(!ann.is_signed_in());
    ann.post("/sign-in", &[("name", "ann"), ("password", PASSWORD)]).is(403);
    store.run(&["user", "enable", "ann"]).exits(0);
    assert!(!ann.is_signed_in());

    let ann = server.signed_in("ann");
    ann.post("/sign-out", &[]).is(303);
    assert!(!ann.is_signed_in());
}

#[test]
fn setting_one_right_keeps_the_other() {
    let store = TestStore::new();
    store.define("access-contracts", "AC", json!({"EveryOriginatingAgency": true}));
    store.add_account("ann", "reader", &["--contract", "AC"]);
    let set = |flags: &[&str]| {
        let line = store.json(&[&["user", "set", "ann"], flags].concat()).remove(0);
        json!([line["role"], line["contract"]])
    };
    assert_eq!(set(&["--role", "archivist"]), json!(["archivist", "AC"]));
    assert_eq!(set(&["--no-contract"]), json!(["archivist", null]));
    assert_eq!(set(&["--contract", "AC"]), json!(["archivist", "AC"]));
    store.run(&["user", "set", "ann"]).exits(2).says("--no-contract");
    store.run(&["user", "set", "ann", "--contract", "AC", "--no-contract"]).exits(2);
}

#[test]
fn a_change_of_account_names_its_operation_and_a_status_has_no_language() {
    let store = staffed("reader");
    let steps: [(&[&str], _, _); 3] = [
        (&["add", "bob", "--role", "reader"], "ACCOUNT_CREATION", "invited"),
        (&["disable", "bob"], "ACCOUNT_DISABLING", "disabled"),
        (&["reset", "bob"], "ACCOUNT_RESET", "disabled"),
    ];
    for (args, kind, status) in steps {
        let line = store.json(&[&["user"], args].concat()).remove(0);
        let last = store.json(&["list", "operations", "--tenant", "1", "--limit", "1"]).remove(0);
        assert_eq!(
            json!([line["outcome"], line["operation"], last["type"]]),
            json!(["OK", last["operation"], kind])
        );
        assert_eq!(
            texts(&store.json(&["user", "list", "--lang", "fr"]), "status"),
            ["active", status]
        );
    }
    store.run(&["user", "list", "--lang", "fr"]).exits(0).says("Désactivé");
}

#[test]
fn an_idle_session_ends() {
    let store = staffed("reader");
    let server = store.serve_with(&["--session-idle", "3s"]);
    let ann = server.signed_in("ann");
    std::thread::sleep(Duration::from_secs(3));
    assert!(!ann.is_signed_in());
}

#[test]
fn a_link_sets_a_password_once_and_no_plain_file_holds_it() {
    let store = staffed("reader");
    let server = store.serve();
    let earlier = server.signed_in("ann");
    let link = store.json(&["user", "reset", "ann"]).remove(0);
    let token = text(&link["link"]).split("token=").nth(1).unwrap();
    assert!(!earlier.is_signed_in());
    assert_eq!(store.json(&["user", "list"])[0]["has_password"], false);

    let join = |new, again| {
        server.stranger().post("/join", &[("token", token), ("new", new), ("again", again)]).status
    };
    assert_eq!([join("short", "short"), join(PASSWORD, "another one entirely")], [422; 2]);
    assert_eq!([join(PASSWORD, PASSWORD), join(PASSWORD, PASSWORD)], [303, 422]);
    assert!(server.signed_in("ann").is_signed_in());
    for (name, bytes) in files_under(&store.root) {
        let text = String::from_utf8_lossy(&bytes);
        assert!(!text.contains(PASSWORD) && !text.contains(token), "{name}");
        assert_eq!(text.contains("argon2id"), name == "secrets/accounts.json", "{name}");
    }
    store.assert_sound();
}

#[test]
fn a_bad_name_password_or_contract_makes_no_account() {
    let store = staffed("reader");
    let add = |name, flags: &[&str], password| {
        store.user_with_password(&[&["add", name, "--role", "reader"], flags].concat(), password)
    };
    add("ANN", &[], PASSWORD).exits(1).says("ann");
    add("<b>", &[], PASSWORD).exits(1);
    add("bob", &[], "short").exits(1).says("12");
    add("bob", &["--contract", "NONE"], PASSWORD).exits(1).says("NONE");
    assert_eq!(texts(&store.json(&["user", "list"]), "name"), ["ann"]);

    add("bob", &[], &format!("\u{feff}{PASSWORD}\r\n")).exits(0);
    assert!(store.serve().signed_in("bob").is_signed_in());
}

#[test]
fn the_last_administrator_cannot_step_down_in_the_console() {
    let store = staffed("administrator");
    let server = store.serve();
    let ann = server.signed_in("ann");
    let step_down = || ann.post("/settings/account?name=ann", &[("do", "grant")]).status;
    assert_eq!(step_down(), 422);
    ann.post("/settings/account?name=ann", &[("do", "reset")]).is(403);
    store.add_account("bob", "administrator", &[]);
    assert_eq!(step_down(), 303);
    ann.get("/settings/accounts").is(403);
}

#[test]
fn an_account_stays_in_its_tenant_and_within_its_contract() {
    let store = staffed("administrator");
    let unit = store.accept(&Sip::new().unit(Unit::new("U", "Minutes"))).root().to_owned();
    store.run(&["tenant", "add", "2"]).exits(0);
    store.add_account("guest", "administrator", &["--tenant", "2"]);
    store.define("access-contracts", "AC", json!({"EveryOriginatingAgency": true}));
    store.add_account("bound", "administrator", &["--contract", "AC"]);
    let server = store.serve();

    let (guest, page) = (server.signed_in("guest"), format!("/units/{unit}"));
    guest.get(&page).is(404);
    guest.get("/settings/store").is(403);
    for chore in ["seal", "sync", "audit", "repair"] {
        guest.post("/health", &[("do", chore)]).is(403);
    }
    guest.post("/settings/account?name=ann", &[("do", "reset")]).is(404);
    assert!(!guest.get("/settings/accounts").is(200).text().contains("name=ann"));

    let bound = server.signed_in("bound");
    bound.get(&page).is(200);
    bound.post(&format!("{page}/edit"), &[("Title", "Deeds")]).is(403);
    bound.get("/settings/access-contracts").is(403);
    bound.post("/settings/account?name=bound", &[("do", "grant")]).is(403);
}

#[test]
fn an_upload_stays_in_its_draft_is_its_senders_alone_and_survives_a_restart() {
    let store = staffed("archivist");
    store.add_account("bob", "archivist", &[]);
    let server = store.serve();
    let ann = server.signed_in("ann");
    let draft = ann.post("/drafts", &[("name", "Deeds"), ("files", "1"), ("bytes", "4")]).text();
    let put = |path| {
        let token = [("X-Csrf-Token", &*ann.csrf)];
        ann.send("PUT", &format!("{draft}?path={path}"), &token, "text").status
    };
    assert_eq!(["Deeds/../../a", "/tmp/a", "Other/a", "Deeds/a%00"].map(put), [422; 4]);
    let choices = [("kind", "INGEST"), ("agency", "TOWN")];
    ann.post(&draft, &choices).is(409);
    assert_eq!(put("Deeds/a.txt"), 200);
    server.signed_in("bob").post(&draft, &choices).is(404);

    server.kill();
    let server = store.serve();
    let ann = server.signed_in("ann");
    ann.post(&draft, &choices).is(303);
    ann.submit(&draft, &choices);
    assert_eq!(store.titles(&[]), ["Deeds", "a.txt"]);
}
