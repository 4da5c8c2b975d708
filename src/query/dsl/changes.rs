//! The shapes that select units and change them: mass, bulk, revert and reclassification.
//!
//! Names of fields and of parents are only read here. Vitam judges them in the operation.

use serde_json::Value;

use super::node::Node;
use super::operators::{Dialect, Reader};
use super::update::read_actions;
use super::{Action, Cause, Counted, Expected, Fault, Selection};
use crate::model::Id;

#[derive(Clone, Debug)]
pub struct Mass {
    pub selection: Selection,
    pub actions: Vec<Action>,
}

/// Its queries are read one at a time, since each may hold compiled patterns.
pub struct Bulk<'a> {
    pub threshold: Option<u64>,
    queries: Vec<Node<'a>>,
}

#[derive(Clone, Debug)]
pub struct Revert {
    /// `None` if no operation of ours could have that id.
    pub operation: Option<Id>,
    /// `None` for all units.
    pub selection: Option<Selection>,
    /// Empty for all that can be reverted.
    pub fields: Vec<String>,
    pub is_forced: bool,
}

/// One entry of a reclassification.
#[derive(Clone, Debug)]
pub struct Move {
    pub selection: Selection,
    /// The parents that each `$add` names.
    pub added: Vec<Vec<String>>,
    /// Those of each `$pull`.
    pub pulled: Vec<Vec<String>>,
}

fn selection(request: &Node) -> Result<Selection, Fault> {
    Selection::read(request, &mut Reader::new(Dialect::Archive), false)
}

impl Mass {
    pub fn parse(request: &Value) -> Result<Mass, Fault> {
        Mass::read(&Node::root(request).with_keys(&[
            "$roots",
            "$query",
            "$threshold",
            "$action",
        ])?)
    }

    fn read(request: &Node) -> Result<Mass, Fault> {
        let path = |name: &str, node: &Node| {
            node.at_most(name.chars().count(), Counted::NameCharacters).map(|()| name.to_owned())
        };
        let actions =
            read_actions(&request.required("$action")?, &["$set", "$unset", "$setregex"], path)?;
        Ok(Mass { selection: selection(request)?, actions })
    }
}

impl<'a> Bulk<'a> {
    pub fn parse(request: &'a Value) -> Result<Bulk<'a>, Fault> {
        let request = Node::root(request).with_keys(&["queries", "threshold"])?;
        let threshold = request.get("threshold").map(|it| it.count()).transpose()?;
        Ok(Bulk { threshold, queries: request.required("queries")?.some_items(Counted::Values)? })
    }

    pub fn count(&self) -> usize {
        self.queries.len()
    }

    pub fn query(&self, index: usize) -> Result<Mass, Fault> {
        Mass::read(&self.queries[index].with_keys(&["$query", "$action"])?)
    }
}

impl Revert {
    pub fn parse(request: &Value) -> Result<Revert, Fault> {
        let request =
            Node::root(request).with_keys(&["operationId", "dslRequest", "$fields", "force"])?;
        let batch =
            request.required("dslRequest")?.with_keys(&["$roots", "$query", "$threshold"])?;
        let selection = match selection(&batch) {
            Err(Fault { cause: Cause::NothingSelected, .. }) => None,
            other => Some(other?),
        };
        let fields = request.get("$fields").map(|it| it.items(Counted::Fields)).transpose()?;
        let fields = fields.iter().flatten().map(|field| field.text().map(String::from));
        let force = request
            .get("force")
            .map(|it| it.value.as_bool().ok_or_else(|| it.not(Expected::Boolean)));
        Ok(Revert {
            operation: request.required("operationId")?.text()?.trim().parse().ok(),
            selection,
            fields: fields.collect::<Result<_, _>>()?,
            is_forced: force.transpose()?.unwrap_or(false),
        })
    }
}

impl Move {
    pub fn parse_all(request: &Value) -> Result<Vec<Move>, Fault> {
        Node::root(request).some_items(Counted::Values)?.iter().map(Move::read).collect()
    }

    fn read(entry: &Node) -> Result<Move, Fault> {
        let entry = entry.with_keys(&["$roots", "$query", "$action"])?;
        let (selection, mut added, mut pulled) = (selection(&entry)?, Vec::new(), Vec::new());
        if selection.steps.len() != 1 {
            return Err(entry.required("$query")?.fault(Cause::NotOneStep));
        }
        for action in entry.required("$action")?.some_items(Counted::Fields)? {
            let action = action.with_keys(&["$add", "$pull"])?;
            for (name, lists) in [("$add", &mut added), ("$pull", &mut pulled)] {
                let Some(operand) = action.get(name) else { continue };
                let ids = operand
                    .with_keys(&["#unitups"])?
                    .required("#unitups")?
                    .items(Counted::Roots)?;
                lists.push(
                    ids.iter().map(|id| id.text().map(String::from)).collect::<Result<_, _>>()?,
                );
            }
        }
        Ok(Move { selection, added, pulled })
    }
}
