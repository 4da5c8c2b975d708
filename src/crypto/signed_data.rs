//! CMS `SignedData` (RFC 5652): its parts, and the check of one signer's value.

use std::borrow::Cow;

use jiff::Timestamp;

use super::ber::{Node, SEQUENCE, SET, choice};
use super::{Cert, Fault, Hash, Key, Scheme};
use crate::pki::Name;

const SIGNED_DATA: &str = "1.2.840.113549.1.7.2";
const TST_INFO: &str = "1.2.840.113549.1.9.16.1.4";
const CONTENT_TYPE: &str = "1.2.840.113549.1.9.3";
const MESSAGE_DIGEST: &str = "1.2.840.113549.1.9.4";
const SIGNING_TIME: &str = "1.2.840.113549.1.9.5";
const SIGNING_CERTIFICATE: &str = "1.2.840.113549.1.9.16.2.12";
const SIGNING_CERTIFICATE_V2: &str = "1.2.840.113549.1.9.16.2.47";

pub struct SignedData<'a> {
    pub content_type: Node<'a>,
    /// `None` if it is detached.
    pub content: Option<Cow<'a, [u8]>>,
    pub certificates: Vec<Node<'a>>,
    pub revocations: Vec<Node<'a>>,
    pub signers: Vec<Node<'a>>,
}

impl<'a> SignedData<'a> {
    /// From a `ContentInfo`.
    pub fn read(whole: Node<'a>) -> Option<SignedData<'a>> {
        whole.kind().filter(|it| it == SIGNED_DATA)?;
        let fields = whole.child(1)?.child(0)?.children()?;
        let [_, _, inner, ref optional @ .., signers] = fields[..] else { return None };
        let listed = |number| match optional.iter().find(|it| it.tag() == choice(number)) {
            Some(list) => list.children(),
            None => Some(Vec::new()),
        };
        let content = match inner.child(1).map(|it| it.child(0)) {
            // PKCS #7 allows any type, and signs it less its header.
            Some(Some(it)) if it.tag() == SEQUENCE => Some(it.content.into()),
            Some(it) => Some(it?.octets()?),
            None => None,
        };
        Some(SignedData {
            content_type: inner.child(0)?,
            content,
            certificates: listed(0)?,
            revocations: listed(1)?,
            signers: signers.children().filter(|_| signers.tag() == SET)?,
        })
    }

    pub fn is_timestamp(&self) -> bool {
        self.content_type.oid().as_deref() == Some(TST_INFO)
    }
}

/// A `SignerInfo`.
pub struct Signer<'a> {
    /// All but the unsigned attributes.
    pub fields: Vec<Node<'a>>,
    identifier: Node<'a>,
    pub hash: Result<Hash, Fault>,
    pub signed: Option<Node<'a>>,
    pub unsigned: Option<Node<'a>>,
    algorithm: Node<'a>,
    pub value: Cow<'a, [u8]>,
}

impl<'a> Signer<'a> {
    pub fn read(info: Node<'a>) -> Option<Signer<'a>> {
        let mut fields = info.children()?;
        let unsigned = fields.pop_if(|it| it.tag() == choice(1));
        let (identifier, digest, signed, algorithm, value) = match fields[..] {
            [_, id, digest, algorithm, value] => (id, digest, None, algorithm, value),
            [_, id, digest, signed, algorithm, value] if signed.tag() == choice(0) => {
                (id, digest, Some(signed), algorithm, value)
            }
            _ => return None,
        };
        let (hash, value) = (Hash::read(digest), value.octets()?);
        Some(Signer { fields, identifier, hash, signed, unsigned, algorithm, value })
    }

    fn attribute(&self, oid: &str) -> Option<Node<'a>> {
        values_of(self.signed).find(|(kind, _)| kind == oid).map(|(_, value)| value)
    }

    /// Those that it points to, by key identifier or by issuer and serial number.
    pub fn named_among<'c>(&self, all: impl Iterator<Item = &'c Cert>) -> Vec<&'c Cert> {
        let identifier = self.identifier;
        let issuer = identifier.child(0).and_then(|it| Name::read(it.raw));
        let serial = identifier.child(1).map(Node::magnitude);
        let is_named = |it: &&Cert| match &issuer {
            Some(issuer) => serial == Some(&it.serial) && *issuer == it.issuer,
            None => it.key_identifier.as_deref() == Some(identifier.content),
        };
        all.filter(is_named).collect()
    }

    /// Whether its signed attributes vouch for no other certificate than this one.
    pub fn vouches_for(&self, certificate: &Cert) -> Result<bool, Fault> {
        for (oid, usual) in
            [(SIGNING_CERTIFICATE_V2, Hash::Sha256), (SIGNING_CERTIFICATE, Hash::Sha1)]
        {
            let Some(list) = self.attribute(oid).and_then(|it| it.child(0)) else { continue };
            for named in list.items().take(16) {
                let algorithm = named.child(0).filter(|it| it.tag() == SEQUENCE);
                let hash = algorithm.map_or(Ok(usual), Hash::read)?;
                let digest = named.child(algorithm.is_some().into()).map(|it| it.content);
                if digest == Some(&hash.of(&certificate.der)) {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// `None` if it has no signed attributes, and so signs the content's digest itself.
    pub fn message_digest(&self) -> Option<Vec<u8>> {
        let digest = || Some(self.attribute(MESSAGE_DIGEST)?.octets()?.into_owned());
        self.signed.map(|_| digest().unwrap_or_default())
    }

    pub fn content_type(&self) -> Option<Node<'a>> {
        self.attribute(CONTENT_TYPE)
    }

    pub fn claimed_time(&self) -> Option<Timestamp> {
        self.attribute(SIGNING_TIME)?.time()
    }

    pub fn scheme(&self) -> Result<Scheme, Fault> {
        Scheme::read(self.algorithm, Some(self.hash.clone()?))
    }

    /// Gives the scheme that held. The content's digest counts only with no signed attributes.
    pub fn verify(&self, key: &Key, content_digest: &[u8]) -> Result<Scheme, Fault> {
        let attempt = |scheme: Scheme| {
            let own = self.signed.map(|it| scheme.hash.of_all([&[SET], &it.raw[1..]]));
            key.verify(scheme, own.as_deref().unwrap_or(content_digest), &self.value)?;
            Ok(scheme)
        };
        // Where the two algorithms name different digests, tools disagree on which one counts.
        let (scheme, hash) = (self.scheme()?, self.hash.clone()?);
        attempt(scheme).or_else(|fault| match scheme.hash == hash {
            true => Err(fault),
            false => attempt(Scheme { hash, ..scheme }),
        })
    }
}

/// Each value of a list of attributes, after its type.
pub fn values_of(attributes: Option<Node<'_>>) -> impl Iterator<Item = (String, Node<'_>)> {
    attributes.into_iter().flat_map(Node::items).flat_map(|attribute| {
        let kind = attribute.kind().unwrap_or_default();
        attribute.child(1).into_iter().flat_map(Node::items).map(move |it| (kind.clone(), it))
    })
}
