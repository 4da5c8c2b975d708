//! What a certificate path needs of X.509. It is read as BER, since old authorities were lax.
//!
//! [`crate::pki`] has the strict reader, for the server's certificates, and says why they differ.

use std::ops::RangeInclusive;

use jiff::Timestamp;

use super::ber::{INTEGER, Node, SEQUENCE, choice};
use super::{Fault, Key, Scheme};
use crate::pki::Name;

const FOR_TIMESTAMPS: &str = "1.3.6.1.5.5.7.3.8";
const FOR_OCSP: &str = "1.3.6.1.5.5.7.3.9";
const SIGNS_CERTIFICATES: u8 = 0x04;
/// `digitalSignature` or `nonRepudiation`.
const SIGNS_DOCUMENTS: u8 = 0xc0;
/// The extensions of X.509, of PKIX and of Netscape.
const KNOWN_ARCS: [&str; 3] = ["2.5.29.", "1.3.6.1.5.5.7.", "2.16.840.1.113730.1."];

/// The signature that ends a certificate, a revocation list or an OCSP reply.
#[derive(Clone, Debug)]
pub struct Signed {
    /// With the digest of the body.
    scheme: Result<(Scheme, Vec<u8>), Fault>,
    value: Vec<u8>,
}

impl Signed {
    pub fn read(whole: Node) -> Option<Signed> {
        let (body, algorithm, value) = (whole.child(0)?, whole.child(1)?, whole.child(2)?.bits()?);
        let scheme = Scheme::read(algorithm, None).map(|it| (it, it.hash.of(body.raw)));
        Some(Signed { scheme, value: value.to_vec() })
    }

    pub fn is_by(&self, key: &Key) -> bool {
        let holds = |(scheme, digest): &(_, Vec<u8>)| key.verify(*scheme, digest, &self.value);
        self.scheme.as_ref().is_ok_and(|it| holds(it).is_ok())
    }

    pub fn is_weak(&self) -> bool {
        self.scheme.as_ref().is_ok_and(|(scheme, _)| scheme.hash.is_weak())
    }
}

#[derive(Clone, Debug)]
pub struct Cert {
    pub der: Vec<u8>,
    pub subject: Name,
    pub issuer: Name,
    pub serial: Vec<u8>,
    pub validity: RangeInclusive<Timestamp>,
    pub key: Key,
    /// The key as OCSP hashes it.
    pub key_bits: Vec<u8>,
    pub key_identifier: Option<Vec<u8>>,
    /// If it may sign certificates: how many authorities may lie below it.
    pub room_below: Option<usize>,
    /// Whether its issuer forbids its use by those who do not know one of its extensions.
    pub is_obscure: bool,
    pub is_for_signing: bool,
    pub is_for_timestamps: bool,
    pub is_for_ocsp: bool,
    /// The extension that says where its revocation lists are.
    pub distribution_points: Vec<u8>,
    pub signed: Signed,
}

impl Cert {
    pub fn read(der: &[u8]) -> Option<Cert> {
        let whole = Node::first_in(der).filter(|it| it.tag() == SEQUENCE)?;
        let body = whole.child(0)?;
        let fields = body.children()?;
        let first = fields.iter().position(|it| it.tag() == INTEGER)?;
        let [serial, _, issuer, validity, subject, key, ..] = fields[first..] else { return None };
        let extensions = body.tagged(choice(3)).and_then(|it| it.child(0));
        let value = |oid| extension(extensions?, oid);
        let has_purpose = |oid| {
            let mut purposes = value("2.5.29.37").into_iter().flat_map(Node::items);
            purposes.any(|it| it.oid().as_deref() == Some(oid))
        };
        let is_true = |flag: Node| flag.tag() == 1 && flag.content != [0];
        let usages = value("2.5.29.15").and_then(Node::bits).and_then(|it| it.first());
        let authority = value("2.5.29.19").filter(|it| {
            it.child(0).is_some_and(is_true) && usages.is_none_or(|it| it & SIGNS_CERTIFICATES != 0)
        });
        Some(Cert {
            der: whole.raw.to_vec(),
            subject: Name::read(subject.raw)?,
            issuer: Name::read(issuer.raw)?,
            serial: serial.magnitude().to_vec(),
            validity: validity.child(0)?.time()?..=validity.child(1)?.time()?,
            key: Key::read(key)?,
            key_bits: key.child(1)?.bits()?.to_vec(),
            key_identifier: value("2.5.29.14").map(|it| it.content.to_vec()),
            room_below: authority
                .map(|it| it.tagged(INTEGER).and_then(Node::number).unwrap_or(usize::MAX)),
            is_obscure: extensions.into_iter().flat_map(Node::items).any(|it| {
                let kind = it.kind().unwrap_or_default();
                it.child(1).is_some_and(is_true)
                    && !KNOWN_ARCS.iter().any(|arc| kind.starts_with(arc))
            }),
            is_for_signing: usages.is_none_or(|it| it & SIGNS_DOCUMENTS != 0),
            is_for_timestamps: has_purpose(FOR_TIMESTAMPS),
            is_for_ocsp: has_purpose(FOR_OCSP),
            distribution_points: value("2.5.29.31").map(|it| it.raw.to_vec()).unwrap_or_default(),
            signed: Signed::read(whole)?,
        })
    }

    /// Whatever its right to do so.
    pub fn has_signed(&self, holder: &Cert) -> bool {
        self.subject == holder.issuer && holder.signed.is_by(&self.key)
    }
}

/// The value of one extension in a list.
pub fn extension<'a>(list: Node<'a>, oid: &str) -> Option<Node<'a>> {
    let found = list.items().find(|it| it.kind().as_deref() == Some(oid))?;
    Node::first_in(found.items().last()?.content)
}
