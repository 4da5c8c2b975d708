//! An HTTPS client that sends exactly what it is given. The transport's unit tests use it too.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::Arc;
use std::time::Duration;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use serde_json::Value;

/// So that a server that hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(60);

pub type Headers<'a> = &'a [(&'a str, &'a str)];

#[derive(Clone)]
pub struct Client {
    address: SocketAddr,
    /// What the server's certificate must name.
    pub name: ServerName<'static>,
    config: Arc<ClientConfig>,
}

impl Client {
    /// Both are PEM. `identity` holds the client's certificate and its key.
    pub fn new(address: SocketAddr, authority: &str, identity: Option<&str>) -> Client {
        let mut roots = RootCertStore::empty();
        roots.add(CertificateDer::from_pem_slice(authority.as_bytes()).unwrap()).unwrap();
        #[allow(deprecated, reason = "it is the server's provider")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let builder =
            ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
        let builder = builder.unwrap().with_root_certificates(roots);
        let config = match identity.map(str::as_bytes) {
            Some(pem) => {
                let chain = CertificateDer::pem_slice_iter(pem).map(Result::unwrap).collect();
                let key = PrivateKeyDer::from_pem_slice(pem).unwrap();
                builder.with_client_auth_cert(chain, key).unwrap()
            }
            None => builder.with_no_client_auth(),
        };
        Client { address, name: address.ip().into(), config: Arc::new(config) }
    }

    /// The handshake waits for the first write.
    pub fn connect(&self) -> Connection {
        let socket = TcpStream::connect(self.address).unwrap();
        socket.set_nodelay(true).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        socket.set_write_timeout(Some(PATIENCE)).unwrap();
        let tls = ClientConnection::new(self.config.clone(), self.name.clone()).unwrap();
        Connection(BufReader::new(StreamOwned::new(tls, socket)))
    }

    /// One request, on a connection of its own.
    #[track_caller]
    pub fn send(&self, verb: &str, path: &str, headers: Headers, body: impl AsRef<[u8]>) -> Reply {
        self.connect().send(verb, path, headers, body).unwrap()
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], "")
    }
}

pub struct Connection(BufReader<StreamOwned<ClientConnection, TcpStream>>);

impl Connection {
    /// It adds `Host`, and `Content-Length` if there is a body.
    pub fn send(
        &mut self,
        verb: &str,
        path: &str,
        headers: Headers,
        body: impl AsRef<[u8]>,
    ) -> io::Result<Reply> {
        let (body, mut headers) = (body.as_ref(), headers.to_vec());
        let length = body.len().to_string();
        headers.extend((!body.is_empty()).then_some(("Content-Length", &*length)));
        self.begin(verb, path, &headers)?;
        self.write(body)?;
        if verb == "HEAD" { self.head() } else { self.reply() }
    }

    /// Sends a request's line and headers, and leaves the body to the caller.
    pub fn begin(&mut self, verb: &str, path: &str, headers: Headers) -> io::Result<()> {
        let lines: String = headers.iter().map(|(name, it)| format!("{name}: {it}\r\n")).collect();
        self.write(format!("{verb} {path} HTTP/1.1\r\nHost: localhost\r\n{lines}\r\n"))
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        self.0.get_mut().write_all(bytes.as_ref())?;
        self.0.get_mut().flush()
    }

    /// The next reply, but for its body.
    pub fn head(&mut self) -> io::Result<Reply> {
        let status = self.line()?.split(' ').nth(1).unwrap().parse().unwrap();
        let mut headers = Vec::new();
        while let Some((name, value)) = self.line()?.split_once(':') {
            headers.push((name.to_owned(), value.trim().to_owned()));
        }
        Ok(Reply { status, headers, body: Vec::new() })
    }

    /// The next reply. One that is cut short is an error.
    pub fn reply(&mut self) -> io::Result<Reply> {
        let head = self.head()?;
        Ok(Reply { body: self.body(&head)?, ..head })
    }

    pub fn body(&mut self, head: &Reply) -> io::Result<Vec<u8>> {
        if head.header("Transfer-Encoding") != Some("chunked") {
            return self.bytes(head.header("Content-Length").map_or(0, |it| it.parse().unwrap()));
        }
        let mut body = Vec::new();
        loop {
            let size = usize::from_str_radix(&self.line()?, 16).unwrap();
            body.extend(self.bytes(size)?);
            self.line()?;
            if size == 0 {
                return Ok(body);
            }
        }
    }

    /// Waits for the server to close it, or to say more.
    pub fn is_closed(&mut self) -> bool {
        match self.0.read(&mut [0]) {
            Ok(read) => read == 0,
            Err(error) => !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut),
        }
    }

    fn line(&mut self) -> io::Result<String> {
        let mut line = String::new();
        self.0.read_line(&mut line)?;
        Ok(line.strip_suffix("\r\n").ok_or(ErrorKind::UnexpectedEof)?.to_owned())
    }

    fn bytes(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; count];
        self.0.read_exact(&mut bytes).map(|()| bytes)
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Reply {
    #[track_caller]
    pub fn is(self, status: u16) -> Reply {
        assert_eq!(self.status, status, "{}", self.text());
        self
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, it)| &**it)
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("not JSON: {}", self.text()))
    }
}
