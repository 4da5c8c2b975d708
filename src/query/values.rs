//! Walks records into their searchable values, each with its path and kind.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use super::field::abridged;
use super::{FieldName, Kind};
use crate::model::{Element, Group, Id, Node, Object, Unit};
use crate::rules::{CATEGORIES, InForce, What};

const COMPUTED: &str = "#computedInheritedRules";

// Paths that no query names. They spare a search the reading of records.
pub const ANCESTOR_COUNT: &str = "#ancestorCount";
pub const LAST_OPERATION: &str = "#lastOperation";
pub const OBJECT_COUNT: &str = "#objectCount";
pub const GROUP_INGEST: &str = "#groupIngest";
pub const GROUP_OPERATIONS: &str = "#groupOperations";
pub const GROUP_AGENCY: &str = "#groupAgency";

/// Hands each value to `visit`, without allocating for it. An empty element gives an empty value.
pub struct Values<F> {
    path: String,
    scratch: String,
    visit: F,
}

impl<F: FnMut(&str, Kind, &str)> Values<F> {
    pub fn new(visit: F) -> Self {
        Values { path: String::with_capacity(128), scratch: String::with_capacity(128), visit }
    }

    pub fn one(&mut self, path: &str, kind: Kind, value: impl Display) {
        self.scratch.clear();
        // Writing to a string cannot fail.
        let _ = write!(self.scratch, "{value}");
        (self.visit)(path, kind, &self.scratch);
    }

    fn id(&mut self, path: &str, id: Id) {
        (self.visit)(path, Kind::Exact, str::from_utf8(&id.characters()).expect("an id is ASCII"));
    }

    /// All that the unit's own record says.
    pub fn unit(&mut self, unit: &Unit) {
        self.circumstances(unit);
        self.particulars(unit);
    }

    /// What siblings mostly share: see [`same_circumstances`].
    pub fn circumstances(&mut self, unit: &Unit) {
        self.id("#opi", unit.ingest);
        for operation in [&unit.ingest].into_iter().chain(&unit.updates) {
            self.id("#operations", *operation);
        }
        self.id(LAST_OPERATION, unit.last_operation());
        self.one("#version", Kind::Integer, unit.version);
        (self.visit)("#unitType", Kind::Exact, unit.kind.name());
        (self.visit)("#sedaVersion", Kind::Exact, unit.seda.number());
        if let Some(agency) = &unit.agency {
            (self.visit)("#originating_agency", Kind::Exact, agency);
        }
        for parent in &unit.parents {
            self.id("#unitups", *parent);
        }
    }

    pub fn particulars(&mut self, unit: &Unit) {
        self.id("#id", unit.id);
        if let Some(group) = unit.group {
            self.id("#object", group);
        }
        for part in unit.xml.children() {
            match &*part.name {
                "Content" => self.elements("", part.children()),
                "Management" if unit.management().is_some() => {
                    self.elements("#management.", part.children());
                }
                "ArchiveUnitProfile" => self.elements("", [part]),
                _ => {}
            }
        }
    }

    pub fn ancestors(&mut self, ancestors: &[Id]) {
        ancestors.iter().for_each(|ancestor| self.id("#allunitups", *ancestor));
        self.one(ANCESTOR_COUNT, Kind::Integer, ancestors.len());
    }

    /// What follows from a unit's rules and its ancestors': end dates, and what it inherits.
    pub fn rules(&mut self, unit: Id, in_force: &InForce) {
        for item in &in_force.0 {
            let is_own = item.origin == unit;
            match &item.what {
                What::Property(value) => {
                    let value = value.as_str().map_or_else(|| value.to_string().into(), Cow::from);
                    let kind = Kind::of(&item.name).unwrap_or(Kind::Text);
                    self.of_category(COMPUTED, item.category, &item.name, kind, value);
                }
                What::Rule { .. } if !is_own => {
                    self.of_category(
                        COMPUTED,
                        item.category,
                        "InheritedRuleIds",
                        Kind::Exact,
                        &item.name,
                    );
                }
                What::Rule { end: Some(end), .. } => {
                    self.of_category("#management", item.category, "EndDate", Kind::Date, end);
                }
                What::Rule { .. } => {}
            }
        }
        for category in CATEGORIES {
            if let Some(end) = in_force.last_end(category) {
                self.of_category(COMPUTED, Some(category), "MaxEndDate", Kind::Date, end);
            }
        }
    }

    fn of_category(
        &mut self,
        root: &str,
        category: Option<&str>,
        name: &str,
        kind: Kind,
        value: impl Display,
    ) {
        let mut path = std::mem::take(&mut self.path);
        path.clear();
        path.extend([root].into_iter().chain(category).flat_map(|step| [step, "."]).chain([name]));
        self.one(&path, kind, value);
        self.path = path;
    }

    pub fn group(&mut self, group: &Group) {
        self.id(GROUP_INGEST, group.ingest);
        for operation in group.operations() {
            self.id(GROUP_OPERATIONS, operation);
        }
        if let Some(agency) = &group.agency {
            (self.visit)(GROUP_AGENCY, Kind::Exact, agency);
        }
        self.one(OBJECT_COUNT, Kind::Integer, group.objects.len());
        group.objects.iter().for_each(|object| self.object(object));
    }

    /// What was declared of an object, and what was measured where that says more.
    fn object(&mut self, object: &Object) {
        let is_kept = |element: &&Element| match &*element.name {
            // These only meant something inside the package.
            "Uri" | "Attachment" | "DataObjectGroupId" | "DataObjectGroupReferenceId" => false,
            "DataObjectVersion" => !element.text().contains('_'),
            "Size" => object.bytes.is_none(),
            "FormatIdentification" => false,
            _ => true,
        };
        self.elements("#object.", object.xml.children().filter(is_kept));
        self.elements("#object.", &object.format_identification());
        self.one("#object.DataObjectVersion", Kind::Exact, object.usage);
        if object.xml.text_at(&["FileInfo", "Filename"]).is_none()
            && let Some(name) = object.file_name()
        {
            (self.visit)("#object.FileInfo.Filename", Kind::Text, name);
        }
        if let Some(bytes) = &object.bytes {
            self.one("#object.Size", Kind::Integer, bytes.size);
            let declared = object.xml.text_at(&["MessageDigest"]).unwrap_or_default();
            if declared.len() != 2 * bytes.sha512.0.len() {
                self.one("#object.MessageDigest", Kind::Digest, bytes.sha512);
            }
        }
    }

    fn elements<'a>(&mut self, root: &str, elements: impl IntoIterator<Item = &'a Element>) {
        self.path.clear();
        self.path.push_str(root);
        for element in elements {
            self.element(element, true);
        }
    }

    fn element(&mut self, element: &Element, within_seda: bool) {
        let outside = self.path.len();
        let kind = match &*element.name {
            _ if !within_seda => None,
            "Identifier" if self.path.ends_with(".Signer.") => Some(Kind::Label),
            name => Kind::of(name),
        };
        self.path.push_str(element.local_name());
        if outside == 0
            && matches!(&*element.name, "Title" | "Description")
            && let Some(language) = element.attribute("xml:lang")
        {
            self.path.push_str(".@");
            self.path.push_str(language);
        }
        if element.nodes.is_empty() {
            self.text(kind, "");
        }
        if element.children().any(|child| super::field::is_name_part(child.local_name())) {
            (self.visit)(NEXT_PERSON, Kind::Text, "");
        }
        for node in &element.nodes {
            match node {
                Node::Text(text) => self.text(kind, text.trim_ascii()),
                Node::Element(child) => {
                    self.path.push('.');
                    self.element(child, kind.is_some());
                    self.path.pop();
                }
            }
        }
        self.path.truncate(outside);
    }

    fn text(&mut self, kind: Option<Kind>, text: &str) {
        (self.visit)(&abridged(&self.path), kind.unwrap_or(Kind::Text), text);
    }
}

/// Whether [`Values::circumstances`] gives the same for both.
pub fn same_circumstances(one: &Unit, other: &Unit) -> bool {
    (one.ingest, &one.updates, one.version) == (other.ingest, &other.updates, other.version)
        && (one.kind, one.seda) == (other.kind, other.seda)
        && (&one.agency, &one.parents) == (&other.agency, &other.parents)
}

/// Visited as a path, with an empty value, before the names of each person.
pub const NEXT_PERSON: &str = "";

/// Every value of a unit under a full dotted path or a system field. `Title` has all languages.
pub fn values_at(unit: &Unit, field: &str) -> Vec<String> {
    let name = FieldName::new(field);
    let wanted = abridged(name.path());
    let mut found = Vec::new();
    let mut values = Values::new(|path: &str, _, value: &str| {
        let rest = path.strip_prefix(&*wanted);
        if rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(".@")) && !value.is_empty() {
            found.push(value.to_owned());
        }
    });
    values.unit(unit);
    found
}
