//! A request and its answer, as the synchronous code sees them.

use std::io::{self, Read, Write};
use std::net::{IpAddr, Ipv6Addr};
use std::sync::Arc;

use axum::http::{HeaderMap, Method};
use serde_json::Value;

pub struct Request {
    pub method: Method,
    /// As it was sent, with its `%` escapes.
    pub path: String,
    pub query: Option<String>,
    pub headers: HeaderMap,
    pub peer: IpAddr,
    /// False for plain HTTP, which only comes from this machine.
    pub is_secure: bool,
    /// The client's certificate in DER, if it gave one. The handshake has checked its chain.
    pub certificate: Option<Arc<[u8]>>,
    /// Nothing is asked of the client before the first read. A client that stalls gives
    /// `TimedOut`, and one that leaves gives another error, never an early end.
    pub body: Box<dyn Read + Send>,
}

impl Request {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub fn accepts_html(&self) -> bool {
        self.header("Accept").is_some_and(|types| types.contains("text/html"))
    }
}

/// One machine can have a whole /64 of IPv6 addresses.
pub fn client_of(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}

pub struct Response {
    pub status: u16,
    pub headers: Vec<(&'static str, String)>,
    pub body: Body,
    /// More fields for the request's log line. They must hold no archive content.
    pub log: Vec<(&'static str, Value)>,
}

pub type Producer = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + Send>;

pub enum Body {
    Bytes(Vec<u8>),
    /// An error cuts the connection, so that the client cannot take a part for the whole.
    Stream {
        length: Option<u64>,
        produce: Producer,
    },
}

/// What the transport serves. Its methods may block.
pub trait Service: Send + Sync + 'static {
    fn answer(&self, request: Request) -> Response;

    /// The error that the transport sends when it refuses a request itself.
    fn refusal(&self, status: u16, cause: &str) -> Response;

    /// Called once, when the process is told to end. Returns when the commit in hand is done.
    fn stop(&self);
}
