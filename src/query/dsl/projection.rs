//! `$projection`: the fields that each result keeps.

use std::collections::BTreeSet;
use std::ops::Bound;

use serde_json::Value;

use super::field::read_path;
use super::node::Node;
use super::{Cause, Counted, Expected, Fault, Field};

#[derive(Clone, Debug)]
pub struct Projection {
    /// `None` for every field.
    paths: Option<BTreeSet<String>>,
}

/// A request for one item, which its route names.
#[derive(Clone, Debug)]
pub struct ById {
    pub projection: Projection,
}

impl ById {
    pub fn parse(request: &Value) -> Result<ById, Fault> {
        let request = Node::root(request).with_keys(&["$projection"])?;
        Ok(ById { projection: Projection::read(&request.required("$projection")?)? })
    }

    pub fn project(&self, document: Value) -> Value {
        self.projection.apply(document)
    }
}

impl Projection {
    pub const EVERYTHING: Projection = Projection { paths: None };

    pub fn of<'a>(fields: impl IntoIterator<Item = &'a Field>) -> Projection {
        Projection { paths: Some(fields.into_iter().map(|field| field.path.clone()).collect()) }
    }

    pub(super) fn read(node: &Node) -> Result<Projection, Fault> {
        let fields = node.with_keys(&["$fields"])?.get("$fields");
        let fields = fields.map(|it| it.members(Counted::Fields)).transpose()?;
        let mut paths = BTreeSet::new();
        for (name, flag) in fields.unwrap_or_default() {
            if name == "$rules" {
                return Err(flag.fault(Cause::RulesProjection));
            }
            if flag.value.as_i64() != Some(1) {
                return Err(flag.not(Expected::One));
            }
            paths.insert(read_path(name, &flag)?);
        }
        Ok(Projection { paths: Some(paths).filter(|paths| !paths.is_empty()) })
    }

    /// Whether it asks by name for this field or for a part of it.
    pub fn names(&self, path: &str) -> bool {
        self.paths.as_ref().is_some_and(|all| all.contains(path) || has_inside(all, path))
    }

    pub fn keeps(&self, path: &str) -> bool {
        self.paths.is_none() || self.names(path)
    }

    /// Whether it keeps anything but system fields.
    pub fn keeps_description(&self) -> bool {
        self.paths.as_ref().is_none_or(|all| all.iter().any(|path| !path.starts_with('#')))
    }

    pub fn apply(&self, mut document: Value) -> Value {
        if let Some(paths) = &self.paths {
            prune(&mut document, "", paths);
        }
        document
    }
}

fn has_inside(paths: &BTreeSet<String>, path: &str) -> bool {
    let start = format!("{path}.");
    let mut after = paths.range::<str, _>((Bound::Included(start.as_str()), Bound::Unbounded));
    after.next().is_some_and(|next| next.starts_with(&start))
}

/// Returns whether the value has fields at all, and so stays.
fn prune(value: &mut Value, start: &str, paths: &BTreeSet<String>) -> bool {
    match value {
        Value::Array(items) => items.retain_mut(|item| prune(item, start, paths)),
        Value::Object(fields) => fields.retain(|name, inner| {
            let path = format!("{start}{name}");
            paths.contains(&path)
                || (has_inside(paths, &path) && prune(inner, &format!("{path}."), paths))
        }),
        _ => return false,
    }
    true
}
