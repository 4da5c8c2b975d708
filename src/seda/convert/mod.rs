//! Keeps an element valid when its SEDA version or its children change.
//!
//! Most of a conversion follows from the table: children are put in the new order, and those that
//! have no place become extensions. [`renewals`] has the few changes that need more than that.

mod renewals;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use super::reader::is_nil;
use super::schema::{Child, Model};
use super::table::{Content, Role};
use super::value::Simple;
use crate::model::{Element, Node, SedaVersion};

/// Rewrites a unit, an object, a group, a `ManagementMetadata` or an agency that was valid in
/// `from` so that it is valid in `to`, which is 2.1 or later. Returns the paths of what it dropped.
pub fn convert(element: &mut Element, from: SedaVersion, to: SedaVersion) -> Vec<String> {
    if from == to {
        return Vec::new();
    }
    let mut conversion = Conversion { from, to, dropped: Vec::new() };
    let model = Model::named(&element.name, to).next();
    if let Some(model) = model {
        for misfit in conversion.arrange(element, model) {
            conversion.dropped.push(format!("{}/{}", element.name, misfit.local_name()));
        }
    }
    conversion.dropped
}

/// Puts `child` where the table wants it, in place of one of that name if it cannot repeat.
pub fn insert(element: &mut Element, child: Element, version: SedaVersion) {
    let Some(model) = Model::of(&element.name, version) else {
        return element.push(child);
    };
    if model.child(&child.name).is_some_and(|declared| !declared.repeats)
        && let Some(old) = element.child_mut(&child.name)
    {
        *old = child;
        return;
    }
    let rank = model.rank(&child.name);
    let precedes =
        |node: &Node| matches!(node, Node::Element(one) if model.rank(&one.name) <= rank);
    let index = element.nodes.iter().rposition(precedes).map_or(0, |index| index + 1);
    element.nodes.insert(index, Node::Element(child));
}

/// Sorting the children of `parent` by this puts them in the table's order.
pub fn rank(parent: &str, child: &str, version: SedaVersion) -> usize {
    Model::named(parent, version).next().map_or(0, |model| model.rank(child))
}

struct Conversion {
    from: SedaVersion,
    to: SedaVersion,
    dropped: Vec<String>,
}

impl Conversion {
    /// Converts the children, and returns those that can stand nowhere in `element`.
    fn arrange(&mut self, element: &mut Element, model: &Model) -> Vec<Element> {
        self.renew(element);
        let own_namespace = format!("{{{}}}", self.to.namespace());
        let mut seen = HashSet::new();
        let mut misfits = Vec::new();
        for mut child in element.take(|_| true) {
            if let Some(local) = child.name.strip_prefix(&own_namespace) {
                child.name = local.to_owned().into();
                // An extension of a unit must not turn into its rules or into another unit.
                if model.role == Role::Unit {
                    misfits.push(child);
                    continue;
                }
            }
            let fits = match model.child(&child.name) {
                None => model.extension_rank.is_some(),
                Some(declared) if self.says_nothing(&child, declared) => continue,
                Some(declared) => {
                    self.fit(&mut child, declared)
                        && (declared.repeats || seen.insert(declared.declaration.name))
                }
            };
            if fits { element.push(child) } else { misfits.push(child) }
        }
        if element.name == "BinaryDataObject" && !misfits.is_empty() {
            let mut other = element.take(|child| child.name == "OtherMetadata").pop();
            let other = other.get_or_insert_with(|| Element::new("OtherMetadata"));
            misfits.drain(..).for_each(|misfit| other.push(self.set_apart(misfit)));
            element.push(std::mem::take(other));
        } else if model.extension_rank.is_some() {
            misfits.drain(..).for_each(|misfit| element.push(self.set_apart(misfit)));
        }
        // Rules repeat as pairs of name and date, which sorting would part.
        if !is_in_order(element, model) {
            element.nodes.sort_by_cached_key(|node| match node {
                Node::Element(child) => model.rank(&child.name),
                Node::Text(_) => 0,
            });
        }
        misfits
    }

    /// Converts a child, and tells whether it is then valid. If it is not, it has lost nothing.
    fn fit(&mut self, element: &mut Element, declared: &Child) -> bool {
        let model = declared.model();
        let has_children = element.children().next().is_some();
        let holds_its_type = match model.content {
            Content::Anything => true,
            Content::Empty => element.nodes.is_empty(),
            Content::Text(_) if is_nil(element) => element.nodes.is_empty(),
            Content::Text(_)
                if element.nodes.is_empty() && declared.declaration.default.is_some() =>
            {
                true
            }
            Content::Text(kind) => !has_children && kind.accepts(element.text(), self.to),
            Content::Sequence(_) | Content::All(_) if element.has_words() => false,
            Content::Sequence(_) | Content::All(_) => {
                let misfits = self.arrange(element, model);
                let complete = misfits.is_empty() && is_in_order(element, model);
                element.nodes.extend(misfits.into_iter().map(Node::Element));
                complete
            }
        };
        holds_its_type && self.has_valid_attributes(element, declared)
    }

    fn has_valid_attributes(&self, element: &Element, declared: &Child) -> bool {
        let model = declared.model();
        let valid = element.attributes.iter().all(|(name, value)| match model.attribute(name) {
            Some(attribute) => attribute.value.accepts(value, self.to),
            None if name == "xsi:nil" => {
                declared.declaration.nillable && Simple::Boolean.accepts(value, self.to)
            }
            None => name == "xsi:type" && model.is_open(),
        });
        let mut required = model.attributes.iter().filter(|attribute| attribute.required);
        valid && required.all(|attribute| element.attribute(attribute.name).is_some())
    }

    /// An optional field with nothing in it, which the official schema of `to` would refuse.
    fn says_nothing(&self, element: &Element, declared: &Child) -> bool {
        let refused_empty = match declared.model().content {
            Content::Text(Simple::NonEmpty) => true,
            Content::Text(Simple::Identifier) => self.to >= SedaVersion::V2_2,
            _ => false,
        };
        let is_blank = || element.text().is_empty() && element.children().next().is_none();
        refused_empty && declared.optional && element.attributes.is_empty() && is_blank()
    }

    /// Puts an element in the namespace of the version that it came in. It then clashes with no
    /// field of `to`, and the official schema takes it in an open block.
    fn set_apart(&self, mut element: Element) -> Element {
        if !element.name.starts_with('{') {
            element.name = format!("{{{}}}{}", self.from.namespace(), element.name).into();
        }
        element
    }
}

fn is_in_order(element: &Element, model: &Model) -> bool {
    model.accepts(element.children().map(|child| &*child.name))
}
