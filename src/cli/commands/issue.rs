//! `certificate issue`: from nothing to a line that calls the server.

use std::fs;
use std::net::IpAddr;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::json;

use super::certificate::{SHORT, holder, report_change};
use crate::authority::Authority;
use crate::cli::args::server::{Issue, PORT};
use crate::cli::{Context, table};
use crate::export::target;
use crate::failure::AtPath;
use crate::model::referential::{Entry, Referential};
use crate::model::{Operation, Outcome};
use crate::pki::{Certificate, Host};
use crate::referential::Upload;
use crate::referential::certificates::Certificates;
use crate::refusal::{Refusal, Stop};
use crate::store::{Store, disk};
use crate::text::excerpt;
use crate::wording::certificate as wording;
use crate::wording::report::Heading;

const AUTHORITY: &str = "authority.pem";
const CERTIFICATE: &str = "client.pem";
const KEY: &str = "client.key";
const HEADER: &str = "header.txt";

pub fn run(context: &Context, args: &Issue) -> Result<Outcome, Stop> {
    let store = Store::open_or_create(&context.root, context.watch())?;
    let bound = args.holder.context.as_deref().map(|it| existing(context, it)).transpose()?;
    let name = args.name.as_deref().or_else(|| bound.as_ref()?.text("Name")).unwrap_or_default();
    let name: String = name.chars().take(64).collect();

    let authority = Authority::of(&store)?;
    authority.server(&args.host)?;
    let client = authority.client(&name, args.days)?;
    let certificate = &client.certificate;
    let mut files = vec![
        (AUTHORITY, authority.identity.certificate_pem()),
        (CERTIFICATE, client.certificate_pem()),
        (KEY, client.key_pem()),
    ];
    drop(authority);
    if args.holder.personal {
        let value = STANDARD.encode(&certificate.der);
        files.push((HEADER, format!("X-Personal-Certificate: {value}\n")));
    }

    // The files come first: a certificate that nobody holds must not be registered.
    let by_default =
        || PathBuf::from(format!("certificate-{}", &certificate.fingerprint()[..SHORT]));
    let folder = args.output.clone().unwrap_or_else(by_default);
    target::folder(&context.root, &folder, |partial| {
        let write =
            |(name, text): &(_, String)| disk::write_new(&partial.join(name), text.as_bytes());
        files.iter().try_for_each(write)
    })?;
    let file = Upload { name: &name, bytes: &certificate.der };
    match Certificates::of(&store, &context.scope).add(&file, holder(&args.holder)) {
        Ok(operation) if operation.outcome.is_accepted() => {
            explain(context, args, &folder, certificate, &operation)?;
            if let Some(entry) = bound.filter(|entry| !entry.is_active()) {
                context.complain(&wording::inactive_context(&entry.identifier, context.lang));
            }
            Ok(operation.outcome)
        }
        refused => {
            files.iter().try_for_each(|(name, _)| disk::remove(&folder.join(name)))?;
            report_change(context, &name, &refused?)
        }
    }
}

fn existing(context: &Context, identifier: &str) -> Result<Entry, Stop> {
    let of = Referential::Contexts;
    let entry = context.read(|view| Ok(view.entry(of, identifier)?))?;
    Ok(entry.ok_or_else(|| Refusal::NoEntry { of, identifier: excerpt(identifier) })?)
}

fn explain(
    context: &Context,
    args: &Issue,
    folder: &Path,
    certificate: &Certificate,
    operation: &Operation,
) -> Result<(), Stop> {
    let folder = fs::canonicalize(folder).reading(folder)?;
    let file = |name| folder.join(name).to_string_lossy().into_owned();
    let serve = serve_line(&fs::canonicalize(&context.root).reading(&context.root)?, &args.host);
    let curl = match args.holder.personal {
        true => shell_words::join(["-H", &format!("@{}", file(HEADER))]),
        false => curl_line(context, args.host.first(), [AUTHORITY, CERTIFICATE, KEY].map(file)),
    };
    if context.json {
        return Ok(context.out.json(&json!({
            "operation": operation.id,
            "outcome": operation.outcome,
            "fingerprint": certificate.fingerprint(),
            "expires": certificate.expiration_date(),
            "certificate": file(CERTIFICATE),
            "key": file(KEY),
            "authority": file(AUTHORITY),
            "serve": serve,
            "curl": curl,
        }))?);
    }
    let lang = context.lang;
    context.out.line(wording::issued(&certificate.subject, &folder, lang))?;
    let summary = vec![
        (Heading::Operation, operation.id.to_string()),
        (Heading::Fingerprint, certificate.fingerprint()),
        (Heading::Expiry, table::time(&certificate.expiration_date())),
    ];
    table::summary(context, "  ", summary)?;
    let call = if args.holder.personal { wording::how_to_present } else { wording::how_to_call };
    for (title, line) in [(wording::how_to_serve(lang), serve), (call(lang), curl)] {
        ["", &title, &format!("  {line}")].iter().try_for_each(|it| context.out.line(it))?;
    }
    Ok(())
}

fn serve_line(store: &Path, hosts: &[Host]) -> String {
    let line = shell_words::join(["archive", "--store", &store.to_string_lossy(), "serve"]);
    let listen = match hosts.first() {
        None => return line,
        Some(Host::Name(name)) if name == "localhost" => return line,
        Some(host @ Host::Address(address)) if address.is_loopback() => with_port(host),
        Some(Host::Address(IpAddr::V6(_))) => format!("[::]:{PORT}"),
        Some(_) => format!("0.0.0.0:{PORT}"),
    };
    format!("{line} --listen {}", shell_words::quote(&listen))
}

fn curl_line(context: &Context, host: Option<&Host>, files: [String; 3]) -> String {
    let [authority, certificate, key] = files;
    // To curl, a colon in this option starts a password.
    let certificate = certificate.replace('\\', "\\\\").replace(':', "\\:");
    let host = host.map_or_else(|| format!("localhost:{PORT}"), with_port);
    let tenant = format!("X-Tenant-Id: {}", context.scope.tenant);
    let url = format!("https://{host}/admin-external/v1/tenants");
    let tls = ["curl", "--cacert", &authority, "--cert", &certificate, "--key", &key];
    shell_words::join(tls.into_iter().chain(["-H", &tenant, &url]))
}

fn with_port(host: &Host) -> String {
    match host {
        Host::Address(IpAddr::V6(address)) => format!("[{address}]:{PORT}"),
        host => format!("{host}:{PORT}"),
    }
}
