//! A form of [`Element`] that is quick to write and to read back, within one process.
//!
//! An element is its texts end to end, then numbers that give its shape. The names that the
//! program knows, which are nearly all, go by a number and come back without an allocation.

use std::borrow::Cow;
use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::{Element, Name, Node};

#[derive(Default)]
pub struct Encoder {
    /// By address and length: comparing these is enough, and reads no text.
    numbers: HashMap<(usize, usize), usize, RandomState>,
    names: Vec<&'static str>,
    texts: Vec<u8>,
    shape: Vec<u8>,
}

impl Encoder {
    pub fn encode(&mut self, element: &Element) -> &[u8] {
        self.texts.clear();
        self.shape.clear();
        self.element(element);
        let length = self.texts.len() as u64;
        self.texts.extend_from_slice(&self.shape);
        self.texts.extend(length.to_le_bytes());
        &self.texts
    }

    pub fn decoder(&self) -> Decoder {
        Decoder(self.names.clone())
    }

    fn element(&mut self, element: &Element) {
        self.name(&element.name);
        self.number(element.attributes.len());
        for (name, value) in &element.attributes {
            self.name(name);
            self.text(value);
        }
        self.number(element.nodes.len());
        for node in &element.nodes {
            match node {
                Node::Text(text) => self.text(text),
                Node::Element(child) => {
                    self.number(0);
                    self.element(child);
                }
            }
        }
    }

    fn name(&mut self, name: &Name) {
        let Cow::Borrowed(known) = *name else { return self.text(name) };
        let number =
            *self.numbers.entry((known.as_ptr().addr(), known.len())).or_insert_with(|| {
                self.names.push(known);
                self.names.len() - 1
            });
        self.number(number << 1);
    }

    /// An odd number announces a text.
    fn text(&mut self, text: &str) {
        self.number(text.len() << 1 | 1);
        self.texts.extend_from_slice(text.as_bytes());
    }

    fn number(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.shape.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.shape.push(number as u8);
    }
}

pub struct Decoder(Vec<&'static str>);

impl Decoder {
    pub fn decode(&self, bytes: &[u8]) -> Option<Element> {
        let (bytes, length) = bytes.split_last_chunk()?;
        let (texts, shape) =
            bytes.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
        Decoding { names: &self.0, texts: str::from_utf8(texts).ok()?, shape }.element()
    }
}

struct Decoding<'a> {
    names: &'a [&'static str],
    texts: &'a str,
    shape: &'a [u8],
}

impl Decoding<'_> {
    fn element(&mut self) -> Option<Element> {
        let name = self.name()?;
        let count = self.count()?;
        let mut attributes = Vec::with_capacity(count);
        for _ in 0..count {
            let (name, tag) = (self.name()?, self.number()?);
            attributes.push((name, self.text(tag)?));
        }
        let count = self.count()?;
        let mut nodes = Vec::with_capacity(count);
        for _ in 0..count {
            nodes.push(match self.number()? {
                0 => Node::Element(self.element()?),
                tag => Node::Text(self.text(tag)?),
            });
        }
        Some(Element { name, attributes, nodes, line: 0 })
    }

    fn name(&mut self) -> Option<Name> {
        match self.number()? {
            tag if tag & 1 == 0 => self.names.get(tag >> 1).map(|&known| known.into()),
            tag => self.text(tag).map(Name::from),
        }
    }

    fn text(&mut self, tag: usize) -> Option<String> {
        let text;
        (text, self.texts) = self.texts.split_at_checked(tag >> 1)?;
        Some(text.to_owned())
    }

    fn count(&mut self) -> Option<usize> {
        self.number().filter(|&count| count <= self.shape.len())
    }

    fn number(&mut self) -> Option<usize> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = *self.shape.split_off_first()?;
            number |= usize::from(byte & 0x7f).checked_shl(shift)?;
            if byte < 0x80 {
                return Some(number);
            }
            shift += 7;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_element_comes_back_whole() {
        let mut mixed = Element::leaf(String::from("{urn:x}Note"), "é".repeat(200));
        mixed.push(Element::new(&"Title"[..2]));
        mixed.nodes.push(Node::Text(String::new()));
        let element = Element::leaf("Title", "a")
            .with_attribute("id", "")
            .with_attribute(String::from("own"), "1")
            .with(mixed);
        let mut encoder = Encoder::default();
        let bytes = encoder.encode(&element).to_vec();
        assert_eq!(encoder.decoder().decode(&bytes), Some(element));
        assert_eq!(encoder.decoder().decode(&bytes[..bytes.len() - 1]), None);
    }
}
