//! Which plain files should exist besides the journal's, and what each must hold.
//!
//! An operation that rewrites or removes older files must be taught to [`Inventory::take_in`], as a
//! new [`Expected::changed`] or a place in [`Inventory::gone`]. Every copy then follows.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path};

use super::{Shelf, is_working, named};
use crate::failure::Result;
use crate::model::{Blake3, Id, Record, Tenant};
use crate::store::blobs::{Member, pack_length};
use crate::store::journal::{Entry, Link};
use crate::store::members_of;
use crate::watch::Watch;
use crate::workers;

#[derive(Clone, Debug)]
pub enum Content {
    /// A file at the top of the store.
    Fixed(Blake3),
    Records {
        operation: Id,
        count: u64,
        root: Blake3,
    },
    Pack(Vec<Member>),
    Blob(Member),
}

#[derive(Clone, Debug)]
pub struct Expected {
    pub name: String,
    pub content: Content,
    pub tenant: Tenant,
    /// The entry that brought it, and its time.
    pub entry: u64,
    pub time: String,
    /// The last entry that wrote it. A copy made before that one is not to be taken on trust.
    pub changed: u64,
}

#[derive(Default)]
pub struct Inventory {
    pub files: BTreeMap<String, Expected>,
    /// The files that must no longer exist, each with the entry that removed it.
    pub gone: BTreeMap<String, u64>,
    /// The records files that are not sound on the first shelf.
    pub flawed: BTreeSet<String>,
    /// Whether one is sound on no shelf, so that the files which it names are not known.
    pub is_blind: bool,
}

impl Expected {
    fn of(entry: &Entry, name: String, content: Content) -> Expected {
        let Entry { tenant, number, .. } = *entry;
        Expected { name, content, tenant, entry: number, time: entry.time.clone(), changed: number }
    }

    pub fn records(link: &Link) -> Expected {
        let Entry { tenant, operation, records: count, root, .. } = link.entry;
        let name = named(|layout| layout.records(tenant, operation));
        Expected::of(&link.entry, name, Content::Records { operation, count, root })
    }

    /// If the records tell it.
    pub fn size(&self) -> Option<u64> {
        match &self.content {
            Content::Pack(members) => Some(pack_length(members)),
            Content::Blob(member) => Some(member.size),
            Content::Fixed(_) | Content::Records { .. } => None,
        }
    }

    pub fn is_records(&self) -> bool {
        matches!(self.content, Content::Records { .. })
    }
}

impl Inventory {
    /// What these entries wrote. Each records file is read from the first shelf that has it sound.
    pub fn read(links: &[Link], shelves: &[&dyn Shelf], watch: &Watch) -> Result<Inventory> {
        let first_sound = |link: &Link| {
            let file = Expected::records(link);
            for (rank, shelf) in shelves.iter().enumerate() {
                let verdict = file.check(*shelf, watch)?;
                if verdict.is_sound {
                    return Ok(Some((rank, verdict.records)));
                }
            }
            Ok(None)
        };
        let mut inventory = Inventory::default();
        for run in links.chunks(1024) {
            for (link, found) in run.iter().zip(workers::side_by_side(run, first_sound)?) {
                let file = Expected::records(link);
                if !matches!(found, Some((0, _))) {
                    inventory.flawed.insert(file.name.clone());
                }
                inventory.add(file);
                match found {
                    Some((_, records)) => inventory.take_in(&link.entry, records),
                    None => inventory.is_blind = true,
                }
            }
        }
        Ok(inventory)
    }

    /// The kinds of record that [`Inventory::take_in`] needs.
    pub(super) fn reads(kind: &[u8]) -> bool {
        matches!(kind, b"pack" | b"blob" | b"store")
    }

    fn take_in(&mut self, entry: &Entry, records: Vec<Record>) {
        for record in records {
            let mut add = |name, content| self.add(Expected::of(entry, name, content));
            match record {
                Record::Pack(pack) => add(
                    named(|layout| layout.pack(entry.tenant, &pack.name)),
                    Content::Pack(members_of(&pack)),
                ),
                Record::Blob(blob) => add(
                    named(|layout| layout.blob(entry.tenant, blob.blake3)),
                    Content::Blob(Member { hash: blob.blake3, size: blob.size }),
                ),
                Record::Store(store) => {
                    store.files.into_iter().for_each(|(name, hash)| add(name, Content::Fixed(hash)))
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, mut file: Expected) {
        // A restore takes a stranger's records, which must not steer a write out of the store.
        let mut parts = Path::new(&file.name).components();
        if !parts.all(|part| matches!(part, Component::Normal(_))) || is_working(&file.name) {
            return;
        }
        if let Some(earlier) = self.files.remove(&file.name) {
            (file.entry, file.time) = (earlier.entry, earlier.time);
        }
        self.gone.remove(&file.name);
        self.files.insert(file.name.clone(), file);
    }

    /// In the journal's order, each operation's records before the files that they name.
    pub fn in_order(&self) -> Vec<&Expected> {
        let mut files: Vec<_> = self.files.values().collect();
        files.sort_by_key(|file| (file.entry, !file.is_records()));
        files
    }
}
