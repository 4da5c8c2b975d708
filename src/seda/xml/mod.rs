//! Reads well-formed XML, with namespaces, in bounded memory. It knows nothing of SEDA.
//!
//! `quick-xml` cuts the text into pieces; the rules that it leaves out are checked here. No entity
//! is ever expanded and nothing is fetched.

mod attributes;
mod lexical;
mod namespaces;
pub mod plain;
pub mod redact;
mod skim;
mod source;

use std::io::Read;

use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::events::Event;

pub use lexical::{is_allowed, is_local_name};
pub use namespaces::{XML, XSI};

use super::fault::{Aborted, Fault, Limit, Stop, Syntax};
use crate::model::Limits;
use crate::model::element::Name;
use crate::text::excerpt;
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
    parse_with(input, limits, visitor, true)
}

fn parse_with<V: Visitor>(
    input: impl Read,
    limits: &Limits,
    visitor: &mut V,
    skims: bool,
) -> Result<(), (u32, Stop<V::Error>)> {
    let mut reader = quick_xml::Reader::from_reader(Source::new(input, limits));
    let config = reader.config_mut();
    // It does not see every tag, so pairing them is left to the document.
    (config.check_comments, config.check_end_names, config.allow_unmatched_ends) =
        (true, false, true);
    let (namespaces, open, names) = Default::default();
    let mut document = Document { visitor, limits, namespaces, open, names, at: Place::Start };
    let (mut buffer, mut is_after_a_tag) = (Vec::new(), false);
    loop {
        let source = reader.get_mut();
        let mut line = source.next_piece();
        // Only then has quick-xml assumed nothing about what comes next.
        if is_after_a_tag && skims {
            let length = document.skim(source.at_hand(), &mut line).map_err(|stop| (line, stop))?;
            source.skip(length, line);
        }
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        is_after_a_tag = matches!(event, Ok(Event::Start(_) | Event::Empty(_) | Event::End(_)));
        match event {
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
    /// For each open element, where its name starts in `names`.
    open: Vec<(usize, Opener)>,
    names: String,
    at: Place,
}

/// quick-xml remembers the start tags that it reads, so it must see their ends too.
#[derive(Clone, Copy)]
enum Opener {
    QuickXml,
    Skim,
}

impl<V: Visitor> Document<'_, V> {
    fn event(&mut self, event: Event, line: u32) -> Result<(), Stop<V::Error>> {
        let at = self.at;
        self.at = at.max(Place::Prolog);
        let inside = !self.open.is_empty();
        let refused = match event {
            Event::Start(ref tag) | Event::Empty(ref tag) => {
                self.start(tag.name().0, tag.attributes_raw(), Opener::QuickXml, line)?;
                return if matches!(event, Event::Empty(_)) { self.end() } else { Ok(()) };
            }
            Event::End(tag) => match (self.innermost(), tag.name().0) {
                (Some((open, _)), closed) if open == closed => return self.end(),
                (Some((open, _)), closed) => {
                    Syntax::MismatchedTag { open: excerpt(open), closed: excerpt(closed) }
                }
                (None, _) => Syntax::OutsideRoot,
            },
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

    fn depth(&self) -> u64 {
        self.open.len() as u64
    }

    fn innermost(&self) -> Option<(&str, Opener)> {
        self.open.last().map(|&(start, opener)| (&self.names[start..], opener))
    }

    fn start(
        &mut self,
        name: &str,
        attributes: &str,
        opener: Opener,
        line: u32,
    ) -> Result<(), Stop<V::Error>> {
        if self.open.is_empty() && self.at == Place::InOrAfterRoot {
            return Err(Syntax::OutsideRoot.into());
        }
        self.at = Place::InOrAfterRoot;
        self.open.push((self.names.len(), opener));
        let deepest = self.limits.depth.min(Limits::DEEPEST);
        if self.depth() > deepest {
            return Err(Limit::Depth(deepest).into());
        }
        let (prefix, local) = lexical::split_name(short(name)?)?;
        self.names.push_str(name);
        let attributes = match attributes {
            "" => Vec::new(),
            written => self.attributes(name, written)?,
        };
        let namespace = self.namespaces.resolve(prefix)?;
        self.visitor.start(Tag { namespace, local, attributes, line })
    }

    fn end(&mut self) -> Result<(), Stop<V::Error>> {
        self.namespaces.leave(self.depth());
        self.names.truncate(self.open.pop().map_or(0, |(start, _)| start));
        self.visitor.end()
    }

    fn finish(&self) -> Result<(), Syntax> {
        match (self.at, self.depth()) {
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

fn has_cdata_end(text: &str) -> bool {
    text.bytes().fold(false, |found, byte| found | (byte == b'>')) && text.contains("]]>")
}
