//! A store and its replica on a simulated disk, and what their keeper can do there.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde_json::json;
use tempfile::TempDir;

use super::transfers;
use crate::access::Scope;
use crate::failure::Failure;
use crate::ingest::{self, Request};
use crate::lifecycle::{self, Chosen, Target};
use crate::model::referential::Referential;
use crate::model::replica::Location;
use crate::model::{Outcome, Tenant, UnitKind};
use crate::query::Query;
use crate::query::dsl::Action;
use crate::referential::{self, Upload};
use crate::refusal::Stop;
use crate::replica::{self, Audit};
use crate::store::Store;
use crate::store::disk::simulated::Disk;
use crate::watch::{Notice, Observer, Watch};
use crate::wording::{self, Lang};

pub const REPLICA: &str = "copy";

/// What the caller of an operation has learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Told {
    Done,
    NotDone,
    /// It never returned, or said that it could not tell.
    Nothing,
}

pub struct Site {
    pub disk: Disk,
    pub scope: Scope,
    notices: Arc<Notices>,
    /// Outside the disk.
    inbox: TempDir,
}

#[derive(Default)]
struct Notices(Mutex<Vec<Notice>>);

impl Observer for Notices {
    fn notice(&self, notice: Notice) {
        self.0.lock().unwrap().push(notice);
    }
}

impl Site {
    pub fn empty() -> Site {
        let (scope, inbox) = (Scope::owner(Tenant(0)), TempDir::new().unwrap());
        Site { disk: Disk::empty(), scope, notices: Arc::default(), inbox }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.disk.root().join(name)
    }

    pub fn watch(&self) -> Watch {
        Watch::new(self.notices.clone())
    }

    /// Those that came since the last call.
    pub fn notices(&self) -> Vec<Notice> {
        std::mem::take(&mut self.notices.0.lock().unwrap())
    }

    pub fn store(&self) -> Result<Store, Stop> {
        Store::open(&self.path("store"), self.watch())
    }

    pub fn location(&self) -> Location {
        Location::Folder(self.path(REPLICA))
    }

    pub fn package(&self, titles: &[&str]) -> PathBuf {
        transfers::write(self.inbox.path(), titles)
    }

    pub fn create(&self) -> Result<Told, Stop> {
        Store::create(&self.path("store"), false, self.watch()).map(|_| Told::Done)
    }

    pub fn import_rules(&self) -> Result<Told, Stop> {
        let (store, scope, of) = (&self.store()?, &self.scope, Referential::Rules);
        let file = Upload { name: "rules.csv", bytes: transfers::RULES.as_bytes() };
        let target = referential::Target { store, scope, of, is_dry: false };
        Ok(told(target.import(&file, Default::default())?.outcome))
    }

    pub fn ingest(&self, package: &std::path::Path) -> Result<Told, Stop> {
        let request = Request::new(package, UnitKind::Archive, Lang::English);
        let operation = ingest::ingest(&self.store()?, &self.scope, request)?.operation;
        // A receipt has its failure only in words.
        let doubt = Stop::from(Failure::Uncertain { operation: operation.id });
        let doubt = json!(wording::logged("", Default::default(), &doubt).cause);
        let is_unsure = operation.problems.iter().any(|problem| json!(problem.cause) == doubt);
        Ok(if is_unsure { Told::Nothing } else { told(operation.outcome) })
    }

    /// Of every unit.
    pub fn update(&self) -> Result<Told, Stop> {
        let actions = [Action::Set("Description".into(), json!("revised"))];
        let all = Chosen::Matching(Query::All);
        Ok(told(lifecycle::update(self.target(&self.store()?), &all, &actions)?.operation.outcome))
    }

    pub fn plan_elimination(&self) -> Result<String, Stop> {
        let planned = lifecycle::plan(self.target(&self.store()?), &Chosen::Matching(Query::All))?;
        Ok(planned.operation.id.to_string())
    }

    pub fn eliminate(&self, plan: &str) -> Result<Told, Stop> {
        let done = lifecycle::run_plan(self.target(&self.store()?), plan, "visa", &[])?;
        Ok(told(done.operation.outcome))
    }

    pub fn seal(&self) -> Result<Told, Stop> {
        crate::evidence::sealing::seal(&self.store()?, &Scope::owner(Default::default()))
            .map(|_| Told::Done)
    }

    pub fn add_replica(&self) -> Result<Told, Stop> {
        replica::add(&self.store()?, &self.scope, REPLICA, self.location()).map(|_| Told::Done)
    }

    pub fn sync(&self) -> Result<Told, Stop> {
        let synced = replica::sync(&self.store()?, REPLICA)?;
        let outcome = synced.outcome();
        synced.result.map(|_| told(outcome))
    }

    /// Of the replica, or of the store.
    pub fn repair(&self, replica: Option<&str>) -> Result<Told, Stop> {
        let store = Store::open_even_if_damaged(&self.path("store"), self.watch())?;
        let request = Audit { replica, repair: true, ..Audit::default() };
        Ok(told(replica::audit(&store, request)?.outcome()))
    }

    pub fn restore(&self, name: &str) -> Result<Told, Stop> {
        let restored = replica::restore(&self.path(name), self.location(), self.watch())?;
        Ok(if restored.findings.damage.is_empty() { Told::Done } else { Told::NotDone })
    }

    fn target<'a>(&'a self, store: &'a Store) -> Target<'a> {
        Target { store, scope: &self.scope, is_dry: false }
    }
}

fn told(outcome: Outcome) -> Told {
    if outcome.is_accepted() { Told::Done } else { Told::NotDone }
}
