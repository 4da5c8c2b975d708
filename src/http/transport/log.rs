//! The server's log: JSON Lines, written by a thread of its own so that no client waits for them.

use std::io::Write;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

use axum::http::Method;
use serde::Serializer;
use serde_json::Value;

use super::seats::Busy;
use crate::runtime::clock;

/// Lines that may wait for a reader that has fallen behind. Any more are counted and dropped.
const BACKLOG: usize = 16_384;
/// Lines gather for this long, so that a busy server does not wake the thread for each.
const GATHERING: Duration = Duration::from_millis(10);

type Fields = Vec<(&'static str, Value)>;

enum Message {
    Line(Vec<u8>),
    Flush(mpsc::Sender<()>),
}

#[derive(Clone)]
pub struct Log {
    queue: SyncSender<Message>,
    dropped: Arc<AtomicU64>,
}

impl Log {
    pub fn to(out: impl Write + Send + 'static) -> Log {
        let (queue, messages) = mpsc::sync_channel(BACKLOG);
        let log = Log { queue, dropped: Arc::default() };
        let dropped = log.dropped.clone();
        std::thread::spawn(move || copy(&messages, &dropped, out));
        log
    }

    pub fn notice(&self, text: &str) {
        self.write([("notice", text.into())]);
    }

    /// A connection that ended before it had a request to hand over.
    pub(super) fn connection(&self, peer: SocketAddr, status: Option<u16>, error: &str) {
        let status = status.map(|status| ("status", status.into()));
        let fields =
            [Some(("peer", peer.to_string().into())), status, Some(("error", error.into()))];
        self.write(fields.into_iter().flatten());
    }

    /// Waits for the lines so far to be written, but not for a reader that has stopped reading.
    pub(super) fn flush(&self) {
        let (done, wait) = mpsc::channel();
        if self.queue.try_send(Message::Flush(done)).is_ok() {
            let _ = wait.recv_timeout(Duration::from_secs(1));
        }
    }

    fn write(&self, fields: impl IntoIterator<Item = (&'static str, Value)>) {
        if self.queue.try_send(Message::Line(line(fields))).is_err() {
            self.dropped.fetch_add(1, Relaxed);
        }
    }
}

fn line(fields: impl IntoIterator<Item = (&'static str, Value)>) -> Vec<u8> {
    let mut line = Vec::with_capacity(320);
    let fields = [("time", clock::now().into())].into_iter().chain(fields);
    // Writing JSON values to memory cannot fail.
    let _ = serde_json::Serializer::new(&mut line).collect_map(fields);
    line.push(b'\n');
    line
}

fn copy(messages: &Receiver<Message>, dropped: &AtomicU64, mut out: impl Write) {
    while let Ok(first) = messages.recv() {
        let (mut lines, mut waiting) = (Vec::new(), Vec::new());
        for message in [first].into_iter().chain(messages.try_iter().take(BACKLOG)) {
            match message {
                Message::Line(line) => lines.extend(line),
                Message::Flush(done) => waiting.push(done),
            }
        }
        if let count @ 1.. = dropped.swap(0, Relaxed) {
            lines.extend(line([("dropped", count.into())]));
        }
        // With standard error gone there is nobody left to tell.
        let _ = out.write_all(&lines);
        drop(waiting);
        std::thread::sleep(GATHERING);
    }
}

/// A request in hand. Dropping it writes its line, however it ended.
pub struct Record {
    pub log: Log,
    pub peer: SocketAddr,
    pub method: Method,
    pub started: Instant,
    pub status: u16,
    /// Of the answer's body.
    pub bytes: u64,
    pub is_whole: bool,
    pub more: Fields,
    pub _busy: Busy,
}

impl Drop for Record {
    fn drop(&mut self) {
        // A client can make up a method of any length.
        let method: String = self.method.as_str().chars().take(16).collect();
        let own = [
            ("peer", self.peer.to_string().into()),
            ("method", method.into()),
            ("status", self.status.into()),
            ("bytes", self.bytes.into()),
            ("ms", (self.started.elapsed().as_micros() as f64 / 1000.0).into()),
        ];
        let cut = (!self.is_whole).then(|| ("cut", true.into()));
        self.log.write(own.into_iter().chain(cut).chain(self.more.drain(..)));
    }
}
