//! Sends a stored blob or a built file, whole or one range of it.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::answer::Answer;
use super::call::Call;
use super::error::{Error, Fault};
use super::headers;
use super::route::BYTES;
use crate::failure::{AtPath, Result};
use crate::http::files::{disposition, streamed, whole};
use crate::http::message::Body;
use crate::model::Blake3;
use crate::runtime::locked;
use crate::store::blobs::BlobFile;

/// The blobs that were lately read whole and found sound. A range cannot be verified alone, and a
/// player asks for many in a row.
#[derive(Default)]
pub struct Vouched(Mutex<HashMap<Blake3, (BlobFile, Instant)>>);

impl Vouched {
    fn verify(&self, blob: &BlobFile) -> Result<()> {
        const TRUSTED_FOR: Duration = Duration::from_secs(600);
        const MOST: usize = 4096;
        let all = || locked(&self.0);
        if all()
            .get(&blob.hash)
            .is_some_and(|(file, at)| file == blob && at.elapsed() < TRUSTED_FOR)
        {
            return Ok(());
        }
        blob.read(&mut |_| Ok(()))?;
        let mut all = all();
        if all.len() >= MOST {
            all.clear();
        }
        all.insert(blob.hash, (blob.clone(), Instant::now()));
        Ok(())
    }
}

/// How the client should keep what it gets. Both may come from a producer.
pub struct Label<'a> {
    pub name: &'a str,
    pub media: &'a str,
}

impl Call<'_> {
    pub fn send_blob(&self, blob: BlobFile, label: Label) -> Result<Answer, Error> {
        let (size, tag) = (blob.size, format!("\"{}\"", blob.hash));
        let range = self.range(size, &tag)?;
        let body = match range.clone() {
            Some(range) => {
                self.api.vouched.verify(&blob)?;
                streamed(blob.part(range.clone())?, range.end - range.start)
            }
            None => whole(blob)?,
        };
        Ok(labelled(body, range, size, label).with("ETag", tag))
    }

    /// `version` names these very bytes, for a client that resumes.
    pub fn send_file(&self, mut file: File, version: &str, label: Label) -> Result<Answer, Error> {
        let place = self.api.store.root();
        let (size, tag) = (file.metadata().reading(place)?.len(), format!("\"{version}\""));
        let range = self.range(size, &tag)?;
        let Range { start, end } = range.clone().unwrap_or(0..size);
        file.seek(SeekFrom::Start(start)).reading(place)?;
        let body = streamed(file.take(end - start), end - start);
        Ok(labelled(body, range, size, label).with("ETag", tag))
    }

    fn range(&self, size: u64, tag: &str) -> Result<Option<Range<u64>>, Fault> {
        let is_current = self.header("If-Range").is_none_or(|held| held == tag);
        match self.header(headers::RANGE).filter(|_| is_current).and_then(|it| range_in(it, size)) {
            Some(range) if range.is_empty() => Err(Fault::Range { size }),
            range => Ok(range),
        }
    }
}

/// `None` for what HTTP lets a server ignore: several ranges, or a malformed one.
fn range_in(header: &str, size: u64) -> Option<Range<u64>> {
    let number = |text: &str| {
        let is_digits = !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
        is_digits.then(|| text.parse().unwrap_or(u64::MAX))
    };
    match header.strip_prefix("bytes=")?.split_once('-')? {
        ("", last) => Some(size.saturating_sub(number(last)?)..size),
        (first, "") => Some(number(first)?..size),
        (first, last) => {
            let (first, last) = (number(first)?, number(last)?);
            (first <= last).then_some(first..last.saturating_add(1).min(size))
        }
    }
}

fn labelled(body: Body, range: Option<Range<u64>>, size: u64, label: Label) -> Answer {
    let media = if is_media_type(label.media) { label.media } else { BYTES };
    let answer = match range {
        Some(Range { start, end }) => Answer::of(206, media, body)
            .with("Content-Range", format!("bytes {start}-{}/{size}", end - 1)),
        None => Answer::of(200, media, body),
    };
    answer.with("Accept-Ranges", "bytes").with("Content-Disposition", disposition(label.name))
}

fn is_media_type(text: &str) -> bool {
    let is_token = |it: &str| {
        (1..128).contains(&it.len())
            && it.bytes().all(|it| it.is_ascii_alphanumeric() || b"+-._".contains(&it))
    };
    text.split_once('/').is_some_and(|(kind, name)| is_token(kind) && is_token(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_are_cut_to_the_size() {
        let huge = "bytes=2-99999999999999999999999";
        for (header, range) in [
            ("bytes=0-0", 0..1),
            ("bytes=4-", 4..10),
            ("bytes=-3", 7..10),
            ("bytes=-30", 0..10),
            (huge, 2..10),
        ] {
            assert_eq!(range_in(header, 10), Some(range), "{header}");
        }
        for header in ["bytes=10-", "bytes=11-12", "bytes=-0"] {
            assert!(range_in(header, 10).unwrap().is_empty(), "{header}");
        }
        for header in ["bytes=3-2", "bytes=0-1,4-5", "lines=1-2", "bytes=-", "bytes=+1-2"] {
            assert_eq!(range_in(header, 10), None, "{header}");
        }
    }

    #[test]
    fn a_producers_text_cannot_leave_its_header() {
        assert_eq!(disposition("plan.pdf"), "attachment; filename=\"plan.pdf\"");
        assert_eq!(
            disposition("../é\"\r\n.txt"),
            "attachment; filename=\".._____.txt\"; filename*=UTF-8''.._%C3%A9%22__.txt"
        );
        assert!(is_media_type("image/svg+xml") && !is_media_type("text/html\r\nSet-Cookie: a"));
    }
}
