//! Walks BER and keeps each value's own bytes, since a signature covers them as they were sent.

use std::borrow::Cow;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

pub const INTEGER: u8 = 0x02;
pub const BITS: u8 = 0x03;
const OCTETS: u8 = 0x04;
pub const OID: u8 = 0x06;
pub const ENUMERATED: u8 = 0x0a;
pub const SEQUENCE: u8 = 0x30;
pub const SET: u8 = 0x31;
const UTC_TIME: u8 = 0x17;
const GENERALIZED_TIME: u8 = 0x18;
const CONSTRUCTED: u8 = 0x20;
const MOST_CHILDREN: usize = 1 << 16;

/// The tag `[number]`, constructed.
pub const fn choice(number: u8) -> u8 {
    0xa0 | number
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub raw: &'a [u8],
    pub content: &'a [u8],
}

/// The size of the header that starts `bytes`, and the length that it gives unless indefinite.
pub fn header(bytes: &[u8]) -> Option<(usize, Option<usize>)> {
    let tag = *bytes.first()?;
    let at = match tag & 0x1f {
        0x1f => 2 + bytes[1..].iter().take(4).position(|byte| byte & 0x80 == 0)?,
        _ => 1,
    };
    match *bytes.get(at)? {
        short @ ..0x80 => Some((at + 1, Some(short.into()))),
        0x80 => (tag & CONSTRUCTED != 0).then_some((at + 1, None)),
        long => {
            let digits = bytes.get(at + 1..=at + usize::from(long & 0x7f))?;
            Some((at + 1 + digits.len(), Some(number(digits)?)))
        }
    }
}

fn number(digits: &[u8]) -> Option<usize> {
    digits.iter().try_fold(0usize, |sum, digit| sum.checked_mul(256)?.checked_add((*digit).into()))
}

/// Where a value of indefinite length ends. It counts levels, so that nesting takes no stack.
fn end_of_contents(bytes: &[u8], mut at: usize) -> Option<usize> {
    let mut depth = 1;
    while depth > 0 {
        let rest = bytes.get(at..)?;
        let (size, length) = header(rest)?;
        match length {
            None => depth += 1,
            Some(_) if rest.starts_with(&[0, 0]) => depth -= 1,
            Some(_) => {}
        }
        at = (at + size).checked_add(length.unwrap_or(0))?;
    }
    Some(at)
}

impl<'a> Node<'a> {
    /// The value that starts `bytes`, whatever follows it.
    pub fn first_in(bytes: &'a [u8]) -> Option<Node<'a>> {
        let (start, length) = header(bytes)?;
        let (end, trailer) = match length {
            Some(length) => (start.checked_add(length)?, 0),
            None => (end_of_contents(bytes, start)?, 2),
        };
        let raw = bytes.get(..end)?;
        Some(Node { raw, content: &raw[start..end - trailer] })
    }

    pub fn one_in(bytes: &'a [u8]) -> Option<Node<'a>> {
        Node::first_in(bytes).filter(|node| node.raw.len() == bytes.len())
    }

    /// The first byte, with its class and its form.
    pub fn tag(&self) -> u8 {
        self.raw[0]
    }

    /// Its children, as far as they can be read.
    pub fn items(self) -> impl Iterator<Item = Node<'a>> {
        let mut rest = if self.tag() & CONSTRUCTED == 0 { &[] } else { self.content };
        std::iter::from_fn(move || {
            let node = Node::first_in(rest)?;
            rest = &rest[node.raw.len()..];
            Some(node)
        })
    }

    /// Unless some of its content is no value.
    pub fn children(self) -> Option<Vec<Node<'a>>> {
        let all: Vec<_> = self.items().take(MOST_CHILDREN).collect();
        (all.iter().map(|it| it.raw.len()).sum::<usize>() == self.content.len()).then_some(all)
    }

    pub fn child(self, index: usize) -> Option<Node<'a>> {
        self.items().nth(index)
    }

    pub fn tagged(self, tag: u8) -> Option<Node<'a>> {
        self.items().find(|it| it.tag() == tag)
    }

    /// An octet string, whole or in pieces.
    pub fn octets(self) -> Option<Cow<'a, [u8]>> {
        self.octets_within(4)
    }

    fn octets_within(self, levels: u8) -> Option<Cow<'a, [u8]>> {
        if self.tag() != OCTETS | CONSTRUCTED {
            return (self.tag() == OCTETS).then_some(self.content.into());
        }
        let (mut whole, mut read) = (Vec::new(), 0);
        for piece in self.items() {
            whole.extend_from_slice(&piece.octets_within(levels.checked_sub(1)?)?);
            read += piece.raw.len();
        }
        (read == self.content.len()).then_some(whole.into())
    }

    pub fn bits(self) -> Option<&'a [u8]> {
        self.content.get(1..).filter(|_| self.tag() == BITS)
    }

    pub fn number(self) -> Option<usize> {
        number(self.content).filter(|_| matches!(self.tag(), INTEGER | ENUMERATED))
    }

    /// The digits of an integer, less the zeros that lead them.
    pub fn magnitude(self) -> &'a [u8] {
        super::key::trimmed(self.content)
    }

    /// With dots.
    pub fn oid(self) -> Option<String> {
        if self.tag() != OID || self.content.len() > 64 {
            return None;
        }
        let mut arcs = self.content.split_inclusive(|byte| byte & 0x80 == 0).map(|digits| {
            let add = |sum: u128, it: &u8| Some(sum.checked_mul(128)? | u128::from(it & 0x7f));
            digits.iter().try_fold(0, add).filter(|_| digits.last().is_some_and(|it| *it < 0x80))
        });
        let first = arcs.next()??;
        let top = (first / 40).min(2);
        arcs.try_fold(format!("{top}.{}", first - 40 * top), |all, arc| {
            Some(format!("{all}.{}", arc?))
        })
    }

    /// The identifier that starts it, as in an algorithm, an attribute or an extension.
    pub fn kind(self) -> Option<String> {
        self.child(0)?.oid()
    }

    /// To the second. The last days of 9999, which stand for "never", give the latest time.
    pub fn time(self) -> Option<Timestamp> {
        let text = str::from_utf8(self.content).ok()?;
        let century = match self.tag() {
            UTC_TIME if text < "50" => "20",
            UTC_TIME => "19",
            GENERALIZED_TIME => "",
            _ => return None,
        };
        let (clock, zone) = text.split_at(text.find(['Z', '+', '-'])?);
        let clock = clock.split(['.', ',']).next()?;
        time_of(&format!("{century}{clock}"), zone)
    }
}

/// From `YYYYMMDDhhmmss` or its start, and a zone such as `Z`, `+0100` or `+01'00'`.
pub fn time_of(digits: &str, zone: &str) -> Option<Timestamp> {
    let padding = "00000101000000".get(digits.len()..).filter(|_| digits.len() >= 4)?;
    let clock = DateTime::strptime("%Y%m%d%H%M%S", format!("{digits}{padding}")).ok()?;
    let shift: String = zone.chars().filter(char::is_ascii_digit).chain(['0'; 4]).collect();
    let seconds = shift[..2].parse::<i32>().ok()? * 3600 + shift[2..4].parse::<i32>().ok()? * 60;
    let offset = Offset::from_seconds(if zone.starts_with('-') { -seconds } else { seconds });
    Some(offset.ok()?.to_timestamp(clock).unwrap_or(Timestamp::MAX))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn indefinite_lengths_nest_without_a_stack() {
        let deep = [[0x30, 0x80].repeat(100_000), [0, 0].repeat(100_000)].concat();
        assert_eq!(Node::one_in(&deep).unwrap().content.len(), deep.len() - 4);
        assert!(Node::one_in(&deep[..deep.len() - 2]).is_none());
        let pieces = b"\x24\x80\x04\x01a\x24\x80\x04\x02bc\0\0\0\0";
        assert_eq!(*Node::one_in(pieces).unwrap().octets().unwrap(), *b"abc");
    }

    #[test]
    fn times_are_read_in_each_spelling() {
        for (tag, text, time) in [
            (UTC_TIME, "490102030405Z", "2049-01-02T03:04:05Z"),
            (UTC_TIME, "5001020304+0130", "1950-01-02T01:34:00Z"),
            (GENERALIZED_TIME, "20230127101925.123Z", "2023-01-27T10:19:25Z"),
        ] {
            let bytes = [&[tag, text.len() as u8], text.as_bytes()].concat();
            assert_eq!(Node::one_in(&bytes).unwrap().time().unwrap().to_string(), time);
        }
        assert_eq!(time_of("99991231235959", "Z"), Some(Timestamp::MAX));
    }

    proptest! {
        #![proptest_config(crate::seeded::config())]

        #[test]
        fn a_value_lies_within_its_bytes(bytes in prop::collection::vec(
            prop_oneof![any::<u8>(), 0..7u8, Just(0x30), Just(0x80), Just(0x24), Just(0x17)], 0..40,
        )) {
            if let Some(node) = Node::first_in(&bytes) {
                prop_assert!(bytes.starts_with(node.raw));
                prop_assert!(node.items().all(|it| it.raw.len() <= node.content.len()));
                prop_assert!([node.oid().is_some(), node.time().is_some(), node.octets().is_some()]
                    .iter().filter(|it| **it).count() <= 1);
            }
        }
    }
}
