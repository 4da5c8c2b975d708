//! The update shape: what to change in one item, which its route names.

use serde_json::Value;

use super::field::read_path;
use super::node::Node;
use super::{Cause, Counted, Fault};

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
}

impl Update {
    pub fn parse(request: &Value) -> Result<Update, Fault> {
        let list = Node::root(request).with_keys(&["$action"])?.required("$action")?;
        let mut actions = Vec::new();
        for item in list.some_items(Counted::Fields)? {
            let (name, operand) = item.choice(&["$set", "$unset"], None)?;
            let before = actions.len();
            if name == "$set" {
                for (path, new) in operand.members(Counted::Fields)? {
                    actions.push(Action::Set(changeable(path, &new)?, new.value.clone()));
                }
            } else {
                for path in operand.items(Counted::Fields)? {
                    actions.push(Action::Unset(changeable(path.text()?, &path)?));
                }
            }
            if actions.len() == before {
                return Err(operand.fault(Cause::NoChange));
            }
            list.at_most(actions.len(), Counted::Fields)?;
        }
        Ok(Update { actions })
    }
}

fn changeable(name: &str, node: &Node) -> Result<String, Fault> {
    let path = read_path(name, node)?;
    if path.starts_with('#') && path.split('.').next() != Some("#management") {
        return Err(node.fault(Cause::SystemFieldChanged));
    }
    Ok(path)
}
