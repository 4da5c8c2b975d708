//! An object on its way to the bucket: in one request if it is small, or else in parts.

use std::time::Duration;

use object_store::{MultipartUpload, ObjectStoreExt};

use super::Bucket;
use crate::failure::Result;
use crate::store::plain::Draft;

const SMALLEST_PART: u64 = 8 << 20;
const MOST_PARTS: u64 = 10_000;

pub struct Upload<'a> {
    bucket: &'a Bucket,
    name: String,
    part_size: usize,
    /// What is not sent yet: at most one part.
    pending: Vec<u8>,
    parts: Option<Box<dyn MultipartUpload>>,
}

impl<'a> Upload<'a> {
    pub fn new(bucket: &'a Bucket, name: &str, size: Option<u64>) -> Upload<'a> {
        let part_size = size.unwrap_or(0).div_ceil(MOST_PARTS).max(SMALLEST_PART) as usize;
        Upload { bucket, name: name.to_owned(), part_size, pending: Vec::new(), parts: None }
    }

    fn send_part(&mut self) -> Result<()> {
        let Upload { bucket, name, pending, parts, .. } = self;
        let parts = match parts {
            Some(parts) => parts,
            None => parts.insert(bucket.ask(name, bucket.client.put_multipart(&bucket.key(name)))?),
        };
        bucket.ask(name, parts.put_part(std::mem::take(pending).into()))
    }
}

impl Draft for Upload<'_> {
    fn append(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            if self.pending.len() == self.part_size {
                self.send_part()?;
            }
            let taken;
            (taken, bytes) = bytes.split_at(bytes.len().min(self.part_size - self.pending.len()));
            self.pending.extend_from_slice(taken);
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        if self.parts.is_some() {
            self.send_part()?;
        }
        let Upload { bucket, name, pending, parts, .. } = &mut *self;
        match parts {
            Some(parts) => bucket.ask(name, parts.complete()),
            None => {
                let (key, bytes) = (bucket.key(name), std::mem::take(pending));
                bucket.ask(name, bucket.client.put(&key, bytes.into()))
            }
        }?;
        *parts = None;
        Ok(())
    }
}

impl Drop for Upload<'_> {
    /// Parts take room until their upload is abandoned. The server may be gone, so this is brief.
    fn drop(&mut self) {
        if let Some(mut parts) = self.parts.take() {
            let abandon =
                async { tokio::time::timeout(Duration::from_secs(2), parts.abort()).await };
            let _ = self.bucket.runtime.block_on(abandon);
        }
    }
}
