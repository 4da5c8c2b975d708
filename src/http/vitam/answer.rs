//! What a handler gives back.

use std::fs::File;
use std::io::{Seek, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::Notes;
use super::route::JSON;
use crate::failure::{AtPath, Result};
use crate::http::files::streamed;
use crate::http::message::{Body, Response};
use crate::query::dsl::Page;
use crate::store::Store;

pub struct Answer {
    pub status: u16,
    headers: Vec<(&'static str, String)>,
    body: Body,
}

#[derive(Serialize)]
struct List<'a> {
    #[serde(rename = "httpCode")]
    status: u16,
    #[serde(rename = "$hits")]
    hits: Value,
    #[serde(rename = "$results")]
    results: &'a [Value],
    #[serde(rename = "$facetResults")]
    facets: &'a [Value],
    #[serde(rename = "$context")]
    query: &'a Value,
}

impl Answer {
    pub fn empty(status: u16) -> Answer {
        Answer { status, headers: Vec::new(), body: Body::Bytes(Vec::new()) }
    }

    pub fn of(status: u16, media: &str, body: Body) -> Answer {
        Answer { body, ..Answer::empty(status) }.with("Content-Type", media)
    }

    pub fn json(status: u16, json: &impl Serialize) -> Answer {
        Answer::of(status, JSON, Body::Bytes(serde_json::to_vec(json).expect("its keys are texts")))
    }

    /// All that there is. A single item comes as a list of one.
    pub fn list(status: u16, results: &[Value]) -> Answer {
        let size = results.len();
        let hits = json!({"total": size, "offset": 0, "limit": size, "size": size});
        Answer::json(status, &List { status, hits, results, facets: &[], query: &json!({}) })
    }

    pub fn page(page: &Page, query: &Value) -> Answer {
        let Page { total, offset, limit, results, facets } = page;
        let hits = json!({"total": total, "offset": offset, "limit": limit, "size": results.len()});
        Answer::json(200, &List { status: 200, hits, results, facets, query })
    }

    pub fn with(mut self, name: &'static str, value: impl ToString) -> Answer {
        self.headers.push((name, value.to_string()));
        self
    }

    /// A large body waits for a slow client on disk.
    pub fn spilled(self, store: &Store) -> Answer {
        const MOST_IN_MEMORY: usize = 1 << 20;
        let Body::Bytes(bytes) = &self.body else { return self };
        // A full disk must not stop searches.
        let spill = || -> Result<File> {
            let mut file = store.scratch_file()?;
            file.write_all(bytes).and_then(|()| file.rewind()).writing(store.root())?;
            Ok(file)
        };
        match (bytes.len() > MOST_IN_MEMORY).then(spill) {
            Some(Ok(file)) => Answer { body: streamed(file, bytes.len() as u64), ..self },
            _ => self,
        }
    }

    pub fn response(self, log: Notes) -> Response {
        // Browsers come to the same port, and must never run what a producer sent.
        let Answer { status, headers, body } = self
            .with("X-Content-Type-Options", "nosniff")
            .with("Content-Security-Policy", "sandbox; default-src 'none'")
            .with("Cache-Control", "no-store");
        Response { status, headers, body, log }
    }
}
