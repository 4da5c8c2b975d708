//! The digests that a manifest may declare: their names, their spellings, and their computing.
//!
//! Every object gets a SHA-512, which is most of the cost of an ingest; [`Lanes`] computes four
//! at once.

mod lanes;
mod short;
#[cfg(target_arch = "x86_64")]
mod x86;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use sha2::Digest;
use sha2::digest::DynDigest;

pub use self::lanes::{Kernel, LANES, Lane, Lanes};
pub use self::short::blake3_of_each;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Algorithm {
    Md5,
    Sha1,
    Sha256,
    Sha384,
    Sha512,
}

impl Algorithm {
    pub const ALL: [Algorithm; 5] =
        [Self::Md5, Self::Sha1, Self::Sha256, Self::Sha384, Self::Sha512];

    /// Takes SEDA's spelling only.
    pub fn from_name(name: &str) -> Option<Algorithm> {
        Self::ALL.into_iter().find(|algorithm| algorithm.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["MD5", "SHA-1", "SHA-256", "SHA-384", "SHA-512"][self as usize]
    }

    pub fn hasher(self) -> Box<dyn DynDigest + Send> {
        match self {
            Self::Md5 => Box::new(md5::Md5::new()),
            Self::Sha1 => Box::new(sha1::Sha1::new()),
            Self::Sha256 => Box::new(sha2::Sha256::new()),
            Self::Sha384 => Box::new(sha2::Sha384::new()),
            Self::Sha512 => Box::new(sha2::Sha512::new()),
        }
    }
}

/// Whether a manifest's text spells the measured digest.
///
/// Strictly, it is lower-case hex with white space around it at most. Otherwise it is hex in either
/// case or base64, with white space anywhere: encoders wrap base64 at 76 characters.
pub fn matches(declared: &str, measured: &[u8], strict: bool) -> bool {
    let declared = declared.trim_ascii();
    if spells_in_hex(declared.as_bytes(), measured) {
        return true;
    }
    if strict {
        return false;
    }
    let compact: Vec<u8> = declared.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    spells_in_hex(&compact.to_ascii_lowercase(), measured)
        || STANDARD_PAD_INDIFFERENT.decode(&compact).is_ok_and(|bytes| bytes == measured)
}

fn spells_in_hex(text: &[u8], bytes: &[u8]) -> bool {
    // Arithmetic and a fold, unlike a table and `all`, are vectorised.
    let digit = |value: u8| value + if value < 10 { b'0' } else { b'a' - 10 };
    let differ = |found, ([high, low], byte): (&[u8; 2], &u8)| {
        found | (high ^ digit(byte >> 4)) | (low ^ digit(byte & 15))
    };
    text.len() == 2 * bytes.len() && text.as_chunks().0.iter().zip(bytes).fold(0, differ) == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn digest_of_abc(algorithm: Algorithm) -> Box<[u8]> {
        let mut hasher = algorithm.hasher();
        hasher.update(b"abc");
        hasher.finalize()
    }

    #[test]
    fn each_name_gives_its_algorithm() {
        let starts = [
            ("MD5", "90015098"),
            ("SHA-1", "a9993e36"),
            ("SHA-256", "ba7816bf"),
            ("SHA-384", "cb00753f"),
            ("SHA-512", "ddaf35a1"),
        ];
        for (name, start) in starts {
            assert_eq!(
                hex::encode(&digest_of_abc(Algorithm::from_name(name).unwrap())[..4]),
                start
            );
        }
        for name in ["sha-512", "SHA512", " MD5", "SHA-224", ""] {
            assert_eq!(Algorithm::from_name(name), None);
        }
    }

    #[test]
    fn an_open_store_takes_more_spellings_but_no_other_digest() {
        let measured = digest_of_abc(Algorithm::Md5);
        let cases = [
            ("900150983cd24fb0d6963f7d28e17f72", true, true),
            ("\n  900150983cd24fb0d6963f7d28e17f72\n", true, true),
            ("900150983CD24FB0D6963F7D28E17F72", false, true),
            ("kAFQmDzST7DWlj99KOF/cg==", false, true),
            ("kAFQmDzST7DW\r\nlj99KOF/cg", false, true),
            ("kafqmdzst7dwlj99kof/cg==", false, false),
            ("900150983cd24fb0d6963f7d28e17f73", false, false),
            ("900150983cd24fb0d6963f7d28e17f", false, false),
            ("900150983cd24fb0d6963f7d28e17f7200", false, false),
            ("", false, false),
        ];
        for (text, strict, open) in cases {
            let found = (matches(text, &measured, true), matches(text, &measured, false));
            assert_eq!(found, (strict, open), "{text}");
        }
    }
}
