//! Which plain files should exist besides the journal's, and what each must hold.
//!
//! An operation that rewrites or removes older files must be taught to [`Inventory::take_in`], as a
//! new [`Expected::changed`] or a place in [`Inventory::gone`]. Every copy then follows.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Component, Path};

use super::{Shelf, is_working, named};
use crate::failure::Result;
use crate::model::{Blake3, Id, Record, Tenant};
use crate::runtime::workers;
use crate::store::blobs::{Member, pack_length};
use crate::store::journal::{Entry, Link};
use crate::store::members_of;
use crate::watch::Watch;

#[derive(Clone, Debug)]
pub enum Content {
    /// A file at the top of the store.
    Fixed(Blake3),
    Records {
        operation: Id,
        count: u64,
        root: Blake3,
        /// The lines that later operations erased, from 1.
        erased: BTreeSet<u64>,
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
    /// A later erasure cannot be read, so a repair could bring back what it took from this file.
    pub may_be_erased: bool,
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
        Expected {
            name,
            content,
            tenant,
            entry: number,
            time: entry.time.clone(),
            changed: number,
            may_be_erased: false,
        }
    }

    pub fn records(link: &Link) -> Expected {
        let Entry { tenant, operation, records: count, root, .. } = link.entry;
        let name = named(|layout| layout.records(tenant, operation));
        Expected::of(
            &link.entry,
            name,
            Content::Records { operation, count, root, erased: BTreeSet::new() },
        )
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

#[derive(Default)]
struct Losses {
    /// For each operation, the lines that its records lost and the last entry that took some.
    lines: HashMap<Id, (BTreeSet<u64>, u64)>,
    /// For each tenant, the last erasure whose records are sound on no shelf.
    unread: HashMap<Tenant, u64>,
}

impl Losses {
    /// Last first, since one erasure may erase lines of another.
    fn read(links: &[Link], shelves: &[&dyn Shelf], watch: &Watch) -> Result<Losses> {
        let mut losses = Losses::default();
        for link in links.iter().rev().filter(|link| link.entry.erases) {
            let found = first_sound(&losses.file_of(link), shelves, watch)?;
            if found.is_none() {
                losses.unread.entry(link.entry.tenant).or_insert(link.entry.number);
            }
            for record in found.into_iter().flat_map(|(_, records)| records) {
                if let Record::Erasure(it) = record {
                    let first = || (BTreeSet::new(), link.entry.number);
                    losses.lines.entry(it.operation).or_insert_with(first).0.extend(it.lines);
                }
            }
        }
        Ok(losses)
    }

    fn file_of(&self, link: &Link) -> Expected {
        let mut file = Expected::records(link);
        if let Some((lines, entry)) = self.lines.get(&link.entry.operation)
            && let Content::Records { erased, .. } = &mut file.content
        {
            (*erased, file.changed) = (lines.clone(), *entry);
        }
        file
    }
}

/// Whether the first shelf has it as it should be, and its records.
fn first_sound(
    file: &Expected,
    shelves: &[&dyn Shelf],
    watch: &Watch,
) -> Result<Option<(bool, Vec<Record>)>> {
    for (rank, shelf) in shelves.iter().enumerate() {
        let verdict = file.check_as_copied(*shelf, watch)?;
        if verdict.is_sound {
            return Ok(Some((rank == 0 && !verdict.is_stale, verdict.records)));
        }
    }
    Ok(None)
}

impl Inventory {
    /// What these entries wrote. Each records file is read from the first shelf that has it sound.
    /// They must reach the journal's end, since any later entry may erase.
    pub fn read(links: &[Link], shelves: &[&dyn Shelf], watch: &Watch) -> Result<Inventory> {
        let losses = Losses::read(links, shelves, watch)?;
        let read = |link: &Link| first_sound(&losses.file_of(link), shelves, watch);
        let mut inventory = Inventory::default();
        for run in links.chunks(1024) {
            for (link, found) in run.iter().zip(workers::side_by_side(run, read)?) {
                let file = losses.file_of(link);
                if !matches!(found, Some((true, _))) {
                    inventory.flawed.insert(file.name.clone());
                }
                inventory.add(file);
                match found {
                    Some((_, records)) => inventory.take_in(&link.entry, records),
                    None => inventory.is_blind = true,
                }
            }
        }
        for file in inventory.files.values_mut() {
            file.may_be_erased =
                losses.unread.get(&file.tenant).is_some_and(|last| file.entry < *last);
        }
        Ok(inventory)
    }

    /// The kinds of record that [`Inventory::take_in`] needs.
    pub(super) fn reads(kind: &[u8]) -> bool {
        matches!(kind, b"pack" | b"blob" | b"store" | b"erasure" | b"removal")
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
                Record::Removal(removal) => {
                    let blob = |hash: &Blake3| named(|layout| layout.blob(entry.tenant, *hash));
                    let names: Vec<String> = match &removal.pack {
                        Some(pack) => vec![named(|layout| layout.pack(entry.tenant, pack))],
                        None => removal.blobs.iter().map(blob).collect(),
                    };
                    for name in names.into_iter().filter(|name| is_inside(name)) {
                        self.files.remove(&name);
                        self.gone.insert(name, entry.number);
                    }
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, mut file: Expected) {
        if !is_inside(&file.name) {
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

/// A restore takes a stranger's records, which must not steer a write out of the store.
fn is_inside(name: &str) -> bool {
    Path::new(name).components().all(|it| matches!(it, Component::Normal(_))) && !is_working(name)
}
