//! `serve`: gathers the certificates, takes the port, and runs until a signal.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use serde_json::json;

use super::Done;
use super::referential::read;
use crate::authority::Authority;
use crate::cli::Context;
use crate::cli::args::server::{PORT, Serve};
use crate::http::console::Console;
use crate::http::site::Site;
use crate::http::transport::{Credentials, Limits, Log, Part, Server, Tls};
use crate::http::vitam::Api;
use crate::model::referential::{Entry, Referential};
use crate::pki::{self, Certificate, Host};
use crate::refusal::{Refusal, Stop};
use crate::runtime::watch::{Notice, Observer, Watch};
use crate::store::{ADMIN_TENANT, Store};
use crate::wording::{Lang, account, report, server};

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

pub fn run(context: &Context, args: Serve) -> Done {
    let (lang, address, log) = (context.lang, args.listen, Log::to(std::io::stderr()));
    let watch = Watch::new(Arc::new(Notices { log: log.clone(), lang }));
    let store = Store::open_or_create(&context.root, watch)?.warm();
    let first = tls(&store, &args)?;
    let refusal = |error: std::io::Error| Refusal::CannotListen {
        address,
        kind: error.kind(),
        reason: error.to_string(),
    };
    let mut server = Server::bind(address, first, Limits::default(), log, lang).map_err(refusal)?;
    server.stop_on_signals().map_err(refusal)?;
    let has_callers = has_callers(&store)?;
    let api = Api::start(store.clone(), lang)?;
    let idle = Duration::from_secs(args.session_idle.seconds);
    let console = Console::new(store.clone(), context.scope.tenant, idle, lang);
    let page = address_for_browsers(server.address());
    store.keep_note(ADDRESS_NOTE, &page);
    // The API needs no passwords, so their loss must not keep it from starting.
    let token = console.welcome_token().inspect_err(|stop| context.complain(stop)).unwrap_or(None);
    let setup = token.map(|token| format!("{page}/welcome?token={token}"));
    server.renew_with(move || tls(&store, &args));

    let url = format!("https://{}", server.address());
    if context.json {
        let port = server.address().port();
        context.out.json(&json!({"url": url, "port": port, "console": page, "setup": setup}))?;
    } else {
        context.out.line(server::listening(&url, lang))?;
        context.out.line(account::console_at(&page, lang))?;
        setup
            .iter()
            .try_for_each(|link| context.out.line(account::first_administrator(link, lang)))?;
    }
    context.out.flush()?;
    if !has_callers && !context.json {
        context.complain(&server::no_certificate_yet(lang));
    }
    server.run(Arc::new(Site { api, console, lang }));
    Ok(())
}

const ADDRESS_NOTE: &str = "console-address";

/// Where the last server of this store had its console.
pub fn console_address(store: &Store) -> String {
    let usual = || address_for_browsers((Ipv4Addr::LOCALHOST, PORT).into());
    store.note(ADDRESS_NOTE).unwrap_or_else(usual)
}

/// On this machine, plain HTTP spares the browser a certificate that it does not know.
fn address_for_browsers(address: SocketAddr) -> String {
    match address.ip() {
        ip if ip.is_unspecified() => format!("http://localhost:{}", address.port()),
        ip if ip.is_loopback() => format!("http://{address}"),
        _ => format!("https://{address}"),
    }
}

fn has_callers(store: &Store) -> Result<bool, Stop> {
    let calls = |it: &Entry| it.text("Status") == Some("VALID") && it.text("ContextId").is_some();
    crate::access::Scope::owner(ADMIN_TENANT)
        .read(store, |view| Ok(view.imported(Referential::Certificates)?.iter().any(calls)))
}

/// What the options do not give comes from the store's own authority.
fn tls(store: &Store, args: &Serve) -> Result<Tls, Stop> {
    let (chain, key) = match args.tls_cert.as_deref().zip(args.tls_key.as_deref()) {
        Some((chain, key)) => (parsed(chain, current_chain)?, parsed(key, pki::private_key)?),
        None => {
            let address = Some(args.listen.ip()).filter(|it| !it.is_unspecified());
            let hosts = Vec::from_iter(args.host.iter().cloned().chain(address.map(Host::Address)));
            let own = Authority::of(store)?.server(&hosts)?;
            (vec![own.certificate.clone()], own.key())
        }
    };
    let authorities = match &args.client_ca {
        Some(path) => parsed(path, Certificate::all_in)?,
        None => vec![Authority::of(store)?.identity.certificate],
    };
    Tls::new(Credentials { chain, key, authorities }).map_err(|(part, fault)| {
        let path = match part {
            Part::Chain => &args.tls_cert,
            Part::Key => &args.tls_key,
            Part::Authorities => &args.client_ca,
        };
        let path = path.clone().unwrap_or_else(|| store.root().to_owned());
        Refusal::TlsFile { path, fault }.into()
    })
}

fn current_chain(bytes: &[u8]) -> Result<Vec<Certificate>, pki::Fault> {
    let chain = Certificate::all_in(bytes)?;
    chain.iter().take(1).try_for_each(|own| own.check_date(Timestamp::now()))?;
    Ok(chain)
}

fn parsed<T>(path: &Path, parse: fn(&[u8]) -> Result<T, pki::Fault>) -> Result<T, Refusal> {
    parse(&read(path)?).map_err(|fault| Refusal::TlsFile { path: path.to_owned(), fault })
}
