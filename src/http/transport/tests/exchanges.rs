//! Handshakes, requests, answers and the log.

use std::io::Read;
use std::net::TcpStream;
use std::sync::Barrier;

use serde_json::json;

use super::*;

#[test]
fn a_request_reaches_the_service_as_it_was_sent() {
    let site = Site::new(|mut request| {
        let body = io::read_to_string(&mut request.body).unwrap();
        let tenant = request.headers["x-tenant-id"].to_str().unwrap();
        let seen = json!([request.method.as_str(), request.path, request.query, tenant, body]);
        plain(201, seen.to_string())
    });
    let reply = site.client.send("GET", "/ark:/1%2F2/?v=%20", &[("X-Tenant-Id", "7")], "{}");
    assert_eq!(reply.is(201).json(), json!(["GET", "/ark:/1%2F2/", "v=%20", "7", "{}"]));
    site.end();
}

#[test]
fn a_certificate_is_optional_but_one_that_is_given_must_be_trusted() {
    let site = Site::new(|request| plain(200, request.certificate.as_deref().unwrap_or(b"none")));
    let call = |signer: &Identity, signed: Timestamp| {
        let holder = signer.sign("client", Role::Client, signed, 1).unwrap();
        let identity = holder.certificate_pem() + &holder.key_pem();
        let client = Client::new(site.address, &site.authority.certificate_pem(), Some(&identity));
        let reply = client.connect().send("GET", "/", &[], "");
        reply.ok().map(|reply| reply.body == holder.certificate.der)
    };
    assert_eq!(site.client.get("/").text(), "none");
    assert_eq!(call(&site.authority, Timestamp::now()), Some(true));
    assert_eq!(call(&site.authority, "2020-01-01T00:00Z".parse().unwrap()), None);
    // It has the trusted authority's name, and another key.
    assert_eq!(call(&new_authority(), Timestamp::now()), None);
    site.end();
}

#[test]
fn renewed_certificates_serve_the_next_connections() {
    let next = new_authority();
    let trusted = next.certificate_pem();
    let limits = Limits { renewal: SOON, ..Limits::default() };
    let site = Site::prepared(limits, |server| server.renew_with(move || Ok(tls(&next))), echo);
    let client = Client::new(site.address, &trusted, None);
    wait_until(|| client.connect().send("GET", "/", &[], "").is_ok());
    site.end();
}

#[test]
fn plain_http_from_this_machine_reaches_the_service_as_such() {
    let site = Site::new(|request| plain(200, format!("secure: {}", request.is_secure)));
    assert_eq!(site.client.get("/").text(), "secure: true");
    let (mut socket, mut answer) = (TcpStream::connect(site.address).unwrap(), String::new());
    socket.write_all(b"GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n").unwrap();
    socket.read_to_string(&mut answer).unwrap();
    assert!(answer.ends_with("secure: false"), "{answer}");
    drop(socket);
    site.end();
}

#[test]
fn text_in_a_header_cannot_start_another() {
    let headers = || vec![("X-Name", "été\r\nX-Forged: 1".into()), ("Content-Length", "99".into())];
    let site = Site::new(move |_| Response { headers: headers(), ..plain(200, "body") });
    let reply = site.client.get("/");
    assert_eq!(reply.header("X-Name"), Some("%C3%A9t%C3%A9%0D%0AX-Forged: 1"));
    assert_eq!((reply.header("X-Forged"), &*reply.text()), (None, "body"));
    site.end();
}

#[test]
fn answers_that_may_have_no_body_leave_the_connection_in_step() {
    let site = Site::new(|request| plain(request.path[1..].parse().unwrap(), "body"));
    let mut connection = site.client.connect();
    let mut send = |verb, path| connection.send(verb, path, &[], "").unwrap();
    assert_eq!(send("HEAD", "/200").header("Content-Length"), Some("4"));
    assert_eq!(send("GET", "/204").is(204).header("Content-Length"), None);
    assert_eq!(send("GET", "/200").text(), "body");
    site.end();
}

#[test]
fn a_panic_is_a_500_and_the_log_has_its_place_but_not_its_words() {
    let site = Site::new(|request| match &*request.path {
        "/panic" => panic!("Dreyfus"),
        _ => Response { log: vec![("route", "a\nb".into())], ..plain(200, "Dreyfus") },
    });
    let mut connection = site.client.connect();
    assert!(!connection.send("GET", "/panic", &[], "").unwrap().is(500).text().contains("Dreyfus"));
    connection.send("PUT", "/Dreyfus?Dreyfus", &[], "Dreyfus").unwrap().is(200);

    let log = site.end();
    let [panicked, served] = &log[..] else { panic!("{log:?}") };
    assert!(panicked["panic"].as_str().unwrap().contains("exchanges.rs"), "{panicked}");
    let fields = ["method", "status", "bytes", "route", "cut"].map(|name| &served[name]);
    assert_eq!(json!(fields), json!(["PUT", 200, 7, "a\nb", null]));
    assert!(!format!("{log:?}").contains("Dreyfus"));
}

#[test]
fn requests_do_not_wait_for_each_other() {
    const CLIENTS: usize = 40;
    let all_in_hand = Barrier::new(CLIENTS);
    let site = Site::new(move |request| {
        all_in_hand.wait();
        echo(request)
    });
    thread::scope(|scope| {
        for number in 0..CLIENTS {
            let mut connection = site.client.connect();
            scope.spawn(move || {
                for body in (0..5).map(|turn| format!("{number} {turn}")) {
                    assert_eq!(connection.send("POST", "/", &[], &body).unwrap().text(), body);
                }
            });
        }
    });
    assert_eq!(site.end().len(), CLIENTS * 5);
}

#[test]
fn stopping_closes_idle_connections_and_finishes_the_request_in_hand() {
    let site = Site::within(Limits { grace: Duration::from_secs(60), ..Limits::default() }, echo);
    let [mut idle, mut working] = [(); 2].map(|()| site.client.connect());
    idle.send("GET", "/", &[], "").unwrap();
    working.begin("POST", "/", &[("Content-Length", "4"), ("Expect", "100-continue")]).unwrap();
    working.head().unwrap().is(100);

    site.stop.notify_one();
    assert!(idle.is_closed());
    wait_until(|| site.stops.load(SeqCst) == 1);
    working.write("last").unwrap();
    assert_eq!(working.reply().unwrap().text(), "last");
    site.end();
}

#[test]
fn a_request_that_never_ends_does_not_keep_the_server_running() {
    let site = Site::within(Limits { grace: SOON, ..Limits::default() }, echo);
    let mut stuck = site.client.connect();
    stuck.begin("POST", "/", &[("Content-Length", "4"), ("Expect", "100-continue")]).unwrap();
    stuck.head().unwrap().is(100);
    let since = Instant::now();
    site.end();
    assert!(since.elapsed() < Limits::default().stall / 2);
    assert!(stuck.is_closed());
}
