//! Turns an accepted transfer into the records of its groups and units.

use std::sync::Arc;

use serde_json::Map;

use super::outline::Role;
use super::package::Files;
use super::plan::Plan;
use super::policy::Minting;
use crate::failure::Result;
use crate::model::operation::Declared;
use crate::model::packed::Decoder;
use crate::model::unit::FoundFormat;
use crate::model::{Element, Group, Id, Object, Record, SedaVersion, Unit, UnitKind};
use crate::store::spool::{Span, Spool, Spooled};
use crate::store::{Change, Writer};
use crate::watch::{Phase, Watch};
use crate::{rules, seda};

/// All that is known of a transfer that passed its checks.
pub struct Accepted<'a> {
    pub plan: Plan<'a>,
    pub files: &'a Files,
    /// For each object, its place in `files`.
    pub file_of: &'a [Option<u32>],
    /// For each object.
    pub formats: &'a [Option<Arc<FoundFormat>>],
    pub minting: &'a Minting,
    /// What it names that no referential holds.
    pub declared: Vec<Declared>,
    pub seda: SedaVersion,
    pub kind: UnitKind,
    pub agency: Option<&'a str>,
    pub management: Option<&'a Element>,
}

/// A record whose descriptions have been read from the spool, but not parsed.
enum Draft {
    Unit { index: u32, xml: Spooled },
    Group { id: Id, parts: Vec<Spooled>, objects: Vec<(u32, Spooled)> },
}

/// Gathers drafts until there are enough to hand to a core.
struct Batch<'a> {
    spool: &'a mut Spool,
    drafts: Vec<Draft>,
    bytes: usize,
}

impl Batch<'_> {
    /// As records they take three times as much, and must stay in the CPU's cache.
    const FULL_BYTES: usize = 96 << 10;

    fn read(&mut self, span: Span) -> Result<Spooled> {
        self.bytes += span.length();
        self.spool.read(span)
    }
}

impl Accepted<'_> {
    /// Each group goes just before its first unit, so that indexing finds it at hand.
    pub fn write(
        &self,
        spool: &mut Spool,
        writer: &mut Writer,
        change: &mut Change,
        watch: &Watch,
    ) -> Result<()> {
        let Plan { names, tree, groups } = &self.plan;
        watch.begin(Phase::Indexing, spool.length());
        let decoder = spool.decoder();
        let mut batch = Batch { spool, drafts: Vec::new(), bytes: 0 };
        let mut is_written = vec![false; names.outline.groups.len()];

        let mut joining: Vec<_> = groups.joining.iter().map(|(group, id)| (*id, *group)).collect();
        joining.sort_unstable();
        for run in joining.chunk_by(|one, other| one.0 == other.0) {
            let sources: Vec<_> = run.iter().map(|(_, group)| *group).collect();
            sources.iter().for_each(|group| is_written[*group as usize] = true);
            self.draft_group(&sources, &mut batch)?;
        }
        let mut units = tree.order.iter();
        let next_batch = || {
            watch.check()?;
            while batch.bytes < Batch::FULL_BYTES
                && let Some(&index) = units.next()
            {
                if let Some(group) = groups.of_unit[index as usize]
                    && !std::mem::replace(&mut is_written[group as usize], true)
                {
                    self.draft_group(&[group], &mut batch)?;
                }
                if let Role::New(span) = names.outline.units[index as usize].role {
                    let xml = batch.read(span)?;
                    batch.drafts.push(Draft::Unit { index, xml });
                }
            }
            watch.advance(std::mem::take(&mut batch.bytes) as u64);
            Ok(Some(std::mem::take(&mut batch.drafts)).filter(|drafts| !drafts.is_empty()))
        };
        writer
            .add_batches(change, tree.order.len(), next_batch, |draft| self.record(draft, &decoder))
    }

    /// Several groups of the manifest may join the same stored one.
    fn draft_group(&self, sources: &[u32], batch: &mut Batch) -> Result<()> {
        let outline = self.plan.names.outline;
        let (mut parts, mut objects) = (Vec::new(), Vec::new());
        for &group in sources {
            if let Some(span) = outline.groups[group as usize].span {
                parts.push(batch.read(span)?);
            }
            for object in self.plan.groups.objects(group) {
                objects.push((object, batch.read(outline.objects[object as usize].span)?));
            }
        }
        batch.drafts.push(Draft::Group { id: self.plan.group_id(sources[0]), parts, objects });
        Ok(())
    }

    fn record(&self, draft: Draft, decoder: &Decoder) -> Result<Record> {
        Ok(match draft {
            Draft::Unit { index, xml } => {
                let mut unit = self.unit(index, self.parse(&xml, decoder)?);
                self.minting.name_unit(&mut unit);
                Record::Unit(unit)
            }
            Draft::Group { id, parts, objects } => {
                let mut group = self.group(id);
                for part in parts {
                    self.add_logbook(&mut group, self.parse(&part, decoder)?);
                }
                let first_new = group.objects.len();
                for (index, xml) in objects {
                    group.objects.push(self.object(index, self.parse(&xml, decoder)?));
                }
                self.minting.name_objects(&mut group.objects, first_new);
                Record::Group(group)
            }
        })
    }

    fn unit(&self, index: u32, mut xml: Element) -> Unit {
        let Plan { names, tree, groups } = &self.plan;
        let is_root = tree.roots.binary_search(&index).is_ok();
        if let Some(management) = self.management
            && self.kind != UnitKind::HoldingTree
            && is_root
        {
            rules::adopt_transfer_rules(&mut xml, management);
        }
        let mut parents: Vec<_> = tree.parents(index).map(|parent| names.unit_id(parent)).collect();
        parents.extend(names.above_the_top.iter().filter(|_| is_root).map(|it| it.id));
        // Two units of the manifest may stand for the same stored one.
        parents.sort_unstable();
        parents.dedup();
        let own_group = groups.of_unit[index as usize].map(|group| self.plan.group_id(group));
        Unit {
            id: names.unit_id(index),
            version: 0,
            ingest: names.operation,
            kind: self.kind,
            seda: self.seda,
            agency: self.agency.map(str::to_owned),
            parents,
            group: own_group.or_else(|| groups.shared.get(&index).copied()),
            updates: Vec::new(),
            binding: Vec::new(),
            xml,
            unknown: Map::new(),
        }
    }

    /// The next version of a stored group, or a new one, still without this transfer's objects.
    fn group(&self, id: Id) -> Group {
        match self.plan.groups.stored.get(&id) {
            Some(stored) => Group { version: stored.version + 1, ..stored.clone() },
            None => Group {
                updates: Vec::new(),
                id,
                version: 0,
                ingest: self.plan.names.operation,
                seda: self.seda,
                agency: self.agency.map(str::to_owned),
                xml: None,
                objects: Vec::with_capacity(1),
                unknown: Map::new(),
            },
        }
    }

    /// A group's description is all in one version of SEDA: the newer of the two.
    fn add_logbook(&self, group: &mut Group, mut part: Element) {
        let newer = group.seda.max(self.seda);
        seda::convert(&mut part, self.seda, newer);
        if let Some(xml) = &mut group.xml {
            seda::convert(xml, group.seda, newer);
        }
        group.seda = newer;
        match group.xml.as_mut().and_then(|xml| xml.child_mut("LogBook")) {
            Some(logbook) => {
                let added = part.take(|child| child.name == "LogBook");
                logbook.nodes.extend(added.into_iter().flat_map(|logbook| logbook.nodes));
            }
            None => group.xml = Some(part),
        }
    }

    fn object(&self, index: u32, xml: Element) -> Object {
        Object {
            id: self.plan.names.object_id(index),
            ingest: self.plan.names.operation,
            seda: self.seda,
            usage: self.plan.groups.usages[index as usize],
            bytes: self.file_of[index as usize].map(|file| self.files.bytes(file as usize)),
            format: self.formats[index as usize].as_deref().cloned(),
            reidentified: None,
            xml,
            unknown: Map::new(),
        }
    }

    fn parse(&self, spooled: &Spooled, decoder: &Decoder) -> Result<Element> {
        let mut element = spooled.parse(decoder)?;
        self.use_system_ids(&mut element);
        Ok(element)
    }

    /// A manifest id means nothing once the transfer is in.
    fn use_system_ids(&self, element: &mut Element) {
        if let Some(reference) = seda::reference_mut(element)
            && let Some(id) = self.plan.system_id(reference.trim_ascii())
        {
            *reference = id.to_string();
        }
        element.children_mut().for_each(|child| self.use_system_ids(child));
    }
}
