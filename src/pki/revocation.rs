//! Certificate revocation lists. Their signatures are not checked.

use std::collections::HashSet;

use x509_parser::oid_registry::OID_X509_EXT_ISSUER;
use x509_parser::prelude::{CertificateRevocationList, FromDer, ReasonCode, RevokedCertificate};

use super::{Content, Fault, file, name};

pub struct RevocationList {
    pub issuer: String,
    /// In decimal.
    serials: HashSet<String>,
}

impl RevocationList {
    /// Every list of a file. There is at least one.
    pub fn all_in(bytes: &[u8]) -> Result<Vec<RevocationList>, Fault> {
        file::blocks(bytes, Content::RevocationList)?.iter().map(RevocationList::of).collect()
    }

    fn of(block: &file::Block) -> Result<RevocationList, Fault> {
        let (_, list) = CertificateRevocationList::from_der(&block.der).or(Err(block.broken()))?;
        let entries = || list.iter_revoked_certificates();
        if entries().any(|entry| entry.find_extension(&OID_X509_EXT_ISSUER).is_some()) {
            return Err(Fault::IndirectList);
        }
        // A delta list also names the certificates whose suspension has ended.
        let is_revoked = |entry: &&RevokedCertificate| {
            entry.reason_code().is_none_or(|(_, reason)| reason != ReasonCode::RemoveFromCRL)
        };
        Ok(RevocationList {
            issuer: name::text(list.issuer()),
            serials: entries().filter(is_revoked).map(|it| it.serial().to_string()).collect(),
        })
    }

    pub fn is_from(&self, issuer: &str) -> bool {
        name::are_same(&self.issuer, issuer)
    }

    pub fn revokes(&self, issuer: &str, serial: &str) -> bool {
        self.is_from(issuer) && self.serials.contains(serial)
    }
}
