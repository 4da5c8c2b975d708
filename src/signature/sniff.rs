//! Tells from its bytes whether a file may hold signatures, at little cost for one that does not.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use memchr::memmem;

use super::{Budget, Content, Covers, Format, Problem};
use crate::crypto::ber::{self, INTEGER, Node, SEQUENCE};

const BEGIN: &[u8] = b"-----BEGIN";
/// Of the text that may come before PEM.
const MOST_PREAMBLE: usize = 2048;
const SIGNED_DATA: &[u8] = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";
const TST_INFO: &[u8] = b"\x06\x0b\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x04";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Cms,
    Token,
    Pdf,
    Xml,
    Zip { is_asic: bool },
}

impl Kind {
    /// That of the line which it gets if it cannot be read.
    pub fn format(self) -> Option<Format> {
        match self {
            Kind::Cms => Some(Format::Cades),
            Kind::Token => Some(Format::Token(Covers::Document)),
            Kind::Pdf => Some(Format::Pades),
            Kind::Xml | Kind::Zip { is_asic: true } => Some(Format::Xades),
            Kind::Zip { is_asic: false } => None,
        }
    }
}

pub fn kind_of(file: &Content, budget: &Budget) -> Result<Option<Kind>, Problem> {
    let mut head = Vec::new();
    file.stream(budget, &mut |piece| {
        head.extend_from_slice(piece);
        false
    })?;
    let within = |length: usize, needle| memmem::find(&head[..head.len().min(length)], needle);
    if head.starts_with(b"PK\x03\x04") {
        return Ok(Some(Kind::Zip { is_asic: within(128, b"vnd.etsi.asic").is_some() }));
    }
    if let Some(kind) = cms_kind(&head) {
        return Ok(Some(kind));
    }
    let is_filler = |byte: &&u8| b"\xef\xbb\xbf\xfe\xff\0 \t\r\n".contains(byte);
    let is_markup = head.iter().find(|byte| !is_filler(byte)) == Some(&b'<');
    // The second is in UTF-16, whichever its byte order.
    let tag: &[u8] =
        if within(8, b"\0").is_none() { b"SignedInfo" } else { b"S\0i\0g\0n\0e\0d\0I\0n" };
    Ok(if is_markup && contains(file, tag, budget)? {
        Some(Kind::Xml)
    } else if within(1024, b"%PDF-").is_some() {
        contains(file, b"/ByteRange", budget)?.then_some(Kind::Pdf)
    } else {
        unarmoured(&head, true).filter(|_| !is_markup).and_then(|it| cms_kind(&it))
    })
}

fn contains(file: &Content, needle: &[u8], budget: &Budget) -> Result<bool, Problem> {
    let (finder, mut window, mut found) = (memmem::Finder::new(needle), Vec::new(), false);
    file.stream(budget, &mut |piece| {
        window.drain(..window.len().saturating_sub(needle.len()));
        window.extend_from_slice(piece);
        found = finder.find(&window).is_some();
        !found
    })?;
    Ok(found)
}

fn cms_kind(head: &[u8]) -> Option<Kind> {
    fn inside(bytes: &[u8]) -> Option<&[u8]> {
        bytes.get(ber::header(bytes)?.0..).filter(|_| bytes[0] == SEQUENCE)
    }
    let fields = inside(head)?;
    if fields.starts_with(SIGNED_DATA) {
        let is_token = memmem::find(&fields[..fields.len().min(96)], TST_INFO).is_some();
        return Some(if is_token { Kind::Token } else { Kind::Cms });
    }
    // A `TimeStampResp` starts with its status.
    let status = Node::first_in(fields).filter(|it| it.tagged(INTEGER).is_some())?;
    inside(&fields[status.raw.len()..])?.starts_with(SIGNED_DATA).then_some(Kind::Token)
}

/// What PEM or bare base 64 encodes; of a file's start, only the start.
pub fn unarmoured(bytes: &[u8], is_start: bool) -> Option<Vec<u8>> {
    let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let body = match memmem::find(&text[..text.len().min(MOST_PREAMBLE)], BEGIN)
        .map(|at| &text[at + BEGIN.len()..])
    {
        Some(rest) => rest[memmem::find(rest, b"-----")?..].strip_prefix(b"-----")?,
        None => Some(text).filter(|it| it.starts_with(b"M"))?,
    };
    let digits = body.iter().take_while(|it| **it != b'-').filter(|it| !it.is_ascii_whitespace());
    let digits: Vec<u8> = digits.copied().take(if is_start { 256 } else { usize::MAX }).collect();
    STANDARD_PAD_INDIFFERENT.decode(digits).ok()
}
