//! Gives up on a client that stalls or trickles. Only the time spent waiting for it counts.

use std::io::{self, ErrorKind, IoSlice};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep, sleep};

use super::Limits;
use super::seats::{Busy, Seat};

/// How much longer we will wait. Waiting spends it, and bytes earn it back.
pub struct Patience {
    pub left: Duration,
    most: Duration,
    least_rate: u32,
}

impl Patience {
    pub fn new(limits: &Limits) -> Patience {
        Patience { left: limits.stall, most: limits.stall, least_rate: limits.least_rate }
    }

    pub fn count(&mut self, waited: Duration, bytes: usize) {
        let earned = Duration::from_secs(bytes as u64) / self.least_rate;
        self.left = (self.left.saturating_sub(waited) + earned).min(self.most);
    }
}

/// A socket whose writes fail once patience has run out.
pub struct Paced {
    pub stream: TcpStream,
    patience: Patience,
    seat: Arc<Seat>,
    wait: Option<Wait>,
}

struct Wait {
    since: Instant,
    end: Pin<Box<Sleep>>,
    _busy: Busy,
}

impl Paced {
    pub fn new(stream: TcpStream, seat: Arc<Seat>, limits: &Limits) -> Paced {
        Paced { stream, patience: Patience::new(limits), seat, wait: None }
    }
}

impl AsyncWrite for Paced {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        context: &mut Context,
        slices: &[IoSlice],
    ) -> Poll<io::Result<usize>> {
        let Paced { stream, patience, seat, wait } = self.get_mut();
        if let Poll::Ready(written) = Pin::new(stream).poll_write_vectored(context, slices)? {
            let waited = wait.take().map(|wait| wait.since.elapsed());
            patience.count(waited.unwrap_or_default(), written);
            return Poll::Ready(Ok(written));
        }
        let wait = wait.get_or_insert_with(|| Wait {
            since: Instant::now(),
            end: Box::pin(sleep(patience.left)),
            _busy: seat.busy(),
        });
        ready!(wait.end.as_mut().poll(context));
        Poll::Ready(Err(ErrorKind::TimedOut.into()))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}

impl AsyncRead for Paced {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}
