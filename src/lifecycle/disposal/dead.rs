//! What one operation destroys, gathered until it is handed to the store.

use std::collections::{BTreeMap, HashSet};

use super::traces;
use crate::failure::Result;
use crate::lifecycle::work::Work;
use crate::model::erasure::{Remains, Tombstone, Withdrawal};
use crate::model::{Blake3, Element, Group, Id, Object, Record, Unit};

pub struct Dead {
    operation: Id,
    tombstones: Vec<Tombstone>,
    /// The units and groups whose records go.
    records: HashSet<Id>,
    blobs: HashSet<Blake3>,
    /// For each ingest, the ids that its manifest gave them.
    names: BTreeMap<Id, HashSet<String>>,
    /// The operations that changed them.
    updates: HashSet<Id>,
    withdrawn: BTreeMap<(Id, Option<String>), Withdrawal>,
    /// The next versions of the groups that stay.
    groups: Vec<Group>,
}

impl Dead {
    pub fn new(work: &Work) -> Dead {
        let (tombstones, records, blobs, names, updates, withdrawn, groups) = Default::default();
        let operation = work.log.operation.id;
        Dead { operation, tombstones, records, blobs, names, updates, withdrawn, groups }
    }

    pub fn unit(&mut self, unit: &Unit) {
        let identifiers = unit.persistent_identifiers().map(String::from).collect();
        let blank = self.tombstone(unit.id, Remains::Unit, unit.ingest, &unit.agency);
        self.add(Tombstone { identifiers, ..blank }, Some(&unit.xml)).units += 1;
        self.records.insert(unit.id);
        self.updates.extend(&unit.updates);
    }

    pub fn group(&mut self, group: &Group) {
        group.objects.iter().for_each(|object| self.object(object, group));
        let tombstone = self.tombstone(group.id, Remains::Group, group.ingest, &group.agency);
        self.add(tombstone, None).groups += 1;
        self.records.insert(group.id);
        self.updates.extend(&group.updates);
    }

    /// A group that stays loses these objects, and its earlier records with them.
    pub fn objects_of(&mut self, mut group: Group, objects: &[Id]) {
        let gone: Vec<_> = group.objects.extract_if(.., |it| objects.contains(&it.id)).collect();
        gone.iter().for_each(|object| self.object(object, &group));
        self.records.insert(group.id);
        self.keep(group);
    }

    /// A group that stays, and that this operation changed.
    pub fn keep(&mut self, mut group: Group) {
        group.version += 1;
        group.updates.push(self.operation);
        self.groups.push(group);
    }

    fn object(&mut self, object: &Object, group: &Group) {
        let identifiers = object.persistent_identifiers().map(String::from).collect();
        let size = object.bytes.map(|bytes| bytes.size);
        let blank = self.tombstone(object.id, Remains::Object, object.ingest, &group.agency);
        let counts = self.add(Tombstone { identifiers, size, ..blank }, Some(&object.xml));
        counts.objects += 1;
        counts.bytes += size.unwrap_or(0);
        self.blobs.extend(object.bytes.map(|bytes| bytes.blake3));
    }

    fn tombstone(&self, id: Id, kind: Remains, ingest: Id, agency: &Option<String>) -> Tombstone {
        let (agency, operation) = (agency.clone(), self.operation);
        Tombstone { id, kind, ingest, agency, size: None, identifiers: Vec::new(), operation }
    }

    fn add(&mut self, tombstone: Tombstone, xml: Option<&Element>) -> &mut Withdrawal {
        let (ingest, name) = (tombstone.ingest, xml.and_then(|xml| xml.attribute("id")));
        self.names.entry(ingest).or_default().extend(name.map(|it| it.trim_ascii().to_owned()));
        let agency = tombstone.agency.clone();
        self.tombstones.push(tombstone);
        let entry = self.withdrawn.entry((ingest, agency.clone()));
        entry.or_insert(Withdrawal { ingest, agency, units: 0, groups: 0, objects: 0, bytes: 0 })
    }

    /// Adds it all to the operation's change. A dry run only counts it.
    pub fn bury(self, work: &mut Work) -> Result<()> {
        if self.tombstones.is_empty() {
            return Ok(());
        }
        work.log.operation.withdrawn = self.withdrawn.into_values().collect();
        if work.is_dry {
            return Ok(());
        }
        let view = work.view;
        let (whole, change) = (view.for_tenant(view.tenant), work.change()?);
        let mut erasure = change.begin_erasure()?;
        (erasure.records, erasure.blobs) = (self.records, self.blobs);
        for bytes in self.groups.iter().flat_map(|it| &it.objects).filter_map(|it| it.bytes) {
            erasure.blobs.remove(&bytes.blake3);
        }
        for (ingest, names) in self.names {
            traces::in_transfer(&whole, ingest, names, &mut erasure)?;
        }
        let ids = self.tombstones.iter().map(|it| it.id).collect();
        traces::in_reports(&whole, &ids, &self.updates, &mut erasure)?;
        change.add_each(self.tombstones, |it| Ok(Record::Tombstone(it)))?;
        change.add_each(self.groups, |it| Ok(Record::Group(it)))?;
        view.add_erasure(change, erasure)
    }
}
