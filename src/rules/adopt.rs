//! Gives the roots of a transfer the rules that it declares for all of them.

use std::collections::HashSet;

use super::declaration::Category;
use super::{CATEGORIES, NEED_AUTHORIZATION};
use crate::model::{Element, Node};

/// The order of the schema. What is not listed comes last.
pub(super) const UNIT_ORDER: [&str; 2] = ["ArchiveUnitProfile", "Management"];
pub(super) const MANAGEMENT_ORDER: [&str; 9] = [
    "StorageRule",
    "AppraisalRule",
    "AccessRule",
    "DisseminationRule",
    "ReuseRule",
    "ClassificationRule",
    "LogBook",
    NEED_AUTHORIZATION,
    "HoldRule",
];
/// What follows the rules in a category.
const AFTER_RULES: [&str; 8] = [
    "ClassificationAudience",
    "PreventInheritance",
    "RefNonRuleId",
    "FinalAction",
    "ClassificationLevel",
    "ClassificationOwner",
    "ClassificationReassessingDate",
    "NeedReassessingAuthorization",
];

/// Copies the rules of `ManagementMetadata` into a root `ArchiveUnit`, whose own values win.
pub fn adopt_transfer_rules(unit: &mut Element, management_metadata: &Element) {
    let is_rule = |it: &&Element| CATEGORIES.contains(&&*it.name) || it.name == NEED_AUTHORIZATION;
    for offered in management_metadata.children().filter(is_rule) {
        if unit.child("Management").is_none() {
            insert_in_order(unit, Element::new("Management"), &UNIT_ORDER);
        }
        let Some(management) = unit.child_mut("Management") else { return };
        match management.child_mut(&offered.name) {
            None => insert_in_order(management, copy(offered), &MANAGEMENT_ORDER),
            Some(_) if offered.name == NEED_AUTHORIZATION => {}
            Some(own) => complete(own, &Category::read(offered)),
        }
    }
}

fn complete(category: &mut Element, offered: &Category) {
    let own = Category::read(category);
    if own.inherits_nothing() {
        return;
    }
    let overridden: HashSet<&str> = own.overridden_rules().collect();
    let rules = offered.rules.iter().filter(|rule| !overridden.contains(rule.id()));
    let mut added: Vec<&Element> = rules.flat_map(|rule| &rule.0).copied().collect();
    added.extend(offered.properties.iter().filter(|it| category.child(&it.name).is_none()));

    // SEDA allows `PreventInheritance` or a list of refused rules, never both.
    let refused: HashSet<&str> = own.prevented_rules.iter().map(|id| id.text()).collect();
    added.extend(offered.prevented_rules.iter().filter(|id| !refused.contains(id.text())));
    if own.prevent_inheritance.is_none() && refused.is_empty() {
        added.extend(offered.prevent_inheritance);
    }
    let added: Vec<Node> = added.into_iter().map(|it| Node::Element(copy(it))).collect();
    if !offered.prevented_rules.is_empty() {
        // It can only be `false` here, which is the default.
        category.take(|child| child.name == "PreventInheritance");
    }

    category.nodes.extend(added);
    put_in_order(category);
}

/// Rules and their details have no place in the list, so they stay first and in order.
pub(super) fn put_in_order(category: &mut Element) {
    category.nodes.sort_by_key(|node| place(node, &AFTER_RULES));
}

pub(super) fn insert_in_order(parent: &mut Element, child: Element, order: &[&str]) {
    let child = Node::Element(child);
    let rank = |node| place(node, order).unwrap_or(order.len());
    let at = parent.nodes.iter().position(|node| rank(node) > rank(&child));
    parent.nodes.insert(at.unwrap_or(parent.nodes.len()), child);
}

fn place(node: &Node, order: &[&str]) -> Option<usize> {
    let Node::Element(element) = node else { return None };
    order.iter().position(|name| *name == element.name)
}

/// An XML id may appear only once in a manifest, so no copy keeps it.
fn copy(element: &Element) -> Element {
    fn remove_ids(element: &mut Element) {
        element.attributes.retain(|(name, _)| name != "id" && name != "xml:id");
        element.children_mut().for_each(remove_ids);
    }
    let mut copy = element.clone();
    remove_ids(&mut copy);
    copy
}
