//! Keeps a manifest's ids unique and its references resolved, whatever part of the store it holds.

use std::collections::{BTreeSet, HashSet};

use super::Remark;
use super::selection::Selection;
use crate::access::View;
use crate::failure::Result;
use crate::model::{Element, Group, Id, Node};
use crate::seda;

pub struct References<'a> {
    view: &'a View<'a>,
    selection: &'a Selection,
    /// The ids of rules, fields and links. Two transfers may have used the same.
    inner_ids: HashSet<String>,
    renamed: u64,
}

/// Elements that mean nothing without the reference that they hold.
const WRAPPERS: [&str; 4] =
    ["DataObjectReference", "CustodialHistoryFile", "ReferencedObject", "Signature"];

impl<'a> References<'a> {
    pub fn new(view: &'a View<'a>, selection: &'a Selection) -> References<'a> {
        References { view, selection, inner_ids: HashSet::new(), renamed: 0 }
    }

    /// `wanted`, or a variant of it that nothing else in the manifest has.
    pub fn unused_id(&mut self, wanted: &str) -> String {
        let mut id = wanted.to_owned();
        while Id::is_well_formed(&id) || !self.inner_ids.insert(id.clone()) {
            self.renamed += 1;
            id = format!("{wanted}-{}", self.renamed);
        }
        id
    }

    /// Mends all that lies within a unit, an object or a group. Returns false if the element must
    /// go, with a reference that cannot be kept.
    pub fn mend(&mut self, element: &mut Element, remarks: &mut BTreeSet<Remark>) -> Result<bool> {
        let is_relation = matches!(
            &*element.name,
            "IsVersionOf" | "Replaces" | "Requires" | "IsPartOf" | "References"
        );
        let mut has_lost_one = false;
        for mut node in std::mem::take(&mut element.nodes) {
            if let Node::Element(child) = &mut node {
                self.rename_ids(child);
                if is_relation && let Some(outside) = self.as_outside_relation(child)? {
                    *child = outside;
                } else if !self.stays(child, remarks)? {
                    has_lost_one = true;
                    continue;
                }
            }
            element.nodes.push(node);
        }
        Ok(!(has_lost_one && WRAPPERS.contains(&&*element.name)))
    }

    fn stays(&mut self, element: &mut Element, remarks: &mut BTreeSet<Remark>) -> Result<bool> {
        let stays = match seda::reference_mut(element) {
            Some(target) => self.is_inside(target)?,
            None => self.mend(element, remarks)?,
        };
        if !stays {
            remarks.insert(Remark::PointsOutside { field: element.name.to_string() });
        }
        Ok(stays)
    }

    /// A relation has a way to name what an archive holds elsewhere.
    fn as_outside_relation(&self, element: &Element) -> Result<Option<Element>> {
        let (name, target) = match (&*element.name, element.children().next()) {
            ("ArchiveUnitRefId", _) => ("RepositoryArchiveUnitPID", element.text()),
            ("DataObjectReference", Some(inner)) => ("RepositoryObjectPID", inner.text()),
            _ => return Ok(None),
        };
        Ok((!self.is_inside(target)?).then(|| Element::leaf(name, target)))
    }

    fn is_inside(&self, target: &str) -> Result<bool> {
        let Ok(id) = target.trim_ascii().parse() else { return Ok(false) };
        let Selection { units, groups, .. } = self.selection;
        // A contract may withhold an object and give the rest of its group.
        let goes_out = |group: Group| {
            groups.contains_key(&group.id)
                && group.objects.iter().any(|it| it.id == id && self.view.gives(it.usage.usage))
        };
        Ok(units.contains(&id)
            || groups.contains_key(&id)
            || self.view.group_of_object(id)?.is_some_and(goes_out))
    }

    fn rename_ids(&mut self, element: &mut Element) {
        // An extension's `id` is its author's data, not an XML id.
        let has_xml_id = seda::is_seda_name(&element.name);
        for (name, value) in &mut element.attributes {
            if name == "xml:id" || (name == "id" && has_xml_id) {
                *value = self.unused_id(value.trim_ascii());
            }
        }
    }
}
