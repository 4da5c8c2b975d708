//! The update shape: what to change in one item, which its route names.

use serde_json::Value;

use super::field::read_path;
use super::node::Node;
use super::{Cause, Counted, Fault, Replace};

#[derive(Clone, Debug, PartialEq)]
pub struct Update {
    /// To apply in order.
    pub actions: Vec<Action>,
}

/// Each names a field by its path.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Set(String, Value),
    Unset(String),
    /// Only in the shapes that change many units.
    Replace(String, Box<Replace>),
}

impl Action {
    pub fn path(&self) -> &str {
        let (Action::Set(path, _) | Action::Unset(path) | Action::Replace(path, _)) = self;
        path
    }
}

impl Update {
    pub fn parse(request: &Value) -> Result<Update, Fault> {
        let list = Node::root(request).with_keys(&["$action"])?.required("$action")?;
        Ok(Update { actions: read_actions(&list, &["$set", "$unset"], changeable)? })
    }
}

pub(super) fn read_actions(
    list: &Node,
    known: &'static [&'static str],
    path_of: fn(&str, &Node) -> Result<String, Fault>,
) -> Result<Vec<Action>, Fault> {
    let mut actions = Vec::new();
    for item in list.some_items(Counted::Fields)? {
        let (name, operand) = item.choice(known, None)?;
        let before = actions.len();
        match name {
            "$set" => {
                for (path, new) in operand.members(Counted::Fields)? {
                    actions.push(Action::Set(path_of(path, &new)?, new.value.clone()));
                }
            }
            "$unset" => {
                for path in operand.items(Counted::Fields)? {
                    actions.push(Action::Unset(path_of(path.text()?, &path)?));
                }
            }
            _ => {
                let (replace, target) = (Replace::read(&operand)?, operand.required("$target")?);
                actions.push(Action::Replace(path_of(target.text()?, &target)?, Box::new(replace)));
                let patterns = actions.iter().filter(|it| matches!(it, Action::Replace(..)));
                list.at_most(patterns.count(), Counted::Scans)?;
            }
        }
        if actions.len() == before {
            return Err(operand.fault(Cause::NoChange));
        }
        list.at_most(actions.len(), Counted::Fields)?;
    }
    Ok(actions)
}

fn changeable(name: &str, node: &Node) -> Result<String, Fault> {
    let path = read_path(name, node)?;
    if path.starts_with('#') && path.split('.').next() != Some("#management") {
        return Err(node.fault(Cause::SystemFieldChanged));
    }
    Ok(path)
}
