//! BER and what is read from it, for fuzz targets.

pub use crate::crypto::ber::Node;
use crate::crypto::{Cert, Key, SignedData, Statement};
use crate::timestamp::Token;

/// Whether it reads as a certificate, a key, a CMS, a timestamp's statement and a timestamp.
pub fn readings(node: Node) -> [bool; 5] {
    [
        Cert::read(node.raw).is_some(),
        Key::read(node).is_some(),
        SignedData::read(node).is_some(),
        Statement::read(node.raw).is_some(),
        Token::read(node.raw).is_ok(),
    ]
}
