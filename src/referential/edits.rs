//! Applies the edits of an update to an entry's fields.

use serde_json::{Map, Value};

use super::fault::Fault;
use super::kind::Kind;
use super::shape::Absent;
use crate::query::dsl::Action;
use crate::text::excerpt;

pub enum Edits<'a> {
    /// Values as a person types them. `None` puts a field's default back.
    Typed(&'a [(String, Option<String>)]),
    /// Vitam's, whose names may be paths.
    Actions(&'a [Action]),
}

impl Edits<'_> {
    pub(super) fn apply(&self, kind: &Kind, fields: &mut Map<String, Value>) -> Result<(), Fault> {
        let known = || kind.fields().iter().map(|field| field.name).collect();
        let unknown = |name| Fault::UnknownField { field: excerpt(name), known: known() };
        match self {
            Edits::Typed(edits) => {
                for (name, text) in *edits {
                    let field = kind.field(name).ok_or_else(|| unknown(name))?;
                    let value = text.as_ref().map(|text| field.shape.typed(text, ','));
                    fields.insert(field.name.to_owned(), value.unwrap_or_default());
                }
            }
            Edits::Actions(actions) => {
                for action in *actions {
                    let (path, value) = match action {
                        Action::Set(path, value) => (path, value.clone()),
                        Action::Unset(path) => (path, Value::Null),
                        Action::Replace(path, _) => return Err(unknown(path)),
                    };
                    let always_there = kind
                        .field(path)
                        .filter(|it| it.absent != Absent::Nothing && it.name != "ActivationDate");
                    if let Some(field) = always_there.filter(|_| value.is_null()) {
                        return Err(Fault::Missing { field: field.name.to_owned() });
                    }
                    if value.is_null() && !path.contains('.') && kind.field(path).is_none() {
                        continue;
                    }
                    *slot(fields, path).ok_or_else(|| unknown(path))? = value;
                }
            }
        }
        Ok(())
    }
}

/// A number in the path picks from a list.
fn slot<'f>(fields: &'f mut Map<String, Value>, path: &str) -> Option<&'f mut Value> {
    const DEEPEST: usize = 8;
    let mut names = path.splitn(DEEPEST, '.');
    let top = fields.entry(names.next()?).or_insert(Value::Null);
    names.try_fold(top, |value, name| match value {
        Value::Array(items) => items.get_mut(name.parse::<usize>().ok()?),
        Value::Object(_) | Value::Null => Some(&mut value[name]),
        _ => None,
    })
}
