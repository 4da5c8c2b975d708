//! `serve`: tells where the server listens, and runs it until a signal.

use std::time::Duration;

use serde_json::json;

use super::Done;
use crate::cli::Context;
use crate::cli::args::server::Serve;
use crate::http::{self, Options, Ready, Sources};
use crate::wording::{account, server};

pub fn run(context: &Context, args: Serve) -> Done {
    let options = Options {
        listen: args.listen,
        certificates: Sources {
            identity: args.tls_cert.zip(args.tls_key),
            hosts: args.host,
            authorities: args.client_ca,
        },
        session_idle: Duration::from_secs(args.session_idle.seconds),
        tenant: context.scope.tenant,
        lang: context.lang,
    };
    http::serve(&context.root, options, |ready| announce(context, ready))
}

fn announce(context: &Context, Ready { address, console, setup, has_callers }: Ready) -> Done {
    let (lang, url) = (context.lang, format!("https://{address}"));
    let setup = setup.inspect_err(|stop| context.complain(stop)).unwrap_or(None);
    if context.json {
        let port = address.port();
        context.out.json(&json!({"url": url, "port": port, "console": console, "setup": setup}))?;
    } else {
        context.out.line(server::listening(&url, lang))?;
        context.out.line(account::console_at(&console, lang))?;
        if let Some(link) = setup {
            context.out.line(account::first_administrator(&link, lang))?;
        }
    }
    context.out.flush()?;
    if !has_callers && !context.json {
        context.complain(&server::no_certificate_yet(lang));
    }
    Ok(())
}
