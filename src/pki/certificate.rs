//! What a certificate says.

use std::net::IpAddr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jiff::Timestamp;
use sha2::{Digest, Sha256};
use x509_parser::prelude::{FromDer, GeneralName, X509Certificate, X509Version};

use super::{Content, Fault, Host, file, name};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    pub der: Vec<u8>,
    pub subject: String,
    pub issuer: String,
    /// In decimal.
    pub serial: String,
    pub expires: Timestamp,
    pub hosts: Vec<Host>,
    is_version_3: bool,
    is_authority: bool,
    is_for_clients: bool,
}

impl Certificate {
    /// Every certificate of a file, in its order. There is at least one.
    pub fn all_in(bytes: &[u8]) -> Result<Vec<Certificate>, Fault> {
        let blocks = file::blocks(bytes, Content::Certificate)?;
        blocks.iter().map(|it| Certificate::from_der(&it.der).ok_or_else(|| it.broken())).collect()
    }

    /// The holder's certificate, in a file that may also have its key and its authorities.
    pub fn one_in(bytes: &[u8]) -> Result<Certificate, Fault> {
        let mut all = Certificate::all_in(bytes)?;
        all.dedup();
        let issuers: Vec<_> =
            all.iter().filter(|it| it.issuer != it.subject).map(|it| it.issuer.clone()).collect();
        let is_holder = |it: &Certificate| !it.is_authority && !issuers.contains(&it.subject);
        if all.iter().any(is_holder) {
            all.retain(is_holder);
        }
        match all.len() {
            1 => Ok(all.remove(0)),
            count => Err(Fault::SeveralCertificates { count }),
        }
    }

    pub fn from_der(der: &[u8]) -> Option<Certificate> {
        let (rest, parsed) = X509Certificate::from_der(der).ok()?;
        let usages = parsed.extended_key_usage().ok()?;
        let names = parsed.subject_alternative_name().ok().flatten();
        let names = names.iter().flat_map(|it| &it.value.general_names);
        // 9999-12-31 stands for "never", and is a day past what a timestamp holds.
        let expires = parsed.validity().not_after.timestamp().min(Timestamp::MAX.as_second());
        Some(Certificate {
            der: der[..der.len() - rest.len()].to_vec(),
            subject: name::text(parsed.subject()),
            issuer: name::text(parsed.issuer()),
            serial: parsed.serial.to_string(),
            expires: Timestamp::from_second(expires).ok()?,
            hosts: names.filter_map(host).collect(),
            is_version_3: parsed.version() == X509Version::V3,
            is_authority: parsed.is_ca(),
            is_for_clients: usages.is_none_or(|it| it.value.client_auth),
        })
    }

    pub fn fingerprint(&self) -> String {
        fingerprint(&self.der)
    }

    pub fn pem(&self) -> String {
        let body: String = self.der.chunks(48).map(|line| STANDARD.encode(line) + "\n").collect();
        format!("-----BEGIN CERTIFICATE-----\n{body}-----END CERTIFICATE-----\n")
    }

    /// In UTC, as Vitam writes times.
    pub fn expiration_date(&self) -> String {
        format!("{:.3}", self.expires).trim_end_matches('Z').to_owned()
    }

    pub fn check_date(&self, now: Timestamp) -> Result<(), Fault> {
        match self.expires < now {
            true => Err(Fault::Expired { on: self.expires.strftime("%F").to_string() }),
            false => Ok(()),
        }
    }

    /// What would make every handshake fail, whoever signed it.
    pub fn check_for_a_client(&self) -> Result<(), Fault> {
        match self {
            Certificate { is_version_3: false, .. } => Err(Fault::Version1),
            Certificate { is_authority: true, .. } => Err(Fault::IsAuthority),
            Certificate { is_for_clients: false, .. } => Err(Fault::NotForClients),
            _ => Ok(()),
        }
    }
}

/// The SHA-256 of a certificate's DER, in lower-case hexadecimal.
pub fn fingerprint(der: &[u8]) -> String {
    hex::encode(Sha256::digest(der))
}

/// Enough of a fingerprint to tell it from the others.
pub fn short_fingerprint(whole: &str) -> &str {
    whole.get(..16).unwrap_or(whole)
}

fn host(name: &GeneralName) -> Option<Host> {
    match *name {
        GeneralName::DNSName(name) => Some(Host::Name(name.to_owned())),
        GeneralName::IPAddress(bytes) => {
            let short = <[u8; 4]>::try_from(bytes).map(IpAddr::from);
            short.or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from)).ok().map(Host::Address)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pki::{Identity, Role};

    #[test]
    fn a_damaged_certificate_is_refused_or_has_another_fingerprint() {
        let (now, hosts) = (Timestamp::now(), ["::1", "a.example"].map(|it| it.parse().unwrap()));
        let authority = Identity::new_authority("Sète", now, 2).unwrap();
        let good = authority.sign("server", Role::Server(&hosts), now, 1).unwrap().certificate;
        for at in 0..good.der.len() {
            assert!(Certificate::one_in(&good.der[..at]).is_err(), "cut at {at}");
            for bits in [0x01, 0x80, 0xff] {
                let mut damaged = good.der.clone();
                damaged[at] ^= bits;
                let read = Certificate::one_in(&damaged).map(|it| it.fingerprint());
                assert_ne!(read, Ok(good.fingerprint()), "byte {at}");
            }
        }
    }
}
