//! Gives an audit what it is about, and the replicas to look into.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::task::Run;
use crate::access::{Scope, View};
use crate::consult::documents::operation_document;
use crate::consult::search;
use crate::evidence::inquiry::{Inquiry, Picked};
use crate::logbook::Log;
use crate::model::operation::Event;
use crate::model::{Id, Operation, Tenant};
use crate::query::dsl::{Multi, Selection, Single};
use crate::refusal::Stop;
use crate::replica::Replicas;
use crate::store::Store;
use crate::wording::Lang;

#[derive(Clone, Serialize, Deserialize)]
pub struct InquiryTask {
    pub inquiry: Inquiry,
    pub query: Picking,
    /// As it was sent, for the report.
    pub request: Value,
}

/// A query in one of Vitam's shapes.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Picking {
    Multi(Value),
    Batch(Value),
    /// On the logbook.
    Single(Value),
    Nothing,
}

impl Picking {
    pub fn check(&self) -> Result<(), Stop> {
        Ok(match self {
            Picking::Multi(query) => Multi::parse(query).map(drop),
            Picking::Batch(query) => Selection::parse(query).map(drop),
            Picking::Single(query) => Single::parse(query).map(drop),
            Picking::Nothing => Ok(()),
        }?)
    }

    fn pick(&self, view: &View) -> Result<Picked, Stop> {
        let units =
            |it: Selection| Ok(Picked { ids: search::select(view, &it)?, threshold: it.threshold });
        match self {
            Picking::Multi(query) => units(Multi::parse(query)?.selection),
            Picking::Batch(query) => units(Selection::parse(query)?),
            Picking::Single(query) => {
                let mut query = query.clone();
                query["$projection"] = json!({"$fields": {"#id": 1}});
                let document = |(_, id)| {
                    Ok(operation_document(&view.operation(id)?, view.tenant, Lang::English))
                };
                let page = Single::parse(&query)?.page(view.seals()?.into_iter().map(document))?;
                let ids = page.results.iter().filter_map(|it| it["#id"].as_str()?.parse().ok());
                Ok(Picked { ids: ids.collect(), threshold: None })
            }
            Picking::Nothing => Ok(Picked { ids: Vec::new(), threshold: None }),
        }
    }
}

impl InquiryTask {
    /// Reads every object of the tenant, or of a unit and all below it, and lists each in its report.
    pub fn for_a_certificate(tenant: Tenant, unit: Option<Id>) -> InquiryTask {
        let (test, request) = match unit {
            Some(id) => (
                json!({"$or": [{"$eq": {"#id": id}}, {"$eq": {"#allunitups": id}}]}),
                json!({"auditType": "dsl", "unit": id}),
            ),
            None => (json!({"$eq": {"#tenant": tenant}}), json!({"auditType": "tenant"})),
        };
        let inquiry = Inquiry::Files { reads: true, lists_all: true };
        InquiryTask { inquiry, query: Picking::Batch(json!({"$query": [test]})), request }
    }

    fn log(&self, scope: &Scope) -> Log {
        Log::begin(scope, self.inquiry.names()[0], Inquiry::PROCESS)
    }

    pub(super) fn rehearse(&self, run: &Run) -> Result<Vec<Event>, Stop> {
        let mut log = self.log(run.scope);
        self.inquiry.prepare(&run.scope.read(run.store, |view| self.query.pick(view))?, &mut log);
        Ok(log.end().events)
    }

    pub(super) fn run(&self, run: &Run) -> Result<(), Stop> {
        self.perform(run.store, run.scope).map(drop)
    }

    pub fn perform(&self, store: &Store, scope: &Scope) -> Result<Operation, Stop> {
        let (replicas, _still) = (Replicas::open(store)?, store.put_off_erasures()?);
        let (log, report) = scope.read(store, |view| {
            let (mut log, picked) = (self.log(scope), self.query.pick(view)?);
            let report =
                self.inquiry.run(view, &replicas, &picked, self.request.clone(), &mut log)?;
            Ok((log, report))
        })?;
        Ok(match report {
            Some(report) => log.commit_with(store, report),
            None => log.commit(store),
        }?)
    }
}
