//! Copies a manifest or a reply without some of its units and objects, in bounded memory.
//!
//! The copy is in UTF-8, and has no comments or processing instructions: nothing tells which unit
//! one speaks of. A unit that goes leaves an empty shell only if one that stays lies inside it.

use std::collections::HashSet;
use std::io::{self, Read};

use quick_xml::events::Event;

use super::lexical;
use super::source::Source;
use crate::model::Limits;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const UNIT: &str = "ArchiveUnit";

enum Piece<'a> {
    /// The local name, the `id`, and the whole tag.
    Start(&'a str, Option<String>, String),
    Text(&'a str),
    End(String),
}

/// What becomes of an open element.
enum Frame {
    Kept,
    Dropped,
    /// A unit that goes, or a group. Its start tag waits for something in it that stays.
    Waiting {
        tag: String,
        is_group: bool,
        has_lost: bool,
    },
    /// A unit that goes, whose start tag had to be written.
    Shell,
}

/// The units that only point to one of these.
pub fn links_to(input: impl Read, ids: &HashSet<String>) -> io::Result<Vec<String>> {
    let (mut open, mut target, mut links) = (Vec::new(), None, Vec::new());
    each_piece(input, |piece| {
        match piece {
            Piece::Start(name, id, _) => {
                target = (name == "ArchiveUnitRefId").then(String::new);
                open.push(id.filter(|_| name == UNIT));
            }
            Piece::Text(text) => target.iter_mut().for_each(|it| it.push_str(text)),
            Piece::End(_) => {
                open.pop();
                if target.take().is_some_and(|it| ids.contains(it.trim_ascii())) {
                    links.extend(open.last().cloned().flatten());
                }
            }
        }
        Ok(())
    })?;
    Ok(links)
}

/// `ids` are the manifest's. Without `keeps_events`, a reply loses the events of its operation.
pub fn without(
    input: impl Read,
    ids: &HashSet<String>,
    keeps_events: bool,
    mut out: impl FnMut(&str) -> io::Result<()>,
) -> io::Result<()> {
    out(DECLARATION)?;
    let mut open: Vec<Frame> = Vec::new();
    each_piece(input, |piece| match piece {
        Piece::Start(name, id, tag) => {
            let is_object = matches!(name, "BinaryDataObject" | "PhysicalDataObject");
            let goes = (is_object || name == UNIT) && id.is_some_and(|id| ids.contains(&id));
            let is_near_root = open.len() == 1;
            let frame = match open.last_mut() {
                Some(Frame::Dropped) => Frame::Dropped,
                Some(Frame::Waiting { is_group: true, has_lost, .. })
                    if goes || *has_lost && !is_object =>
                {
                    *has_lost = true;
                    Frame::Dropped
                }
                Some(Frame::Waiting { is_group: false, .. } | Frame::Shell) if name != UNIT => {
                    Frame::Dropped
                }
                _ if goes && name == UNIT || name == "DataObjectGroup" => {
                    Frame::Waiting { tag, is_group: name != UNIT, has_lost: false }
                }
                _ if goes || is_near_root && name == "Operation" && !keeps_events => Frame::Dropped,
                _ => {
                    release(&mut open, &mut out)?;
                    out(&tag)?;
                    Frame::Kept
                }
            };
            open.push(frame);
            Ok(())
        }
        Piece::Text(text) if matches!(open.last(), None | Some(Frame::Kept)) => out(text),
        Piece::Text(_) => Ok(()),
        Piece::End(end) => match open.pop() {
            Some(Frame::Kept | Frame::Shell) => out(&end),
            Some(Frame::Waiting { tag, is_group: true, has_lost: false }) => out(&(tag + &end)),
            _ => Ok(()),
        },
    })
}

/// A copy with only the elements of these local names, and none from within another.
pub fn only(
    input: impl Read,
    names: &[&str],
    mut out: impl FnMut(&str) -> io::Result<()>,
) -> io::Result<()> {
    out(DECLARATION)?;
    let mut dropped_depth = 0;
    each_piece(input, |piece| {
        match piece {
            Piece::Start(name, ..) if dropped_depth > 0 || !names.contains(&name) => {
                dropped_depth += 1
            }
            Piece::End(_) if dropped_depth > 0 => dropped_depth -= 1,
            Piece::Text(_) if dropped_depth > 0 => {}
            Piece::Start(_, _, tag) | Piece::End(tag) => out(&tag)?,
            Piece::Text(text) => out(text)?,
        }
        Ok(())
    })
}

/// Writes the start tags that were waiting.
fn release(open: &mut [Frame], out: &mut impl FnMut(&str) -> io::Result<()>) -> io::Result<()> {
    for frame in open {
        if let Frame::Waiting { tag, is_group, .. } = frame {
            out(tag)?;
            *frame = if *is_group { Frame::Kept } else { Frame::Shell };
        }
    }
    Ok(())
}

/// For a document that was accepted once, under whatever limits the store then had.
fn each_piece(input: impl Read, mut each: impl FnMut(Piece) -> io::Result<()>) -> io::Result<()> {
    let limits = Limits { manifest_bytes: u64::MAX, value_bytes: u64::MAX, ..Limits::default() };
    let mut reader = quick_xml::Reader::from_reader(Source::new(input, &limits));
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(io::Error::other)?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                let (name, attributes) = (tag.name().0, tag.attributes_raw());
                let local = name.rsplit(':').next().unwrap_or(name);
                each(Piece::Start(local, id_among(attributes), format!("<{name}{attributes}>")))?;
                if matches!(event, Event::Empty(_)) {
                    each(Piece::End(format!("</{name}>")))?;
                }
            }
            Event::End(tag) => each(Piece::End(format!("</{}>", tag.name().0)))?,
            Event::Text(text) => each(Piece::Text(text))?,
            Event::CData(text) => each(Piece::Text(&["<![CDATA[", text, "]]>"].concat()))?,
            Event::GeneralRef(name) => each(Piece::Text(&["&", name, ";"].concat()))?,
            Event::Decl(_) | Event::DocType(_) | Event::PI(_) | Event::Comment(_) => {}
            Event::Eof => return Ok(()),
        }
    }
}

fn id_among(mut attributes: &str) -> Option<String> {
    let mut all = std::iter::from_fn(|| lexical::next_attribute(&mut attributes));
    let (_, written) = all.find(|(name, _)| *name == "id")?;
    Some(lexical::attribute_value(written).ok()?.trim_ascii().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_goes_leaves_only_the_shell_that_a_survivor_needs() {
        let xml = r#"<R><!-- a --><DataObjectGroup id="g"><BinaryDataObject id="o"/><LogBook/></DataObjectGroup><ArchiveUnit id="a"><Title>A</Title><ArchiveUnit id="b"><Title>B &amp; C</Title></ArchiveUnit><ArchiveUnit id="c"/></ArchiveUnit><ArchiveUnit id="l"><ArchiveUnitRefId> c </ArchiveUnitRefId></ArchiveUnit></R>"#;
        let mut ids = HashSet::from(["o", "a", "c"].map(String::from));
        ids.extend(links_to(xml.as_bytes(), &ids).unwrap());
        let mut copy = String::new();
        let out = |text: &str| {
            copy += text;
            Ok(())
        };
        without(xml.as_bytes(), &ids, true, out).unwrap();
        let expected = r#"<R><ArchiveUnit id="a"><ArchiveUnit id="b"><Title>B &amp; C</Title></ArchiveUnit></ArchiveUnit></R>"#;
        assert_eq!(copy.split_once("?>").unwrap().1, expected);
    }
}
