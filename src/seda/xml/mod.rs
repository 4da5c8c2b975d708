//! Reads well-formed XML, with namespaces, in bounded memory. It knows nothing of SEDA.
//!
//! `quick-xml` cuts the text into pieces; the rules that it leaves out are checked here. No entity
//! is ever expanded and nothing is fetched.

mod lexical;
mod namespaces;
pub mod plain;
mod source;

use std::io::Read;

use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::events::{BytesStart, Event};

pub use lexical::{is_allowed, is_local_name};
pub use namespaces::{XML, XSI};

use super::fault::{Aborted, Fault, Limit, Stop, Syntax};
use crate::model::Limits;
use crate::model::element::Name;
use crate::wording::excerpt;
use namespaces::Namespaces;
use source::{Halt, Source};

/// Names are copied into every element that bears them, so a long one would multiply.
const LONGEST_NAME: usize = 1024;

pub struct Tag<'a> {
    pub namespace: &'a str,
    pub local: &'a str,
    /// Without namespace declarations. The value of `xsi:type` is `{namespace}name`.
    pub attributes: Vec<(Name, String)>,
    pub line: u32,
}

pub(super) trait Visitor {
    type Error;

    fn start(&mut self, tag: Tag) -> Result<(), Stop<Self::Error>>;
    /// One run of text may come in several pieces.
    fn text(&mut self, text: &str, line: u32) -> Result<(), Stop<Self::Error>>;
    fn end(&mut self) -> Result<(), Stop<Self::Error>>;
}

/// The error comes with its line.
pub(super) fn parse<V: Visitor>(
    input: impl Read,
    limits: &Limits,
    visitor: &mut V,
) -> Result<(), (u32, Stop<V::Error>)> {
    let mut reader = quick_xml::Reader::from_reader(Source::new(input, limits));
    reader.config_mut().check_comments = true;
    let mut document =
        Document { visitor, limits, namespaces: Namespaces::default(), depth: 0, at: Place::Start };
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let line = reader.get_mut().next_piece();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Eof) => return document.finish().map_err(|syntax| (line, syntax.into())),
            Ok(event) => document.event(event, line).map_err(|stop| (line, stop))?,
            Err(error) => {
                let source = reader.get_mut();
                return Err(match source.halt.take() {
                    Some(Halt::Input(error)) => (line, Stop::Aborted(Aborted::Input(error))),
                    Some(Halt::Fault(fault @ Fault::Exceeds(_))) => (line, fault.into()),
                    Some(Halt::Fault(fault)) => (source.line(), fault.into()),
                    None => (line, syntax_of(error).into()),
                });
            }
        }
    }
}

fn syntax_of(error: Error) -> Syntax {
    match error {
        Error::Syntax(SyntaxError::InvalidBangMarkup) => Syntax::BadMarkup,
        Error::Syntax(SyntaxError::UnclosedDoctype) => Syntax::DocumentType,
        Error::Syntax(_) => Syntax::Truncated,
        Error::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
            Syntax::MismatchedTag { open: excerpt(&expected), closed: excerpt(&found) }
        }
        Error::IllFormed(IllFormedError::UnmatchedEndTag(_)) => Syntax::OutsideRoot,
        Error::IllFormed(IllFormedError::UnclosedReference) => {
            Syntax::BadReference { text: "&".to_owned() }
        }
        _ => Syntax::BadMarkup,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Start,
    Prolog,
    AfterDoctype,
    InOrAfterRoot,
}

struct Document<'a, V> {
    visitor: &'a mut V,
    limits: &'a Limits,
    namespaces: Namespaces,
    depth: u64,
    at: Place,
}

impl<V: Visitor> Document<'_, V> {
    fn event(&mut self, event: Event, line: u32) -> Result<(), Stop<V::Error>> {
        let at = self.at;
        self.at = at.max(Place::Prolog);
        let inside = self.depth > 0;
        let refused = match event {
            Event::Start(tag) => return self.start(&tag, line),
            Event::Empty(tag) => return self.start(&tag, line).and_then(|()| self.end()),
            Event::End(_) => return self.end(),
            Event::Text(text) if inside => match has_cdata_end(&text) {
                true => Syntax::BadMarkup,
                false => return self.visitor.text(&text, line),
            },
            Event::CData(text) if inside => return self.visitor.text(&text, line),
            Event::GeneralRef(name) if inside => {
                let character = lexical::resolve_reference(&name)?;
                return self.visitor.text(character.encode_utf8(&mut [0; 4]), line);
            }
            Event::Text(text) if text.trim_ascii().is_empty() => return Ok(()),
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) => match at {
                Place::InOrAfterRoot => Syntax::OutsideRoot,
                _ => Syntax::NoRoot,
            },
            Event::Decl(declaration) => {
                let fields = declaration.strip_prefix("xml").unwrap_or_default();
                if at == Place::Start && lexical::is_declaration(fields) {
                    return Ok(());
                }
                Syntax::BadDeclaration
            }
            Event::PI(pi) if pi.target().eq_ignore_ascii_case("xml") => Syntax::BadDeclaration,
            Event::PI(pi) if !is_local_name(pi.target()) => Syntax::BadMarkup,
            Event::DocType(text)
                if at < Place::AfterDoctype && lexical::is_inert_doctype(&text) =>
            {
                self.at = Place::AfterDoctype;
                return Ok(());
            }
            Event::DocType(_) => Syntax::DocumentType,
            Event::PI(_) | Event::Comment(_) | Event::Eof => return Ok(()),
        };
        Err(refused.into())
    }

    fn start(&mut self, tag: &BytesStart, line: u32) -> Result<(), Stop<V::Error>> {
        if self.depth == 0 && self.at == Place::InOrAfterRoot {
            return Err(Syntax::OutsideRoot.into());
        }
        self.at = Place::InOrAfterRoot;
        self.depth += 1;
        let deepest = self.limits.depth.min(Limits::DEEPEST);
        if self.depth > deepest {
            return Err(Limit::Depth(deepest).into());
        }
        let name = short(tag.name().0)?;
        let (prefix, local) = lexical::split_name(name)?;
        let attributes = match tag.attributes_raw() {
            "" => Vec::new(),
            written => self.attributes(name, written)?,
        };
        let namespace = self.namespaces.resolve(prefix)?;
        self.visitor.start(Tag { namespace, local, attributes, line })
    }

    /// Binds the tag's prefixes, then resolves its other attributes.
    fn attributes(&mut self, element: &str, written: &str) -> Result<Vec<(Name, String)>, Fault> {
        let mut rest = written;
        let mut bound = Vec::new();
        let mut count = 0;
        while let Some((name, value)) = lexical::next_attribute(&mut rest) {
            let (("xmlns", prefix) | (prefix @ "", "xmlns")) = lexical::split_name(short(name)?)?
            else {
                count += 1;
                continue;
            };
            self.namespaces.bind(self.depth, prefix, lexical::attribute_value(short(value)?)?)?;
            bound.push(name);
            if self.namespaces.count() > Namespaces::MOST {
                return Err(Fault::Exceeds(Limit::Namespaces(Namespaces::MOST as u64)));
            }
        }
        if !rest.trim_ascii().is_empty() {
            return Err(Syntax::BadAttributes { element: excerpt(element) }.into());
        }
        require_distinct(bound)?;

        let mut attributes = Vec::with_capacity(count);
        let mut bytes = 0;
        rest = written;
        while let Some((name, value)) = lexical::next_attribute(&mut rest) {
            let (prefix, local) = lexical::split_name(name)?;
            if prefix == "xmlns" || name == "xmlns" {
                continue;
            }
            let name = self.namespaces.attribute_name(prefix, local)?;
            let mut value = lexical::attribute_value(value)?;
            if value.len() as u64 > self.limits.value_bytes {
                return Err(Fault::Exceeds(Limit::ValueBytes(self.limits.value_bytes)));
            }
            if name == "xsi:type" {
                let (prefix, local) = lexical::split_name(value.trim_ascii())?;
                value = format!("{{{}}}{local}", self.namespaces.resolve(prefix)?);
            }
            bytes += weight(&name, &value);
            if bytes > description_bytes(self.limits) {
                return Err(Fault::Exceeds(Limit::DescriptionBytes(description_bytes(
                    self.limits,
                ))));
            }
            attributes.push((name, value));
        }
        if attributes.len() > 1 {
            require_distinct(attributes.iter().map(|(name, _)| &**name).collect())?;
        }
        Ok(attributes)
    }

    fn end(&mut self) -> Result<(), Stop<V::Error>> {
        self.namespaces.leave(self.depth);
        self.depth -= 1;
        self.visitor.end()
    }

    fn finish(&self) -> Result<(), Syntax> {
        match (self.at, self.depth) {
            (Place::InOrAfterRoot, 0) => Ok(()),
            (Place::InOrAfterRoot, _) => Err(Syntax::Truncated),
            _ => Err(Syntax::NoRoot),
        }
    }
}

/// The memory that the open elements may take: sixteen of the longest values, or 64 MiB.
pub fn description_bytes(limits: &Limits) -> u64 {
    limits.value_bytes.saturating_mul(16).max(64 << 20)
}

/// About the memory that an attribute, an element or a run of text takes in a tree.
pub fn weight(name: &str, text: &str) -> u64 {
    (size_of::<crate::model::Node>() + name.len() + text.len()) as u64
}

fn short(name: &str) -> Result<&str, Fault> {
    match name.len() {
        0..=LONGEST_NAME => Ok(name),
        _ => Err(Fault::Exceeds(Limit::NameBytes(LONGEST_NAME as u64))),
    }
}

fn require_distinct(mut names: Vec<&str>) -> Result<(), Syntax> {
    names.sort_unstable();
    match names.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Syntax::RepeatedAttribute { name: excerpt(pair[0]) }),
        None => Ok(()),
    }
}

fn has_cdata_end(text: &str) -> bool {
    text.bytes().fold(false, |found, byte| found | (byte == b'>')) && text.contains("]]>")
}
