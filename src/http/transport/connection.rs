//! One connection, from its handshake to its close.

use std::io::ErrorKind;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use axum::handler::Handler;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;

use super::exchange::{self, Link};
use super::pace::Paced;
use super::seats::Seat;
use super::{PIECE, Shared};
use crate::wording::server;

/// A client that is silent for this long has sent all that it was going to.
const SILENCE: Duration = Duration::from_secs(2);
/// For a dismissed connection with no request in hand to say goodbye.
const NOTICE: Duration = Duration::from_millis(100);

#[derive(PartialEq)]
enum Close {
    Now,
    /// Closing on unread bytes resets the connection, and the client loses what we sent last.
    Linger,
}

enum Channel<'a> {
    Secure(Box<TlsStream<&'a mut Paced>>),
    Plain(&'a mut Paced),
}

pub async fn run(
    stream: TcpStream,
    peer: SocketAddr,
    acceptor: TlsAcceptor,
    seat: Arc<Seat>,
    shared: Arc<Shared>,
) {
    // Without it answers are late, but right.
    let _ = stream.set_nodelay(true);
    let limits = shared.limits;
    let mut socket = Paced::new(stream, seat.clone(), &limits);
    let handshake = timeout(limits.handshake, handshake(&mut socket, peer, acceptor, &shared));
    let shaken = tokio::select! {
        shaken = handshake => shaken,
        () = seat.dismissed() => return,
    };
    let link = |is_secure, certificate| {
        let (shared, seat, has_unread_body) =
            (shared.clone(), seat.clone(), AtomicBool::new(false));
        Arc::new(Link { shared, seat, peer, is_secure, certificate, has_unread_body })
    };
    let close = match shaken {
        Ok(Ok(Channel::Plain(socket))) => converse(socket, link(false, None)).await,
        Ok(Ok(Channel::Secure(tls))) => {
            let certificate = tls.get_ref().1.peer_certificates().and_then(<[_]>::first);
            let link = link(true, certificate.map(|der| der[..].into()));
            converse(tls, link).await
        }
        Ok(Err(close)) => close,
        Err(_) => return shared.log.connection(peer, None, "handshake: timed out"),
    };
    if close == Close::Linger {
        tokio::select! {
            _ = timeout(limits.linger, drain(&mut socket.stream)) => {}
            () = seat.dismissed() => drop(timeout(SILENCE, drain(&mut socket.stream)).await),
        }
    }
}

async fn handshake<'a>(
    socket: &'a mut Paced,
    peer: SocketAddr,
    acceptor: TlsAcceptor,
    shared: &Shared,
) -> Result<Channel<'a>, Close> {
    let mut first = [0];
    // A probe that only opens the port is not worth a line.
    socket.stream.peek(&mut first).await.ok().filter(|read| *read > 0).ok_or(Close::Now)?;
    if first[0].is_ascii_uppercase() {
        if socket.stream.local_addr().is_ok_and(|own| stays_on_the_machine(own, peer)) {
            return Ok(Channel::Plain(socket));
        }
        let text = server::not_tls(shared.lang) + "\n";
        let answer = format!(
            "HTTP/1.1 400 Bad Request\r\nContent-Type: text/plain; charset=utf-8\r\n\
             Content-Length: {}\r\nConnection: close\r\n\r\n{text}",
            text.len()
        );
        shared.log.connection(peer, Some(400), "plain HTTP");
        return Err(socket
            .write_all(answer.as_bytes())
            .await
            .map_or(Close::Now, |()| Close::Linger));
    }
    acceptor.accept(socket).await.map(|tls| Channel::Secure(Box::new(tls))).map_err(|error| {
        shared.log.connection(peer, None, &format!("handshake: {error}"));
        if error.kind() == ErrorKind::InvalidData { Close::Linger } else { Close::Now }
    })
}

fn stays_on_the_machine(own: SocketAddr, peer: SocketAddr) -> bool {
    [own, peer].iter().all(|end| end.ip().to_canonical().is_loopback())
}

async fn converse(stream: impl AsyncRead + AsyncWrite + Unpin, link: Arc<Link>) -> Close {
    let Link { shared, seat, peer, .. } = &*link;
    let service = TowerToHyperService::new(exchange::handle.with_state(link.clone()));
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(if seat.is_refused { SILENCE } else { shared.limits.head })
        .max_header_size(shared.limits.head_bytes)
        .max_buf_size(PIECE)
        .title_case_headers(true)
        .serve_connection(TokioIo::new(stream), service);
    let mut connection = pin!(connection);
    let ended = tokio::select! {
        ended = &mut connection => ended,
        () = seat.dismissed() => {
            connection.as_mut().graceful_shutdown();
            loop {
                match timeout(NOTICE, &mut connection).await {
                    Ok(ended) => break ended,
                    Err(_) if seat.idle_for() >= Some(NOTICE) => return Close::Now,
                    Err(_) => {}
                }
            }
        }
    };
    match ended {
        Err(error) if error.is_parse() => {
            let status = if error.is_parse_too_large() { 431 } else { 400 };
            shared.log.connection(*peer, Some(status), &error.to_string());
            Close::Linger
        }
        Ok(()) if link.has_unread_body.load(Relaxed) => Close::Linger,
        _ => Close::Now,
    }
}

async fn drain(stream: &mut TcpStream) {
    let _ = stream.shutdown().await;
    let mut bin = vec![0; 64 << 10];
    while let Ok(Ok(1..)) = timeout(SILENCE, stream.read(&mut bin)).await {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_http_needs_loopback_at_both_ends() {
        let stays = |own: &str, peer: &str| {
            stays_on_the_machine(own.parse().unwrap(), peer.parse().unwrap())
        };
        assert!(stays("127.0.0.1:1", "127.0.0.1:2") && stays("[::ffff:127.0.0.1]:1", "[::1]:2"));
        assert!(!stays("192.0.2.1:1", "192.0.2.1:2") && !stays("127.0.0.1:1", "192.0.2.1:2"));
    }
}
