//! Starts the server: its store, its certificates, its port and its two doors.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::console::Console;
use super::credentials::Sources;
use super::site::Site;
use super::transport::{Limits, Log, Server};
use super::vitam::Api;
use crate::habilitation;
use crate::model::Tenant;
use crate::pki::Host;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::watch::{Notice, Observer, Watch};
use crate::wording::{Lang, report};

pub const PORT: u16 = 8443;
const ADDRESS_NOTE: &str = "console-address";

pub struct Options {
    pub listen: SocketAddr,
    pub certificates: Sources,
    pub session_idle: Duration,
    /// That of the first administrator.
    pub tenant: Tenant,
    pub lang: Lang,
}

/// What there is to tell once the server has its port.
pub struct Ready {
    pub address: SocketAddr,
    pub console: String,
    /// The link that makes a first administrator, if there is none. The API needs no passwords, so
    /// their loss does not keep it from starting.
    pub setup: Result<Option<String>, Stop>,
    /// Whether any application has a valid certificate.
    pub has_callers: bool,
}

/// It never asks work to stop: the service ends its own, after the commit in hand.
struct Notices {
    log: Log,
    lang: Lang,
}

impl Observer for Notices {
    fn notice(&self, notice: Notice) {
        // A server's commits queue for each other all day.
        if notice != Notice::WaitingForWriter {
            self.log.notice(&report::notice(&notice, self.lang));
        }
    }
}

/// Returns once a signal has stopped it.
pub fn serve(
    root: &Path,
    options: Options,
    announce: impl FnOnce(Ready) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let Options { listen, mut certificates, session_idle, tenant, lang } = options;
    let log = Log::to(std::io::stderr());
    let watch = Watch::new(Arc::new(Notices { log: log.clone(), lang }));
    let store = Store::open_or_create(root, watch)?.warm();
    certificates
        .hosts
        .extend((!listen.ip().is_unspecified()).then_some(Host::Address(listen.ip())));
    let refusal = |error: std::io::Error| Refusal::CannotListen {
        address: listen,
        kind: error.kind(),
        reason: error.to_string(),
    };
    let tls = certificates.load(&store)?;
    let mut server = Server::bind(listen, tls, Limits::default(), log, lang).map_err(refusal)?;
    server.stop_on_signals().map_err(refusal)?;
    let has_callers = habilitation::has_callers(&store)?;
    let api = Api::start(store.clone(), lang)?;
    let console = Console::new(store.clone(), tenant, session_idle, lang);
    let (address, page) = (server.address(), address_for_browsers(server.address()));
    store.keep_note(ADDRESS_NOTE, &page);
    let link = |token| format!("{page}/welcome?token={token}");
    let setup = console.welcome_token().map(|token| token.map(link));
    server.renew_with(move || certificates.load(&store));
    announce(Ready { address, console: page, setup, has_callers })?;
    server.run(Arc::new(Site { api, console, lang }));
    Ok(())
}

/// It leads to where the last server of this store had its console.
pub fn invitation_link(store: &Store, token: &str) -> String {
    let usual = || address_for_browsers((Ipv4Addr::LOCALHOST, PORT).into());
    format!("{}/join?token={token}", store.note(ADDRESS_NOTE).unwrap_or_else(usual))
}

/// On this machine, plain HTTP spares the browser a certificate that it does not know.
fn address_for_browsers(address: SocketAddr) -> String {
    match address.ip() {
        ip if ip.is_unspecified() => format!("http://localhost:{}", address.port()),
        ip if ip.is_loopback() => format!("http://{address}"),
        _ => format!("https://{address}"),
    }
}
