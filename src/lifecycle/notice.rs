//! What a caller should know of a change that was accepted all the same.

use std::collections::BTreeSet;

use super::fields::seda_names;
use crate::access::View;
use crate::failure::Result;
use crate::model::referential::Referential;
use crate::model::{Element, Id, SedaVersion, Unit};
use crate::query::dsl::Action;
use crate::text::excerpt;
use crate::{rules, seda};

#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// Only an open store takes one.
    UnknownRule {
        rule: String,
        nearest: Option<String>,
    },
    /// SEDA has no such name in that place.
    NewField {
        field: String,
        nearest: Option<String>,
    },
    StillHeld {
        rule: String,
        origin: Id,
    },
    /// What was erased is still in these.
    InReplicas(Vec<String>),
}

/// What a change brings into units that may be a slip of the hand.
#[derive(Default)]
pub(super) struct Novelties<'a> {
    rules: BTreeSet<String>,
    /// The fields outside SEDA that the change sets.
    extensions: Vec<Extension<'a>>,
}

struct Extension<'a> {
    /// From `Content` down to the first name that SEDA lacks.
    names: Vec<&'a str>,
    nearest: Option<&'static str>,
    /// Some unit did not have it.
    is_new: bool,
}

impl<'a> Novelties<'a> {
    pub fn of(actions: &'a [Action]) -> Novelties<'a> {
        let mut extensions: Vec<Extension> = Vec::new();
        for action in actions.iter().filter(|it| matches!(it, Action::Set(..))) {
            let found = Extension::at(action.path());
            extensions
                .extend(found.filter(|new| extensions.iter().all(|it| it.names != new.names)));
        }
        Novelties { rules: BTreeSet::new(), extensions }
    }

    pub fn note(&mut self, old: &Unit, new: &Unit) {
        for extension in self.extensions.iter_mut().filter(|it| !it.is_new) {
            extension.is_new = !holds(&old.xml, &extension.names);
        }
        for rule in declared(new).filter(|rule| declared(old).all(|it| it != *rule)) {
            self.rules.insert(rule.to_owned());
        }
    }

    pub fn into_notices(self, view: &View) -> Result<Vec<Notice>> {
        let mut notices = Vec::new();
        for rule in self.rules {
            if view.rule_book()?.get(&rule).is_none() {
                let known = view.imported(Referential::Rules)?;
                let nearest = nearest(&rule, known.iter().map(|it| it.identifier.as_str()));
                notices.push(Notice::UnknownRule {
                    rule: excerpt(&rule),
                    nearest: nearest.map(excerpt),
                });
            }
        }
        for Extension { names, nearest, is_new } in self.extensions {
            let [_, above @ .., name] = &names[..] else { continue };
            if is_new && view.entry(Referential::Ontology, name)?.is_none() {
                let path = |last: &str| excerpt(&[above, &[last]].concat().join("."));
                notices.push(Notice::NewField { field: path(name), nearest: nearest.map(path) });
            }
        }
        Ok(notices)
    }
}

impl<'a> Extension<'a> {
    fn at(path: &'a str) -> Option<Extension<'a>> {
        let mut names = Some(seda_names(path)).filter(|names| names[0] == "Content")?;
        let mut steps =
            seda::steps(names.iter().copied(), SedaVersion::LATEST).into_iter().zip(0..);
        let (known, depth) = steps.find_map(|(step, depth)| Some((step.instead_of?, depth)))?;
        names.truncate(depth + 1);
        Some(Extension { nearest: nearest(names[depth], known.into_iter()), names, is_new: false })
    }
}

fn declared(unit: &Unit) -> impl Iterator<Item = &str> {
    unit.management().into_iter().flat_map(rules::declared).map(|(_, rule)| rule)
}

fn holds(element: &Element, names: &[&str]) -> bool {
    let Some((name, below)) = names.split_first() else { return true };
    element.children().any(|child| child.local_name() == *name && holds(child, below))
}

/// `None` unless one is close enough to have been meant.
fn nearest<'k>(name: &str, known: impl Iterator<Item = &'k str>) -> Option<&'k str> {
    let name = excerpt(name).to_lowercase();
    let typos = known.map(|it| (strsim::osa_distance(&name, &it.to_lowercase()), it));
    typos.min().filter(|(typos, _)| *typos <= name.chars().count().div_ceil(3)).map(|(_, it)| it)
}
