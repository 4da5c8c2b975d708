//! Reads the XML files that describe a unit, an object or the transfer. A faulty one gives nothing.

use crate::model::operation::Place;
use crate::model::{Element, Node, SedaVersion};
use crate::pack::drive::{Drive, Entry};
use crate::pack::findings::Findings;
use crate::pack::{Fault, extensions};
use crate::saved::{self, MOST_BYTES};
use crate::seda::{self, Invalid};
use crate::text::excerpt;

const UNIT_FIELDS: [&str; 3] = ["ArchiveUnitProfile", "Management", "Content"];
/// What only the file's bytes and its place in the package can say.
const MEASURED: [&str; 6] = [
    "Attachment",
    "Uri",
    "MessageDigest",
    "Size",
    "DataObjectGroupId",
    "DataObjectGroupReferenceId",
];

pub struct Fragments<'a> {
    pub drive: &'a Drive,
    pub seda: SedaVersion,
    pub found: &'a mut Findings,
}

impl Fragments<'_> {
    /// An `ArchiveUnit` with the fields of all these files.
    pub fn unit(&mut self, files: &[Entry]) -> Element {
        let mut unit = Element::new("ArchiveUnit");
        for &file in files {
            self.merge(file, &mut unit, &UNIT_FIELDS);
        }
        for block in unit.children() {
            extensions::tell(block, &mut Vec::new(), self.seda, self.found);
        }
        unit
    }

    pub fn object(&mut self, file: Entry, name: &'static str) -> Option<Element> {
        let mut object = self.read(file, name)?.with_attribute("id", "o");
        object.take(|field| MEASURED.contains(&&*field.name));
        let is_valid = self.is_valid(file, &object);
        object.attributes.clear();
        is_valid.then_some(object)
    }

    /// Puts the file's elements, which may come in any order, into `parent`.
    pub fn merge(&mut self, file: Entry, parent: &mut Element, allowed: &[&'static str]) {
        let Some(mut read) = self.read(file, &parent.name) else { return };
        for field in read.take(|_| true) {
            let (name, above) = (excerpt(field.local_name()), parent.name.to_string());
            let may_repeat = matches!(&*name, "Comment" | "RelatedTransferReference");
            if !allowed.contains(&&*field.name) {
                let (version, expected) = (self.seda, allowed.to_vec());
                let unknown = Invalid::UnknownElement { name, parent: above, version, expected };
                self.fault(file, field.line, unknown.into());
            } else if parent.child(&name).is_some() && !may_repeat {
                self.fault(file, field.line, Invalid::Repeated { name, parent: above }.into());
            } else if self.is_valid(file, &field) {
                seda::insert(parent, field, self.seda);
            }
        }
    }

    fn read(&mut self, file: Entry, parent: &str) -> Option<Element> {
        self.drive.tell_oddities(file, self.found);
        let bytes = self.bytes(file).map_err(|fault| self.fault(file, 0, fault)).ok()?;
        let read = seda::read_fragment(&bytes, parent);
        let element = read.map_err(|(line, it)| self.fault(file, line, Fault::Seda(it))).ok()?;
        let words = element.nodes.iter().find_map(|node| match node {
            Node::Text(text) => Some(text.trim()).filter(|text| !text.is_empty()),
            Node::Element(_) => None,
        });
        if let Some(text) = words.map(excerpt) {
            self.fault(file, 0, Invalid::StrayText { parent: parent.to_owned(), text }.into());
            return None;
        }
        Some(element)
    }

    fn bytes(&self, file: Entry) -> Result<Vec<u8>, Fault> {
        let (file, most_bytes) = (self.drive.on_disk(file), MOST_BYTES as u64);
        if file.stamp.size > most_bytes {
            return Err(Fault::Saved(saved::Cause::TooLarge { most_bytes }));
        }
        file.bytes().map_err(Fault::Unreadable)
    }

    fn is_valid(&mut self, file: Entry, element: &Element) -> bool {
        let faults = seda::faults_of(element, self.seda);
        let is_valid = faults.is_empty();
        faults.into_iter().for_each(|it| self.fault(file, it.line, Fault::Seda(it.fault)));
        is_valid
    }

    fn fault(&mut self, file: Entry, line: u32, fault: Fault) {
        let line = Some(line).filter(|line| *line > 0);
        self.found.add(Place { line, ..self.drive.place(file) }, fault);
    }
}
