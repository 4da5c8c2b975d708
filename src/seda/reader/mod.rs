//! Validates a manifest in one pass, and hands over its groups, objects and units as they end.
//!
//! It holds only the open elements and a fingerprint of each id.

mod findings;
mod frame;
mod ids;
#[cfg(test)]
mod tests;
mod tree;

use std::borrow::Cow;
use std::convert::Infallible;
use std::io::{self, Read};

pub(super) use findings::is_nil;
pub use tree::{faults_of, validate};

use super::fault::{Aborted, Fault, Invalid, Limit, Located, Stop};
use super::schema::{Child, Model};
use super::table::{Content, Role};
use super::xml::{self, Tag, Visitor};
use crate::model::element::Name;
use crate::model::{Element, Limits, Node, SedaVersion};
use crate::text::excerpt;
use findings::Findings;
use frame::{Admission, Frame};

/// A message's root element, and its model.
type Root = (&'static str, fn(SedaVersion) -> &'static Model);

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// A `DataObjectGroup` of the package.
    GroupStart { id: String, line: u32 },
    /// A whole binary or physical object, in a group or directly in the package.
    Object(Element),
    /// The group, without its objects.
    GroupEnd(Element),
    /// Any `ArchiveUnit`, links included.
    UnitStart { id: String, line: u32 },
    /// That unit, without the units inside it.
    UnitEnd(Element),
}

#[derive(Debug)]
pub struct Manifest {
    pub version: Option<SedaVersion>,
    /// The root as far as it was read, without groups, objects and units.
    pub header: Option<Element>,
    /// Empty if the manifest is valid. A fault of syntax or a limit comes alone.
    pub faults: Vec<Located>,
}

/// `sink` gets parts until the first fault. A reference to nothing shows only at the end, so what
/// it got counts only if `faults` is empty.
pub fn read_manifest<E>(
    input: impl Read,
    limits: &Limits,
    sink: impl FnMut(SedaVersion, Part) -> Result<(), E>,
) -> Result<Manifest, Aborted<E>> {
    read(("ArchiveTransfer", Model::root), input, limits, sink)
}

/// Validates an `ArchiveTransferReply`.
pub fn read_reply(input: impl Read, limits: &Limits) -> io::Result<Manifest> {
    let ignore = |_, _| Ok::<(), Infallible>(());
    read(("ArchiveTransferReply", Model::reply), input, limits, ignore).map_err(|it| match it {
        Aborted::Input(error) => error,
        Aborted::Sink(never) => match never {},
    })
}

fn read<E>(
    root: Root,
    input: impl Read,
    limits: &Limits,
    sink: impl FnMut(SedaVersion, Part) -> Result<(), E>,
) -> Result<Manifest, Aborted<E>> {
    let mut reader = Reader {
        root,
        sink,
        limits,
        version: None,
        header: None,
        frames: Vec::new(),
        skipped_depth: 0,
        text: String::new(),
        findings: Findings::default(),
        held: 0,
        units: 0,
        objects: 0,
        groups: 0,
    };
    match xml::parse(input, limits, &mut reader) {
        Ok(()) => reader.findings.report_dangling_references(),
        Err((_, Stop::Aborted(aborted))) => return Err(aborted),
        Err((line, Stop::Fault(fault))) => {
            reader.findings.faults = vec![Located { line, id: reader.findings.owner(), fault }];
        }
    }
    let header = reader.header.or_else(|| unfinished_header(reader.frames));
    Ok(Manifest { version: reader.version, header, faults: reader.findings.faults })
}

fn unfinished_header(frames: Vec<Frame>) -> Option<Element> {
    let fields = frames.into_iter().take_while(|frame| role_of(frame.model) == Role::Field);
    let open: Vec<_> = fields.map(|frame| frame.element).collect();
    open.into_iter().rev().reduce(|child, parent| parent.with(child))
}

fn role_of(model: Option<&Model>) -> Role {
    model.map_or(Role::Field, |model| model.role)
}

struct Reader<'a, S> {
    root: Root,
    sink: S,
    limits: &'a Limits,
    version: Option<SedaVersion>,
    header: Option<Element>,
    frames: Vec<Frame>,
    /// How far inside a refused element we are. Only its syntax is checked.
    skipped_depth: u64,
    /// The text since the last tag.
    text: String,
    findings: Findings,
    /// About the memory that `frames` takes.
    held: u64,
    units: u64,
    objects: u64,
    groups: u64,
}

impl<E, S: FnMut(SedaVersion, Part) -> Result<(), E>> Reader<'_, S> {
    fn start_root(&mut self, tag: Tag) -> Result<(), Stop<E>> {
        self.version = SedaVersion::ALL.into_iter().find(|one| one.namespace() == tag.namespace);
        let (root, model) = self.root;
        let fault = match self.version {
            Some(version) if tag.local == root => {
                return self.open(root.into(), tag, Some(model(version)), None, version);
            }
            Some(_) => Fault::Invalid(Invalid::NotATransfer { root: excerpt(tag.local) }),
            None => Fault::UnsupportedVersion { namespace: excerpt(tag.namespace) },
        };
        self.findings.faults.push(Located { line: tag.line, id: None, fault });
        self.skipped_depth = 1;
        Ok(())
    }

    fn skip(&mut self, tag: &Tag) {
        self.skipped_depth += 1;
        // What refers to a refused element is not at fault as well.
        for (_, id) in tag.attributes.iter().filter(|(name, _)| name == "id") {
            self.findings.ids.declare(id);
        }
    }

    fn open(
        &mut self,
        name: Name,
        tag: Tag,
        model: Option<&'static Model>,
        declared: Option<&Child>,
        version: SedaVersion,
    ) -> Result<(), Stop<E>> {
        let Tag { mut attributes, line, .. } = tag;
        // The table decides the type of SEDA's own fields; only open blocks need theirs kept.
        let is_open = model.is_none_or(Model::is_open);
        attributes.retain_mut(|(key, value)| match &**key {
            "xsi:schemaLocation" | "xsi:noNamespaceSchemaLocation" => false,
            "xsi:type" => {
                *value = value.replace(&format!("{{{}}}", version.namespace()), "");
                is_open
            }
            _ => true,
        });
        let held_before = self.held;
        let weights = attributes.iter().map(|(key, value)| xml::weight(key, value));
        self.hold(xml::weight(&name, "") + weights.sum::<u64>())?;

        let mut element = Element { name, attributes, nodes: Vec::new(), line };
        let role = role_of(model);
        if role != Role::Field {
            self.count(role)?;
            self.findings
                .owners
                .push(element.attribute("id").map(|id| excerpt(id.trim_ascii()).into()));
        }
        self.findings.check_attributes(&mut element, model, declared, version);
        let id = || element.attribute("id").unwrap_or_default().to_owned();
        match role {
            Role::Group => self.emit(version, Part::GroupStart { id: id(), line })?,
            Role::Unit => self.emit(version, Part::UnitStart { id: id(), line })?,
            Role::Object | Role::Field => {}
        }
        let mut frame = Frame::new(element, model, held_before);
        frame.has_default = declared.is_some_and(|child| child.declaration.default.is_some());
        self.frames.push(frame);
        Ok(())
    }

    fn count(&mut self, role: Role) -> Result<(), Limit> {
        let Limits { units, objects, .. } = *self.limits;
        let (count, most, limit) = match role {
            Role::Unit => (&mut self.units, units, Limit::Units(units)),
            Role::Group => (&mut self.groups, objects, Limit::Objects(objects)),
            _ => (&mut self.objects, objects, Limit::Objects(objects)),
        };
        *count += 1;
        if *count > most { Err(limit) } else { Ok(()) }
    }

    fn hold(&mut self, bytes: u64) -> Result<(), Limit> {
        self.held += bytes;
        let most = xml::description_bytes(self.limits);
        if self.held > most { Err(Limit::DescriptionBytes(most)) } else { Ok(()) }
    }

    fn emit(&mut self, version: SedaVersion, part: Part) -> Result<(), Stop<E>> {
        match self.findings.faults.is_empty() {
            true => (self.sink)(version, part).map_err(|error| Stop::Aborted(Aborted::Sink(error))),
            false => Ok(()),
        }
    }

    /// Moves the text since the last tag into the open element.
    fn keep_text(&mut self) -> Result<(), Limit> {
        let Some(frame) = self.frames.last_mut().filter(|_| !self.text.is_empty()) else {
            return Ok(());
        };
        let bytes = xml::weight("", &self.text);
        let node = Node::Text(std::mem::take(&mut self.text));
        match frame.element.nodes.is_empty() {
            // Most elements hold one text: do not make room for four.
            true => frame.element.nodes = vec![node],
            false => frame.element.nodes.push(node),
        }
        self.hold(bytes)
    }

    fn check_content(&mut self, frame: &mut Frame, version: SedaVersion) {
        let element = &frame.element;
        let text = match element.nodes.first() {
            Some(Node::Text(text)) => text.as_str(),
            _ => "",
        };
        match frame.content() {
            _ if !frame.is_sound() => {}
            Content::Sequence(_) | Content::All(_) => frame.check_complete(&mut self.findings),
            Content::Anything => drop_indentation(&mut frame.element),
            Content::Text(_) if frame.has_default && text.is_empty() => {}
            Content::Text(expected) if !is_nil(element) => {
                let at = (version, element.line);
                self.findings.check_value(expected, text, at, || element.name.to_string());
            }
            Content::Text(_) | Content::Empty if text.is_empty() => {}
            Content::Text(_) | Content::Empty => {
                let invalid = Invalid::NotEmpty { element: element.name.to_string() };
                self.findings.report(element.line, invalid);
            }
        }
    }
}

pub(super) fn drop_indentation(element: &mut Element) {
    if element.children().next().is_some() && !element.has_words() {
        element.nodes.retain(|node| matches!(node, Node::Element(_)));
    }
}

impl<E, S: FnMut(SedaVersion, Part) -> Result<(), E>> Visitor for Reader<'_, S> {
    type Error = E;

    fn start(&mut self, tag: Tag) -> Result<(), Stop<E>> {
        if self.skipped_depth > 0 {
            self.skip(&tag);
            return Ok(());
        }
        self.keep_text()?;
        let (Some(parent), Some(version)) = (self.frames.last_mut(), self.version) else {
            return self.start_root(tag);
        };
        let name = match tag.namespace == version.namespace() {
            true => Cow::Borrowed(tag.local),
            false => Cow::Owned(format!("{{{}}}{}", tag.namespace, tag.local)),
        };
        match parent.admit(&name, (version, tag.line), &mut self.findings) {
            Admission::Declared(child) => {
                let name = child.declaration.name.into();
                self.open(name, tag, Some(child.model()), Some(child), version)
            }
            Admission::Extension => self.open(name.into_owned().into(), tag, None, None, version),
            Admission::Refused => {
                self.skip(&tag);
                Ok(())
            }
        }
    }

    fn text(&mut self, text: &str, line: u32) -> Result<(), Stop<E>> {
        let Some(frame) = self.frames.last_mut().filter(|_| self.skipped_depth == 0) else {
            return Ok(());
        };
        if let Content::Sequence(_) | Content::All(_) = frame.content() {
            frame.check_indent(text, line, &mut self.findings);
        } else if (self.text.len() + text.len()) as u64 > self.limits.value_bytes {
            return Err(Limit::ValueBytes(self.limits.value_bytes).into());
        } else if self.text.is_empty() {
            self.text = text.to_owned();
        } else {
            self.text.push_str(text);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<(), Stop<E>> {
        if self.skipped_depth > 0 {
            self.skipped_depth -= 1;
            return Ok(());
        }
        self.keep_text()?;
        let (Some(mut frame), Some(version)) = (self.frames.pop(), self.version) else {
            return Ok(());
        };
        self.check_content(&mut frame, version);
        let part = match role_of(frame.model) {
            Role::Group => Part::GroupEnd(frame.element),
            Role::Object => Part::Object(frame.element),
            Role::Unit => Part::UnitEnd(frame.element),
            Role::Field => {
                match self.frames.last_mut() {
                    Some(parent) => parent.element.push(frame.element),
                    None => self.header = Some(frame.element),
                }
                return Ok(());
            }
        };
        self.held = frame.held_before;
        self.findings.owners.pop();
        self.emit(version, part)
    }
}
