//! The records of what a transfer brought: units, object groups and objects.
//!
//! Their JSON is part of the storage format. Each keeps the fields that it does not know.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::usage::UsageChoice;
use super::{Blake3, Element, Id, Node, SedaVersion, Sha512, UsageVersion};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum UnitKind {
    #[serde(rename = "INGEST")]
    Archive,
    #[serde(rename = "FILING_UNIT")]
    FilingPlan,
    #[serde(rename = "HOLDING_UNIT")]
    HoldingTree,
}

impl UnitKind {
    /// Vitam's `#unitType`.
    pub fn name(self) -> &'static str {
        ["INGEST", "FILING_UNIT", "HOLDING_UNIT"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    pub id: Id,
    pub version: u32,
    /// The operation that brought it in.
    pub ingest: Id,
    pub kind: UnitKind,
    pub seda: SedaVersion,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agency: Option<String>,
    pub parents: Vec<Id>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<Id>,
    /// The operation that wrote each version after the first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub updates: Vec<Id>,
    /// The ids of its holds that no unit below can block or redefine, and that hide none from above.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub binding: Vec<String>,
    /// The `ArchiveUnit`, without its child units. Its `id` is the manifest's; the references
    /// inside it hold system ids.
    pub xml: Element,
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

impl Unit {
    /// Not a document, even one with attachments.
    pub(crate) fn is_folder(&self, has_children: bool) -> bool {
        self.field("DescriptionLevel") != Some("Item") && (has_children || self.group.is_none())
    }

    /// Those that wrote a version of it.
    pub fn operations(&self) -> Vec<Id> {
        [&[self.ingest], &self.updates[..]].concat()
    }

    /// The one that wrote this version.
    pub fn last_operation(&self) -> Id {
        self.updates.last().copied().unwrap_or(self.ingest)
    }

    /// An operation writes at most one version of a unit.
    pub fn into_next_version(mut self, operation: Id) -> Unit {
        self.version += 1;
        self.updates.push(operation);
        self
    }

    /// The values of one field of its `SigningInformation`.
    pub fn signing(&self, field: &'static str) -> impl Iterator<Item = &str> {
        let blocks = self.contents().flat_map(|content| content.all("SigningInformation"));
        blocks.flat_map(move |block| block.all(field)).map(Element::text)
    }

    /// Whether it only signs, timestamps or vouches for another unit.
    pub fn is_signature_annex(&self) -> bool {
        let roles = || self.signing("SigningRole");
        roles().next().is_some() && roles().all(|role| role != "SignedDocument")
    }

    /// An annex that names its document belongs to that one, wherever it is filed.
    pub fn is_annex_of(&self, document: Id) -> bool {
        let named = || self.signing("SignedDocumentReferenceId");
        let is_tied = match named().next() {
            Some(_) => named().any(|id| id.parse() == Ok(document)),
            None => self.parents.contains(&document),
        };
        is_tied && self.is_signature_annex()
    }

    /// SEDA 2.0 allows several.
    pub fn contents(&self) -> impl Iterator<Item = &Element> {
        self.xml.all("Content")
    }

    /// A holding tree has no rules: any that its manifest gave were not checked, and do not apply.
    pub fn management(&self) -> Option<&Element> {
        self.xml.child("Management").filter(|_| self.kind != UnitKind::HoldingTree)
    }

    /// The first title of no language, else the first.
    pub fn title(&self) -> &str {
        let titles = || self.contents().flat_map(|content| content.all("Title"));
        let plain = titles().find(|title| title.attribute("xml:lang").is_none());
        plain.or_else(|| titles().next()).map_or("", Element::text)
    }

    /// The text of a field of `Content`.
    pub fn field(&self, name: &str) -> Option<&str> {
        self.contents().find_map(|content| content.text_at(&[name]))
    }

    /// Its first day, and its last if that is another.
    pub(crate) fn days(&self) -> Option<(&str, Option<&str>)> {
        let day = |name| self.field(name).map(|date| date.split('T').next().unwrap_or(date));
        let names = [
            "StartDate",
            "EndDate",
            "CreatedDate",
            "TransactedDate",
            "SentDate",
            "ReceivedDate",
            "RegisteredDate",
        ];
        let first = names.into_iter().find_map(day)?;
        Some((first, day("EndDate").filter(|last| *last != first)))
    }

    pub fn persistent_identifiers(&self) -> impl Iterator<Item = &str> {
        self.contents().flat_map(persistent_identifiers)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub id: Id,
    pub version: u32,
    pub ingest: Id,
    pub seda: SedaVersion,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agency: Option<String>,
    /// The `DataObjectGroup` without its objects, if it held anything else.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub xml: Option<Element>,
    pub objects: Vec<Object>,
    /// The operations other than transfers that wrote a version of it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub updates: Vec<Id>,
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

impl Group {
    /// Those that wrote a version of it, oldest first.
    pub fn operations(&self) -> Vec<Id> {
        let mut all: Vec<Id> =
            self.objects.iter().map(|it| it.ingest).chain([self.ingest]).collect();
        all.extend(&self.updates);
        all.sort_unstable();
        all.dedup();
        all
    }

    /// That version of a usage, or its latest.
    pub fn object(&self, choice: UsageChoice) -> Option<&Object> {
        let chosen = |object: &&Object| {
            object.usage.usage == choice.usage
                && choice.version.is_none_or(|version| version == object.usage.version)
        };
        self.objects.iter().filter(chosen).max_by_key(|object| object.usage.version)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Object {
    pub id: Id,
    /// A later transfer may add to a group, so each object has its own origin.
    pub ingest: Id,
    pub seda: SedaVersion,
    pub usage: UsageVersion,
    /// A physical object has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bytes: Option<StoredBytes>,
    /// What its bytes were found to be, unless that is too unsure to set against the manifest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub format: Option<FoundFormat>,
    /// What a preservation found them to be since, if that differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reidentified: Option<FoundFormat>,
    /// The `BinaryDataObject` or `PhysicalDataObject` as declared, digest and size included.
    pub xml: Element,
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

impl Object {
    pub fn persistent_identifiers(&self) -> impl Iterator<Item = &str> {
        persistent_identifiers(&self.xml)
    }

    /// The declared `FormatIdentification`, completed by the format found, or corrected if the two
    /// differ.
    pub fn format_identification(&self) -> Option<Element> {
        let declared = self.xml.child("FormatIdentification");
        let Some(found) = self.reidentified.as_ref().or(self.format.as_ref()) else {
            return declared.cloned();
        };
        let field =
            |name| declared.and_then(|it| it.child(name)).filter(|it| !it.text().is_empty());
        let agrees = self.reidentified.is_none()
            && field("FormatId").is_none_or(|id| id.text() == found.puid);
        let mut element = Element::new("FormatIdentification");
        let found = [
            ("FormatLitteral", found.name.as_ref()),
            ("MimeType", found.mime.as_ref()),
            ("FormatId", Some(&found.puid)),
        ];
        for (name, text) in found {
            let kept = field(name).filter(|_| agrees).cloned();
            element
                .nodes
                .extend(kept.or_else(|| Some(Element::leaf(name, text?))).map(Node::Element));
        }
        element.nodes.extend(field("Encoding").cloned().map(Node::Element));
        Some(element)
    }

    pub fn puid(&self) -> Option<String> {
        self.format_identification()?.text_at(&["FormatId"]).map(String::from)
    }

    pub fn had_a_format_warning(&self) -> bool {
        let declared = self.xml.text_at(&["FormatIdentification", "FormatId"]);
        let is_unexpected = |found: &FoundFormat| {
            found.puid == "unknown" || declared.is_some_and(|it| it != found.puid)
        };
        self.format.as_ref().is_some_and(is_unexpected)
    }

    /// The name that the producer gave the file, else the last part of its `Uri`.
    pub fn file_name(&self) -> Option<&str> {
        let from_uri = || self.xml.text_at(&["Uri"])?.rsplit(['/', '\\']).next();
        self.xml.text_at(&["FileInfo", "Filename"]).or_else(from_uri)
    }

    /// Whether it has the id and the `Uri` that packing a folder gives, which no producer chose.
    pub fn has_a_made_up_id(&self) -> bool {
        let id = self.xml.attribute("id").unwrap_or_default();
        let is_numbered = id.strip_prefix('o').is_some_and(|it| it.parse::<usize>().is_ok());
        let is_its_uri = |uri: &str| uri.starts_with(&format!("content/{id}."));
        is_numbered && self.xml.text_at(&["Uri"]).is_none_or(is_its_uri)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FoundFormat {
    /// `unknown` if the ingest contract let in a file of no known format.
    pub puid: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mime: Option<String>,
}

/// What was measured of a file as it came in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredBytes {
    pub size: u64,
    pub blake3: Blake3,
    pub sha512: Sha512,
}

fn persistent_identifiers(holder: &Element) -> impl Iterator<Item = &str> {
    let identifiers = holder.all("PersistentIdentifier");
    identifiers.filter_map(|identifier| identifier.text_at(&["PersistentIdentifierContent"]))
}
