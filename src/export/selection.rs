//! The units that an export holds, and what must be known of them before any is written.

use std::collections::{BTreeMap, BTreeSet};

use super::Closed;
use super::order::Heading;
use crate::access::View;
use crate::failure::Result;
use crate::model::{Element, Group, Id, Object, Operation, SedaVersion, Unit, UnitKind, Usage};
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::rules;
use crate::runtime::{clock, workers};
use crate::store::catalog::Lineage;

pub enum Chosen {
    /// System ids or persistent identifiers.
    Units(Vec<String>),
    Matching(Query),
    Ingest(String),
}

/// How an [`Order`](super::order::Order) departs from a plain export.
pub struct Manner {
    pub operation: Id,
    /// `None` for all usages.
    pub usages: Option<Vec<Usage>>,
    /// Or else only the latest of each usage.
    pub all_versions: bool,
    pub with_life_cycles: bool,
    pub heading: Heading,
}

pub struct Selection {
    pub manner: Option<Manner>,
    pub units: BTreeSet<Id>,
    /// Those with no parent among them.
    pub roots: Vec<Id>,
    /// Each with the first unit that has it.
    pub groups: BTreeMap<Id, Id>,
    pub objects: u64,
    pub bytes: u64,
    pub newest_stored: SedaVersion,
    /// With room for the ARKs that the store minted, and for what the units gained since.
    pub newest: SedaVersion,
    /// The ingest of the first root, whose header the export's follows.
    pub first_ingest: Operation,
    pub is_of_one_ingest: bool,
    /// That of the first unit that has one.
    pub agency: Option<String>,
    pub has_other_agencies: bool,
    pub kinds: BTreeSet<UnitKind>,
    /// The usages of the objects that the contract keeps back.
    pub withheld: BTreeSet<Usage>,
    pub closed: Closed,
}

impl Selection {
    /// The chosen units and all below them.
    pub fn new(view: &View, chosen: &Chosen) -> Result<Selection, Stop> {
        let tops = match chosen {
            Chosen::Units(names) => {
                let units = names.iter().map(|name| Ok(view.unit_named(name)?.id));
                units.collect::<Result<_, Stop>>()?
            }
            Chosen::Matching(query) => view.search(query, None)?,
            Chosen::Ingest(name) => view.units_of_ingest(view.operation_named(name)?)?,
        };
        Selection::of(view, view.with_descendants(tops)?, None)
    }

    pub fn of(view: &View, units: BTreeSet<Id>, manner: Option<Manner>) -> Result<Selection, Stop> {
        let first = view.unit(*units.first().ok_or(Refusal::NothingToExport)?)?;
        let mut selection = Selection {
            manner,
            units,
            newest_stored: first.seda,
            roots: Vec::new(),
            groups: BTreeMap::new(),
            objects: 0,
            bytes: 0,
            newest: first.seda,
            first_ingest: view.operation(first.ingest)?,
            is_of_one_ingest: true,
            agency: None,
            has_other_agencies: false,
            kinds: BTreeSet::new(),
            withheld: BTreeSet::new(),
            closed: Closed::default(),
        };
        let (ids, today) = (Vec::from_iter(selection.units.iter().copied()), clock::today());
        let mut first_units = BTreeMap::new();
        // Siblings come in runs, and most declare no rule of their own.
        let mut last: Option<(Unit, Lineage)> = None;
        workers::ahead(
            &ids,
            |id| view.unit(*id),
            |_, unit| {
                view.store.watch.check()?;
                if let Some(group) = unit.group {
                    first_units.entry(group).or_insert(unit.id);
                }
                selection.note_unit(view, &unit)?;
                let (owner, lineage) = match last.take() {
                    Some((owner, lineage)) if lineage.is_shared(&owner, &unit) => (owner, lineage),
                    _ => view.lineage(&unit).map(|lineage| (unit, lineage))?,
                };
                selection.closed.note(&lineage.rules, today);
                last = Some((owner, lineage));
                Ok(())
            },
        )?;
        let groups = Vec::from_iter(first_units);
        workers::ahead(
            &groups,
            |(group, _)| view.group(*group),
            |(_, unit), group| {
                selection.note_group(view, group, *unit);
                view.store.watch.check()
            },
        )?;
        Ok(selection)
    }

    fn note_unit(&mut self, view: &View, unit: &Unit) -> Result<()> {
        if self.home_of(unit).is_none() {
            self.roots.push(unit.id);
        }
        self.note_version(unit.seda);
        self.note_gains(view, unit)?;
        self.kinds.insert(unit.kind);
        self.is_of_one_ingest &= unit.ingest == self.first_ingest.id;
        self.note_arks(unit.id, unit.persistent_identifiers());
        if let Some(agency) = &unit.agency {
            self.has_other_agencies |= self.agency.get_or_insert_with(|| agency.clone()) != agency;
        }
        Ok(())
    }

    fn note_group(&mut self, view: &View, group: Group, first_unit: Id) {
        let usages = group.objects.iter().map(|it| it.usage.usage);
        self.withheld.extend(usages.filter(|usage| !view.gives(*usage)));
        if let Some(group) = view.deliverable(group).and_then(|group| self.narrowed(group)) {
            self.groups.insert(group.id, first_unit);
            for object in group.objects {
                self.objects += 1;
                self.bytes += object.bytes.map_or(0, |bytes| bytes.size);
                self.note_version(object.seda);
                self.note_arks(object.id, object.persistent_identifiers());
            }
        }
    }

    /// The unit's group with only the objects that go out, unless that leaves none.
    pub fn group_of(&self, view: &View, unit: &Unit) -> Result<Option<Group>> {
        unit.group.map_or(Ok(None), |id| self.group(view, id))
    }

    /// The same, for one of its `groups`.
    pub fn group(&self, view: &View, id: Id) -> Result<Option<Group>> {
        Ok(view.deliverable_group(id)?.and_then(|group| self.narrowed(group)))
    }

    fn narrowed(&self, mut group: Group) -> Option<Group> {
        let Some(manner) = &self.manner else { return Some(group) };
        let all: Vec<_> = group.objects.iter().map(|object| object.usage).collect();
        group.objects.retain(|Object { usage: own, .. }| {
            manner.usages.as_ref().is_none_or(|usages| usages.contains(&own.usage))
                && (manner.all_versions
                    || !all.iter().any(|other| other.usage == own.usage && other > own))
        });
        (!group.objects.is_empty()).then_some(group)
    }

    fn note_version(&mut self, seda: SedaVersion) {
        self.newest_stored = self.newest_stored.max(seda);
        self.newest = self.newest.max(seda);
    }

    /// An update, a preservation or a hold may give a unit a field that its own version lacks.
    fn note_gains(&mut self, view: &View, unit: &Unit) -> Result<()> {
        if unit.version > 0 && self.newest < SedaVersion::LATEST {
            self.newest = self.newest.max(crate::seda::version_for(&unit.xml, unit.seda));
            if unit.persistent_identifiers().next().is_some() {
                self.newest = self.newest.max(SedaVersion::V2_3);
            }
        }
        let takes_from_outside = unit.parents.iter().any(|it| !self.units.contains(it));
        // Vitam takes holds in any version, and the standard from 2.2 on.
        if self.newest < SedaVersion::V2_2
            && (unit.version > 0 || takes_from_outside)
            && view.lineage(unit)?.rules.in_category(Some(crate::rules::HOLD)).next().is_some()
        {
            self.newest = SedaVersion::V2_2;
        }
        Ok(())
    }

    /// Only SEDA 2.3 has a place for the ARKs that the store minted.
    fn note_arks<'a>(&mut self, id: Id, mut identifiers: impl Iterator<Item = &'a str>) {
        if identifiers.any(|identifier| identifier.ends_with(&id.to_string())) {
            self.newest = self.newest.max(SedaVersion::V2_3);
        }
    }

    /// Each object that goes out, with its unit.
    pub fn delivered<'a>(&'a self, view: &'a View) -> impl Iterator<Item = Result<(Id, Object)>> {
        self.groups.iter().flat_map(|(&group, &unit)| match self.group(view, group) {
            Ok(group) => {
                group.into_iter().flat_map(|it| it.objects).map(|it| Ok((unit, it))).collect()
            }
            Err(failure) => vec![Err(failure)],
        })
    }

    /// What a unit inherits from outside the export, which it must now declare itself.
    pub fn rules_left_behind(&self, view: &View, unit: &Unit) -> Result<Option<Element>> {
        let stays = |id| !self.units.contains(&id);
        if !unit.parents.iter().any(|parent| stays(*parent)) {
            return Ok(None);
        }
        Ok(Some(rules::left_behind(unit.id, &view.lineage(unit)?.rules, stays)))
    }

    /// The `Keep` that only its agency gave a unit, which it must now declare too.
    pub fn kept_apart(&self, view: &View, unit: &Unit) -> Result<Option<Element>> {
        if self.is_of_one_ingest {
            return Ok(None);
        }
        let rules_of = |id: &Id| Ok(view.lineage(&view.unit(*id)?)?.rules);
        let parents = unit.parents.iter().filter(|id| self.units.contains(id));
        let parents: Vec<_> = parents.map(rules_of).collect::<Result<_>>()?;
        Ok(rules::kept_apart(&view.lineage(unit)?.rules, &parents))
    }

    /// The parent under which a unit is written. Its other parents only point to it.
    pub fn home_of(&self, unit: &Unit) -> Option<Id> {
        unit.parents.iter().copied().find(|parent| self.units.contains(parent))
    }
}
