//! Hands the manifest's bytes to their parser, and stages them on the way.

use std::io::{self, ErrorKind, Read};
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use super::PIECE;
use super::pass::{GRACE, Halt, Pass};
use super::reader::{Content, Countdown};
use crate::digest::Algorithm;
use crate::failure::Result;
use crate::store::blobs::{BlobWriter, Member};

/// Tells the hashing threads which digest the manifest declares, so that they compute it in the
/// same pass as SHA-512. A manifest seldom uses two.
#[derive(Default)]
pub struct Hint(OnceLock<Algorithm>);

impl Hint {
    /// Only the first call counts.
    pub fn expect(&self, algorithm: Algorithm) {
        self.0.get_or_init(|| algorithm);
    }

    pub(super) fn wait(&self) {
        self.0.wait();
    }

    pub(super) fn besides_sha512(&self) -> Option<Algorithm> {
        self.0.get().copied().filter(|&algorithm| algorithm != Algorithm::Sha512)
    }
}

pub trait Parser<M>: FnOnce(&mut dyn Read, &Hint) -> Result<ControlFlow<M, M>> {}

impl<M, F: FnOnce(&mut dyn Read, &Hint) -> Result<ControlFlow<M, M>>> Parser<M> for F {}

pub struct Parsed<M> {
    pub manifest: M,
    /// None if the parser refused it.
    pub blob: Option<Member>,
}

/// Stops the pass unless the manifest is read whole and accepted.
pub fn parse<M>(
    content: &mut dyn Content,
    size: u64,
    pass: &Pass,
    parser: impl Parser<M>,
) -> Result<Parsed<M>, Halt> {
    let mut release = Release { pass, is_accepted: false };
    let mut tee = Tee {
        content,
        left: Countdown(size),
        pass,
        writer: pass.intake.stage.writer(),
        buffer: vec![0; Countdown(size).next(PIECE)],
        unread: 0..0,
        halt: None,
    };
    tee.read_piece()?;
    let verdict = parser(&mut tee, &pass.hint);
    if let Some(halt) = tee.halt.take() {
        return Err(halt);
    }
    match verdict? {
        ControlFlow::Continue(manifest) => {
            while !tee.left.is_over() {
                tee.read_piece()?;
            }
            let blob = tee.writer.finish()?;
            release.is_accepted = true;
            Ok(Parsed { manifest, blob: Some(blob) })
        }
        ControlFlow::Break(manifest) => {
            drop(release);
            // What the parser refused may be damage, which only the checksum at the end shows.
            while (1..=GRACE).contains(&tee.left.0) {
                let length = tee.left.next(PIECE);
                tee.left.read(tee.content, &mut tee.buffer[..length])?;
            }
            Ok(Parsed { manifest, blob: None })
        }
    }
}

/// Frees the threads that wait for the hint, however the parse ends.
struct Release<'a> {
    pass: &'a Pass<'a>,
    is_accepted: bool,
}

impl Drop for Release<'_> {
    fn drop(&mut self) {
        if !self.is_accepted {
            self.pass.stop();
        }
        self.pass.hint.expect(Algorithm::Sha512);
    }
}

struct Tee<'a> {
    content: &'a mut dyn Content,
    left: Countdown,
    pass: &'a Pass<'a>,
    writer: BlobWriter<'a>,
    buffer: Vec<u8>,
    unread: Range<usize>,
    halt: Option<Halt>,
}

impl Tee<'_> {
    fn read_piece(&mut self) -> Result<(), Halt> {
        let piece = &mut self.buffer[..self.left.next(PIECE)];
        self.pass.step(piece.len())?;
        self.left.read(self.content, piece)?;
        self.writer.write(piece)?;
        self.unread = 0..piece.len();
        Ok(())
    }
}

impl Read for Tee<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.halt.is_none() && self.unread.is_empty() && !self.left.is_over() {
            self.halt = self.read_piece().err();
        }
        if self.halt.is_some() {
            return Err(ErrorKind::InvalidData.into());
        }
        let length = (&self.buffer[self.unread.clone()]).read(out)?;
        self.unread.start += length;
        Ok(length)
    }
}
