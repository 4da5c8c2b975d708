//! Gets a timestamp from whoever the settings name.

use std::time::Duration;

use reqwest::header::CONTENT_TYPE;
use reqwest::redirect::Policy;

use super::Fault;
use crate::authority::Authority;
use crate::model::Sha512;
use crate::model::settings::Stamper;
use crate::refusal::Stop;
use crate::store::Store;
use crate::timestamp;

/// The reply, which is yet to be checked.
pub fn stamp(store: &Store, stamper: &Stamper, imprint: Sha512) -> Result<Vec<u8>, Stop> {
    match stamper {
        Stamper::OwnKey => Authority::of(store)?.timestamp(imprint),
        Stamper::Files => Err(Fault::ByFiles.into()),
        Stamper::Url(url) => ask(url, timestamp::request(imprint)).map_err(|error| {
            let causes = std::iter::successors(Some(&*error), |it| it.source());
            let reason = causes.last().map(ToString::to_string).unwrap_or_default();
            Fault::Unreachable { url: url.clone(), reason }.into()
        }),
    }
}

fn ask(url: &str, request: Vec<u8>) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    const PATIENCE: Duration = Duration::from_secs(30);
    const MOST_BYTES: usize = 1 << 20;
    #[allow(deprecated, reason = "it is the server's provider")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let mut client = reqwest::Client::builder().timeout(PATIENCE).redirect(Policy::none());
    // Plain HTTP must work on a machine that has no list of authorities.
    if url.starts_with("http:") {
        client = client.tls_certs_only([]);
    }
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let post = client.build()?.post(url).header(CONTENT_TYPE, "application/timestamp-query");
        let (mut answer, mut reply) = (post.body(request).send().await?, Vec::new());
        if !answer.status().is_success() {
            return Err(format!("HTTP {}", answer.status()).into());
        }
        while let Some(piece) = answer.chunk().await?.filter(|_| reply.len() < MOST_BYTES) {
            reply.extend(piece);
        }
        Ok(reply)
    })
}
