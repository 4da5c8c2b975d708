//! Public keys, and the check of a signature over a digest.

use ecdsa::signature::hazmat::PrehashVerifier;
use rsa::{BoxedUint, Pkcs1v15Sign, Pss, PublicKey};
use yasna::models::ObjectIdentifier;

use super::ber::{INTEGER, Node, SEQUENCE};
use super::hash::with_digest;
use super::{Fault, Hash, Padding, Scheme};

const RSA_BITS: std::ops::RangeInclusive<usize> = 512..=8192;
const STRONG_RSA_BITS: usize = 2048;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    Rsa {
        modulus: Vec<u8>,
        exponent: Vec<u8>,
    },
    Point(Curve, Vec<u8>),
    /// With the identifier of its algorithm or its curve.
    Unknown(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curve {
    P256,
    P384,
    P521,
    Brainpool256,
    Brainpool384,
}

/// Each with its identifier, its name, and the size of its numbers.
const CURVES: [(Curve, &str, &str, usize); 5] = [
    (Curve::P256, "1.2.840.10045.3.1.7", "P-256", 32),
    (Curve::P384, "1.3.132.0.34", "P-384", 48),
    (Curve::P521, "1.3.132.0.35", "P-521", 66),
    (Curve::Brainpool256, "1.3.36.3.3.2.8.1.1.7", "brainpoolP256r1", 32),
    (Curve::Brainpool384, "1.3.36.3.3.2.8.1.1.11", "brainpoolP384r1", 48),
];

impl Key {
    /// From a `SubjectPublicKeyInfo`.
    pub fn read(info: Node) -> Option<Key> {
        let (algorithm, bits) = (info.child(0)?, info.child(1)?.bits()?);
        Some(match algorithm.kind()?.as_str() {
            "1.2.840.113549.1.1.1" | "1.2.840.113549.1.1.10" => {
                let [modulus, exponent] = Node::first_in(bits)?.children()?[..] else {
                    return None;
                };
                Key::rsa(modulus.content, exponent.content)
            }
            oid @ "1.2.840.10045.2.1" => {
                Key::point(algorithm.child(1).and_then(Node::oid).as_deref().unwrap_or(oid), bits)
            }
            other => Key::Unknown(other.to_owned()),
        })
    }

    pub fn rsa(modulus: &[u8], exponent: &[u8]) -> Key {
        Key::Rsa { modulus: trimmed(modulus).to_vec(), exponent: trimmed(exponent).to_vec() }
    }

    pub fn point(curve: &str, point: &[u8]) -> Key {
        match CURVES.iter().find(|(_, oid, ..)| *oid == curve) {
            Some((curve, ..)) => Key::Point(*curve, point.to_vec()),
            None => Key::Unknown(curve.to_owned()),
        }
    }

    pub fn is_weak(&self) -> bool {
        matches!(self, Key::Rsa { modulus, .. } if bits(modulus) < STRONG_RSA_BITS)
    }

    /// `RSA 2048 SHA-256`
    pub fn describe(&self, scheme: Scheme) -> String {
        let hash = scheme.hash.name();
        match (self, scheme.padding) {
            (Key::Rsa { modulus, .. }, Padding::Pss { .. }) => {
                format!("RSA-PSS {} {hash}", bits(modulus))
            }
            (Key::Rsa { modulus, .. }, _) => format!("RSA {} {hash}", bits(modulus)),
            (Key::Point(curve, _), _) => format!("ECDSA {} {hash}", CURVES[*curve as usize].2),
            (Key::Unknown(name), _) => format!("{name} {hash}"),
        }
    }

    pub fn verify(&self, scheme: Scheme, digest: &[u8], value: &[u8]) -> Result<(), Fault> {
        let holds = match (self, scheme.padding) {
            (Key::Unknown(name), _) => return Err(Fault::Unknown(name.clone())),
            (Key::Point(curve, point), Padding::Ecdsa) => curve.verifies(point, digest, value),
            (Key::Point(..), _) | (_, Padding::Ecdsa) => false,
            (Key::Rsa { modulus, exponent }, padding) => {
                let unusable = || Fault::Unknown(self.describe(scheme));
                let key = rsa_key(modulus, exponent).ok_or_else(unusable)?;
                let value = padded(value, modulus.len()).ok_or(Fault::Wrong)?;
                match padding {
                    Padding::Pss { salt_bytes } => with_digest!(scheme.hash, D => {
                        key.verify(Pss::<D>::new_with_salt(salt_bytes), digest, &value).is_ok()
                    }),
                    _ => {
                        let info = digest_info(scheme.hash, digest);
                        key.verify(Pkcs1v15Sign::new_unprefixed(), &info, &value).is_ok()
                    }
                }
            }
        };
        if holds { Ok(()) } else { Err(Fault::Wrong) }
    }
}

impl Curve {
    /// `value` is in DER, or is r then s.
    fn verifies(self, point: &[u8], digest: &[u8], value: &[u8]) -> bool {
        let size = CURVES[self as usize].3;
        let der = Node::one_in(value).filter(|it| it.tag() == SEQUENCE).and_then(Node::children);
        let (r, s) = match der.as_deref() {
            Some([r, s]) if r.tag() == INTEGER && s.tag() == INTEGER => (r.content, s.content),
            _ => value.split_at(value.len() / 2),
        };
        let Some((r, s)) = padded(r, size).zip(padded(s, size)) else { return false };
        let value = [r, s].concat();
        macro_rules! on {
            ($curve:ty) => {
                ecdsa::VerifyingKey::<$curve>::from_sec1_bytes(point)
                    .and_then(|key| {
                        key.verify_prehash(digest, &ecdsa::Signature::<$curve>::from_slice(&value)?)
                    })
                    .is_ok()
            };
        }
        match self {
            Curve::P256 => on!(p256::NistP256),
            Curve::P384 => on!(p384::NistP384),
            Curve::P521 => on!(p521::NistP521),
            Curve::Brainpool256 => on!(bp256::BrainpoolP256r1),
            Curve::Brainpool384 => on!(bp384::BrainpoolP384r1),
        }
    }
}

fn rsa_key(modulus: &[u8], exponent: &[u8]) -> Option<PublicKey> {
    if !RSA_BITS.contains(&bits(modulus)) || !(1..=8).contains(&exponent.len()) {
        return None;
    }
    let [modulus, exponent] = [modulus, exponent].map(BoxedUint::from_be_slice_vartime);
    PublicKey::new_with_size_limits(modulus, exponent, RSA_BITS).ok()
}

fn digest_info(hash: Hash, digest: &[u8]) -> Vec<u8> {
    yasna::construct_der(|it| {
        it.write_sequence(|it| {
            it.next().write_sequence(|it| {
                it.next().write_oid(&ObjectIdentifier::new(hash.arcs()));
                it.next().write_null();
            });
            it.next().write_bytes(digest);
        })
    })
}

pub fn trimmed(number: &[u8]) -> &[u8] {
    &number[number.iter().take_while(|byte| **byte == 0).count()..]
}

fn padded(number: &[u8], size: usize) -> Option<Vec<u8>> {
    let number = trimmed(number);
    Some([&vec![0; size.checked_sub(number.len())?], number].concat())
}

fn bits(number: &[u8]) -> usize {
    8 * number.len() - number.first().map_or(0, |byte| byte.leading_zeros() as usize)
}
