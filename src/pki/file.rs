//! Finds the DER in a file: PEM whatever an editor or a mail made of it, bare base 64, or DER.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rustls::pki_types::PrivateKeyDer;
use x509_parser::prelude::{
    CertificateRevocationList, FromDer, SubjectPublicKeyInfo, X509Certificate,
    X509CertificationRequest,
};

use super::{Content, Fault};
use crate::saved::MOST_BYTES;

const BEGIN: &str = "-----BEGIN";
const DASHES: &str = "-----";
const SEQUENCE: u8 = 0x30;

pub struct Block {
    content: Content,
    line: Option<usize>,
    /// Empty if the block could not be decoded.
    pub der: Vec<u8>,
}

impl Block {
    pub fn broken(&self) -> Fault {
        Fault::Broken { line: self.line }
    }
}

/// The blocks of one kind, at least one. Others may lie beside them.
pub fn blocks(bytes: &[u8], wanted: Content) -> Result<Vec<Block>, Fault> {
    let mut blocks = all_blocks(bytes)?;
    let mut contents = blocks.iter().map(|block| block.content);
    let found = contents.find(|it| *it != Content::Unknown).unwrap_or(Content::Unknown);
    let has_locked_key = blocks.iter().any(|block| block.content == Content::EncryptedKey);
    blocks.retain(|block| block.content == wanted);
    match (blocks.is_empty(), wanted) {
        (false, _) => Ok(blocks),
        (true, Content::PrivateKey) if has_locked_key => {
            Err(Fault::Other { wanted, found: Content::EncryptedKey })
        }
        (true, _) => Err(Fault::Other { wanted, found }),
    }
}

pub fn private_key(bytes: &[u8]) -> Result<PrivateKeyDer<'static>, Fault> {
    let block = blocks(bytes, Content::PrivateKey)?.remove(0);
    let broken = block.broken();
    PrivateKeyDer::try_from(block.der).or(Err(broken))
}

fn all_blocks(bytes: &[u8]) -> Result<Vec<Block>, Fault> {
    if bytes.len() > MOST_BYTES {
        return Err(Fault::TooLarge);
    }
    let content = content_of(bytes);
    if content != Content::Unknown {
        return Ok(vec![Block { content, line: None, der: bytes.to_vec() }]);
    }
    // PEM is ASCII, so this reads it from UTF-16 too, and drops marks and no-break spaces.
    let ascii = bytes.iter().filter(|byte| matches!(byte, 1..=0x19 | 0x1b..=0x7f));
    let text: String = ascii.map(|byte| char::from(*byte)).collect();
    if text.contains(BEGIN) {
        return Ok(armoured(&text));
    }
    if bytes.len() < 16 && text.trim().is_empty() {
        return Err(Fault::Empty);
    }
    let der = decoded(&text).unwrap_or_else(|| bytes.to_vec());
    match (content_of(&der), &der[..]) {
        (Content::Unknown, [SEQUENCE, 0x81..=0x84, ..]) => Err(Fault::Broken { line: None }),
        (content, _) => Ok(vec![Block { content, line: None, der }]),
    }
}

fn armoured(text: &str) -> Vec<Block> {
    let mut parts = text.split(BEGIN);
    let mut line = 1 + parts.next().unwrap_or_default().matches('\n').count();
    let block = |part: &str| {
        let (label, rest) = part.split_once(DASHES).unwrap_or((part, ""));
        let body = rest.split_once("-----END").map(|(body, _)| body);
        let content = match label.trim() {
            "CERTIFICATE" | "X509 CERTIFICATE" | "TRUSTED CERTIFICATE" => Content::Certificate,
            "X509 CRL" | "CRL" => Content::RevocationList,
            "PKCS7" | "CMS" => Content::Pkcs7,
            "ENCRYPTED PRIVATE KEY" => Content::EncryptedKey,
            _ if rest.contains("Proc-Type: 4,ENCRYPTED") => Content::EncryptedKey,
            label if label.ends_with("PRIVATE KEY") => Content::PrivateKey,
            label if label.ends_with("PUBLIC KEY") => Content::PublicKey,
            label if label.ends_with("REQUEST") => Content::SigningRequest,
            _ => Content::Unknown,
        };
        let der = body.and_then(decoded).unwrap_or_default();
        // Windows puts a PKCS #7 bundle under the label of a certificate.
        let content = if content_of(&der) == Content::Pkcs7 { Content::Pkcs7 } else { content };
        let block = Block { content, line: Some(line), der };
        line += part.matches('\n').count();
        block
    };
    parts.map(block).collect()
}

/// It may have been quoted in a mail, or copied out of a JSON string.
fn decoded(text: &str) -> Option<Vec<u8>> {
    let mut text = text.replace("\\n", "").replace("\\r", "");
    text.retain(|it| !it.is_ascii_whitespace() && it != '>');
    STANDARD.decode(text).ok()
}

fn content_of(der: &[u8]) -> Content {
    const PKCS7: &[u8] = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07";
    if der.first() != Some(&SEQUENCE) {
        return Content::Unknown;
    }
    let start = &der[..der.len().min(32)];
    match memchr::memmem::find(start, PKCS7) {
        Some(..=6) => Content::Pkcs7,
        Some(_) => Content::Pkcs12,
        None if X509Certificate::from_der(der).is_ok() => Content::Certificate,
        None if CertificateRevocationList::from_der(der).is_ok() => Content::RevocationList,
        None if X509CertificationRequest::from_der(der).is_ok() => Content::SigningRequest,
        None if SubjectPublicKeyInfo::from_der(der).is_ok() => Content::PublicKey,
        None if PrivateKeyDer::try_from(der).is_ok() => Content::PrivateKey,
        None => Content::Unknown,
    }
}
