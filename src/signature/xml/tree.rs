//! Parses untrusted XML within bounds, and finds one's way in it.

use std::collections::HashSet;
use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use regex::Regex;
use roxmltree::{Document, Node, ParsingOptions};

use crate::crypto::Hash;
use crate::model::Limits;
use crate::seda::plain_xml::{self, Piece};
use crate::seda::{Fault, Syntax};
use crate::signature::{Budget, Limit, Part, Problem};
use crate::text::excerpt;

pub const DSIG: &str = "http://www.w3.org/2000/09/xmldsig#";
pub const MALFORMED: Problem = Problem::Malformed(Part::XmlSignature);
const MOST_NODES: u32 = 8_000_000;
/// Of one element, and of prefixes in a document: the parser's time grows as their square.
const MOST_NAMES: usize = 256;

/// The text of a document that is well-formed, has no DTD, and is within bounds.
pub fn decode(bytes: &[u8], budget: &Budget) -> Result<String, Problem> {
    static PREFIX: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"xmlns(:[^ \t\n=]{1,1024})?").expect("valid"));
    budget.spend(bytes.len() * Budget::PARSING)?;
    let limits = Limits { value_bytes: Limit::BYTES, ..Limits::default() };
    let walked = plain_xml::walk(bytes, &limits, |piece| match piece {
        Piece::Start(tag) if tag.attributes.len() > MOST_NAMES => Err(()),
        _ => Ok(()),
    });
    walked.or(Err(Problem::Limit(Limit::Nesting)))?.map_err(|(_, fault)| match fault {
        Fault::Exceeds(_) => Problem::Limit(Limit::Nesting),
        Fault::NotXml(Syntax::DocumentType) => Problem::DocumentType,
        Fault::NotXml(Syntax::UnknownEncoding { label }) => Problem::unknown(&label),
        _ => Problem::Malformed(Part::Xml),
    })?;
    let mut text = plain_xml::decoded(bytes).ok_or(Problem::Unreadable)?;
    // The parser would leave those of comments and instructions as they are.
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    let mut prefixes = HashSet::new();
    for declaration in PREFIX.find_iter(&text) {
        prefixes.insert(declaration.as_str());
        budget.spend(prefixes.len().pow(2))?;
        if prefixes.len() > MOST_NAMES {
            return Err(Problem::Limit(Limit::Nesting));
        }
    }
    Ok(text)
}

/// For a text that [`decode`] gave.
pub fn parse(text: &str) -> Result<Document<'_>, Problem> {
    let options = ParsingOptions { nodes_limit: MOST_NODES, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => Problem::Limit(Limit::Size),
        _ => Problem::Unreadable,
    })
}

/// XAdES has had four namespaces, so inside a signature the local name is enough.
pub fn all<'a, 'i>(parent: Node<'a, 'i>, name: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    parent.children().filter(move |it| it.has_tag_name(name))
}

/// Every element at the end of a path of names.
pub fn under<'a, 'i>(top: Node<'a, 'i>, path: &[&'static str]) -> Vec<Node<'a, 'i>> {
    path.iter()
        .fold(vec![top], |nodes, name| nodes.into_iter().flat_map(|it| all(it, name)).collect())
}

/// Two would let a reader be shown another than the one that was checked.
pub fn only<'a, 'i>(parent: Node<'a, 'i>, name: &'static str) -> Result<Node<'a, 'i>, Problem> {
    let mut found = all(parent, name);
    found.next().filter(|_| found.next().is_none()).ok_or(MALFORMED)
}

pub fn algorithm<'a>(method: Node<'a, '_>) -> Result<&'a str, Problem> {
    method.attribute("Algorithm").map(str::trim).ok_or(MALFORMED)
}

pub fn text_of(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|it| it.text()).collect()
}

pub fn bytes_of(node: Node) -> Result<Vec<u8>, Problem> {
    from_base64(text_of(node).into_bytes()).ok_or(MALFORMED)
}

/// The `DigestMethod` and the `DigestValue` of an element.
pub fn digest_in(holder: Node) -> Result<(Hash, Vec<u8>), Problem> {
    let hash = Hash::from_xml(algorithm(only(holder, "DigestMethod")?)?)?;
    Ok((hash, bytes_of(only(holder, "DigestValue")?)?))
}

pub fn from_base64(mut digits: Vec<u8>) -> Option<Vec<u8>> {
    digits.retain(|it| !it.is_ascii_whitespace());
    STANDARD_PAD_INDIFFERENT.decode(digits).ok()
}

/// As it is written, with its prefix.
pub fn qualified_name<'i>(element: Node<'_, 'i>) -> &'i str {
    let tag = &element.document().input_text()[element.range().start + 1..];
    tag.split([' ', '\t', '\n', '/', '>']).next().unwrap_or_default()
}

pub fn with_id<'a, 'i>(
    document: &'a Document<'i>,
    id: &str,
    budget: &Budget,
) -> Result<Option<Node<'a, 'i>>, Problem> {
    budget.spend(document.descendants().len() * Budget::NODE)?;
    let mut found = document.descendants().filter(|node| {
        node.attributes().any(|it| it.value() == id && matches!(it.name(), "Id" | "ID" | "id"))
    });
    match (found.next(), found.next()) {
        (first, None) => Ok(first),
        _ => Err(Problem::RepeatedId(excerpt(id))),
    }
}
