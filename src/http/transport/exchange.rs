//! One request: hands it to the service on a thread, and turns what comes back into HTTP.

use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use axum::body::HttpBody;
use axum::extract::State;
use axum::http::header::{CONNECTION, CONTENT_LENGTH, EXPECT, RETRY_AFTER, TRANSFER_ENCODING};
use axum::http::{self, HeaderMap, HeaderName, HeaderValue, Method, StatusCode};
use percent_encoding::{CONTROLS, utf8_percent_encode};
use tokio::sync::oneshot;
use tokio::task::spawn_blocking;
use tokio::time::timeout;

use super::download::Download;
use super::log::Record;
use super::seats::Seat;
use super::{PIECE, Shared, panics, upload};
use crate::http::message::{Body, Request, Response};
use crate::wording::server;

/// How long an answer waits for the rest of a small body, which saves the connection.
const STRAGGLE: Duration = Duration::from_millis(100);

/// What the requests of one connection have in common.
pub struct Link {
    pub shared: Arc<Shared>,
    pub seat: Arc<Seat>,
    pub peer: SocketAddr,
    pub is_secure: bool,
    pub certificate: Option<Arc<[u8]>>,
    /// The client may still be sending a body that nobody will read.
    pub has_unread_body: AtomicBool,
}

type Answer = http::Response<Download>;

pub async fn handle(
    State(link): State<Arc<Link>>,
    request: axum::extract::Request,
) -> axum::response::Response {
    let (head, body) = request.into_parts();
    let record = Record {
        log: link.shared.log.clone(),
        peer: link.peer,
        method: head.method.clone(),
        started: Instant::now(),
        status: 500,
        bytes: 0,
        is_whole: false,
        more: Vec::new(),
        _busy: link.seat.busy(),
    };
    let awaits_leave = head.headers.contains_key(EXPECT);
    let is_small = body.size_hint().exact().is_some_and(|size| size <= PIECE as u64);
    let upload = (!body.is_end_stream())
        .then(|| upload::channel(body, awaits_leave, &link.shared.limits, link.shared.lang));
    let (pump, reader) = upload.unzip();
    let request = Request {
        method: head.method,
        path: head.uri.path().to_owned(),
        query: head.uri.query().map(str::to_owned),
        headers: head.headers,
        peer: link.peer.ip(),
        is_secure: link.is_secure,
        certificate: link.certificate.clone(),
        body: match reader {
            Some(reader) => Box::new(reader),
            None => Box::new(io::empty()),
        },
    };
    let (reply, mut answered) = oneshot::channel();
    let for_the_thread = link.clone();
    spawn_blocking(move || work(&for_the_thread, request, record, reply));

    let mut pump = pin!(async {
        let Some(pump) = pump else { return true };
        pump.run().await
    });
    let (was_read, answer) = tokio::select! {
        biased;
        was_read = &mut pump => (was_read, answered.await),
        answer = &mut answered => {
            (is_small && timeout(STRAGGLE, pump).await.unwrap_or(false), answer)
        }
    };
    let mut response = match answer {
        Ok(answer) => answer.map(|download| axum::body::Body::new(download.taken())),
        Err(_) => axum::response::IntoResponse::into_response(StatusCode::INTERNAL_SERVER_ERROR),
    };
    if link.seat.is_refused {
        response.headers_mut().insert(RETRY_AFTER, 1.into());
    }
    if link.seat.is_refused || !was_read {
        link.has_unread_body.store(!was_read, Relaxed);
        response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
    }
    response
}

/// All that may block: the service's answer, and then its stream.
fn work(link: &Link, request: Request, mut record: Record, reply: oneshot::Sender<Answer>) {
    let _busy = link.seat.busy();
    let Response { status, headers, body, log } = answer(link, request);
    let status = StatusCode::from_u16(status).ok().filter(|it| !it.is_informational());
    let status = status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    (record.status, record.more) = (status.as_u16(), log);

    let mut headers = header_map(headers);
    let is_head = record.method == Method::HEAD;
    let has_no_body = matches!(status, StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED);
    let length = match &body {
        Body::Bytes(bytes) => Some(bytes.len() as u64),
        Body::Stream { length, .. } => *length,
    };
    // The framing is ours, but an answer to HEAD may tell of a body that it did not build.
    headers.remove(TRANSFER_ENCODING);
    let told = headers.remove(CONTENT_LENGTH).filter(|_| is_head);
    let length_header = told.or(length.map(HeaderValue::from)).filter(|_| !has_no_body);
    headers.extend(length_header.map(|value| (CONTENT_LENGTH, value)));

    let send = |download| {
        let mut answer = Answer::new(download);
        (*answer.status_mut(), *answer.headers_mut()) = (status, headers);
        reply.send(answer).is_ok()
    };
    match body {
        _ if is_head || has_no_body || length == Some(0) => {
            send(Download::of(Vec::new(), record));
        }
        Body::Bytes(bytes) => {
            send(Download::of(bytes, record));
        }
        Body::Stream { produce, .. } => {
            let (download, writer) = Download::streamed(length, record);
            if send(download) {
                writer.run(produce);
            }
        }
    }
}

fn answer(link: &Link, request: Request) -> Response {
    let Shared { service, lang, .. } = &*link.shared;
    if link.seat.is_refused {
        return service.refusal(503, &server::too_many_connections(*lang));
    }
    panics::caught(|| service.answer(request)).unwrap_or_else(|place| {
        let mut response = service.refusal(500, &server::bug(*lang));
        response.log.push(("panic", place.into()));
        response
    })
}

/// What a header cannot hold is escaped, so that no text can start another.
fn header_map(headers: Vec<(&'static str, String)>) -> HeaderMap {
    let header = |(name, value): (&str, String)| {
        let value = std::borrow::Cow::from(utf8_percent_encode(&value, CONTROLS));
        Some((HeaderName::try_from(name).ok()?, HeaderValue::from_str(&value).ok()?))
    };
    headers.into_iter().filter_map(header).collect()
}
