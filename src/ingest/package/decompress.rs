//! Undoes gzip or bzip2 on a thread of its own, a few pieces ahead of whoever reads.

use std::fs::File;
use std::io::{self, BufRead, Cursor, ErrorKind, Read};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use super::PIECE;
use super::tar::Tape;
use super::window::Window;
use crate::watch::Watch;

const PIECES_AHEAD: usize = 8;

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Bzip2,
}

/// Runs `read` on the decompressed bytes, and advances the watch by the compressed ones.
pub fn with_tape<T>(
    (file, compression): (&File, Compression),
    watch: &Watch,
    read: impl FnOnce(&mut Decompressed) -> T,
) -> io::Result<T> {
    let (sender, pieces) = sync_channel(PIECES_AHEAD);
    thread::scope(|scope| {
        thread::Builder::new().name("decompress".into()).spawn_scoped(scope, move || {
            if let Err(error) = pump(Window::new(file, PIECE), compression, watch, &sender) {
                drop(sender.send(Err(error)));
            }
        })?;
        Ok(read(&mut Decompressed { pieces, piece: Cursor::default(), position: 0 }))
    })
}

type Pieces = SyncSender<io::Result<Vec<u8>>>;

/// Parallel compressors write several streams end to end, and tape drives pad the last with zeros.
fn pump(mut input: Window, kind: Compression, watch: &Watch, pieces: &Pieces) -> io::Result<()> {
    let mut reported = 0;
    let mut report =
        |position| watch.advance(position - std::mem::replace(&mut reported, position));
    while skip_zeros(&mut input)? {
        match kind {
            Compression::Gzip => {
                let decoder = flate2::bufread::GzDecoder::new(&mut input);
                send_all(decoder, pieces, |decoder| report(decoder.get_ref().position))?;
            }
            Compression::Bzip2 => {
                let decoder = bzip2::bufread::BzDecoder::new(&mut input);
                send_all(decoder, pieces, |decoder| report(decoder.get_ref().position))?;
            }
        }
    }
    report(input.position);
    Ok(())
}

fn send_all<R: Read>(mut decoder: R, pieces: &Pieces, mut sent: impl FnMut(&R)) -> io::Result<()> {
    loop {
        let mut piece = vec![0; PIECE];
        let length = decoder.read(&mut piece)?;
        if length == 0 {
            return Ok(());
        }
        piece.truncate(length);
        pieces.send(Ok(piece)).map_err(|_| ErrorKind::BrokenPipe)?;
        sent(&decoder);
    }
}

/// Tells whether anything follows them.
fn skip_zeros(input: &mut Window) -> io::Result<bool> {
    loop {
        let buffered = input.fill_buf()?;
        match buffered.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!buffered.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}

pub struct Decompressed {
    pieces: Receiver<io::Result<Vec<u8>>>,
    piece: Cursor<Vec<u8>>,
    position: u64,
}

impl Read for Decompressed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.piece.fill_buf()?.is_empty()
            && let Ok(next) = self.pieces.recv()
        {
            self.piece = Cursor::new(next?);
        }
        let length = self.piece.read(out)?;
        self.position += length as u64;
        Ok(length)
    }
}

impl Tape for Decompressed {
    fn position(&self) -> u64 {
        self.position
    }

    fn skip_to(&mut self, position: u64) -> io::Result<()> {
        let gap = position.saturating_sub(self.position);
        let skipped = io::copy(&mut self.take(gap), &mut io::sink())?;
        if skipped == gap { Ok(()) } else { Err(ErrorKind::UnexpectedEof.into()) }
    }
}
