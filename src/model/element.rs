//! A piece of a manifest, with nothing lost, and its JSON form.
//!
//! The JSON form is JsonML: `["Title", {"xml:lang": "fr"}, "Plan"]`. Unlike Vitam's JSON it keeps
//! order, attributes, repeated fields and mixed content, so it is what records hold.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A SEDA element, or an attribute of no namespace, has its bare name. `xml:lang` and its like keep
/// their prefix. Any other name is `{namespace}name`, and `{}name` for an element of no namespace.
pub type Name = Cow<'static, str>;

#[derive(Clone, Debug, Default)]
pub struct Element {
    pub name: Name,
    pub attributes: Vec<(Name, String)>,
    /// Without the white space that only indents child elements.
    pub nodes: Vec<Node>,
    /// Where its start tag is in the manifest; 0 if it was not read from one. Never stored.
    pub line: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Text(String),
    Element(Element),
}

impl PartialEq for Element {
    fn eq(&self, other: &Element) -> bool {
        self.name == other.name && self.attributes == other.attributes && self.nodes == other.nodes
    }
}

impl Element {
    pub fn new(name: impl Into<Name>) -> Element {
        Element { name: name.into(), ..Element::default() }
    }

    pub fn leaf(name: impl Into<Name>, text: impl Into<String>) -> Element {
        let mut leaf = Element::new(name);
        leaf.set_text(text);
        leaf
    }

    pub fn with(mut self, child: Element) -> Element {
        self.push(child);
        self
    }

    pub fn with_attribute(mut self, name: impl Into<Name>, value: impl Into<String>) -> Element {
        self.attributes.push((name.into(), value.into()));
        self
    }

    pub fn push(&mut self, child: Element) {
        self.nodes.push(Node::Element(child));
    }

    pub fn set_text(&mut self, text: impl Into<String>) {
        let text = text.into();
        self.nodes = if text.is_empty() { Vec::new() } else { vec![Node::Text(text)] };
    }

    /// The name without its namespace.
    pub fn local_name(&self) -> &str {
        match self.name.starts_with('{') {
            true => self.name.rsplit('}').next().unwrap_or_default(),
            false => &self.name,
        }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// Its first run of text, without the XML white space around it.
    pub fn text(&self) -> &str {
        let first = self.nodes.iter().find_map(|node| match node {
            Node::Text(text) => Some(text.as_str()),
            Node::Element(_) => None,
        });
        first.unwrap_or_default().trim_ascii()
    }

    /// Whether any of its own text is more than white space.
    pub fn has_words(&self) -> bool {
        self.nodes
            .iter()
            .any(|node| matches!(node, Node::Text(text) if !text.trim_ascii().is_empty()))
    }

    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Element> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Element(child) => Some(child),
            Node::Text(_) => None,
        })
    }

    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Element> {
        self.nodes.iter_mut().filter_map(|node| match node {
            Node::Element(child) => Some(child),
            Node::Text(_) => None,
        })
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Element> {
        self.children().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.all(name).next()
    }

    pub fn child_mut(&mut self, name: &str) -> Option<&mut Element> {
        self.children_mut().find(|child| child.name == name)
    }

    /// Follows the first child of each name.
    pub fn at(&self, path: &[&str]) -> Option<&Element> {
        path.iter().try_fold(self, |element, name| element.child(name))
    }

    /// The text at a path, unless it is absent or empty.
    pub fn text_at(&self, path: &[&str]) -> Option<&str> {
        self.at(path).map(Element::text).filter(|text| !text.is_empty())
    }

    /// Removes the children that `unwanted` picks, and hands them back.
    pub fn take(&mut self, mut unwanted: impl FnMut(&Element) -> bool) -> Vec<Element> {
        let picked = |node: &mut Node| matches!(node, Node::Element(child) if unwanted(child));
        let taken = self.nodes.extract_if(.., picked);
        taken
            .filter_map(|node| match node {
                Node::Element(child) => Some(child),
                Node::Text(_) => None,
            })
            .collect()
    }
}

/// The two parts of `{namespace}name`.
pub fn split_expanded(name: &str) -> Option<(&str, &str)> {
    name.strip_prefix('{')?.rsplit_once('}')
}

impl Serialize for Element {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut list = out.serialize_seq(None)?;
        list.serialize_element(&self.name)?;
        if !self.attributes.is_empty() {
            list.serialize_element(&Attributes(&self.attributes))?;
        }
        for node in &self.nodes {
            match node {
                Node::Text(text) => list.serialize_element(text)?,
                Node::Element(child) => list.serialize_element(child)?,
            }
        }
        list.end()
    }
}

struct Attributes<'a>(&'a [(Name, String)]);

impl Serialize for Attributes<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// What may follow the name in a JsonML array.
enum Item {
    Attributes(Vec<(Name, String)>),
    Node(Node),
}

struct ItemVisitor;

impl<'de> Visitor<'de> for ItemVisitor {
    type Value = Item;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JsonML")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Item, E> {
        Ok(Item::Node(Node::Text(text.to_owned())))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Item, A::Error> {
        let mut attributes = Vec::new();
        while let Some((name, value)) = map.next_entry::<String, String>()? {
            attributes.push((name.into(), value));
        }
        Ok(Item::Attributes(attributes))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Item, A::Error> {
        let name: String = list.next_element()?.ok_or_else(|| de::Error::missing_field("name"))?;
        let mut element = Element::new(name);
        while let Some(item) = list.next_element()? {
            match item {
                Item::Attributes(attributes) => element.attributes = attributes,
                // Most elements hold one text: do not make room for four.
                Item::Node(node @ Node::Text(_)) if element.nodes.is_empty() => {
                    element.nodes = vec![node];
                }
                Item::Node(node) => element.nodes.push(node),
            }
        }
        Ok(Item::Node(Node::Element(element)))
    }
}

impl<'de> Deserialize<'de> for Item {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Item, D::Error> {
        input.deserialize_any(ItemVisitor)
    }
}

impl<'de> Deserialize<'de> for Element {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Element, D::Error> {
        match input.deserialize_seq(ItemVisitor)? {
            Item::Node(Node::Element(element)) => Ok(element),
            _ => Err(de::Error::custom("expected a JsonML element")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::from_json;

    #[test]
    fn json_keeps_order_attributes_and_mixed_content() {
        let json =
            r#"["Content",["Title",{"xml:lang":"fr"},"Été"],["{urn:x}Note","a ",["B"]," c"]]"#;
        let content: Element = from_json(json.as_bytes()).unwrap();
        assert_eq!(content.text_at(&["Title"]), Some("Été"));
        assert_eq!(content.children().last().unwrap().local_name(), "Note");
        assert_eq!(serde_json::to_string(&content).unwrap(), json);
    }

    #[test]
    fn json_is_read_back_at_the_default_depth_limit() {
        let deep = (0..256).fold(Element::leaf("A", "x"), |inner, _| Element::new("A").with(inner));
        let json = serde_json::to_vec(&deep).unwrap();
        assert_eq!(from_json::<Element>(&json).unwrap(), deep);
    }

    #[test]
    fn json_that_is_deeper_than_any_manifest_is_an_error() {
        let json = r#"["A","#.repeat(1_000_000) + r#""x""# + &"]".repeat(1_000_000);
        assert!(from_json::<Element>(json.as_bytes()).is_err());
    }
}
