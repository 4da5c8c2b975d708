//! What EAD says of one unit.

use super::rules;
use crate::access::View;
use crate::export::layout::{self, Placed, PlacedFile};
use crate::export::selection::Selection;
use crate::failure::Result;
use crate::model::dates::{self, day_of};
use crate::model::{Element, Node, Unit};
use crate::wording::{self, Lang};

/// The archive's own comes first.
const IDENTIFIERS: [&str; 3] = [
    "ArchivalAgencyArchiveUnitIdentifier",
    "TransferringAgencyArchiveUnitIdentifier",
    "OriginatingAgencyArchiveUnitIdentifier",
];
/// The fields that have an element of their own. The others go in `odd`.
const PLACED: [&str; 11] = [
    "DescriptionLevel",
    "Title",
    "PersistentIdentifier",
    "OriginatingAgency",
    "Language",
    "Description",
    "CustodialHistory",
    "FilePlanPosition",
    "Keyword",
    "Tag",
    "RelatedObjectReference",
];

pub struct Component<'a> {
    pub view: &'a View<'a>,
    pub selection: &'a Selection,
    pub placed: &'a Placed,
    pub lang: Lang,
}

impl Component<'_> {
    /// `did` comes first.
    pub fn parts(&self) -> Result<Vec<Element>> {
        let Component { view, selection, placed: Placed { unit, files, .. }, lang } = *self;
        // In EAD, what is said of a unit holds for those below it.
        let above = selection.home_of(unit).map(|id| view.unit(id)).transpose()?;
        let own_agency =
            self.fields("OriginatingAgency").find_map(|it| it.text_at(&["Identifier"]));
        let is_of_another = above.as_ref().is_none_or(|above| above.agency != unit.agency);
        let agency = own_agency.or(unit.agency.as_deref().filter(|_| is_of_another));
        let agency = agency.map(|identifier| view.party(identifier)).transpose()?;
        let acquired = match above.is_none_or(|above| above.ingest != unit.ingest) {
            true => self.acquisition()?,
            false => None,
        };

        let mut did = self.identification()?;
        if let Some(agency) = &agency {
            let name =
                Element::leaf("corpname", agency.name.as_ref().unwrap_or(&agency.identifier));
            let name = name.with_attribute("authfilenumber", &agency.identifier);
            did.push(Element::new("origination").with(name));
        }
        let history = self.fields("CustodialHistory").flat_map(|it| it.all("CustodialHistoryItem"));
        let formats = files.iter().filter_map(format);
        let blocks = [
            block(
                "bioghist",
                agency.and_then(|it| it.description).iter().flat_map(|it| paragraphs(it)),
            ),
            block("custodhist", history.map(custodial_item)),
            block("acqinfo", acquired),
            block("scopecontent", self.fields("Description").flat_map(|it| paragraphs(it.text()))),
            block("fileplan", self.fields("FilePlanPosition").flat_map(|it| paragraphs(it.text()))),
            block("phystech", formats.map(|it| Element::leaf("p", it))),
            block("separatedmaterial", self.relations()?),
            block("controlaccess", self.keywords()),
            block("odd", self.others()),
        ];
        let rules = rules::blocks(view, selection, unit, lang)?;
        Ok([did].into_iter().chain(rules).chain(blocks.into_iter().flatten()).collect())
    }

    fn fields(&self, name: &'static str) -> impl Iterator<Item = &Element> {
        self.placed.unit.contents().flat_map(move |content| content.all(name))
    }

    fn identification(&self) -> Result<Element> {
        let (Placed { unit, files, .. }, mut did) = (self.placed, Element::new("did"));
        let codes = IDENTIFIERS
            .into_iter()
            .flat_map(|name| self.fields(name).map(move |it| (name, it.text())));
        let persistent = unit.persistent_identifiers().map(|it| ("PersistentIdentifier", it));
        for (kind, text) in codes.chain(persistent).filter(|(_, text)| !text.is_empty()) {
            did.push(Element::leaf("unitid", text).with_attribute("type", kind));
        }
        did.push(Element::leaf("unittitle", unit.title()));
        for other in self.fields("Title").filter(|it| it.text() != unit.title()) {
            let kind = other.attribute("xml:lang").unwrap_or("other");
            did.push(Element::leaf("unittitle", other.text()).with_attribute("type", kind));
        }
        if let Some([first, last]) = dates::range(unit) {
            did.push(dated(
                "unitdate",
                if first == last { vec![first] } else { vec![first, last] },
            ));
        }
        let languages =
            block("langmaterial", self.fields("Language").map(|it| language(it.text())));
        let sizes =
            files.iter().map(|it| Element::leaf("extent", wording::size(it.bytes.size, self.lang)));
        did.nodes
            .extend([languages, block("physdesc", sizes)].into_iter().flatten().map(Node::Element));
        for object in self.view.deliverable_group_of(unit)?.iter().flat_map(|group| &group.objects)
        {
            let place = object.xml.text_at(&["PhysicalId"]);
            place.into_iter().for_each(|it| did.push(Element::leaf("physloc", it)));
        }
        for PlacedFile { object, path, .. } in files {
            let link = Element::new("dao")
                .with_attribute("xlink:type", "simple")
                .with_attribute("xlink:href", layout::uri(path))
                .with_attribute("xlink:role", object.usage.to_string());
            did.push(link.with_attribute("xlink:title", object.file_name().unwrap_or_default()));
        }
        Ok(did)
    }

    fn acquisition(&self) -> Result<Option<Element>> {
        let ingest = self.view.operation(self.placed.unit.ingest)?;
        let header = ingest.transfer.and_then(|transfer| transfer.header);
        let day = header.as_ref().and_then(|header| day_of(header.text_at(&["Date"])?));
        Ok(day.map(|day| Element::new("p").with(dated("date", vec![day]))))
    }

    /// One that is in the export is a link. Any other is only named by its identifier.
    fn relations(&self) -> Result<Vec<Element>> {
        let mut all = Vec::new();
        for relation in self.fields("RelatedObjectReference").flat_map(Element::children) {
            let (kind, target) = (relation.local_name(), flattened(relation));
            let inside = relation.text_at(&["ArchiveUnitRefId"]).and_then(|id| id.parse().ok());
            all.push(match inside.filter(|id| self.selection.units.contains(id)) {
                Some(id) => {
                    let mut paragraph = Element::new("p");
                    paragraph.set_text(wording::labelled(kind, "", self.lang));
                    paragraph.with(link(&self.view.unit(id)?))
                }
                None => Element::leaf("p", wording::labelled(kind, &target, self.lang)),
            });
        }
        Ok(all)
    }

    fn keywords(&self) -> impl Iterator<Item = Element> {
        let keywords = self.fields("Keyword").filter_map(|keyword| {
            // SEDA took these types from EAD too.
            let name = keyword.text_at(&["KeywordType"]).unwrap_or("subject").to_owned();
            let term = Element::leaf(name, keyword.text_at(&["KeywordContent"])?);
            Some(match keyword.text_at(&["KeywordReference"]) {
                Some(reference) => term.with_attribute("authfilenumber", reference),
                None => term,
            })
        });
        let tags = self.fields("Tag").map(Element::text).filter(|tag| !tag.is_empty());
        keywords.chain(tags.map(|tag| Element::leaf("subject", tag)))
    }

    fn others(&self) -> impl Iterator<Item = Element> {
        let unit = &self.placed.unit;
        let dating = dates::sources(unit);
        let is_placed = move |field: &Element| {
            let name = &*field.name;
            PLACED.contains(&name)
                || IDENTIFIERS.contains(&name)
                || (dating.contains(&name) && day_of(field.text()).is_some())
        };
        let others = unit.contents().flat_map(Element::children).filter(move |it| !is_placed(it));
        others.map(|field| (field.local_name(), flattened(field))).filter_map(|(name, text)| {
            (!text.is_empty())
                .then(|| Element::leaf("p", wording::labelled(name, &text, self.lang)))
        })
    }
}

/// `None` if it would be empty, which the schema forbids.
pub fn block(name: &'static str, parts: impl IntoIterator<Item = Element>) -> Option<Element> {
    Some(parts.into_iter().fold(Element::new(name), Element::with))
        .filter(|it| !it.nodes.is_empty())
}

pub fn link(unit: &Unit) -> Element {
    let link = Element::leaf("ref", unit.title()).with_attribute("xlink:type", "simple");
    link.with_attribute("target", unit.id.to_string())
}

/// `langcode` takes ISO 639-2, which SEDA allows beside shorter and longer codes.
pub fn language(code: &str) -> Element {
    let language = Element::leaf("language", code);
    match code.split('-').next().unwrap_or_default().to_ascii_lowercase().as_str() {
        "fr" | "fra" => language.with_attribute("langcode", "fre"),
        "en" => language.with_attribute("langcode", "eng"),
        code if code.len() == 3 => language.with_attribute("langcode", code),
        _ => language,
    }
}

fn paragraphs(text: &str) -> impl Iterator<Item = Element> {
    text.lines().map(str::trim).filter(|line| !line.is_empty()).map(|line| Element::leaf("p", line))
}

fn custodial_item(item: &Element) -> Element {
    match item.attribute("when").and_then(day_of) {
        Some(day) => {
            let mut paragraph = Element::new("p").with(dated("date", vec![day]));
            paragraph.nodes.push(Node::Text(format!(" – {}", item.text())));
            paragraph
        }
        None => Element::leaf("p", item.text()),
    }
}

/// The schema has no normal form for a year after 2999.
fn dated(name: &'static str, days: Vec<&str>) -> Element {
    let element = Element::leaf(name, days.join(" – "));
    match days.iter().all(|day| day.starts_with(['0', '1', '2'])) {
        true => element.with_attribute("normal", days.join("/")),
        false => element,
    }
}

fn format(file: &PlacedFile) -> Option<String> {
    let format = file.object.format_identification()?;
    let parts = ["FormatLitteral", "FormatId", "MimeType"].map(|name| format.text_at(&[name]));
    let parts: Vec<_> = parts.into_iter().flatten().filter(|it| *it != "unknown").collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// `FirstName=Ada; BirthPlace=(City=London)`
fn flattened(element: &Element) -> String {
    let part = |node: &Node| match node {
        Node::Text(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        Node::Element(child) => {
            let (name, text) = (child.local_name(), flattened(child));
            let is_nested = child.children().next().is_some();
            (!text.is_empty()).then(|| {
                if is_nested { format!("{name}=({text})") } else { format!("{name}={text}") }
            })
        }
    };
    element.nodes.iter().filter_map(part).collect::<Vec<_>>().join("; ")
}
