//! Registers, revokes and deletes the certificates of applications and of people.
//!
//! Only a certificate's own DER is recorded, never the file that it came in, which may hold a key.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jiff::Timestamp;
use serde_json::{Map, Value};

use super::fault::Fault;
use super::revision::Revision;
use super::{Target, Upload};
use crate::access::Scope;
use crate::model::Operation;
use crate::model::referential::{Entry, Referential};
use crate::pki::{self, Certificate, RevocationList};
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::text::excerpt;

const REVOKED: &str = "REVOKED";

pub struct Certificates<'a>(Target<'a>);

#[derive(Clone, Copy)]
pub enum Holder<'a> {
    Application { context: &'a str },
    Person,
}

/// How a user points at a registered certificate.
pub enum Designation<'a> {
    File(Upload<'a>),
    /// Or its start, in lower-case hexadecimal.
    Fingerprint(&'a str),
}

impl Designation<'_> {
    /// Its label in the logbook, and its file.
    pub(super) fn parts(&self) -> (&str, Option<&Upload<'_>>) {
        match self {
            Designation::File(file) => (file.name, Some(file)),
            Designation::Fingerprint(start) => (start, None),
        }
    }
}

impl<'a> Certificates<'a> {
    pub fn of(store: &'a Store, scope: &'a Scope) -> Certificates<'a> {
        Certificates(Target { store, scope, of: Referential::Certificates, is_dry: false })
    }

    pub fn add(&self, file: &Upload, holder: Holder) -> Result<Operation, Stop> {
        self.0.revise("STP_IMPORT_CERTIFICATE", file.name, Some(file), |revision, bytes| {
            let certificate = match usable(bytes, holder) {
                Ok(certificate) => certificate,
                Err(fault) => return refuse(revision, fault),
            };
            if let Holder::Application { context } = holder
                && revision.view.entry(Referential::Contexts, context)?.is_none()
            {
                revision.report(None, None, Fault::NoContext { identifier: excerpt(context) });
            }
            match revision.current(&certificate.fingerprint()) {
                Some(entry) => {
                    let context = entry.text("ContextId").map(excerpt);
                    let is_revoked = entry.text("Status") == Some(REVOKED);
                    revision.report(None, None, Fault::Registered { context, is_revoked });
                }
                None => revision.write(revision.next_version(fields(&certificate, holder))),
            }
            Ok(())
        })
    }

    pub fn revoke(&self, which: &Designation) -> Result<Operation, Stop> {
        self.change("STP_REVOKE_CERTIFICATE", which, revoke)
    }

    pub fn delete(&self, which: &Designation) -> Result<Operation, Stop> {
        self.change("STP_DELETE_CERTIFICATE", which, |revision, entry| {
            revision.write(Entry { removed: true, ..revision.next_version(entry.fields) });
        })
    }

    /// Revokes the registered certificates that a revocation list names.
    pub fn import_list(&self, file: &Upload) -> Result<Operation, Stop> {
        self.0.revise("STP_IMPORT_CRL", file.name, Some(file), |revision, bytes| {
            let lists = match RevocationList::all_in(bytes) {
                Ok(lists) => lists,
                Err(fault) => return refuse(revision, fault),
            };
            let entries = revision.view.imported(self.0.of)?;
            let text = |entry: &Entry, field| entry.text(field).unwrap_or_default().to_owned();
            for list in &lists {
                if !entries.iter().any(|entry| list.is_from(&text(entry, "IssuerDN"))) {
                    let issuer = excerpt(&list.issuer);
                    revision.report(None, None, Fault::UnknownIssuer { issuer });
                }
            }
            for entry in entries {
                let (issuer, serial) = (text(&entry, "IssuerDN"), text(&entry, "SerialNumber"));
                if lists.iter().any(|list| list.revokes(&issuer, &serial)) {
                    revoke(revision, entry);
                }
            }
            Ok(())
        })
    }

    fn change(
        &self,
        event: &str,
        which: &Designation,
        apply: impl FnOnce(&mut Revision, Entry),
    ) -> Result<Operation, Stop> {
        let (label, file) = which.parts();
        self.0.revise(event, label, file, |revision, bytes| {
            let start = match file.map(|_| Certificate::one_in(bytes)) {
                Some(Ok(certificate)) => certificate.fingerprint(),
                Some(Err(fault)) => return refuse(revision, fault),
                None => label.to_owned(),
            };
            let mut found = revision.view.imported(self.0.of)?;
            found.retain(|entry| entry.identifier.starts_with(&start));
            if found.len() != 1 {
                let matches = found.len();
                return Err(Refusal::NoCertificate { fingerprint: start, matches }.into());
            }
            apply(revision, found.remove(0));
            Ok(())
        })
    }
}

/// A person's certificate travels in a header, so the handshake's demands do not bear on it.
fn usable(bytes: &[u8], holder: Holder) -> Result<Certificate, pki::Fault> {
    let certificate = Certificate::one_in(bytes)?;
    certificate.check_date(Timestamp::now())?;
    if let Holder::Application { .. } = holder {
        certificate.check_for_a_client()?;
    }
    Ok(certificate)
}

pub(super) fn refuse(revision: &mut Revision, fault: pki::Fault) -> Result<(), Stop> {
    revision.report(None, None, Fault::Certificate(fault));
    Ok(())
}

fn revoke(revision: &mut Revision, mut entry: Entry) {
    entry.fields.insert("Status".to_owned(), REVOKED.into());
    revision.write(revision.next_version(entry.fields));
}

fn fields(certificate: &Certificate, holder: Holder) -> Map<String, Value> {
    let (name, value) = match holder {
        Holder::Application { context } => ("ContextId", context.to_owned()),
        Holder::Person => ("Hash", certificate.fingerprint()),
    };
    let mut fields = described(certificate);
    fields.extend([(name.to_owned(), value.into()), ("Status".to_owned(), "VALID".into())]);
    fields
}

pub(super) fn described(certificate: &Certificate) -> Map<String, Value> {
    let fields = [
        ("Identifier", certificate.fingerprint()),
        ("SubjectDN", certificate.subject.clone()),
        ("SerialNumber", certificate.serial.clone()),
        ("IssuerDN", certificate.issuer.clone()),
        ("Certificate", STANDARD.encode(&certificate.der)),
        ("ExpirationDate", certificate.expiration_date()),
    ];
    fields.into_iter().map(|(name, value)| (name.to_owned(), value.into())).collect()
}
