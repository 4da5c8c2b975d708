//! Writes the `DataObjectPackage` of an export: its groups, then its tree of units.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::io::Write;
use std::path::Path;

use super::references::References;
use super::selection::Selection;
use super::{Remark, names};
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::logbook::life_cycle::{self, Happening};
use crate::model::{Blake3, Element, Id, Name, Object, SedaVersion, Unit};
use crate::rules;
use crate::runtime::workers;
use crate::seda::{self, XmlWriter};

/// Below this depth units are linked, not nested, so that no reader's nesting limit is met.
const DEEPEST_NESTING: usize = 64;

/// A file that the manifest declares.
pub struct Entry {
    pub name: String,
    pub blob: Blake3,
    pub size: u64,
}

pub struct Describer<'a, W: Write> {
    pub xml: XmlWriter<W>,
    pub entries: Vec<Entry>,
    pub remarks: BTreeSet<Remark>,
    /// Of the files that already have a place.
    pub uris: HashMap<Id, String>,
    view: &'a View<'a>,
    selection: &'a Selection,
    seda: SedaVersion,
    references: References<'a>,
    path: &'a Path,
}

impl<'a, W: Write> Describer<'a, W> {
    /// `path` names the output in a failure.
    pub fn new(
        xml: XmlWriter<W>,
        view: &'a View<'a>,
        selection: &'a Selection,
        seda: SedaVersion,
        path: &'a Path,
    ) -> Describer<'a, W> {
        let references = References::new(view, selection);
        let (entries, remarks, uris) = Default::default();
        Describer { xml, entries, remarks, uris, view, selection, seda, references, path }
    }

    pub fn groups(&mut self) -> Result<()> {
        let (view, selection) = (self.view, self.selection);
        let ids = Vec::from_iter(selection.groups.keys().copied());
        workers::ahead(
            &ids,
            |id| selection.group(view, *id),
            |&id, group| {
                view.store.watch.check()?;
                let Some(group) = group else { return Ok(()) };
                let history =
                    self.with_life_cycles().then(|| life_cycle::of_group(self.view, &group));
                let mut rest = group.xml.unwrap_or_else(|| Element::new("DataObjectGroup"));
                self.adapt(&mut rest, group.seda)?;
                history.transpose()?.into_iter().for_each(|it| self.add_to_logbook(&mut rest, &it));
                self.open(&mut rest, id)?;
                for object in group.objects {
                    let element = self.object(object)?;
                    self.write(&element)?;
                }
                rest.children().try_for_each(|child| self.write(child))?;
                self.xml.close().writing(self.path)
            },
        )
    }

    /// What was measured replaces what was declared.
    fn object(&mut self, object: Object) -> Result<Element> {
        let name = self.uris.remove(&object.id).unwrap_or_else(|| names::entry_name(&object));
        let file_name = object.file_name().map(|name| Element::leaf("Filename", name));
        let format = object.format_identification();
        let Object { id, seda, usage, bytes, mut xml, .. } = object;
        format.into_iter().for_each(|format| seda::insert(&mut xml, format, seda));
        // An ARK is minted whatever the version that its object came in.
        if bytes.is_some()
            && self.seda < SedaVersion::V2_3
            && !xml.take(|it| it.name == "PersistentIdentifier").is_empty()
        {
            let path = "BinaryDataObject/PersistentIdentifier".to_owned();
            self.remarks.insert(Remark::NoPlace { path, seda: self.seda });
        }
        self.adapt(&mut xml, seda)?;
        set_id(&mut xml, id);
        let mut fields = vec![Element::leaf("DataObjectVersion", usage.to_string())];
        if let Some(bytes) = bytes {
            xml.take(|field| matches!(&*field.name, "Size" | "Attachment"));
            let digest = Element::leaf("MessageDigest", bytes.sha512.to_string());
            fields.extend([
                Element::leaf("Uri", &name),
                digest.with_attribute("algorithm", "SHA-512"),
            ]);
            // The new `Uri` no longer tells the file's name.
            let file_name = file_name.filter(|_| xml.child("FileInfo").is_none());
            fields.extend(file_name.map(|name| Element::new("FileInfo").with(name)));
            // The schema has no way to say that a file is empty.
            fields.extend((bytes.size > 0).then(|| Element::leaf("Size", bytes.size.to_string())));
            self.entries.push(Entry { name, blob: bytes.blake3, size: bytes.size });
        }
        fields.into_iter().for_each(|field| seda::insert(&mut xml, field, self.seda));
        Ok(xml)
    }

    pub fn units(&mut self) -> Result<()> {
        let mut at_top: VecDeque<Id> = self.selection.roots.iter().copied().collect();
        while let Some(id) = at_top.pop_front() {
            self.unit(self.view.unit(id)?, 1, &mut at_top)?;
        }
        Ok(())
    }

    fn rules_left_behind(&mut self, unit: &Unit) -> Result<Option<Element>> {
        let Some(mut management) = self.selection.rules_left_behind(self.view, unit)? else {
            return Ok(None);
        };
        self.adapt(&mut management, SedaVersion::LATEST)?;
        self.remarks.extend((!management.nodes.is_empty()).then_some(Remark::RulesAbove));
        Ok(Some(management))
    }

    fn unit(&mut self, unit: Unit, depth: usize, at_top: &mut VecDeque<Id>) -> Result<()> {
        self.view.store.watch.check()?;
        let implied =
            [self.rules_left_behind(&unit)?, self.selection.kept_apart(self.view, &unit)?];
        let history = self.with_life_cycles().then(|| life_cycle::of_unit(self.view, &unit));
        let is_ordered = self.selection.manner.is_some();
        let Unit { id, seda, agency, group, mut xml, .. } = unit;
        self.adapt(&mut xml, seda)?;
        implied.iter().flatten().for_each(|it| rules::adopt_transfer_rules(&mut xml, it));
        if let Some(history) = history.transpose()? {
            let mut management = xml
                .take(|it| it.name == "Management")
                .pop()
                .unwrap_or_else(|| Element::new("Management"));
            self.add_to_logbook(&mut management, &history);
            seda::insert(&mut xml, management, self.seda);
        }
        if let Some(agency) = agency.filter(|_| self.selection.has_other_agencies && !is_ordered) {
            self.name_agency(&mut xml, agency);
        }
        self.open(&mut xml, id)?;
        xml.children().try_for_each(|child| self.write(child))?;
        drop(xml);
        for child in
            self.view.children(id)?.into_iter().filter(|it| self.selection.units.contains(it))
        {
            let child = self.view.unit(child)?;
            let is_at_home = self.selection.home_of(&child) == Some(id);
            if is_at_home && depth < DEEPEST_NESTING && !is_ordered {
                self.unit(child, depth + 1, at_top)?;
                continue;
            }
            at_top.extend(is_at_home.then_some(child.id));
            let link =
                Element::new("ArchiveUnit").with_attribute("id", self.references.unused_id("link"));
            self.write(&link.with(Element::leaf("ArchiveUnitRefId", child.id.to_string())))?;
        }
        if let Some(group) = group.filter(|group| self.selection.groups.contains_key(group)) {
            let reference = Element::leaf("DataObjectGroupReferenceId", group.to_string());
            self.write(&Element::new("DataObjectReference").with(reference))?;
        }
        self.xml.close().writing(self.path)
    }

    fn with_life_cycles(&self) -> bool {
        self.selection.manner.as_ref().is_some_and(|manner| manner.with_life_cycles)
    }

    fn add_to_logbook(&self, holder: &mut Element, history: &[Happening]) {
        let mut logbook =
            holder.take(|it| it.name == "LogBook").pop().unwrap_or_else(|| Element::new("LogBook"));
        for Happening { operation, event, .. } in history {
            let fields = [
                ("EventIdentifier", Some(operation.id.to_string())),
                ("EventTypeCode", Some(operation.process.clone())),
                ("EventType", Some(event.name.clone())),
                ("EventDateTime", Some(event.time.clone())),
                ("Outcome", Some(event.outcome().name().to_owned())),
                ("OutcomeDetail", Some(event.code.clone())),
                ("EventDetailData", event.data.as_ref().map(ToString::to_string)),
            ];
            let fields =
                fields.into_iter().filter_map(|(name, text)| Some(Element::leaf(name, text?)));
            logbook.push(fields.fold(Element::new("Event"), Element::with));
        }
        seda::insert(holder, logbook, self.seda);
    }

    /// Where the header cannot speak for all, each unit says whose it is.
    fn name_agency(&self, unit: &mut Element, agency: String) {
        if let Some(content) = unit.child_mut("Content")
            && content.child("OriginatingAgency").is_none()
        {
            let field = Element::new("OriginatingAgency").with(Element::leaf("Identifier", agency));
            seda::insert(content, field, self.seda);
        }
    }

    /// Makes a stored element fit this manifest.
    pub fn adapt(&mut self, element: &mut Element, from: SedaVersion) -> Result<()> {
        for path in seda::convert(element, from, self.seda) {
            self.remarks.insert(Remark::NoPlace { path, seda: self.seda });
        }
        self.references.mend(element, &mut self.remarks).map(drop)
    }

    fn open(&mut self, element: &mut Element, id: Id) -> Result<()> {
        set_id(element, id);
        self.xml.open(&element.name, &element.attributes).writing(self.path)
    }

    pub fn write(&mut self, element: &Element) -> Result<()> {
        self.xml.element(element).writing(self.path)
    }
}

fn set_id(element: &mut Element, id: Id) {
    element.attributes.retain(|(name, _)| name != "id" && name != "xml:id");
    element.attributes.insert(0, (Name::from("id"), id.to_string()));
}
