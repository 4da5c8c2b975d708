//! Walks BER and keeps each value's own bytes, since a signature covers them as they were sent.

use x509_parser::asn1_rs::{Any, FromBer, Oid};

pub const INTEGER: u8 = 0x02;
pub const OCTETS: u8 = 0x04;
pub const SEQUENCE: u8 = 0x30;
pub const SET: u8 = 0x31;
/// `[0]`, constructed.
pub const FIRST_CHOICE: u8 = 0xa0;

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub raw: &'a [u8],
    pub content: &'a [u8],
}

impl<'a> Node<'a> {
    /// The values that make up `bytes`, with nothing left over.
    pub fn all_in(mut bytes: &'a [u8]) -> Option<Vec<Node<'a>>> {
        let mut nodes = Vec::new();
        while !bytes.is_empty() {
            let (rest, any) = Any::from_ber(bytes).ok()?;
            nodes.push(Node { raw: &bytes[..bytes.len() - rest.len()], content: any.data });
            bytes = rest;
        }
        Some(nodes)
    }

    pub fn one_in(bytes: &'a [u8]) -> Option<Node<'a>> {
        Node::all_in(bytes).filter(|nodes| nodes.len() == 1)?.pop()
    }

    /// The first byte, with its class and its form.
    pub fn tag(&self) -> u8 {
        self.raw[0]
    }

    pub fn children(&self) -> Option<Vec<Node<'a>>> {
        Node::all_in(self.content).filter(|_| self.tag() & 0x20 != 0)
    }

    pub fn child(&self, index: usize) -> Option<Node<'a>> {
        self.children()?.get(index).copied()
    }

    /// An octet string, whole or in pieces.
    pub fn octets(&self) -> Option<Vec<u8>> {
        match self.tag() {
            OCTETS => Some(self.content.to_vec()),
            0x24 => {
                Some(self.children()?.iter().flat_map(|piece| piece.content).copied().collect())
            }
            _ => None,
        }
    }

    pub fn oid(&self) -> Option<Vec<u64>> {
        Some(Oid::from_ber(self.raw).ok()?.1.iter()?.collect())
    }

    pub fn is_oid(&self, arcs: &[u64]) -> bool {
        self.oid().is_some_and(|own| own == arcs)
    }
}
