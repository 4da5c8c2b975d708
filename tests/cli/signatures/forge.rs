//! Makes certificates, revocation lists, CMS and tokens for the tests to verify.

use rcgen::{
    BasicConstraints, CertificateParams, CertificateRevocationListParams, CertifiedIssuer,
    DistinguishedName, DnType, ExtendedKeyUsagePurpose, IsCa, KeyIdMethod, KeyPair,
    RevokedCertParams, SigningKey, date_time_ymd,
};
use sha2::{Digest, Sha256};
use x509_parser::prelude::{FromDer, X509Certificate};

pub const DATA: &str = "1.2.840.113549.1.7.1";
const SHA_256: &str = "2.16.840.1.101.3.4.2.1";

pub fn der(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let length = content.len().to_be_bytes();
    let digits = &length[length.iter().take_while(|it| **it == 0).count()..];
    match content.len() {
        short @ ..128 => [&[tag, short as u8], &content[..]].concat(),
        _ => [&[tag, 0x80 | digits.len() as u8], digits, &content].concat(),
    }
}

pub fn oid(dotted: &str) -> Vec<u8> {
    yasna::construct_der(|it| it.write_oid(&dotted.parse().unwrap()))
}

pub fn attribute(kind: &str, value: &[u8]) -> Vec<u8> {
    der(0x30, &[&oid(kind), &der(0x31, &[value])])
}

/// A key with its certificate, valid from 2020 until the start of `expires`.
pub struct Party {
    issuer: CertifiedIssuer<'static, KeyPair>,
    /// Its own certificate, then those above it.
    pub chain: Vec<Vec<u8>>,
}

impl Party {
    pub fn root(name: &str) -> Party {
        Party::new(None, name, 2100, |it| it.is_ca = IsCa::Ca(BasicConstraints::Unconstrained))
    }

    pub fn authority(&self, name: &str) -> Party {
        Party::new(Some(self), name, 2100, |it| {
            it.is_ca = IsCa::Ca(BasicConstraints::Unconstrained)
        })
    }

    pub fn signer(&self, name: &str, expires: i32) -> Party {
        Party::new(Some(self), name, expires, |_| {})
    }

    pub fn clock(&self, name: &str, expires: i32) -> Party {
        let usages = vec![ExtendedKeyUsagePurpose::TimeStamping];
        Party::new(Some(self), name, expires, |it| it.extended_key_usages = usages)
    }

    pub fn new(
        parent: Option<&Party>,
        name: &str,
        expires: i32,
        change: impl FnOnce(&mut CertificateParams),
    ) -> Party {
        let mut params = CertificateParams::default();
        params.distinguished_name = DistinguishedName::new();
        params.distinguished_name.push(DnType::CommonName, name);
        (params.not_before, params.not_after) =
            (date_time_ymd(2020, 1, 1), date_time_ymd(expires, 1, 1));
        change(&mut params);
        let key = KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).unwrap();
        let issuer = match parent {
            Some(parent) => CertifiedIssuer::signed_by(params, key, &parent.issuer),
            None => CertifiedIssuer::self_signed(params, key),
        };
        let issuer = issuer.unwrap();
        let above = parent.into_iter().flat_map(|it| it.chain.clone());
        Party { chain: [issuer.der().to_vec()].into_iter().chain(above).collect(), issuer }
    }

    pub fn pem(&self) -> String {
        self.issuer.pem()
    }

    fn parsed(&self) -> X509Certificate<'_> {
        X509Certificate::from_der(&self.chain[0]).unwrap().1
    }

    /// In DER.
    pub fn sign(&self, message: &[u8]) -> Vec<u8> {
        self.issuer.key().sign(message).unwrap()
    }

    /// It stands until 2099, and revokes those from the start of 2024.
    pub fn revocation_list(&self, revoked: &[&Party]) -> Vec<u8> {
        let entry = |party: &&Party| RevokedCertParams {
            serial_number: party.parsed().raw_serial().to_vec().into(),
            revocation_time: date_time_ymd(2024, 1, 1),
            reason_code: None,
            invalidity_date: None,
        };
        let params = CertificateRevocationListParams {
            this_update: date_time_ymd(2024, 1, 2),
            next_update: date_time_ymd(2099, 1, 1),
            crl_number: 1.into(),
            issuing_distribution_point: None,
            revoked_certs: revoked.iter().map(entry).collect(),
            key_identifier_method: KeyIdMethod::Sha256,
        };
        params.signed_by(&self.issuer).unwrap().der().to_vec()
    }

    /// A detached signature, which claims 2021-02-03 04:05:06.
    pub fn cms(&self, content: &[u8]) -> Cms {
        self.cms_of(DATA, content)
    }

    fn cms_of(&self, kind: &'static str, content: &[u8]) -> Cms {
        let attributes = [
            attribute("1.2.840.113549.1.9.3", &oid(kind)),
            attribute("1.2.840.113549.1.9.5", &der(0x17, &[b"210203040506Z"])),
            attribute("1.2.840.113549.1.9.4", &der(4, &[&Sha256::digest(content)])),
        ];
        let (attributes, own) = (attributes.concat(), self.parsed());
        let value = self.sign(&der(0x31, &[&attributes]));
        let fields = [
            der(2, &[&[1]]),
            der(0x30, &[own.issuer().as_raw(), &der(2, &[own.raw_serial()])]),
            der(0x30, &[&oid(SHA_256)]),
            der(0xa0, &[&attributes]),
            der(0x30, &[&oid("1.2.840.10045.4.3.2")]),
            der(4, &[&value]),
        ];
        let (fields, certificates) = (fields.concat(), self.chain.clone());
        Cms { kind, value, fields, certificates, ..Cms::default() }
    }

    /// As of the start of that year.
    pub fn token(&self, covered: &[u8], year: u32) -> Cms {
        let imprint =
            der(0x30, &[&der(0x30, &[&oid(SHA_256)]), &der(4, &[&Sha256::digest(covered)])]);
        let (one, time) = (der(2, &[&[1]]), format!("{year}0101000000.5Z"));
        let info =
            der(0x30, &[&one, &oid("1.2.3"), &imprint, &one, &der(0x18, &[time.as_bytes()])]);
        Cms { content: Some(info.clone()), ..self.cms_of("1.2.840.113549.1.9.16.1.4", &info) }
    }
}

#[derive(Clone, Default)]
pub struct Cms {
    pub kind: &'static str,
    pub content: Option<Vec<u8>>,
    pub value: Vec<u8>,
    pub fields: Vec<u8>,
    pub certificates: Vec<Vec<u8>>,
    pub lists: Vec<Vec<u8>>,
    pub unsigned: Vec<u8>,
}

impl Cms {
    pub fn stamped(mut self, clock: &Party, year: u32) -> Cms {
        let token = clock.token(&self.value, year).bytes();
        self.unsigned.extend(attribute("1.2.840.113549.1.9.16.2.14", &token));
        self
    }

    pub fn signer_info(&self) -> Vec<u8> {
        der(0x30, &[&self.fields, &unless_empty(0xa1, &self.unsigned)])
    }

    pub fn bytes(&self) -> Vec<u8> {
        let content = self.content.as_ref().map(|it| der(0xa0, &[&der(4, &[it])]));
        let data = [
            der(2, &[&[1]]),
            der(0x31, &[&der(0x30, &[&oid(SHA_256)])]),
            der(0x30, &[&oid(self.kind), &content.unwrap_or_default()]),
            unless_empty(0xa0, &self.certificates.concat()),
            unless_empty(0xa1, &self.lists.concat()),
            der(0x31, &[&self.signer_info()]),
        ];
        der(0x30, &[&oid("1.2.840.113549.1.7.2"), &der(0xa0, &[&der(0x30, &[&data.concat()])])])
    }
}

fn unless_empty(tag: u8, content: &[u8]) -> Vec<u8> {
    if content.is_empty() { Vec::new() } else { der(tag, &[content]) }
}
