//! Makes an authority, and the certificates that it signs. Keys are ECDSA P-256.

use std::fmt;
use std::net::IpAddr;
use std::str::FromStr;
use std::time::Duration;

use jiff::Timestamp;
use rcgen::{
    BasicConstraints, CertificateParams, DistinguishedName, DnType, ExtendedKeyUsagePurpose, IsCa,
    Issuer, KeyPair, KeyUsagePurpose,
};
use rustls::pki_types::{DnsName, PrivateKeyDer};

use super::{Certificate, Fault, private_key};

const DAY: Duration = Duration::from_secs(86_400);

/// What clients call a server.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Host {
    Name(String),
    Address(IpAddr),
}

impl FromStr for Host {
    type Err = ();

    fn from_str(text: &str) -> Result<Host, ()> {
        if let Ok(address) = text.trim_matches(['[', ']']).parse() {
            return Ok(Host::Address(address));
        }
        DnsName::try_from(text).or(Err(()))?;
        Ok(Host::Name(text.trim_end_matches('.').to_ascii_lowercase()))
    }
}

impl fmt::Display for Host {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Host::Name(name) => name.fmt(out),
            Host::Address(address) => address.fmt(out),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Role<'a> {
    Server(&'a [Host]),
    Client,
    Timestamps,
}

/// A certificate with its private key.
pub struct Identity {
    pub certificate: Certificate,
    key: KeyPair,
}

impl Identity {
    pub fn new_authority(name: &str, now: Timestamp, days: u32) -> Result<Identity, Fault> {
        let mut params = params(name, &[], now, days)?;
        params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
        params.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
        let key = new_key()?;
        Identity::of(params.self_signed(&key), key)
    }

    /// A new identity, signed by this one.
    pub fn sign(
        &self,
        name: &str,
        role: Role,
        now: Timestamp,
        days: u32,
    ) -> Result<Identity, Fault> {
        let (hosts, purpose) = match role {
            Role::Server(hosts) => (hosts, ExtendedKeyUsagePurpose::ServerAuth),
            Role::Client => (&[][..], ExtendedKeyUsagePurpose::ClientAuth),
            Role::Timestamps => (&[][..], ExtendedKeyUsagePurpose::TimeStamping),
        };
        let mut params = params(name, hosts, now, days)?;
        params.is_ca = IsCa::ExplicitNoCa;
        params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        match role {
            Role::Timestamps => params.custom_extensions = vec![only_for_timestamps()],
            _ => params.extended_key_usages = vec![purpose],
        }
        params.use_authority_key_identifier_extension = true;
        let issuer = Issuer::from_ca_cert_der(&self.certificate.der[..].into(), &self.key);
        let key = new_key()?;
        Identity::of(issuer.and_then(|issuer| params.signed_by(&key, &issuer)), key)
    }

    fn of(made: Result<rcgen::Certificate, rcgen::Error>, key: KeyPair) -> Result<Identity, Fault> {
        Ok(Identity {
            certificate: Certificate::one_in(made.map_err(Fault::unusable)?.der())?,
            key,
        })
    }

    /// From a file that holds both.
    pub fn read(bytes: &[u8]) -> Result<Identity, Fault> {
        let key = KeyPair::try_from(&private_key(bytes)?).map_err(Fault::unusable)?;
        let certificate = Certificate::one_in(bytes)?;
        memchr::memmem::find(&certificate.der, key.public_key_raw()).ok_or(Fault::KeyMismatch)?;
        Ok(Identity { certificate, key })
    }

    pub fn key(&self) -> PrivateKeyDer<'static> {
        PrivateKeyDer::Pkcs8(self.key.serialize_der().into())
    }

    pub fn key_pem(&self) -> String {
        self.key.serialize_pem()
    }

    pub fn certificate_pem(&self) -> String {
        self.certificate.pem()
    }

    /// ECDSA over the message's SHA-256, in DER.
    pub fn signature_of(&self, message: &[u8]) -> Result<Vec<u8>, Fault> {
        rcgen::SigningKey::sign(&self.key, message).map_err(Fault::unusable)
    }
}

/// The curve is named, since timestamps state their algorithm and rcgen's default can change.
fn new_key() -> Result<KeyPair, Fault> {
    KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).map_err(Fault::unusable)
}

/// RFC 3161 wants this extended key usage marked critical, which rcgen's own never is.
fn only_for_timestamps() -> rcgen::CustomExtension {
    let usage = yasna::models::ObjectIdentifier::from_slice(&[1, 3, 6, 1, 5, 5, 7, 3, 8]);
    let usages = yasna::construct_der(|it| it.write_sequence(|it| it.next().write_oid(&usage)));
    let mut extension = rcgen::CustomExtension::from_oid_content(&[2, 5, 29, 37], usages);
    extension.set_criticality(true);
    extension
}

/// The serial number comes from the key, which is new each time.
fn params(
    name: &str,
    hosts: &[Host],
    now: Timestamp,
    days: u32,
) -> Result<CertificateParams, Fault> {
    let hosts: Vec<_> = hosts.iter().map(Host::to_string).collect();
    let mut params = CertificateParams::new(hosts).map_err(Fault::unusable)?;
    params.distinguished_name = DistinguishedName::new();
    params.distinguished_name.push(DnType::CommonName, name);
    let now =
        rcgen::date_time_ymd(1970, 1, 1) + Duration::from_secs(now.as_second().unsigned_abs());
    // A client's clock may be behind ours.
    params.not_before = now - DAY;
    params.not_after = now + DAY * days;
    Ok(params)
}
