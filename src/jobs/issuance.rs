//! Makes a certificate with the store's own authority, writes its files, and registers it.

use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::access::Scope;
use crate::authority::Authority;
use crate::export::target;
use crate::model::Operation;
use crate::model::referential::{Entry, Referential};
use crate::pki::{Certificate, Host, short_fingerprint};
use crate::referential::Upload;
use crate::referential::certificates::{Certificates, Holder};
use crate::refusal::{Refusal, Stop};
use crate::store::{Store, disk};
use crate::text::excerpt;

pub const AUTHORITY: &str = "authority.pem";
pub const CERTIFICATE: &str = "client.pem";
pub const KEY: &str = "client.key";
/// A person's only.
pub const HEADER: &str = "header.txt";

pub struct Request<'a> {
    pub holder: Holder<'a>,
    /// By default, the context's.
    pub name: Option<&'a str>,
    /// What the server's own certificate must name from now on.
    pub hosts: &'a [Host],
    pub folder: Option<&'a Path>,
    pub days: u32,
}

pub struct Issued {
    /// If it was refused, the folder has no file.
    pub operation: Operation,
    pub name: String,
    pub certificate: Certificate,
    pub folder: PathBuf,
    pub context: Option<Entry>,
}

pub fn issue(store: &Store, scope: &Scope, request: Request) -> Result<Issued, Stop> {
    let context = match request.holder {
        Holder::Application { context } => Some(existing(store, scope, context)?),
        Holder::Person => None,
    };
    let name = request.name.or_else(|| context.as_ref()?.text("Name")).unwrap_or_default();
    let name: String = name.chars().take(64).collect();

    let authority = Authority::of(store)?;
    authority.server(request.hosts)?;
    let client = authority.client(&name, request.days)?;
    let mut files = vec![
        (AUTHORITY, authority.identity.certificate_pem()),
        (CERTIFICATE, client.certificate_pem()),
        (KEY, client.key_pem()),
    ];
    drop(authority);
    let certificate = client.certificate;
    if context.is_none() {
        let value = STANDARD.encode(&certificate.der);
        files.push((HEADER, format!("X-Personal-Certificate: {value}\n")));
    }

    // The files come first: a certificate that nobody holds must not be registered.
    let by_default =
        || format!("certificate-{}", short_fingerprint(&certificate.fingerprint())).into();
    let folder = request.folder.map_or_else(by_default, PathBuf::from);
    target::folder(store.root(), &folder, |partial| {
        let write =
            |(name, text): &(_, String)| disk::write_new(&partial.join(name), text.as_bytes());
        files.iter().try_for_each(write)
    })?;
    let file = Upload { name: &name, bytes: &certificate.der };
    let added = Certificates::of(store, scope).add(&file, request.holder);
    if !added.as_ref().is_ok_and(|it| it.outcome.is_accepted()) {
        files.iter().try_for_each(|(name, _)| disk::remove(&folder.join(name)))?;
    }
    Ok(Issued { operation: added?, name, certificate, folder, context })
}

fn existing(store: &Store, scope: &Scope, identifier: &str) -> Result<Entry, Stop> {
    let of = Referential::Contexts;
    let entry = scope.read(store, |view| Ok(view.entry(of, identifier)?))?;
    Ok(entry.ok_or_else(|| Refusal::NoEntry { of, identifier: excerpt(identifier) })?)
}
