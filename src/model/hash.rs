//! The two digests that the store records, written as lower-case hex.

use std::fmt;
use std::str::FromStr;

use super::{Malformed, serde_as_text};

macro_rules! hex_digest {
    ($(#[$doc:meta])* $name:ident, $bytes:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub [u8; $bytes]);

        impl $name {
            /// Its text, in ASCII.
            pub fn digits(&self) -> [u8; 2 * $bytes] {
                // Arithmetic, unlike a table, is vectorised.
                let digit = |value: u8| value + if value < 10 { b'0' } else { b'a' - 10 };
                let mut text = [0; 2 * $bytes];
                for (pair, byte) in text.as_chunks_mut().0.iter_mut().zip(&self.0) {
                    *pair = [digit(byte >> 4), digit(byte & 15)];
                }
                text
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(std::str::from_utf8(&self.digits()).map_err(|_| fmt::Error)?)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        impl FromStr for $name {
            type Err = Malformed;

            fn from_str(text: &str) -> Result<Self, Malformed> {
                from_lower_hex(text).map($name)
            }
        }

        serde_as_text!($name, "a digest in lower-case hex");
    };
}

hex_digest!(
    /// Names a blob, and chains the journal.
    Blake3,
    32
);
hex_digest!(
    /// The digest that archives exchange.
    Sha512,
    64
);
hex_digest!(
    /// Random bytes that keep a record's digest from giving away a guessable text.
    Salt,
    16
);

impl Blake3 {
    pub fn of(bytes: &[u8]) -> Blake3 {
        blake3::hash(bytes).into()
    }
}

impl From<blake3::Hash> for Blake3 {
    fn from(hash: blake3::Hash) -> Blake3 {
        Blake3(hash.into())
    }
}

const DIGITS: &[u8; 16] = b"0123456789abcdef";

/// Upper case is refused: a stored digest has one spelling, so a changed byte is always noticed.
fn from_lower_hex<const N: usize>(text: &str) -> Result<[u8; N], Malformed> {
    const VALUES: [u8; 256] = {
        let (mut values, mut digit) = ([0xff; 256], 0);
        while digit < 16 {
            values[DIGITS[digit] as usize] = digit as u8;
            digit += 1;
        }
        values
    };
    if text.len() != 2 * N {
        return Err(Malformed);
    }
    let (mut bytes, mut seen) = ([0; N], 0);
    for (byte, pair) in bytes.iter_mut().zip(text.as_bytes().chunks_exact(2)) {
        let (high, low) = (VALUES[usize::from(pair[0])], VALUES[usize::from(pair[1])]);
        seen |= high | low;
        *byte = high << 4 | low;
    }
    if seen < 16 { Ok(bytes) } else { Err(Malformed) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_digest_has_one_spelling() {
        let hash = Blake3::of(b"archive");
        let text = hash.to_string();
        assert_eq!(text, blake3::hash(b"archive").to_hex().as_str());
        assert_eq!(text.parse(), Ok(hash));
        assert_eq!(text.to_uppercase().parse::<Blake3>(), Err(Malformed));
        assert_eq!(text[1..].parse::<Blake3>(), Err(Malformed));
    }
}
