//! What the keeper finds on coming back to a site.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Mutex;

use super::site::{REPLICA, Site};
use super::transfers::SECRET;
use crate::access::View;
use crate::evidence::inspection;
use crate::model::Blake3;
use crate::pki::Certificate;
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::replica::{self, Audit};
use crate::store::disk::simulated::Image;
use crate::store::plain::is_working;
use crate::store::{ADMIN_TENANT, Store, disk};

/// They name no id, so that two runs of one operation give the same.
pub type Facts = BTreeSet<String>;

/// Something that must never be found.
#[derive(Clone, Debug)]
pub struct Wrong(pub String);

impl Wrong {
    pub fn at(self, moment: String) -> Wrong {
        Wrong(format!("{moment}: {}", self.0))
    }
}

impl<T: Into<Stop>> From<T> for Wrong {
    fn from(stop: T) -> Wrong {
        Wrong(format!("{:?}", stop.into()))
    }
}

/// The first command after the incident. Each recovers in its own way.
#[derive(Clone, Copy, Debug)]
pub enum First {
    Reader,
    Writer,
    Audit,
}

impl First {
    pub const ALL: [First; 3] = [First::Reader, First::Writer, First::Audit];
}

/// What the store in this folder holds. It must open, pass its audit and take a writer.
pub fn store(site: &Site, name: &str, first: First) -> Result<Facts, Wrong> {
    let store = match Store::open(&site.path(name), site.watch()) {
        Err(Stop::Refused(Refusal::NoStore { .. })) => return Ok(Facts::new()),
        other => other?,
    };
    let audit = || expect_none(damage(&store, None)?);
    match first {
        First::Reader => {}
        First::Writer => drop(store.writer()?),
        First::Audit => audit()?,
    }
    let mut facts = site.scope.read(&store, holdings)?;
    if !matches!(first, First::Audit) {
        audit()?;
    }
    if !matches!(first, First::Writer) {
        store.writer()?;
    }
    if facts.iter().any(|fact| fact.contains("SECURISATION")) {
        let key = |name| std::fs::read(store.root().join("secrets").join(name)).unwrap_or_default();
        let lost = ["authority.key", "authority.pem", "seals.key"]
            .into_iter()
            .filter(|it| key(*it).is_empty());
        expect_none(lost.map(String::from).collect())?;
        inspection::each(&store, &Certificate::all_in(&key("authority.pem")).unwrap(), |seal| {
            facts.insert(format!("seal, with the flaw {:?}", seal.flaw));
            Ok(())
        })?;
    }
    if facts.iter().any(|fact| fact.contains("ELIMINATION_ACTION")) {
        expect_none(traces(&site.disk.tree().written(), name))?;
    }
    Ok(facts)
}

/// Units come from the index, their versions from the catalog, and their bytes from the files.
fn holdings(view: &View) -> Result<Facts, Stop> {
    let mut facts = Vec::new();
    let revised = view.search(&Query::parse("revised").unwrap(), None)?;
    for id in view.search(&Query::All, None)? {
        let unit = view.unit(id)?;
        let (title, is_found) = (unit.title(), revised.contains(&id));
        facts.push(format!("{title}: version {}, found as revised: {is_found}", unit.version));
        for version in 0..unit.version {
            let old = view.version_of(&unit, version)?.map(|it| it.version);
            facts.push(format!("{title}: keeps version {old:?}"));
        }
        for object in view.group_of(&unit)?.into_iter().flat_map(|group| group.objects) {
            let bytes = view.blob(object.bytes.unwrap().blake3)?.bytes()?;
            facts.push(format!("{title}: holds {:.8}", Blake3::of(&bytes).to_string()));
        }
    }
    for view in [view, &view.for_tenant(ADMIN_TENANT)] {
        for id in view.operations()? {
            // A failure is logged if the disk allows.
            let operation = Some(view.operation(id)?).filter(|it| it.outcome.is_accepted());
            facts.extend(operation.map(|it| it.workflow));
        }
    }
    let counted = |fact| format!("{fact} (×{})", facts.iter().filter(|it| *it == fact).count());
    Ok(facts.iter().map(counted).collect())
}

/// The files that an audit finds damaged.
pub fn damage(store: &Store, replica: Option<&str>) -> Result<Facts, Wrong> {
    let findings = replica::audit(store, Audit { replica, ..Audit::default() })?.findings;
    Ok(findings.damage.iter().map(|it| it.file.display().to_string()).collect())
}

/// What a store that is restored from the replica holds, and what is left to do there.
pub fn replica(site: &Site, first: First) -> Result<Facts, Wrong> {
    let (damaged, stale) =
        (damage(&site.store()?, Some(REPLICA))?, traces(&site.disk.tree().written(), REPLICA));
    let mut facts = restored(site, first)?;
    if !facts.iter().any(|fact| fact.contains("ELIMINATION_ACTION")) {
        return expect_none(damaged).map(|()| facts);
    }
    // An erasure reaches the older files after its entry, and the audit tells of those that wait.
    expect_none(&damaged - &stale)?;
    facts.extend(stale.iter().map(|file| format!("{PENDING} {file}")));
    Ok(facts)
}

/// It depends on the replica's plain files alone, which pass through few states.
fn restored(site: &Site, first: First) -> Result<Facts, Wrong> {
    static KNOWN: Mutex<BTreeMap<[u8; 32], Facts>> = Mutex::new(BTreeMap::new());
    let is_plain = |path: &Path| {
        path.strip_prefix(REPLICA).is_ok_and(|name| !is_working(name.to_str().unwrap()))
    };
    let key = site.disk.tree().written().hash(is_plain).into();
    if let Some(facts) = KNOWN.lock().unwrap().get(&key) {
        return Ok(facts.clone());
    }
    site.restore("restored")?;
    let facts = store(site, "restored", first)?;
    disk::remove(&site.path("restored"))?;
    disk::sync_folder(site.disk.root())?;
    KNOWN.lock().unwrap().insert(key, facts.clone());
    Ok(facts)
}

/// Starts a fact that may hold between the two ends of an operation.
pub const PENDING: &str = "yet to be erased:";

/// The files under `top` that hold what an elimination destroys.
pub fn traces(image: &Image, top: &str) -> Facts {
    // A search is slow in a debug build, and most files are met many times.
    static KNOWN: Mutex<BTreeMap<[u8; 32], bool>> = Mutex::new(BTreeMap::new());
    let inside = image.0.iter().filter_map(|(path, bytes)| {
        let (path, bytes) = (path.strip_prefix(top).ok()?, bytes.as_ref()?);
        let search = || memchr::memmem::find(bytes, SECRET.as_bytes()).is_some();
        let has_it = *KNOWN.lock().unwrap().entry(bytes.hash().into()).or_insert_with(search);
        has_it.then(|| path.display().to_string())
    });
    inside.collect()
}

pub fn expect_none(files: Facts) -> Result<(), Wrong> {
    if files.is_empty() { Ok(()) } else { Err(Wrong(format!("amiss: {files:?}"))) }
}
