//! System ids and tenant numbers.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Malformed, serde_as_text};

/// A part of the store that shares nothing with the others.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Tenant(pub u32);

impl fmt::Display for Tenant {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Names an operation, a unit, a group or an object: 36 lower-case base32 characters, as in Vitam.
///
/// The bytes begin with the time, so that new keys land at the end of the catalog's trees.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub [u8; Id::BYTES]);

/// What an operation numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    Unit = 1,
    Group = 2,
    Object = 3,
    Event = 4,
    Entry = 5,
}

const CHARACTERS: usize = 36;
const SERIES_AT: usize = 17;

impl Id {
    pub const BYTES: usize = 22;

    /// An operation's id. The leading 1 makes the text start with a letter, as an XML id must.
    pub fn operation(unix_milliseconds: u64, random: [u8; 10]) -> Id {
        let mut bytes = [0; Id::BYTES];
        bytes[0] = 1;
        bytes[1..7].copy_from_slice(&unix_milliseconds.to_be_bytes()[2..]);
        bytes[7..SERIES_AT].copy_from_slice(&random);
        Id(bytes)
    }

    /// The id of the `number`th thing of a series that this operation creates.
    pub fn numbered(self, series: Series, number: u32) -> Id {
        let mut bytes = self.0;
        bytes[SERIES_AT] = series as u8;
        bytes[SERIES_AT + 1..].copy_from_slice(&number.to_be_bytes());
        Id(bytes)
    }

    /// When its operation began, in milliseconds since 1970.
    pub fn unix_milliseconds(self) -> u64 {
        self.0[1..7].iter().fold(0, |time, &byte| time << 8 | u64::from(byte))
    }

    pub fn from_slice(bytes: &[u8]) -> Option<Id> {
        bytes.try_into().ok().map(Id)
    }

    /// Its text, in ASCII.
    #[inline]
    pub fn characters(&self) -> [u8; CHARACTERS] {
        // Five bytes make eight characters.
        let eight_from = |at: usize| u64::from_be_bytes(std::array::from_fn(|it| self.0[at + it]));
        let (middle, end) = (eight_from(10), eight_from(14));
        let runs = [eight_from(0) >> 24, eight_from(5) >> 24, middle >> 24, end << 8 >> 24];
        let mut text = [0; CHARACTERS];
        for (characters, bits) in text.as_chunks_mut().0.iter_mut().zip(runs) {
            *characters = eight_characters(bits);
        }
        text[32..].copy_from_slice(&eight_characters(end << 48 >> 24)[..4]);
        text
    }

    /// Those that a text names, each as a word of its own.
    pub fn all_in(text: &[u8]) -> impl Iterator<Item = Id> {
        let words = text.split(|byte| digit(*byte).is_none());
        words.filter_map(|word| str::from_utf8(word).ok()?.parse().ok())
    }

    /// Whether a text has the shape of an id, ours or Vitam's.
    pub fn is_well_formed(text: &str) -> bool {
        text.len() == CHARACTERS && text.bytes().all(|byte| digit(byte).is_some())
    }
}

/// Spreads forty bits over eight bytes, and spells those all at once.
#[inline]
fn eight_characters(bits: u64) -> [u8; 8] {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let halves = (bits >> 20) << 32 | bits & 0xf_ffff;
    let quarters = (halves & 0x000f_fc00_000f_fc00) << 6 | halves & 0x0000_03ff_0000_03ff;
    let digits = (quarters & 0x03e0_03e0_03e0_03e0) << 3 | quarters & 0x001f_001f_001f_001f;
    let past_letters = (digits + (128 - 26) * EACH) >> 7 & EACH;
    (digits + u64::from(b'a') * EACH - past_letters * u64::from(b'a' + 26 - b'2')).to_be_bytes()
}

fn digit(character: u8) -> Option<u8> {
    match character {
        b'a'..=b'z' => Some(character - b'a'),
        b'2'..=b'7' => Some(character - b'2' + 26),
        _ => None,
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(std::str::from_utf8(&self.characters()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Id {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Id {
    type Err = Malformed;

    fn from_str(text: &str) -> Result<Id, Malformed> {
        if text.len() != CHARACTERS {
            return Err(Malformed);
        }
        let mut bytes = [0; Id::BYTES];
        let (mut pending, mut bits, mut filled) = (0u16, 0, 0);
        for character in text.bytes() {
            pending = pending << 5 | u16::from(digit(character).ok_or(Malformed)?);
            bits += 5;
            if bits >= 8 {
                bits -= 8;
                bytes[filled] = (pending >> bits) as u8;
                pending &= (1 << bits) - 1;
                filled += 1;
            }
        }
        // Spare bits must be zero, or sixteen texts would name the same thing.
        if pending == 0 { Ok(Id(bytes)) } else { Err(Malformed) }
    }
}

serde_as_text!(Id, "a system id");

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_survives_its_text() {
        let id = Id::operation(1_700_000_000_000, [0xa5; 10]).numbered(Series::Unit, 70_001);
        let text = id.to_string();
        assert!(Id::is_well_formed(&text) && text.starts_with('a'));
        assert_eq!(text.parse(), Ok(id));
    }

    #[test]
    fn each_character_is_spelled_in_each_place() {
        let alphabet = "abcdefghijklmnopqrstuvwxyz234567".repeat(3);
        for text in (0..32).map(|start| format!("{}q", &alphabet[start..][..35])) {
            assert_eq!(text.parse::<Id>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn ids_rise_with_time_and_number() {
        let (early, late) = (Id::operation(5, [0xff; 10]), Id::operation(6, [0; 10]));
        assert!(early.numbered(Series::Unit, 255) < early.numbered(Series::Unit, 256));
        assert!(early.numbered(Series::Object, u32::MAX) < late);
    }

    #[test]
    fn other_texts_are_no_ids() {
        for text in ["", "FakeGUID", &"A".repeat(36), &"é".repeat(18), &"b".repeat(36)] {
            assert_eq!(text.parse::<Id>(), Err(Malformed), "{text}");
        }
    }
}
