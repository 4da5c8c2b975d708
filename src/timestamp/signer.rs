//! Verifies the one signature of a token.

use ring::signature::{self as schemes, UnparsedPublicKey, VerificationAlgorithm};
use sha2::{Digest, Sha256, Sha384, Sha512};
use x509_parser::prelude::{FromDer, X509Certificate};
use x509_parser::public_key::PublicKey;

use super::ber::{FIRST_CHOICE, Node, SET};
use super::{Fault, oid};
use crate::pki::Certificate;

/// The certificate whose key signed `content`. Each is tried, which needs no trust in the name
/// that the signature gives.
pub fn verified<'c>(
    info: Node,
    content: &[u8],
    certificates: &'c [Certificate],
) -> Result<&'c Certificate, Fault> {
    let Signed { digest, scheme, attributes, value } =
        Signed::read(info).ok_or(Fault::Malformed)?;
    let unknown = |arcs: &[u64]| Fault::Algorithm {
        name: arcs.iter().map(u64::to_string).collect::<Vec<_>>().join("."),
    };
    let (bits, hashed) = match &digest[..] {
        it if it == oid::SHA_256 => (256, Sha256::digest(content).to_vec()),
        it if it == oid::SHA_384 => (384, Sha384::digest(content).to_vec()),
        it if it == oid::SHA_512 => (512, Sha512::digest(content).to_vec()),
        other => return Err(unknown(other)),
    };
    let attribute = |kind| {
        let is_it = |it: &Node| it.child(0).is_some_and(|name| name.is_oid(kind));
        attributes.children()?.into_iter().find(is_it)?.child(1)?.child(0)
    };
    if attribute(oid::MESSAGE_DIGEST).and_then(|it| it.octets()) != Some(hashed)
        || !attribute(oid::CONTENT_TYPE).is_some_and(|it| it.is_oid(oid::TST_INFO))
    {
        return Err(Fault::Signature);
    }
    let message = [&[SET], &attributes.raw[1..]].concat();
    let mut fault = Fault::NoCertificate;
    for certificate in certificates {
        let Ok((_, parsed)) = X509Certificate::from_der(&certificate.der) else { continue };
        let key = parsed.public_key();
        match key.parsed().ok().and_then(|it| algorithm(&it, bits, scheme == oid::RSA_PSS)) {
            Some(it) => match UnparsedPublicKey::new(it, &key.subject_public_key.data)
                .verify(&message, &value)
            {
                Ok(()) => return Ok(certificate),
                Err(_) if fault == Fault::NoCertificate => fault = Fault::Signature,
                Err(_) => {}
            },
            None if !parsed.is_ca() => fault = unknown(&scheme),
            None => {}
        }
    }
    Err(fault)
}

struct Signed<'a> {
    digest: Vec<u64>,
    attributes: Node<'a>,
    scheme: Vec<u64>,
    value: Vec<u8>,
}

impl<'a> Signed<'a> {
    fn read(info: Node<'a>) -> Option<Signed<'a>> {
        let [_, _, digest, attributes, scheme, value, ..] = info.children()?[..] else {
            return None;
        };
        Some(Signed {
            digest: digest.child(0)?.oid()?,
            attributes: Some(attributes).filter(|it| it.tag() == FIRST_CHOICE)?,
            scheme: scheme.child(0)?.oid()?,
            value: value.octets()?,
        })
    }
}

fn algorithm(
    key: &PublicKey,
    digest_bits: u16,
    is_pss: bool,
) -> Option<&'static dyn VerificationAlgorithm> {
    Some(match (key, digest_bits, is_pss) {
        (PublicKey::RSA(_), 256, false) => &schemes::RSA_PKCS1_2048_8192_SHA256,
        (PublicKey::RSA(_), 384, false) => &schemes::RSA_PKCS1_2048_8192_SHA384,
        (PublicKey::RSA(_), 512, false) => &schemes::RSA_PKCS1_2048_8192_SHA512,
        (PublicKey::RSA(_), 256, true) => &schemes::RSA_PSS_2048_8192_SHA256,
        (PublicKey::RSA(_), 384, true) => &schemes::RSA_PSS_2048_8192_SHA384,
        (PublicKey::RSA(_), 512, true) => &schemes::RSA_PSS_2048_8192_SHA512,
        (PublicKey::EC(point), ..) => match (point.key_size(), digest_bits) {
            (256, 256) => &schemes::ECDSA_P256_SHA256_ASN1,
            (256, 384) => &schemes::ECDSA_P256_SHA384_ASN1,
            (384, 256) => &schemes::ECDSA_P384_SHA256_ASN1,
            (384, 384) => &schemes::ECDSA_P384_SHA384_ASN1,
            _ => return None,
        },
        _ => return None,
    })
}
