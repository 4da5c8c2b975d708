//! The certificates that a tenant trusts when it verifies signatures.

use super::certificates::{Designation, described, refuse};
use super::{Target, Upload};
use crate::access::Scope;
use crate::model::Operation;
use crate::model::referential::{Entry, Referential};
use crate::pki::Certificate;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;

pub struct TrustAnchors<'a>(pub Target<'a>);

impl<'a> TrustAnchors<'a> {
    pub fn of(store: &'a Store, scope: &'a Scope) -> TrustAnchors<'a> {
        TrustAnchors(Target { store, scope, of: Referential::TrustAnchors, is_dry: false })
    }

    /// Every certificate of the file. One that has expired still vouches for what it signed.
    pub fn add(&self, file: &Upload) -> Result<Operation, Stop> {
        self.0.revise("STP_IMPORT_TRUST_ANCHOR", file.name, Some(file), |revision, bytes| {
            let certificates = match Certificate::all_in(bytes) {
                Ok(certificates) => certificates,
                Err(fault) => return refuse(revision, fault),
            };
            let mut seen = std::collections::HashSet::new();
            for certificate in certificates.iter().filter(|it| seen.insert(&it.der)) {
                if revision.current(&certificate.fingerprint()).is_none() {
                    revision.write(revision.next_version(described(certificate)));
                }
            }
            Ok(())
        })
    }

    /// A file stands for each of its certificates that is trusted.
    pub fn remove(&self, which: &Designation) -> Result<Operation, Stop> {
        let (label, file) = which.parts();
        self.0.revise("STP_DELETE_TRUST_ANCHOR", label, file, |revision, bytes| {
            let starts = match file.map(|_| Certificate::all_in(bytes)) {
                Some(Ok(certificates)) => {
                    certificates.iter().map(Certificate::fingerprint).collect()
                }
                Some(Err(fault)) => return refuse(revision, fault),
                None => vec![label.to_owned()],
            };
            let mut found = revision.view.imported(self.0.of)?;
            found.retain(|entry| starts.iter().any(|start| entry.identifier.starts_with(start)));
            if found.is_empty() || found.len() > starts.len() {
                let (fingerprint, matches) = (starts[0].clone(), found.len());
                return Err(Refusal::NoTrustAnchor { fingerprint, matches }.into());
            }
            for entry in found {
                revision.write(Entry { removed: true, ..revision.next_version(entry.fields) });
            }
            Ok(())
        })
    }
}
