//! A request's body, from the connection's task to the handler's thread.

use std::io::{self, ErrorKind, Read};
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use http_body_util::BodyExt;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{Instant, timeout};

use super::pace::Patience;
use super::{Limits, PIECE};
use crate::wording::{Lang, server};

/// A piece that is not full is handed over after this much silence.
const LULL: Duration = Duration::from_millis(20);

enum Piece {
    More(Vec<u8>),
    Last(Vec<u8>),
    TooSlow,
    Cut,
}

pub struct Reader {
    pieces: mpsc::Receiver<Piece>,
    first_read: Option<oneshot::Sender<()>>,
    current: Bytes,
    /// How the body ended, once it has.
    end: Option<Result<(), ErrorKind>>,
    lang: Lang,
}

pub struct Pump {
    body: Body,
    pieces: mpsc::Sender<Piece>,
    /// A client that expects `100 Continue` gets it when the body is first polled.
    first_read: Option<oneshot::Receiver<()>>,
    patience: Patience,
}

pub fn channel(body: Body, awaits_leave: bool, limits: &Limits, lang: Lang) -> (Pump, Reader) {
    let (sender, pieces) = mpsc::channel(1);
    let (first_read, on_first_read) = awaits_leave.then(oneshot::channel).unzip();
    let patience = Patience::new(limits);
    (
        Pump { body, pieces: sender, first_read: on_first_read, patience },
        Reader { pieces, first_read, current: Bytes::new(), end: None, lang },
    )
}

impl Pump {
    /// Returns whether the whole body came.
    pub async fn run(mut self) -> bool {
        if let Some(first_read) = self.first_read.take()
            && first_read.await.is_err()
        {
            return false;
        }
        loop {
            let piece = self.gather().await;
            let (has_more, is_whole) =
                (matches!(piece, Piece::More(_)), matches!(piece, Piece::Last(_)));
            if self.pieces.send(piece).await.is_err() || !has_more {
                return is_whole;
            }
        }
    }

    /// TLS gives 16 KiB at a time, too little to be worth waking a thread.
    async fn gather(&mut self) -> Piece {
        let mut piece = Vec::new();
        while !self.body.is_end_stream() {
            let (since, left) = (Instant::now(), self.patience.left);
            let wait = if piece.is_empty() { left } else { left.min(LULL) };
            let data = match timeout(wait, self.body.frame()).await {
                Ok(Some(Ok(frame))) => frame.into_data().unwrap_or_default(),
                Ok(Some(Err(_))) => return Piece::Cut,
                Ok(None) => break,
                Err(_) if piece.is_empty() => return Piece::TooSlow,
                Err(_) => {
                    self.patience.count(since.elapsed(), 0);
                    return Piece::More(piece);
                }
            };
            self.patience.count(since.elapsed(), data.len());
            if piece.is_empty() {
                let rest = self.body.size_hint().lower().min(PIECE as u64) as usize;
                piece.reserve_exact(data.len() + rest);
            }
            piece.extend_from_slice(&data);
            if piece.len() >= PIECE && !self.body.is_end_stream() {
                return Piece::More(piece);
            }
        }
        Piece::Last(piece)
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(first_read) = self.first_read.take() {
            let _ = first_read.send(());
        }
        while self.current.is_empty() && self.end.is_none() {
            (self.current, self.end) = match self.pieces.blocking_recv() {
                Some(Piece::More(bytes)) => (bytes.into(), None),
                Some(Piece::Last(bytes)) => (bytes.into(), Some(Ok(()))),
                Some(Piece::TooSlow) => (Bytes::new(), Some(Err(ErrorKind::TimedOut))),
                Some(Piece::Cut) | None => (Bytes::new(), Some(Err(ErrorKind::ConnectionAborted))),
            };
        }
        if let Some(Err(kind)) = self.end {
            let say = if kind == ErrorKind::TimedOut { server::too_slow } else { server::body_cut };
            return Err(io::Error::new(kind, say(self.lang)));
        }
        let taken = self.current.split_to(buffer.len().min(self.current.len()));
        buffer[..taken.len()].copy_from_slice(&taken);
        Ok(taken.len())
    }
}
