//! What ingest keeps in memory of a manifest: a few facts for each unit, group and object.
//!
//! The descriptions themselves go to a spool, after the checks that need nothing but them.

use std::collections::BTreeSet;

use super::checks::description::DescriptionChecks;
use super::checks::object;
use super::policy::Policy;
use super::problem::{Cause, Problems, Spot};
use crate::digest::Algorithm;
use crate::failure::Result;
use crate::model::operation::Declared;
use crate::model::referential::Referential;
use crate::model::usage::UsageChoice;
use crate::model::{Element, Node, SedaVersion, UnitKind};
use crate::rules;
use crate::seda::Part;
use crate::store::spool::{Span, Spool};

pub struct UnitFacts {
    pub spot: Spot,
    pub nested_in: Option<u32>,
    pub role: Role,
    /// The manifest ids in its `DataObjectReference`s.
    pub objects: Box<[Box<str>]>,
    /// Its `DataObjectGroupExistingReferenceId`s.
    pub stored_groups: Box<[Box<str>]>,
}

pub enum Role {
    New(Span),
    /// It holds only an `ArchiveUnitRefId`.
    Link(Box<str>),
    /// It stands for a stored unit, through `UpdateOperation`.
    Stored(Box<StoredKey>),
}

pub enum StoredKey {
    SystemId(String),
    Field { name: String, value: String },
}

pub struct GroupFacts {
    pub spot: Spot,
    /// The element, if it holds more than its objects.
    pub span: Option<Span>,
    /// Made for an object that named no group. Its spot is the object's.
    pub is_implied: bool,
}

pub struct ObjectFacts {
    pub spot: Spot,
    pub span: Span,
    pub membership: Membership,
    pub usage: UsageChoice,
    /// `None` for a physical object.
    pub file: Option<DeclaredFile>,
}

pub enum Membership {
    Group(u32),
    /// By `DataObjectGroupReferenceId`, which may come before its target.
    Reference(Box<str>),
}

pub struct DeclaredFile {
    pub uri: Box<str>,
    /// Its `Filename`, by which people know it.
    pub name: Option<Box<str>>,
    pub algorithm: Algorithm,
    pub digest: Box<str>,
    pub size: Option<Box<str>>,
    pub format: Option<Box<str>>,
}

pub struct Outline {
    pub units: Vec<UnitFacts>,
    pub groups: Vec<GroupFacts>,
    pub objects: Vec<ObjectFacts>,
    /// `DataObjectGroupId`s of objects that already lie in a `DataObjectGroup`.
    pub group_aliases: Vec<(Box<str>, u32)>,
    /// What the transfer names in the referentials.
    pub named: BTreeSet<Declared>,
    open_units: Vec<u32>,
    open_group: Option<u32>,
    /// The last instant that is not in the future.
    latest: Option<String>,
}

/// What a part of the manifest is checked against, and where it goes.
pub struct Sorting<'a> {
    pub policy: &'a Policy,
    pub kind: UnitKind,
    pub seda: SedaVersion,
    /// A dry run has none, since it never reads a description back.
    pub spool: Option<&'a mut Spool>,
    pub problems: &'a mut Problems,
}

impl Sorting<'_> {
    fn keep(&mut self, element: &Element) -> Result<Span> {
        self.spool.as_mut().map_or(Ok(Span::default()), |spool| spool.push(element))
    }

    pub fn checks<'a>(&'a mut self, spot: &'a Spot) -> DescriptionChecks<'a> {
        let Sorting { policy, kind, seda, .. } = *self;
        DescriptionChecks { policy, kind, seda, spot, problems: self.problems }
    }
}

impl Outline {
    pub fn new(now: &str) -> Outline {
        Outline {
            units: Vec::new(),
            groups: Vec::new(),
            objects: Vec::new(),
            group_aliases: Vec::new(),
            named: BTreeSet::new(),
            open_units: Vec::new(),
            open_group: None,
            latest: object::latest_past_instant(now),
        }
    }

    pub fn add(&mut self, part: Part, sorting: &mut Sorting) -> Result<()> {
        match part {
            Part::GroupStart { id, line } => {
                self.open_group = Some(self.new_group(Spot { id: id.into(), line }, false));
            }
            Part::GroupEnd(element) => {
                let index = self.open_group.take().expect("a group ends after it starts");
                let group = &mut self.groups[index as usize];
                object::events_are_past(
                    &element,
                    self.latest.as_deref(),
                    &group.spot,
                    sorting.problems,
                );
                if !element.nodes.is_empty() || element.attributes.len() > 1 {
                    group.span = Some(sorting.keep(&element)?);
                }
            }
            Part::Object(element) => self.add_object(element, sorting)?,
            Part::UnitStart { id, line } => {
                let nested_in = self.open_units.last().copied();
                self.open_units.push(self.units.len() as u32);
                self.units.push(UnitFacts {
                    spot: Spot { id: id.into(), line },
                    nested_in,
                    role: Role::New(Span::default()),
                    objects: Box::default(),
                    stored_groups: Box::default(),
                });
            }
            Part::UnitEnd(element) => self.end_unit(element, sorting)?,
        }
        Ok(())
    }

    fn new_group(&mut self, spot: Spot, is_implied: bool) -> u32 {
        self.groups.push(GroupFacts { spot, span: None, is_implied });
        self.groups.len() as u32 - 1
    }

    fn add_object(&mut self, mut element: Element, sorting: &mut Sorting) -> Result<()> {
        let id = element.attribute("id").unwrap_or_default().trim_ascii();
        let spot = Spot { id: id.into(), line: element.line };
        let is_link =
            |name: &str| matches!(name, "DataObjectGroupId" | "DataObjectGroupReferenceId");
        let link = element.take(|child| is_link(&child.name)).pop();
        let declares = link.as_ref().filter(|link| link.name == "DataObjectGroupId");
        let membership = match (self.open_group, declares, &link) {
            (Some(group), alias, _) => {
                self.group_aliases.extend(alias.map(|alias| (alias.text().into(), group)));
                Membership::Group(group)
            }
            (None, Some(id), _) => Membership::Group(
                self.new_group(Spot { id: id.text().into(), line: id.line }, false),
            ),
            (None, None, Some(reference)) => Membership::Reference(reference.text().into()),
            (None, None, None) => Membership::Group(self.new_group(spot.clone(), true)),
        };
        sorting.checks(&spot).object(&element);
        self.objects.push(ObjectFacts {
            usage: object::usage(&element, &spot, sorting.problems),
            file: object::declared_file(
                &element,
                &spot,
                sorting.policy.is_strict(),
                sorting.problems,
            ),
            span: sorting.keep(&element)?,
            spot,
            membership,
        });
        Ok(())
    }

    fn end_unit(&mut self, mut element: Element, sorting: &mut Sorting) -> Result<()> {
        let index = self.open_units.pop().expect("a unit ends after it starts");
        let facts = &mut self.units[index as usize];
        facts.objects = take_references(&mut element, "DataObjectReference");
        facts.stored_groups = take_references(&mut element, "DataObjectGroup");
        if let Some(link) = element.child("ArchiveUnitRefId") {
            let is_padded = matches!(&link.nodes[..], [Node::Text(raw)] if raw != link.text());
            if is_padded {
                sorting.problems.at(&facts.spot, Cause::SpaceInLink);
            }
            facts.role = Role::Link(link.text().into());
        } else if let Some(update) = element.at(&["Management", "UpdateOperation"]) {
            let mut management = element.all("Management").flat_map(Element::children);
            if management.any(|field| field.name != "UpdateOperation") {
                sorting.problems.at(&facts.spot, Cause::ManagementOfStoredUnit);
            }
            facts.role = Role::Stored(Box::new(stored_key(update)));
        } else {
            sorting.checks(&facts.spot).unit(&element);
            facts.role = Role::New(sorting.keep(&element)?);
            if sorting.kind != UnitKind::HoldingTree {
                self.note_names(&element);
            }
        }
        Ok(())
    }

    fn note_names(&mut self, unit: &Element) {
        if let Some(management) = unit.child("Management") {
            self.named.extend(rules_of(management));
        }
        if let Some(profile) = unit.text_at(&["ArchiveUnitProfile"]) {
            let (referential, identifier) = (Referential::UnitProfiles, profile.to_owned());
            self.named.insert(Declared { referential, identifier, category: None });
        }
    }
}

pub fn rules_of(management: &Element) -> impl Iterator<Item = Declared> {
    rules::declared(management).map(|(category, rule)| Declared {
        referential: Referential::Rules,
        identifier: rule.to_owned(),
        category: Some(category.to_owned()),
    })
}

/// The record holds these links as system ids, so the elements leave the description.
fn take_references(unit: &mut Element, holder: &str) -> Box<[Box<str>]> {
    let holders = unit.take(|child| child.name == holder);
    holders.iter().flat_map(Element::children).map(|target| target.text().into()).collect()
}

fn stored_key(update: &Element) -> StoredKey {
    let text = |path: &[&str]| update.text_at(path).unwrap_or_default().to_owned();
    match update.child("ArchiveUnitIdentifierKey") {
        Some(_) => StoredKey::Field {
            name: text(&["ArchiveUnitIdentifierKey", "MetadataName"]),
            value: text(&["ArchiveUnitIdentifierKey", "MetadataValue"]),
        },
        None => StoredKey::SystemId(text(&["SystemId"])),
    }
}
