//! Signature algorithms, under the names that ASN.1 and XML give them.

use super::ber::{Node, choice};
use super::{Fault, Hash};

const RSA_PSS: &str = "1.2.840.113549.1.1.10";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub padding: Padding,
    pub hash: Hash,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Padding {
    Pkcs1,
    Pss { salt_bytes: usize },
    Ecdsa,
}

/// The digest is `None` where the identifier is only that of a key.
pub fn named(oid: &str) -> Option<(Padding, Option<Hash>)> {
    use Hash::*;
    use Padding::*;
    let (arc, last) = oid.rsplit_once('.')?;
    let last: usize = last.parse().ok()?;
    let nth = |hashes: &[Hash], first: usize| hashes.get(last.checked_sub(first)?).copied();
    let sha3 = [Sha3_224, Sha3_256, Sha3_384, Sha3_512];
    let (padding, hash) = match (arc, last) {
        ("1.2.840.113549.1.1", 1) => return Some((Pkcs1, None)),
        ("1.2.840.10045.2", 1) => return Some((Ecdsa, None)),
        ("1.2.840.113549.1.1", 5) | ("1.3.14.3.2", 29) => (Pkcs1, Sha1),
        ("1.2.840.113549.1.1", _) => (Pkcs1, nth(&[Sha256, Sha384, Sha512, Sha224], 11)?),
        ("1.2.840.10045.4", 1) => (Ecdsa, Sha1),
        ("1.2.840.10045.4.3", _) => (Ecdsa, nth(&[Sha224, Sha256, Sha384, Sha512], 1)?),
        ("0.4.0.127.0.7.1.1.4.1", _) => (Ecdsa, nth(&[Sha1, Sha224, Sha256, Sha384, Sha512], 1)?),
        ("2.16.840.1.101.3.4.3", ..13) => (Ecdsa, nth(&sha3, 9)?),
        ("2.16.840.1.101.3.4.3", _) => (Pkcs1, nth(&sha3, 13)?),
        _ => return None,
    };
    Some((padding, Some(hash)))
}

impl Scheme {
    /// From an `AlgorithmIdentifier`. `given` is the digest, if the structure names one apart.
    pub fn read(algorithm: Node, given: Option<Hash>) -> Result<Scheme, Fault> {
        let oid = algorithm.kind().unwrap_or_default();
        if oid == RSA_PSS {
            return Scheme::pss(algorithm.child(1));
        }
        let found = named(&oid).and_then(|(padding, hash)| Some((padding, hash.or(given)?)));
        found.map(|(padding, hash)| Scheme { padding, hash }).ok_or(Fault::Unknown(oid))
    }

    fn pss(parameters: Option<Node>) -> Result<Scheme, Fault> {
        let field = |number| parameters?.tagged(choice(number))?.child(0);
        let hash = field(0).map_or(Ok(Hash::Sha1), Hash::read)?;
        let mask = field(1).and_then(|it| it.child(1)).map_or(Ok(Hash::Sha1), Hash::read)?;
        Scheme::pss_with(hash, mask, field(2).and_then(Node::number).unwrap_or(20))
    }

    pub fn pss_with(hash: Hash, mask: Hash, salt_bytes: usize) -> Result<Scheme, Fault> {
        // No key has room for a longer salt, and this keeps the sums small.
        let padding = Padding::Pss { salt_bytes: salt_bytes.min(4096) };
        match hash == mask {
            true => Ok(Scheme { padding, hash }),
            false => Err(Fault::Unknown(format!("RSA-PSS {} MGF1 {}", hash.name(), mask.name()))),
        }
    }

    /// From the URI of a `SignatureMethod` that has no parameters.
    pub fn from_xml(uri: &str) -> Result<Scheme, Fault> {
        let name = uri.rsplit('#').next().unwrap_or_default();
        let unknown = || Fault::Unknown(uri.to_owned());
        let hash = |name| Hash::from_xml(name).map_err(|_| unknown());
        if let Some(name) = name.strip_suffix("-rsa-MGF1") {
            let hash = hash(name)?;
            return Scheme::pss_with(hash, hash, hash.of(&[]).len());
        }
        match name.split_once('-') {
            Some(("rsa", name)) => Ok(Scheme { padding: Padding::Pkcs1, hash: hash(name)? }),
            Some(("ecdsa", name)) => Ok(Scheme { padding: Padding::Ecdsa, hash: hash(name)? }),
            _ => Err(unknown()),
        }
    }
}
