//! Writes the manifest of a parcel whose files are measured, and reads its ids back as places.

use std::io::{self, Write};
use std::time::SystemTime;

use super::parcel::{Parcel, Reading};
use super::tree::Unit;
use crate::export::split_suffix;
use crate::ingest::package::Measure;
use crate::model::Element;
use crate::model::operation::Place;
use crate::model::packed::Decoder;
use crate::seda::{self, XmlWriter};

struct Writer<'a, W> {
    xml: XmlWriter<W>,
    parcel: &'a Parcel,
    reading: &'a Reading,
    decoder: Decoder,
}

pub fn write(parcel: &Parcel, out: impl Write) -> io::Result<()> {
    let xml = XmlWriter::new(out, "ArchiveTransfer", parcel.seda)?;
    let (reading, decoder) = (&*parcel.reading(), parcel.tree.encoder.decoder());
    let mut writer = Writer { xml, parcel, reading, decoder };
    for field in parcel.header.children() {
        match field.name == "DataObjectPackage" {
            true => writer.package(field)?,
            false => writer.xml.element(field)?,
        }
    }
    writer.xml.finish().map(drop)
}

/// In UTC, unless the year is one that XML readers refuse.
pub fn instant(time: SystemTime) -> Option<String> {
    let text = jiff::Timestamp::try_from(time).ok()?.to_string();
    (!text.starts_with('-') && !text.starts_with("0000")).then_some(text)
}

impl<W: Write> Writer<'_, W> {
    fn package(&mut self, given: &Element) -> io::Result<()> {
        let Parcel { tree, under, .. } = self.parcel;
        self.xml.open("DataObjectPackage", &[])?;
        let mut measures = self.reading.measures.iter().flatten();
        for (group, objects) in tree.groups.iter().enumerate() {
            self.open("DataObjectGroup", format!("g{group}"))?;
            for object in objects.clone() {
                let measure =
                    if tree.objects[object].is_physical() { None } else { measures.next() };
                let element = self.object(object, measure);
                self.xml.element(&element)?;
            }
            self.xml.close()?;
        }
        self.xml.open("DescriptiveMetadata", &[])?;
        if let Some(stored) = under {
            self.open("ArchiveUnit", "under".to_owned())?;
            let id = Element::leaf("SystemId", stored.to_string());
            let update = Element::new("UpdateOperation").with(id);
            self.xml.element(&Element::new("Management").with(update))?;
            self.xml.element(&Element::new("Content"))?;
        }
        tree.roots.iter().try_for_each(|root| self.unit(*root))?;
        under.iter().try_for_each(|_| self.xml.close())?;
        self.xml.close()?;
        given.children().try_for_each(|management| self.xml.element(management))?;
        self.xml.close()
    }

    fn object(&self, index: usize, measure: Option<&Measure>) -> Element {
        let (parcel, object) = (self.parcel, &self.parcel.tree.objects[index]);
        let described = object.description.as_deref().cloned();
        let mut element = described.unwrap_or_else(|| Element::new("BinaryDataObject"));
        let mut fields = vec![Element::leaf("DataObjectVersion", object.usage.to_string())];
        if let Some(Measure { bytes, format }) = measure {
            let digest = Element::leaf("MessageDigest", bytes.sha512.to_string());
            fields.push(Element::leaf("Uri", parcel.uri(index)));
            fields.push(digest.with_attribute("algorithm", "SHA-512"));
            // SEDA has no size 0.
            fields.extend((bytes.size > 0).then(|| Element::leaf("Size", bytes.size.to_string())));
            fields.extend(format.puid.as_deref().map(|puid| self.format(puid)));

            let name =
                || Element::leaf("Filename", &parcel.drive.name(object.entry)[object.prefix..]);
            let described = element.child("FileInfo").cloned();
            let mut info = described.unwrap_or_else(|| Element::new("FileInfo").with(name()));
            let modified = parcel.drive.stamp(object.entry).modified.and_then(instant);
            if let Some(time) = modified.filter(|_| info.child("LastModified").is_none()) {
                info.push(Element::leaf("LastModified", time));
            }
            fields.push(info);
        }
        match element.nodes.is_empty() {
            true => fields.into_iter().for_each(|field| element.push(field)),
            false => fields.into_iter().for_each(|it| seda::insert(&mut element, it, parcel.seda)),
        }
        element.with_attribute("id", format!("o{index}"))
    }

    fn format(&self, puid: &str) -> Element {
        let mut element = Element::new("FormatIdentification");
        if let Some(Some(format)) = self.reading.formats.get(puid) {
            element.push(Element::leaf("FormatLitteral", &format.name));
            format
                .mime_types
                .iter()
                .take(1)
                .for_each(|it| element.push(Element::leaf("MimeType", it)));
        }
        element.with(Element::leaf("FormatId", puid))
    }

    fn unit(&mut self, index: usize) -> io::Result<()> {
        let Unit { description, group, children, links, .. } = &self.parcel.tree.units[index];
        self.open("ArchiveUnit", format!("u{index}"))?;
        let description = self.decoder.decode(description).ok_or(io::ErrorKind::InvalidData)?;
        description.children().try_for_each(|field| self.xml.element(field))?;
        children.iter().try_for_each(|child| self.unit(*child))?;
        for (target, link) in links {
            self.open("ArchiveUnit", format!("l{link}"))?;
            self.xml.leaf("ArchiveUnitRefId", &format!("u{target}"))?;
            self.xml.close()?;
        }
        if let Some(group) = group {
            let reference = Element::leaf("DataObjectGroupReferenceId", format!("g{group}"));
            self.xml.element(&Element::new("DataObjectReference").with(reference))?;
        }
        self.xml.close()
    }

    fn open(&mut self, name: &str, id: String) -> io::Result<()> {
        self.xml.open(name, &[("id".into(), id)])
    }
}

impl Parcel {
    /// ASCII, and nothing of the user's path but a plain extension.
    pub fn uri(&self, object: usize) -> String {
        let name = self.drive.name(self.tree.objects[object].entry);
        let extension = split_suffix(&name).1.strip_prefix('.').unwrap_or("seda");
        format!("content/o{object}.{extension}")
    }

    /// Where the element of that id comes from, and its `Uri` if it has one.
    pub fn origin_of(&self, id: &str) -> Option<(Place, Option<String>)> {
        let (sort, number) = id.split_at_checked(1)?;
        let (tree, number) = (&self.tree, number.parse::<usize>().ok()?);
        let of_object = |index| Some(self.drive.place(tree.objects.get::<usize>(index)?.entry));
        Some(match sort {
            "u" => (self.place(tree.units.get(number)?.origin), None),
            "g" => (of_object(tree.groups.get(number)?.start)?, None),
            "o" => (of_object(number)?, Some(self.uri(number))),
            "l" => (self.drive.place(self.drive.entries().nth(number)?), None),
            _ => return None,
        })
    }
}
