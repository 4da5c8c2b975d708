//! The XML reader alone, for those who hold a document to something other than SEDA.

use std::io::Read;

use super::source::Source;
pub use super::source::encoding_of;
pub use super::{Tag, XML, XSI};
use super::{Visitor, parse};
use crate::model::Limits;
use crate::seda::fault::{Aborted, Fault, Stop};

pub enum Piece<'a> {
    Start(Tag<'a>),
    /// One run of text may come in several pieces.
    Text(&'a str),
    End,
}

/// Hands each piece to `sink`. The inner error is what makes the text not XML, after its line.
pub fn walk<E>(
    input: impl Read,
    limits: &Limits,
    sink: impl FnMut(Piece) -> Result<(), E>,
) -> Result<Result<(), (u32, Fault)>, Aborted<E>> {
    match parse(input, limits, &mut Sink(sink)) {
        Ok(()) => Ok(Ok(())),
        Err((line, Stop::Fault(fault))) => Ok(Err((line, fault))),
        Err((_, Stop::Aborted(aborted))) => Err(aborted),
    }
}

/// A document in UTF-8, without the declaration that may name another encoding. Lines keep their
/// numbers. `None` only where [`walk`] finds a fault.
pub fn decoded(bytes: &[u8]) -> Option<String> {
    let limits = Limits { value_bytes: u64::MAX, ..Limits::default() };
    let mut text = std::io::read_to_string(Source::new(bytes, &limits)).ok()?;
    if text.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(char::is_whitespace)) {
        let end = text.find("?>")? + "?>".len();
        let line_ends: String = text[..end].matches('\n').collect();
        text.replace_range(..end, &line_ends);
    }
    Some(text)
}

struct Sink<F>(F);

impl<E, F: FnMut(Piece) -> Result<(), E>> Visitor for Sink<F> {
    type Error = E;

    fn start(&mut self, tag: Tag) -> Result<(), Stop<E>> {
        self.0(Piece::Start(tag)).map_err(stop)
    }

    fn text(&mut self, text: &str, _: u32) -> Result<(), Stop<E>> {
        self.0(Piece::Text(text)).map_err(stop)
    }

    fn end(&mut self) -> Result<(), Stop<E>> {
        self.0(Piece::End).map_err(stop)
    }
}

fn stop<E>(error: E) -> Stop<E> {
    Stop::Aborted(Aborted::Sink(error))
}
