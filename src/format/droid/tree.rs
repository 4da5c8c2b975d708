//! A DROID file's XML as a small tree, without namespaces.

use quick_xml::XmlVersion;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::{Fault, MOST_BYTES};
use crate::seda::plain_xml;

const DEEPEST: usize = 32;
/// Elements and attributes, together.
const MOST_ITEMS: usize = 1_000_000;
const MOST_ATTRIBUTES: usize = 32;
/// Of a PUID or a path, which are copied to wherever they are referred to.
pub const LONGEST_VALUE: usize = 256;

pub struct Node {
    pub name: String,
    pub line: u32,
    pub text: String,
    pub children: Vec<Node>,
    attributes: Vec<(String, String)>,
}

impl Node {
    /// Trimmed. A blank one counts as absent.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(known, _)| known == name)?;
        Some(value.trim()).filter(|value| !value.is_empty())
    }

    pub fn children<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Node> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn below<'a>(&'a self, group: &'a str, name: &'a str) -> impl Iterator<Item = &'a Node> {
        self.children(group).flat_map(move |group| group.children(name))
    }

    /// Of the children with that name, trimmed, and without the blank ones.
    pub fn texts<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.children(name).map(|child| child.text.trim()).filter(|text| !text.is_empty())
    }

    fn of(tag: &BytesStart, line: u32) -> Result<Node, Fault> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.or(Err(Fault::NotXml { line }))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let (name, value) = (attribute.key.0, value.or(Err(Fault::NotXml { line }))?);
            let is_long_puid = name.eq_ignore_ascii_case("puid") && value.len() > LONGEST_VALUE;
            if is_long_puid || attributes.len() == MOST_ATTRIBUTES {
                return Err(Fault::TooLarge);
            }
            attributes.push((name.to_owned(), value.into_owned()));
        }
        let name = tag.name().0.rsplit(':').next().unwrap_or_default().to_owned();
        Ok(Node { name, line, text: String::new(), children: Vec::new(), attributes })
    }
}

pub fn parse(bytes: &[u8]) -> Result<Node, Fault> {
    if bytes.len() > MOST_BYTES {
        return Err(Fault::TooLarge);
    }
    let encoding = plain_xml::encoding_of(bytes).or(Err(Fault::WrongEncoding { line: 1 }))?;
    let (text, _, is_malformed) = encoding.decode(bytes);
    let lines_in = |text: &[u8]| memchr::memchr_iter(b'\n', text).count() as u32;
    if is_malformed {
        let sound = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        return Err(Fault::WrongEncoding { line: 1 + lines_in(sound.as_bytes()) });
    }
    let mut reader = quick_xml::Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut root) = (Vec::<Node>::new(), None);
    let (mut line, mut counted, mut items) = (1, 0, 0);
    loop {
        let position = reader.buffer_position() as usize;
        line += lines_in(text.as_bytes().get(counted..position).unwrap_or_default());
        counted = position;
        let not_xml = || Fault::NotXml { line };
        match (reader.read_event().map_err(|_| not_xml())?, open.last_mut()) {
            (Event::Start(tag), _) if root.is_none() => {
                let node = Node::of(&tag, line)?;
                items += 1 + node.attributes.len();
                open.push(node);
                if open.len() > DEEPEST || items > MOST_ITEMS {
                    return Err(Fault::TooLarge);
                }
            }
            (Event::End(_), _) => match (open.pop().ok_or_else(not_xml)?, open.last_mut()) {
                // Half the file is tables for DROID's own search.
                (node, Some(_)) if node.name.ends_with("Shift") => {}
                (node, Some(parent)) => parent.children.push(node),
                (node, None) => root = Some(node),
            },
            (Event::Text(text), Some(node)) => node.text += &text,
            (Event::CData(text), Some(node)) => node.text += &text,
            (Event::GeneralRef(name), Some(node)) => {
                node.text += &unescape(&format!("&{};", &*name)).map_err(|_| not_xml())?;
            }
            (Event::Text(text), None) if text.trim().is_empty() => {}
            (Event::Decl(_) | Event::PI(_) | Event::Comment(_), _) => {}
            (Event::DocType(_), _) => return Err(Fault::DocumentType { line }),
            (Event::Eof, None) => return root.ok_or_else(not_xml),
            _ => return Err(not_xml()),
        }
    }
}
