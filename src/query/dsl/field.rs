//! Fields as Vitam's JSON names them, and how their values compare.

use super::home::stored_steps;
use super::node::Node;
use super::operators::Dialect;
use super::{Cause, Counted, Fault};
use crate::query::Kind;

/// The one nested path: the objects of a group.
pub const OBJECTS: &str = "#qualifiers.versions";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub path: String,
    pub kind: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// Cut into tokens.
    Text,
    Exact,
    Boolean,
    Integer,
    Date,
    /// A number where the JSON has one, else exact.
    Loose,
}

impl Field {
    /// A field of units or of groups.
    pub fn named(path: &str) -> Field {
        Field { path: path.to_owned(), kind: type_in_archive(path) }
    }

    pub(super) fn read(name: &str, node: &Node, dialect: Dialect) -> Result<Field, Fault> {
        let path = read_path(name, node)?;
        Ok(match dialect {
            Dialect::Archive => Field::named(&path),
            Dialect::Register => Field { kind: type_in_register(&path), path },
        })
    }

    pub fn top(&self) -> &str {
        self.path.split('.').next().unwrap_or_default()
    }

    pub fn is_title(&self) -> bool {
        matches!(self.top(), "Title" | "Title_")
    }
}

/// Checks a name, and spells out the shorthands.
pub(super) fn read_path(name: &str, node: &Node) -> Result<String, Fault> {
    node.at_most(name.chars().count(), Counted::NameCharacters)?;
    if name.starts_with('_') {
        return Err(node.fault(Cause::ReservedName));
    }
    if name.starts_with('$') || name.split('.').any(str::is_empty) {
        return Err(node.fault(Cause::FieldName));
    }
    Ok(match name {
        "#size" => format!("{OBJECTS}.Size"),
        "#format" => format!("{OBJECTS}.FormatIdentification.FormatId"),
        "#unittype" => "#unitType".to_owned(),
        _ => name.to_owned(),
    })
}

fn type_in_archive(path: &str) -> Type {
    let mut kind = Type::Exact;
    for (at, step) in stored_steps(path).iter().enumerate() {
        kind = match &**step {
            "#min" | "#max" | "#nbunits" | "#nbobjects" | "#version" | "#tenant" => Type::Integer,
            "#approximate_creation_date" | "#approximate_update_date" => Type::Date,
            "#validComputedInheritedRules" => Type::Boolean,
            "#history" | "#elimination" | "#storage" => return Type::Loose,
            "dValue" if at > 0 => Type::Loose,
            name if at > 0 && is_derived(name) => Type::Exact,
            name if name.starts_with(['#', '@']) => kind,
            name => match Kind::of(name) {
                None => return Type::Text,
                Some(Kind::Text) => Type::Text,
                Some(Kind::Label | Kind::Exact | Kind::Digest) => Type::Exact,
                Some(Kind::Boolean) => Type::Boolean,
                Some(Kind::Date) => Type::Date,
                Some(Kind::Integer) => Type::Integer,
            },
        };
    }
    kind
}

/// Names in the JSON that are no element of the XML: attributes, and what is worked out.
pub(super) fn is_derived(name: &str) -> bool {
    matches!(name, "dValue" | "unit" | "Algorithm" | "target" | "type")
        || matches!(name, "qualifier" | "InheritanceOrigin")
}

fn type_in_register(path: &str) -> Type {
    match path.rsplit('.').next().unwrap_or_default() {
        "Name" | "Description" | "RuleValue" | "RuleDescription" | "Comment" | "Group" => {
            Type::Text
        }
        "AcquisitionInformation" | "obIdIn" | "outMessg" | "EvDetailReq" => Type::Text,
        "LastUpdate" | "evDateTime" | "EvDateTimeReq" => Type::Date,
        name if name.ends_with("Date") => Type::Date,
        _ => Type::Loose,
    }
}
