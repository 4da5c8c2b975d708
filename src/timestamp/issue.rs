//! Writes a request for a timestamp, and the reply of the store's own key.

use jiff::Timestamp;
use sha2::{Digest, Sha256};
use x509_parser::prelude::{FromDer, X509Certificate};
use yasna::models::{ObjectIdentifier, TaggedDerValue};
use yasna::{DERWriter, Tag, construct_der, tags};

use super::oid::{self, Oid};
use crate::model::Sha512;
use crate::pki::{self, Certificate, Identity};

/// It asks for the signer's certificate. It has no nonce: no two imprints are the same, and an
/// older token over one would only prove more.
pub fn request(imprint: Sha512) -> Vec<u8> {
    sequence(&[&integer(&[1]), &message_imprint(imprint), &construct_der(|it| it.write_bool(true))])
}

/// A whole `TimeStampResp`, with both certificates.
pub fn issue(
    signer: &Identity,
    authority: &Certificate,
    imprint: Sha512,
    time: Timestamp,
    serial: [u8; 16],
) -> Result<Vec<u8>, pki::Fault> {
    let time = time.strftime("%Y%m%d%H%M%SZ").to_string().into_bytes();
    let time = TaggedDerValue::from_tag_and_bytes(tags::TAG_GENERALIZEDTIME, time);
    let time = construct_der(|it| it.write_tagged_der(&time));
    let (version, policy) = (integer(&[1]), identifier(oid::ANY_POLICY));
    let info = sequence(&[&version, &policy, &message_imprint(imprint), &integer(&serial), &time]);

    let own = &signer.certificate.der;
    let attribute = |kind, value: &[u8]| sequence(&[&identifier(kind), &set(&[value])]);
    let own_digest = sequence(&[&sequence(&[&sequence(&[&octets(&Sha256::digest(own))])])]);
    let attributes = set(&[
        &attribute(oid::CONTENT_TYPE, &identifier(oid::TST_INFO)),
        &attribute(oid::MESSAGE_DIGEST, &octets(&Sha256::digest(&info))),
        &attribute(oid::SIGNING_CERTIFICATE_V2, &own_digest),
    ]);
    let (_, parsed) = X509Certificate::from_der(own).map_err(pki::Fault::unusable)?;
    let signature = sequence(&[
        &version,
        &sequence(&[parsed.issuer().as_raw(), &integer(parsed.raw_serial())]),
        &algorithm(oid::SHA_256),
        &implicit(&attributes),
        &algorithm(oid::ECDSA_SHA_256),
        &octets(&signer.signature_of(&attributes)?),
    ]);
    let signed = sequence(&[
        &integer(&[3]),
        &set(&[&algorithm(oid::SHA_256)]),
        &sequence(&[&identifier(oid::TST_INFO), &explicit(&octets(&info))]),
        &implicit(&set(&[own, &authority.der])),
        &set(&[&signature]),
    ]);
    let granted = sequence(&[&construct_der(|it| it.write_u8(0))]);
    Ok(sequence(&[&granted, &sequence(&[&identifier(oid::SIGNED_DATA), &explicit(&signed)])]))
}

fn message_imprint(imprint: Sha512) -> Vec<u8> {
    let null = construct_der(|it| it.write_null());
    sequence(&[&sequence(&[&identifier(oid::SHA_512), &null]), &octets(&imprint.0)])
}

fn algorithm(name: Oid) -> Vec<u8> {
    sequence(&[&identifier(name)])
}

fn sequence(parts: &[&[u8]]) -> Vec<u8> {
    construct_der(|it| {
        it.write_sequence(|it| parts.iter().for_each(|part| it.next().write_der(part)))
    })
}

fn set(parts: &[&[u8]]) -> Vec<u8> {
    construct_der(|it| {
        it.write_set_of(|it| parts.iter().for_each(|part| it.next().write_der(part)))
    })
}

fn explicit(value: &[u8]) -> Vec<u8> {
    construct_der(|it| it.write_tagged(Tag::context(0), |it: DERWriter| it.write_der(value)))
}

/// Of a set.
fn implicit(value: &[u8]) -> Vec<u8> {
    [&[crate::crypto::ber::choice(0)], &value[1..]].concat()
}

fn integer(big_endian: &[u8]) -> Vec<u8> {
    construct_der(|it| it.write_bigint_bytes(big_endian, true))
}

fn octets(bytes: &[u8]) -> Vec<u8> {
    construct_der(|it| it.write_bytes(bytes))
}

fn identifier(arcs: Oid) -> Vec<u8> {
    construct_der(|it| it.write_oid(&ObjectIdentifier::from_slice(arcs)))
}
