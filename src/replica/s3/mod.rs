//! Plain files as the objects of an S3 bucket. All the replicas' async code is here.

mod access;
mod upload;

use std::error::Error;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

pub use access::Access;
use futures_util::TryStreamExt;
use object_store::aws::{AmazonS3, AmazonS3Builder};
use object_store::path::Path as Key;
use object_store::{ClientOptions, GetOptions, ObjectStore, ObjectStoreExt, RetryConfig};
use tokio::runtime::Runtime;

use crate::failure::{Failure, Result};
use crate::store::plain::{Draft, Listing, Reading, Shelf, Sink, is_working};
use crate::text::excerpt;
use crate::watch::Watch;

/// How long a server may stay silent. It includes the time to send one part of an upload.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Bucket {
    client: AmazonS3,
    /// Empty, or ended by a slash.
    prefix: String,
    address: String,
    watch: Watch,
    runtime: Runtime,
}

impl Bucket {
    /// It sends nothing yet.
    pub fn open(bucket: &str, prefix: &str, access: Access, watch: &Watch) -> Result<Bucket> {
        let prefix = if prefix.is_empty() { String::new() } else { format!("{prefix}/") };
        let address = format!("s3://{bucket}/{prefix}");
        // It fails only if it is installed already.
        #[allow(deprecated, reason = "the post-quantum provider, aws-lc, is a long C build")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let is_clear = access.endpoint.as_ref().is_some_and(|it| it.starts_with("http://"));
        let options = ClientOptions::new()
            .with_allow_http(is_clear)
            .with_no_system_certificates(is_clear)
            .with_connect_timeout(Duration::from_secs(10))
            .with_timeout_disabled()
            .with_read_timeout(PATIENCE);
        let retry = RetryConfig { max_retries: 5, retry_timeout: PATIENCE, ..Default::default() };
        let mut builder = AmazonS3Builder::new()
            .with_bucket_name(bucket)
            .with_access_key_id(access.key_id)
            .with_secret_access_key(access.secret)
            .with_client_options(options)
            .with_retry(retry)
            // Not every server has it.
            .with_disable_bulk_delete(true);
        if let Some(token) = access.token {
            builder = builder.with_token(token);
        }
        if let Some(region) = access.region {
            builder = builder.with_region(region);
        }
        if let Some(endpoint) = access.endpoint {
            builder = builder.with_endpoint(endpoint);
        }
        let client = builder.build().map_err(|error| remote(&address, &error))?;
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
        let runtime = runtime.map_err(|error| remote(&address, &error))?;
        Ok(Bucket { client, prefix, address, watch: watch.clone(), runtime })
    }

    fn key(&self, name: &str) -> Key {
        Key::from(format!("{}{name}", self.prefix))
    }

    /// Fails only when it is interrupted.
    fn wait<T>(&self, request: impl Future<Output = T>) -> Result<T> {
        self.runtime.block_on(async {
            let mut request = std::pin::pin!(request);
            loop {
                match tokio::time::timeout(Duration::from_millis(100), &mut request).await {
                    Ok(answer) => return Ok(answer),
                    Err(_) => self.watch.check()?,
                }
            }
        })
    }

    fn ask<T>(
        &self,
        name: &str,
        request: impl Future<Output = object_store::Result<T>>,
    ) -> Result<T> {
        self.wait(request)?.map_err(|error| self.failure(name, &error))
    }

    fn failure(&self, name: &str, error: &object_store::Error) -> Failure {
        remote(&format!("{}{name}", self.address), error)
    }
}

impl Shelf for Bucket {
    fn place(&self, name: &str) -> PathBuf {
        format!("{}{name}", self.address).into()
    }

    fn list(&self) -> Result<Listing> {
        let (mut objects, mut listing) = (self.client.list(Some(&self.key(""))), Listing::new());
        while let Some(object) = self.ask("", objects.try_next())? {
            let name = object.location.as_ref().strip_prefix(&self.prefix);
            // Some tools mark folders with empty objects, and no plain file is empty.
            if let Some(name) = name.filter(|name| object.size > 0 && !is_working(name)) {
                listing.insert(name.to_owned(), object.size);
            }
        }
        Ok(listing)
    }

    fn read(&self, name: &str, range: Option<Range<u64>>, each: Sink) -> Result<Reading> {
        use object_store::Error::NotFound;
        let key = self.key(name);
        let get = |range: Option<Range<u64>>| {
            let options = GetOptions { range: range.map(Into::into), ..GetOptions::default() };
            self.wait(self.client.get_opts(&key, options))
        };
        let found = match get(range.clone())? {
            // Some servers cannot give a range, and none gives one that starts past the end.
            Err(object_store::Error::Generic { .. }) if range.is_some() => get(None)?,
            found => found,
        };
        let found = match found {
            Err(NotFound { .. }) => return Ok(Reading::Missing),
            found => found.map_err(|error| self.failure(name, &error))?,
        };
        let (wanted, mut at) = (range.unwrap_or(0..u64::MAX), found.range.start);
        let mut pieces = found.into_stream();
        while at < wanted.end
            && let Some(piece) = self.ask(name, pieces.try_next())?
        {
            let within = |offset: u64| offset.saturating_sub(at).min(piece.len() as u64) as usize;
            each(&piece[within(wanted.start)..within(wanted.end)])?;
            at += piece.len() as u64;
        }
        Ok(Reading::Whole)
    }

    fn prepare(&mut self) -> Result<()> {
        Ok(())
    }

    fn draft(&self, name: &str, size: Option<u64>) -> Result<Box<dyn Draft + '_>> {
        Ok(Box::new(upload::Upload::new(self, name, size)))
    }

    fn remove(&self, name: &str) -> Result<()> {
        match self.wait(self.client.delete(&self.key(name)))? {
            Ok(()) | Err(object_store::Error::NotFound { .. }) => Ok(()),
            Err(error) => Err(self.failure(name, &error)),
        }
    }

    /// An object is durable once its upload is acknowledged.
    fn settle(&self, _names: &[&str]) -> Result<()> {
        Ok(())
    }
}

/// The deepest cause is the one that tells: a refused connection, or the server's own words.
fn remote(place: &str, error: &(dyn Error + 'static)) -> Failure {
    let causes = std::iter::successors(Some(error), |error| (*error).source());
    let text = causes.last().unwrap_or(error).to_string();
    let element =
        |name: &str| Some(text.split_once(&format!("<{name}>"))?.1.split_once('<')?.0.to_owned());
    // The rest of such an answer may quote the request's headers.
    let said: Vec<_> = ["Code", "Message"].into_iter().filter_map(element).collect();
    let detail = if said.is_empty() { text } else { said.join(": ") };
    Failure::Remote { place: place.to_owned(), detail: excerpt(&detail) }
}
