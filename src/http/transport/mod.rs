//! Connections, TLS and limits. All the async code is here.
//!
//! A connection is a task, and a request in hand has a thread of its own, so a slow client holds
//! nothing that another needs but its seat. What a request means is the [`Service`]'s business.

mod connection;
mod download;
mod exchange;
mod limits;
mod log;
mod pace;
mod panics;
mod seats;
mod signals;
#[cfg(test)]
mod tests;
mod tls;
mod upload;

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

pub use limits::Limits;
pub use log::Log;
use seats::Seats;
pub use tls::{Credentials, Part, Tls};
use tokio::net::{TcpListener, TcpSocket};
use tokio::runtime::{self, Runtime};
use tokio::sync::{Notify, watch};
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::{sleep, timeout};

use super::message::Service;
use crate::refusal::Stop;
use crate::wording::{Lang, Worded};

/// Bodies cross between a task and a thread in pieces of this size.
const PIECE: usize = 256 << 10;

pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    tls: watch::Sender<Tls>,
    stop: Arc<Notify>,
    limits: Limits,
    log: Log,
    lang: Lang,
    runtime: Runtime,
}

/// What all connections have in common.
struct Shared {
    service: Arc<dyn Service>,
    limits: Limits,
    log: Log,
    lang: Lang,
}

impl Server {
    /// Takes the port. Clients wait in its queue until [`Server::run`].
    pub fn bind(
        address: SocketAddr,
        tls: Tls,
        limits: Limits,
        log: Log,
        lang: Lang,
    ) -> io::Result<Server> {
        // A thread for every seat, and some for stopping and renewing: no request waits for one.
        let threads = limits.connections + limits.refusals + 4;
        let runtime = runtime::Builder::new_multi_thread()
            .max_blocking_threads(threads)
            .thread_stack_size(8 << 20)
            .enable_all()
            .build()?;
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        // On Windows this would let two servers share the port.
        socket.set_reuseaddr(cfg!(unix))?;
        socket.bind(address)?;
        let listener = runtime.block_on(async { socket.listen(1024) })?;
        let (address, tls) = (listener.local_addr()?, watch::Sender::new(tls));
        Ok(Server { listener, address, tls, stop: Arc::default(), limits, log, lang, runtime })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn stop_on_signals(&mut self) -> io::Result<()> {
        let _inside = self.runtime.enter();
        signals::forward_to(self.stop.clone())
    }

    /// Asks for the certificates again at intervals. If that fails, the last ones stay in use.
    pub fn renew_with(&mut self, load: impl Fn() -> Result<Tls, Stop> + Send + Sync + 'static) {
        let (load, current, log) = (Arc::new(load), self.tls.clone(), self.log.clone());
        let (interval, lang) = (self.limits.renewal, self.lang);
        self.runtime.spawn(async move {
            loop {
                sleep(interval).await;
                let load = load.clone();
                match spawn_blocking(move || load()).await {
                    Ok(Ok(tls)) if tls != *current.borrow() => drop(current.send_replace(tls)),
                    Ok(Err(stop)) => log.notice(&stop.words(lang).cause),
                    _ => {}
                }
            }
        });
    }

    /// Returns once it has been told to stop, and has.
    pub fn run(self, service: Arc<dyn Service>) {
        let Server { listener, tls, stop, limits, log, lang, runtime, .. } = self;
        panics::remember_places();
        let shared = Arc::new(Shared { service, limits, log: log.clone(), lang });
        let serving = runtime.spawn(serve(listener, tls, stop, shared));
        if let Err(error) = runtime.block_on(serving) {
            std::panic::resume_unwind(error.into_panic());
        }
        // The store is built to survive a handler that is still at work.
        runtime.shutdown_timeout(Duration::from_millis(500));
        log.flush();
    }
}

async fn serve(
    listener: TcpListener,
    tls: watch::Sender<Tls>,
    stop: Arc<Notify>,
    shared: Arc<Shared>,
) {
    let (seats, mut connections) = (Seats::new(shared.limits), JoinSet::new());
    loop {
        let accepted = tokio::select! {
            biased;
            () = stop.notified() => break,
            Some(_) = connections.join_next() => continue,
            accepted = listener.accept() => accepted,
        };
        match accepted {
            Ok((stream, peer)) => match seats.take(peer.ip()) {
                Some(seat) => {
                    let acceptor = tls.borrow().acceptor();
                    connections.spawn(connection::run(
                        stream,
                        peer,
                        acceptor,
                        seat,
                        shared.clone(),
                    ));
                }
                None => shared.log.connection(peer, None, "too many connections"),
            },
            Err(error) => {
                shared.log.notice(&error.to_string());
                // Most often no file can be opened, and trying again at once would only spin.
                sleep(Duration::from_millis(100)).await;
            }
        }
    }
    drop(listener);
    seats.dismiss_all();
    let service = shared.service.clone();
    if spawn_blocking(move || service.stop()).await.is_err() {
        shared.log.notice(&crate::wording::server::bug(shared.lang));
    }
    let all_ended = async { while connections.join_next().await.is_some() {} };
    let _ = timeout(shared.limits.grace, all_ended).await;
}
