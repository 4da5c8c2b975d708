//! `certificate issue`: from nothing to a line that calls the server.

use std::fs;
use std::net::IpAddr;
use std::path::Path;

use serde_json::json;

use super::certificate::{holder, report_change};
use crate::cli::args::server::Issue;
use crate::cli::{Context, table};
use crate::failure::AtPath;
use crate::http::PORT;
use crate::jobs::issuance::{self, AUTHORITY, CERTIFICATE, HEADER, Issued, KEY, Request};
use crate::model::Outcome;
use crate::pki::Host;
use crate::refusal::Stop;
use crate::store::Store;
use crate::wording::certificate as wording;
use crate::wording::report::Heading;

pub fn run(context: &Context, args: &Issue) -> Result<Outcome, Stop> {
    let store = Store::open_or_create(&context.root, context.watch())?;
    let request = Request {
        holder: holder(&args.holder),
        name: args.name.as_deref(),
        hosts: &args.host,
        folder: args.output.as_deref(),
        days: args.days,
    };
    let issued = issuance::issue(&store, &context.scope, request)?;
    if !issued.operation.outcome.is_accepted() {
        return report_change(context, &issued.name, &issued.operation);
    }
    explain(context, args, &issued)?;
    if let Some(entry) = issued.context.filter(|entry| !entry.is_active()) {
        context.complain(&wording::inactive_context(&entry.identifier, context.lang));
    }
    Ok(issued.operation.outcome)
}

fn explain(context: &Context, args: &Issue, issued: &Issued) -> Result<(), Stop> {
    let Issued { operation, certificate, folder, .. } = issued;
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
            "expires": format!("{:.3}", certificate.expires),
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
