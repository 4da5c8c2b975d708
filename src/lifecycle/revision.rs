//! Changes a copy of a unit, then holds it to what an ingest would.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::Fault;
use crate::access::View;
use crate::description::{Flaw, Norms};
use crate::failure::Result;
use crate::model::{Element, Node, Unit, UnitKind};
use crate::rules::{self, RuleBook};
use crate::seda;
use crate::text::excerpt;

pub const PROFILE: &str = "ArchiveUnitProfile";

pub struct Reviser {
    pub norms: Norms,
    /// Of one value.
    pub most_bytes: u64,
}

impl Reviser {
    pub fn of(view: &View) -> Result<Reviser> {
        Ok(Reviser { norms: view.norms()?, most_bytes: view.settings()?.limits.value_bytes })
    }

    /// Rules that do not change are not judged again, whatever became of the settings.
    pub fn revise(
        &self,
        old: &Unit,
        edit: impl FnOnce(&mut Unit) -> Result<(), Fault>,
    ) -> Result<Unit, Fault> {
        let mut unit = old.clone();
        edit(&mut unit)?;
        for content in unit.contents() {
            self.is_seda(content, &unit)?;
        }
        if let Some(management) = unit.management().filter(|it| old.management() != Some(it)) {
            self.has_sound_rules(management, &unit)?;
        }
        let mut first = None;
        self.norms.description(&unit.xml, unit.kind, unit.seda, &mut |_, flaw| {
            // Every unit meets the schema `{}`.
            if !matches!(flaw, Flaw::EmptyProfile { .. }) {
                first.get_or_insert(flaw);
            }
        });
        first.map_or(Ok(unit), |flaw| Err(flaw.into()))
    }

    pub fn has_sound_rules(&self, management: &Element, unit: &Unit) -> Result<(), Fault> {
        self.is_seda(management, unit)?;
        let mut first = None;
        self.norms.management(management, &mut |_, flaw| {
            first.get_or_insert(flaw);
        });
        first.map_or(Ok(()), |flaw| Err(flaw.into()))
    }

    fn is_seda(&self, element: &Element, unit: &Unit) -> Result<(), Fault> {
        self.is_xml(element)?;
        seda::validate(element, unit.seda).map_err(Fault::Seda)
    }

    fn is_xml(&self, element: &Element) -> Result<(), Fault> {
        let (field, most) = (|| excerpt(element.local_name()), self.most_bytes);
        element.nodes.iter().try_for_each(|node| match node {
            Node::Element(child) => self.is_xml(child),
            Node::Text(text) if text.len() as u64 > most => {
                Err(Fault::TooLong { field: field(), most })
            }
            Node::Text(text) if text.chars().all(seda::is_xml_character) => Ok(()),
            Node::Text(_) => Err(Fault::Character { field: field() }),
        })
    }
}

/// Refuses a revised unit if a reference that it gained points to nothing that the caller sees.
pub fn with_sound_references(
    view: &View,
    old: &Unit,
    revised: Result<Unit, Fault>,
) -> Result<Result<Unit, Fault>> {
    let Ok(new) = &revised else { return Ok(revised) };
    let mut former = None;
    for target in seda::references(&new.xml) {
        let is_old = former
            .get_or_insert_with(|| HashSet::<_>::from_iter(seda::references(&old.xml)))
            .contains(target);
        let exists = |id| -> Result<bool> {
            Ok(view.find_unit(id)?.is_some()
                || view.find_group(id)?.is_some()
                || view.group_of_object(id)?.is_some())
        };
        if !is_old && !target.parse().map_or(Ok(false), exists)? {
            return Ok(Err(Fault::NoTarget { name: excerpt(target) }));
        }
    }
    Ok(revised)
}

/// The unit's `#management`, with no end date.
fn declared_rules(unit: &Unit) -> Map<String, Value> {
    match rules::management_json(unit.management(), &RuleBook::default()) {
        Value::Object(declared) => declared,
        _ => Map::new(),
    }
}

/// `edit` changes what [`declared_rules`] gives.
pub fn edit_rules(
    unit: &mut Unit,
    edit: impl FnOnce(&mut Map<String, Value>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let before = declared_rules(unit);
    let mut after = before.clone();
    edit(&mut after)?;
    if unit.kind == UnitKind::HoldingTree && before != after {
        return Err(Fault::RulesInTree);
    }
    let holds = after.get(rules::HOLD).and_then(|it| it["Rules"].as_array());
    unit.binding.retain(|id| holds.into_iter().flatten().any(|hold| hold["Rule"] == *id));
    Ok(rules::rewrite(&mut unit.xml, &before, &after)?)
}

/// `null` takes it away.
pub fn set_profile(unit: &mut Unit, profile: &Value) -> Result<(), Fault> {
    let new = (!profile.is_null()).then(|| rules::leaf(PROFILE, profile)).transpose()?;
    if new.iter().any(|it| !it.text().chars().all(seda::is_xml_character)) {
        return Err(Fault::Character { field: PROFILE.to_owned() });
    }
    if unit.xml.child(PROFILE).map(Element::text) != new.as_ref().map(Element::text) {
        unit.xml.take(|child| child.name == PROFILE);
        unit.xml.nodes.splice(0..0, new.map(Node::Element));
    }
    Ok(())
}
