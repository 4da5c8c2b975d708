//! An answer's body, from the handler's thread to the connection's task.

use std::io::{self, ErrorKind, Write};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::body::Bytes;
use hyper::body::{Body, Frame, SizeHint};
use serde_json::Value;
use tokio::sync::mpsc;

use super::log::Record;
use super::{PIECE, panics};
use crate::http::message::Producer;

enum Piece {
    More(Vec<u8>),
    Last(Vec<u8>),
    /// With a field for the log.
    Failed(&'static str, Value),
}

pub struct Download {
    current: Bytes,
    /// `None` once `current` is all that is left.
    pieces: Option<mpsc::Receiver<Piece>>,
    length: Option<u64>,
    record: Record,
}

impl Download {
    pub fn of(bytes: Vec<u8>, record: Record) -> Download {
        Download { length: Some(bytes.len() as u64), current: bytes.into(), pieces: None, record }
    }

    pub fn streamed(length: Option<u64>, record: Record) -> (Download, Writer) {
        let (sender, pieces) = mpsc::channel(1);
        (
            Download { current: Bytes::new(), pieces: Some(pieces), length, record },
            Writer { pieces: sender, piece: Vec::new(), owed: length },
        )
    }

    /// Whoever takes it will send it.
    pub fn taken(mut self) -> Download {
        self.record.is_whole = self.is_end_stream();
        self
    }
}

impl Body for Download {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        let this = self.get_mut();
        if let Some(pieces) = this.pieces.as_mut().filter(|_| this.current.is_empty()) {
            match ready!(pieces.poll_recv(context)) {
                Some(Piece::More(bytes)) => this.current = bytes.into(),
                Some(Piece::Last(bytes)) => (this.current, this.pieces) = (bytes.into(), None),
                failed => {
                    if let Some(Piece::Failed(name, value)) = failed {
                        this.record.more.push((name, value));
                    }
                    return Poll::Ready(Some(Err(ErrorKind::Other.into())));
                }
            }
        }
        let data = this.current.split_to(this.current.len().min(PIECE));
        this.record.bytes += data.len() as u64;
        this.record.is_whole = this.is_end_stream();
        Poll::Ready((!data.is_empty()).then(|| Ok(Frame::data(data))))
    }

    fn is_end_stream(&self) -> bool {
        self.current.is_empty() && self.pieces.is_none()
    }

    fn size_hint(&self) -> SizeHint {
        let left = self.length.map(|length| length.saturating_sub(self.record.bytes));
        left.map_or_else(SizeHint::new, SizeHint::with_exact)
    }
}

/// It holds the last bytes back until the producer has succeeded: a digest is checked only after
/// them, and a client that has its `Content-Length` looks no further.
pub struct Writer {
    pieces: mpsc::Sender<Piece>,
    piece: Vec<u8>,
    /// What is left of the announced length.
    owed: Option<u64>,
}

impl Writer {
    pub fn run(mut self, produce: Producer) {
        // An error's text may name an archive's file, so the log gets only its kind.
        let last = match panics::caught(|| produce(&mut self)) {
            Ok(Ok(())) if self.owed.unwrap_or(0) == 0 => Piece::Last(self.piece),
            Ok(Ok(())) => Piece::Failed("error", ErrorKind::UnexpectedEof.to_string().into()),
            Ok(Err(error)) => Piece::Failed("error", error.kind().to_string().into()),
            Err(place) => Piece::Failed("panic", place.into()),
        };
        let _ = self.pieces.blocking_send(last);
    }
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.owed.is_some_and(|owed| bytes.len() as u64 > owed) {
            return Err(ErrorKind::FileTooLarge.into());
        }
        if self.piece.len() == PIECE {
            self.flush()?;
        }
        if self.piece.is_empty() {
            self.piece.reserve_exact(self.owed.unwrap_or(u64::MAX).min(PIECE as u64) as usize);
        }
        let taken = bytes.len().min(PIECE - self.piece.len());
        self.piece.extend_from_slice(&bytes[..taken]);
        self.owed = self.owed.map(|owed| owed - taken as u64);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.piece.is_empty() || self.owed == Some(0) {
            return Ok(());
        }
        let piece = Piece::More(std::mem::take(&mut self.piece));
        self.pieces.blocking_send(piece).or(Err(ErrorKind::BrokenPipe.into()))
    }
}
