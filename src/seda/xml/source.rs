//! Turns a manifest's bytes into UTF-8 with LF line ends and only the characters that XML allows.
//!
//! It also counts lines, and bounds both the whole input and each piece that the parser buffers.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::lexical::{self, is_allowed};
use crate::model::Limits;
use crate::seda::fault::{Fault, Limit, Syntax};
use crate::text::excerpt;

const CHUNK_BYTES: u64 = 64 << 10;

pub struct Source<R> {
    input: R,
    limits: Limits,
    raw: Vec<u8>,
    bytes_read: u64,
    decoder: Option<Decoder>,
    ended: bool,
    after_cr: bool,
    text: String,
    position: usize,
    /// The line at `counted`, an offset in `text`.
    line: u32,
    counted: usize,
    /// What was consumed since the last call of `next_piece`.
    piece_bytes: u64,
    /// Raised once the text before it has been consumed, so that its line is right.
    pending: Option<Halt>,
    /// What the last error of `fill_buf` stands for.
    pub halt: Option<Halt>,
}

pub enum Halt {
    Input(io::Error),
    Fault(Fault),
}

impl<R: Read> Source<R> {
    pub fn new(input: R, limits: &Limits) -> Source<R> {
        Source {
            input,
            limits: *limits,
            raw: Vec::new(),
            bytes_read: 0,
            decoder: None,
            ended: false,
            after_cr: false,
            text: String::new(),
            position: 0,
            line: 1,
            counted: 0,
            piece_bytes: 0,
            pending: None,
            halt: None,
        }
    }

    /// Marks the start of a tag, a text or a comment, and returns its line.
    pub fn next_piece(&mut self) -> u32 {
        self.piece_bytes = 0;
        self.line()
    }

    /// The text that is decoded and not yet consumed.
    pub fn at_hand(&self) -> &str {
        &self.text[self.position..]
    }

    /// Passes over whole pieces of it, which end at this line.
    pub fn skip(&mut self, length: usize, line: u32) {
        self.position += length;
        (self.counted, self.line) = (self.position, line);
    }

    pub fn line(&mut self) -> u32 {
        let passed = &self.text.as_bytes()[self.counted..self.position];
        let breaks: u32 = passed.iter().map(|byte| u32::from(*byte == b'\n')).sum();
        self.line = self.line.saturating_add(breaks);
        self.counted = self.position;
        self.line
    }

    fn refill(&mut self) -> Result<(), Halt> {
        self.line();
        self.text.clear();
        (self.position, self.counted) = (0, 0);
        if let Some(halt) = self.pending.take() {
            return Err(halt);
        }
        // The margin is for the markup around a value. Values are measured exactly later on.
        if self.piece_bytes > self.limits.value_bytes.saturating_add(CHUNK_BYTES) {
            return Err(Halt::Fault(Fault::Exceeds(Limit::ValueBytes(self.limits.value_bytes))));
        }
        self.raw.clear();
        let mut chunk = self.input.by_ref().take(CHUNK_BYTES);
        let length = chunk.read_to_end(&mut self.raw).map_err(Halt::Input)? as u64;
        self.ended = length < CHUNK_BYTES;
        self.bytes_read += length;
        if self.bytes_read > self.limits.manifest_bytes {
            let limit = Limit::ManifestBytes(self.limits.manifest_bytes);
            return Err(Halt::Fault(Fault::Exceeds(limit)));
        }
        self.decode().map_err(|syntax| Halt::Fault(syntax.into()))?;
        self.unify_line_ends();
        self.stop_at_forbidden_character();
        Ok(())
    }

    fn decode(&mut self) -> Result<(), Syntax> {
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => self.decoder.insert(encoding_of(&self.raw)?.new_decoder_with_bom_removal()),
        };
        let room = decoder.max_utf8_buffer_length_without_replacement(self.raw.len());
        self.text.reserve(room.unwrap_or_default());
        let (result, _) =
            decoder.decode_to_string_without_replacement(&self.raw, &mut self.text, self.ended);
        if result != DecoderResult::InputEmpty {
            let syntax = Syntax::WrongEncoding { encoding: decoder.encoding().name() };
            self.pending = Some(Halt::Fault(syntax.into()));
        }
        Ok(())
    }

    fn unify_line_ends(&mut self) {
        if self.text.is_empty() {
            return;
        }
        let split_pair = self.after_cr && self.text.starts_with('\n');
        self.after_cr = self.text.ends_with('\r');
        if split_pair {
            self.text.remove(0);
        }
        if memchr::memchr(b'\r', self.text.as_bytes()).is_some() {
            let mut lines = self.text.split('\r');
            let mut unified = String::with_capacity(self.text.len());
            unified.extend(lines.next());
            for line in lines {
                unified.push('\n');
                unified.push_str(line.strip_prefix('\n').unwrap_or(line));
            }
            self.text = unified;
        }
    }

    fn stop_at_forbidden_character(&mut self) {
        // U+FFFE and U+FFFF start with 0xEF. A fold, unlike `any`, is vectorised.
        let suspect = |b: u8| ((b < b' ') & (b != b'\n') & (b != b'\t')) | (b == 0xEF);
        if self.text.bytes().fold(false, |found, byte| found | suspect(byte))
            && let Some((offset, character)) = self.text.char_indices().find(|c| !is_allowed(c.1))
        {
            self.text.truncate(offset);
            let syntax = Syntax::ForbiddenCharacter { code: character.into() };
            self.pending = Some(Halt::Fault(syntax.into()));
        }
    }
}

/// By the byte order mark, else by the first characters, else by the declaration.
pub fn encoding_of(start: &[u8]) -> Result<&'static Encoding, Syntax> {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return Ok(encoding);
    }
    match start {
        [b'<', 0, ..] => return Ok(UTF_16LE),
        [0, b'<', ..] => return Ok(UTF_16BE),
        _ => {}
    }
    let Some(label) = declared_encoding(start) else { return Ok(UTF_8) };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        None => Err(Syntax::UnknownEncoding { label: excerpt(label) }),
        Some(wide) if wide == UTF_16LE || wide == UTF_16BE => {
            Err(Syntax::WrongEncoding { encoding: "UTF-16" })
        }
        Some(encoding) => Ok(encoding),
    }
}

fn declared_encoding(start: &[u8]) -> Option<&str> {
    let rest = start.strip_prefix(b"<?xml")?;
    let mut fields = str::from_utf8(&rest[..memchr::memmem::find(rest, b"?>")?]).ok()?;
    std::iter::from_fn(|| lexical::next_attribute(&mut fields))
        .find_map(|(name, value)| (name == "encoding").then_some(value))
}

impl<R: Read> BufRead for Source<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.text.len() && (!self.ended || self.pending.is_some()) {
            if let Err(halt) = self.refill() {
                self.halt = Some(halt);
                return Err(io::ErrorKind::Other.into());
            }
        }
        Ok(&self.text.as_bytes()[self.position..])
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        self.position += amount;
        self.piece_bytes += amount as u64;
    }
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(out)?;
        self.consume(amount);
        Ok(amount)
    }
}
