//! The transport on a real socket, serving what each test gives it.

mod bodies;
mod exchanges;
#[path = "../../../../tests/cli/support/https.rs"]
mod https;
mod limits;

use std::io::{self, Write};
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use https::Client;
use jiff::Timestamp;
use serde_json::Value;
use tokio::sync::Notify;

use super::{Credentials, Limits, Log, Server, Tls};
use crate::http::message::{Body, Request, Response, Service};
use crate::pki::{Host, Identity, Role};
use crate::wording::Lang;

const SOON: Duration = Duration::from_millis(300);

struct Handler<F> {
    answer: F,
    stops: Arc<AtomicUsize>,
}

impl<F: Fn(Request) -> Response + Send + Sync + 'static> Service for Handler<F> {
    fn answer(&self, request: Request) -> Response {
        (self.answer)(request)
    }

    fn refusal(&self, status: u16, cause: &str) -> Response {
        plain(status, cause)
    }

    fn stop(&self) {
        self.stops.fetch_add(1, SeqCst);
    }
}

fn plain(status: u16, body: impl Into<Vec<u8>>) -> Response {
    Response { status, headers: Vec::new(), body: Body::Bytes(body.into()), log: Vec::new() }
}

fn stream(
    length: Option<u64>,
    produce: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static,
) -> Response {
    Response { body: Body::Stream { length, produce: Box::new(produce) }, ..plain(200, "") }
}

/// Sends the body back.
fn echo(mut request: Request) -> Response {
    let mut body = Vec::new();
    match io::copy(&mut request.body, &mut body) {
        Ok(_) => plain(200, body),
        Err(error) if error.kind() == io::ErrorKind::TimedOut => plain(408, error.to_string()),
        Err(error) => plain(400, error.to_string()),
    }
}

#[track_caller]
fn wait_until(is_so: impl Fn() -> bool) {
    let since = Instant::now();
    while !is_so() {
        assert!(since.elapsed() < Duration::from_secs(60), "it never happened");
        thread::sleep(Duration::from_millis(5));
    }
}

fn new_authority() -> Identity {
    Identity::new_authority("authority", Timestamp::now(), 2).unwrap()
}

fn tls(authority: &Identity) -> Tls {
    let hosts = [Host::Address(Ipv4Addr::LOCALHOST.into())];
    let own = authority.sign("server", Role::Server(&hosts), Timestamp::now(), 2).unwrap();
    let authorities = vec![authority.certificate.clone()];
    Tls::new(Credentials { key: own.key(), chain: vec![own.certificate], authorities }).unwrap()
}

#[derive(Clone, Default)]
struct Lines(Arc<Mutex<Vec<u8>>>);

impl Write for Lines {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Site {
    address: SocketAddr,
    authority: Identity,
    /// It gives no certificate.
    client: Client,
    stop: Arc<Notify>,
    stops: Arc<AtomicUsize>,
    lines: Lines,
    thread: JoinHandle<()>,
}

impl Site {
    fn new(answer: impl Fn(Request) -> Response + Send + Sync + 'static) -> Site {
        Site::within(Limits::default(), answer)
    }

    fn within(
        limits: Limits,
        answer: impl Fn(Request) -> Response + Send + Sync + 'static,
    ) -> Site {
        Site::prepared(limits, |_| {}, answer)
    }

    fn prepared(
        limits: Limits,
        prepare: impl FnOnce(&mut Server),
        answer: impl Fn(Request) -> Response + Send + Sync + 'static,
    ) -> Site {
        let (authority, lines, stops) = (new_authority(), Lines::default(), Arc::default());
        let (address, log) = ((Ipv4Addr::LOCALHOST, 0).into(), Log::to(lines.clone()));
        let mut server =
            Server::bind(address, tls(&authority), limits, log, Lang::English).unwrap();
        prepare(&mut server);
        let (address, stop) = (server.address(), server.stop.clone());
        let service = Arc::new(Handler { answer, stops: Arc::clone(&stops) });
        let thread = thread::spawn(move || server.run(service));
        let client = Client::new(address, &authority.certificate_pem(), None);
        Site { address, authority, client, stop, stops, lines, thread }
    }

    /// Returns the log.
    fn end(self) -> Vec<Value> {
        self.stop.notify_one();
        self.thread.join().unwrap();
        assert_eq!(self.stops.load(SeqCst), 1);
        let text = String::from_utf8(self.lines.0.lock().unwrap().clone()).unwrap();
        text.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}
