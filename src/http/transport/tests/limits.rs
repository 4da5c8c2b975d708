//! Clients that are slow, silent, too many or ill-spoken.

use std::io::Read;
use std::net::TcpStream;
use std::sync::mpsc;

use super::*;

#[test]
fn a_head_that_is_too_large_or_ill_formed_is_refused_and_logged() {
    let site = Site::new(echo);
    let most = Limits::default().head_bytes;
    site.client.send("GET", "/", &[("X-Large", &"a".repeat(most - 100))], "").is(200);
    site.client.send("GET", "/", &[("X-Large", &"a".repeat(most))], "").is(431);
    site.client.send("GET", "/", &[("X-Many", "a"); 100], "").is(431);
    site.client.send("GET", "/two words", &[], "").is(400);
    site.client.send("POST", "/", &[("Content-Length", "2")], "one").is(400);
    let mut statuses: Vec<_> = site.end().iter().map(|line| line["status"].to_string()).collect();
    statuses.sort();
    assert_eq!(statuses, ["200", "400", "400", "431", "431"]);
}

#[test]
fn a_client_that_starts_no_handshake_is_closed() {
    let site = Site::within(Limits { handshake: SOON, ..Limits::default() }, echo);
    let mut silent = TcpStream::connect(site.address).unwrap();
    silent.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    assert_eq!(silent.read(&mut [0]).unwrap(), 0);
    assert_eq!(site.end()[0]["error"], "handshake: timed out");
}

#[test]
fn an_idle_connection_and_an_unfinished_head_are_closed_but_a_slow_handler_is_not() {
    let head = Duration::from_secs(1);
    let site = Site::within(Limits { head, ..Limits::default() }, move |request| {
        thread::sleep(head * 2);
        echo(request)
    });
    let [mut idle, mut unfinished] = [(); 2].map(|()| site.client.connect());
    unfinished.write("GET / HTTP/1.1\r\nHost: local").unwrap();
    idle.send("GET", "/", &[], "").unwrap().is(200);
    assert!(idle.is_closed() && unfinished.is_closed());
    site.end();
}

#[test]
fn a_body_that_stalls_or_trickles_times_out() {
    let site = Site::within(Limits { stall: SOON, ..Limits::default() }, echo);
    for bytes in [0, 20] {
        let mut connection = site.client.connect();
        connection.begin("POST", "/", &[("Content-Length", "20")]).unwrap();
        for _ in 0..bytes {
            thread::sleep(SOON / 3);
            connection.write("a").unwrap();
        }
        connection.reply().unwrap().is(408);
    }
    site.end();
}

#[test]
fn a_client_that_stops_reading_frees_its_handler() {
    let (end, ended) = mpsc::channel();
    let site = Site::within(Limits { stall: SOON, ..Limits::default() }, move |_| {
        let end = end.clone();
        stream(None, move |out| {
            let result = io::copy(&mut io::repeat(0), out).map(drop);
            end.send(()).unwrap();
            result
        })
    });
    let mut connection = site.client.connect();
    connection.begin("GET", "/", &[]).unwrap();
    ended.recv_timeout(Duration::from_secs(60)).unwrap();
    assert_eq!(site.end()[0]["cut"], true);
}

#[test]
fn past_the_limit_a_client_is_told_at_once_and_is_served_when_a_seat_is_free() {
    let site = Site::within(Limits { connections: 2, ..Limits::default() }, echo);
    let uploading = [(); 2].map(|()| {
        let mut connection = site.client.connect();
        let headers = [("Content-Length", "9"), ("Expect", "100-continue")];
        connection.begin("POST", "/", &headers).unwrap();
        connection.head().unwrap().is(100);
        connection
    });
    assert_eq!(site.client.get("/").is(503).header("Retry-After"), Some("1"));
    drop(uploading);
    wait_until(|| site.client.get("/").status == 200);
    site.end();
}

#[test]
fn connections_that_say_nothing_give_up_their_seats() {
    let (never, eviction) = (Duration::from_secs(600), SOON);
    let limits =
        Limits { connections: 2, eviction, handshake: never, head: never, ..Limits::default() };
    let site = Site::within(limits, echo);
    let (_silent, mut unfinished) = (site.client.connect(), site.client.connect());
    unfinished.write("GET / HT").unwrap();
    thread::sleep(eviction * 2);
    let mut newcomers = [(); 2].map(|()| site.client.connect());
    assert!(unfinished.is_closed());
    for newcomer in &mut newcomers {
        newcomer.send("GET", "/", &[], "").unwrap().is(200);
    }
    site.end();
}
