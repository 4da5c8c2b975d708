//! The operations under test, each with the site that it starts from.

use std::fs;

use super::look::{self, Facts, First, Wrong};
use super::site::{REPLICA, Site, Told};
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::store::{ADMIN_TENANT, Store, disk};

pub type Run = Box<dyn Fn(&Site) -> Result<Told, Stop>>;

/// An operation, on a site that is ready for it.
pub struct Scenario {
    pub site: Site,
    pub run: Run,
    pub look: fn(&Site, First) -> Result<Facts, Wrong>,
    pub promise: Promise,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Promise {
    /// All or nothing, and nothing if it says that it failed. What a reader has seen of it stays.
    Commit,
    /// All or nothing, but it may fail past its commit point. Another run ends the work.
    Copy,
    /// File by file, and none is made worse. Another run ends the work.
    Repair,
}

fn done(told: Result<Told, Stop>) {
    assert_eq!(told.unwrap(), Told::Done);
}

fn holding(titles: &[&str]) -> Site {
    let site = Site::empty();
    done(site.create());
    done(site.import_rules());
    done(site.ingest(&site.package(titles)));
    site
}

fn commit(site: Site, run: impl Fn(&Site) -> Result<Told, Stop> + 'static) -> Scenario {
    let look = |site: &Site, first| look::store(site, "store", first);
    Scenario { site, run: Box::new(run), look, promise: Promise::Commit }
}

pub fn creation() -> Scenario {
    commit(Site::empty(), Site::create)
}

/// A new pack, a large blob in a new folder, and an object that the store already has.
pub fn ingest() -> Scenario {
    let site = holding(&["Deed"]);
    let package = site.package(&["Deed", "Map", "Council film"]);
    commit(site, move |site| site.ingest(&package))
}

pub fn update() -> Scenario {
    commit(holding(&["Deed", "Map"]), Site::update)
}

pub fn update_of_a_backup() -> Scenario {
    let scenario = update();
    fs::remove_dir_all(scenario.site.path("store/tmp")).unwrap();
    scenario.site.disk.adopt();
    scenario
}

/// It rewrites records, moves a survivor to a new pack, and removes a pack and a large blob.
const DUE: &[&str] = &["Deed", "qzxwvk payslip", "qzxwvk film"];

pub fn elimination() -> Scenario {
    let site = holding(DUE);
    let plan = site.plan_elimination().unwrap();
    commit(site, move |site| site.eliminate(&plan))
}

/// The first, which also makes the store's keys.
pub fn seal() -> Scenario {
    commit(holding(&["Deed"]), Site::seal)
}

pub fn declaration() -> Scenario {
    let look = |site: &Site, first| {
        let (facts, store) = (look::store(site, "store", first)?, site.store()?);
        if store.replicas()?.contains_key(REPLICA) {
            look::expect_none(look::damage(&store, Some(REPLICA))?)?;
        }
        Ok(facts)
    };
    Scenario { look, ..commit(holding(&["Deed"]), Site::add_replica) }
}

fn replicated(titles: &[&str]) -> Site {
    let site = holding(titles);
    done(site.add_replica());
    done(site.sync());
    site
}

fn syncing(site: Site) -> Scenario {
    Scenario { site, run: Box::new(Site::sync), look: look::replica, promise: Promise::Copy }
}

pub fn sync() -> Scenario {
    let site = replicated(&["Deed"]);
    done(site.ingest(&site.package(&["Map", "Council film"])));
    syncing(site)
}

pub fn sync_of_an_elimination() -> Scenario {
    let site = replicated(DUE);
    done(site.eliminate(&site.plan_elimination().unwrap()));
    syncing(site)
}

pub fn restore() -> Scenario {
    let run = |site: &Site| match Store::open(&site.path("restored"), site.watch()) {
        // It cannot run again over a store. The first write there ends its work.
        Ok(store) => {
            Ok(store.begin(ADMIN_TENANT, clock::new_operation_id()).map(|_| Told::Done)?)
        }
        Err(_) => site.restore("restored"),
    };
    let look = |site: &Site, first| match site.path("restored/journal/00000001.jsonl").exists() {
        true => look::store(site, "restored", first),
        false if Store::open(&site.path("restored"), site.watch()).is_err() => Ok(Facts::new()),
        false => Err(Wrong("half a restore opens as a store".into())),
    };
    Scenario { site: replicated(&["Deed"]), run: Box::new(run), look, promise: Promise::Copy }
}

/// A changed pack, changed records, a changed entry, and a large blob lost with its folder.
fn damaged(top: &str) -> Site {
    let site = replicated(&["Deed", "Council film"]);
    let last_in = |folder| disk::list(&site.path(top).join(folder)).unwrap().pop().unwrap();
    for path in ["tenants/0/packs", "tenants/0/records", "journal"].map(last_in) {
        let mut bytes = fs::read(&path).unwrap();
        bytes[520] ^= 1;
        fs::write(path, bytes).unwrap();
    }
    fs::remove_dir_all(last_in("tenants/0/blobs")).unwrap();
    site.disk.adopt();
    site
}

/// While the journal is damaged, an audit cannot see all the rest. The replica's files tell.
fn differences(site: &Site) -> Facts {
    let image = site.disk.tree().written();
    let plain = |top: &str| -> Facts {
        let files = image.0.iter().filter_map(|(path, bytes)| {
            let (name, bytes) = (path.strip_prefix(top).ok()?.to_str()?, bytes.as_ref()?);
            (!crate::store::plain::is_working(name)).then(|| format!("{name} {}", bytes.hash()))
        });
        files.collect()
    };
    &plain("store") ^ &plain(REPLICA)
}

fn look_for_damage(site: &Site, replica: Option<&str>, first: First) -> Result<Facts, Wrong> {
    let (differences, damage) = (differences(site), look::damage(&site.store()?, replica)?);
    match (differences.is_empty(), damage.is_empty()) {
        (true, true) => look::store(site, "store", first),
        (false, false) => Ok(differences),
        _ => Err(Wrong(format!("the audit finds {damage:?} where {differences:?} differ"))),
    }
}

pub fn repair() -> Scenario {
    Scenario {
        site: damaged("store"),
        run: Box::new(|site| site.repair(None)),
        look: |site, first| look_for_damage(site, None, first),
        promise: Promise::Repair,
    }
}

pub fn repair_of_a_replica() -> Scenario {
    Scenario {
        site: damaged(REPLICA),
        run: Box::new(|site| site.repair(Some(REPLICA))),
        look: |site, first| look_for_damage(site, Some(REPLICA), first),
        promise: Promise::Repair,
    }
}
