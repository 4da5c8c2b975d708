//! Vitam's external API.
//!
//! A request finds its row in the table of [`routes`], passes the gate with that row's demand, and
//! only then reaches a handler, as a [`Call`].

mod answer;
mod body;
mod call;
mod download;
pub mod error;
mod handlers;
mod headers;
mod openapi;
mod route;
mod routes;
mod routing;
mod slots;

use std::sync::{PoisonError, RwLock};

use answer::Answer;
use axum::http::Method;
use call::Call;
use download::Vouched;
use error::Error;
use routing::Target;
use slots::Slots;

use super::message::{Request, Response, Service};
use crate::habilitation::{self, Claim, Denial};
use crate::jobs::Jobs;
use crate::model::Id;
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::store::Store;
use crate::wording::Lang;

pub struct Api {
    store: Store,
    lang: Lang,
    jobs: Jobs,
    /// Searches are bound by the processor, and each holds its page in memory.
    lanes: [Slots; 3],
    large_bodies: Slots,
    /// Shared by the requests that commit, and taken for good when the server stops.
    commits: RwLock<bool>,
    vouched: Vouched,
}

/// What is known of a request so far, for its line in the log.
type Notes = Vec<(&'static str, serde_json::Value)>;

/// Whether a path is the API's, be it a route or not.
pub fn owns(path: &str) -> bool {
    let first = |path: &'static str| path.split('/').nth(1);
    let start = path.split('/').nth(1);
    start == Some("openapi.json") || routes::BASES.iter().any(|base| first(base.path) == start)
}

impl Api {
    /// Also takes up the operations that an earlier server left.
    pub fn start(store: Store, lang: Lang) -> Result<Api, Stop> {
        let cores = crate::runtime::workers::cores();
        Ok(Api {
            jobs: Jobs::start(store.clone(), lang)?,
            store,
            lang,
            lanes: [2 * cores.max(2), 2, 2].map(Slots::new),
            large_bodies: Slots::new(2),
            commits: RwLock::new(true),
            vouched: Vouched::default(),
        })
    }

    fn dispatch(&self, request: Request, id: Id, notes: &mut Notes) -> Result<Answer, Error> {
        let Request { method, path, query, headers, certificate, body, .. } = request;
        let certificate = certificate.ok_or(Denial::NoCertificate)?;
        let found = match routing::find(&method, &path, &headers)? {
            Target::Open(answer) => return Ok(answer()),
            Target::Route(found) => found,
        };
        let route = found.route;
        notes.push(("route", found.template().into()));
        headers::check(&headers)?;
        let (tenant, person) = (headers::tenant(&headers)?, headers::person(&headers));
        notes.push(("tenant", tenant.0.into()));
        let claim = Claim {
            request: id,
            tenant,
            certificate: &certificate,
            person: person.as_deref(),
            contract: headers::text(&headers, headers::CONTRACT),
            application: headers::text(&headers, headers::APPLICATION),
        };
        let scope = habilitation::admit(&self.store, &claim, route.demand(found.base))??;
        notes.push(("context", scope.caller().and_then(|it| it.context).into()));
        let base = found.base;
        let parameter = found.checked()?;
        let mut call = Call::new(self, scope, base, parameter, query, headers, body);
        call.is_head = method == Method::HEAD;
        let answer = (route.handler)(&mut call)?;
        Ok(answer.spilled(&self.store))
    }
}

impl Service for Api {
    fn answer(&self, request: Request) -> Response {
        let id = clock::new_operation_id();
        let mut notes = vec![("request", id.to_string().into())];
        let answer = self.dispatch(request, id, &mut notes).unwrap_or_else(|error| {
            notes.extend(error.note());
            error.answer(self.lang)
        });
        answer.with("X-Request-Id", id).response(notes)
    }

    fn refusal(&self, status: u16, cause: &str) -> Response {
        error::envelope(status, None, cause, Vec::new()).response(Vec::new())
    }

    fn stop(&self) {
        self.jobs.stop();
        *self.commits.write().unwrap_or_else(PoisonError::into_inner) = false;
    }
}
