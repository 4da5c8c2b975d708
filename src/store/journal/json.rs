//! Writes units and groups as serde would, several times faster: they are nearly all the bytes of
//! a transfer's records, and most of their text needs no escaping.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::model::unit::FoundFormat;
use crate::model::{Element, Group, Id, Node, Object, Record, SedaVersion, StoredBytes, Unit};

pub struct Json(pub Vec<u8>);

impl Json {
    pub fn record(&mut self, record: &Record) -> &mut Json {
        let start = self.0.len();
        match record {
            Record::Unit(unit) => self.unit(unit),
            Record::Group(group) => self.group(group),
            other => return self.any(other),
        };
        debug_assert_eq!(self.0[start..], Json(Vec::new()).any(record).0);
        self
    }

    #[inline]
    pub fn raw(&mut self, json: &str) -> &mut Json {
        self.0.extend_from_slice(json.as_bytes());
        self
    }

    /// A string in which there is nothing to escape.
    #[inline]
    pub fn plain(&mut self, text: &[u8]) -> &mut Json {
        self.raw("\"").0.extend_from_slice(text);
        self.raw("\"")
    }

    fn unit(&mut self, unit: &Unit) -> &mut Json {
        let Unit {
            id,
            version,
            ingest,
            kind,
            seda,
            agency,
            parents,
            group,
            updates,
            binding,
            xml,
            unknown,
        } = unit;
        self.raw(r#"{"id":"#).id(id).raw(r#","version":"#).any(version);
        self.raw(r#","ingest":"#).id(ingest).raw(r#","kind":"#).plain(kind.name().as_bytes());
        self.seda(*seda).optional(r#","agency":"#, agency.as_deref(), Json::text);
        self.raw(r#","parents":"#).list(parents, Json::id);
        self.optional(r#","group":"#, group.as_ref(), Json::id);
        if !updates.is_empty() {
            self.raw(r#","updates":"#).list(updates, Json::id);
        }
        if !binding.is_empty() {
            self.raw(r#","binding":"#).any(binding);
        }
        self.raw(r#","xml":"#).element(xml).end(unknown)
    }

    fn group(&mut self, group: &Group) -> &mut Json {
        let Group { id, version, ingest, seda, agency, xml, objects, updates, unknown } = group;
        self.raw(r#"{"id":"#).id(id).raw(r#","version":"#).any(version);
        self.raw(r#","ingest":"#).id(ingest).seda(*seda);
        self.optional(r#","agency":"#, agency.as_deref(), Json::text);
        self.optional(r#","xml":"#, xml.as_ref(), Json::element);
        self.raw(r#","objects":"#).list(objects, Json::object);
        if !updates.is_empty() {
            self.raw(r#","updates":"#).list(updates, Json::id);
        }
        self.end(unknown)
    }

    fn object(&mut self, object: &Object) -> &mut Json {
        let Object { id, ingest, seda, usage, bytes, format, reidentified, xml, unknown } = object;
        self.raw(r#"{"id":"#).id(id).raw(r#","ingest":"#).id(ingest).seda(*seda);
        self.raw(r#","usage":"#).any(usage);
        if let Some(StoredBytes { size, blake3, sha512 }) = bytes {
            self.raw(r#","bytes":{"size":"#).any(size).raw(r#","blake3":"#).plain(&blake3.digits());
            self.raw(r#","sha512":"#).plain(&sha512.digits()).raw("}");
        }
        if let Some(FoundFormat { puid, name, mime }) = format {
            self.raw(r#","format":{"puid":"#).text(puid);
            self.optional(r#","name":"#, name.as_deref(), Json::text);
            self.optional(r#","mime":"#, mime.as_deref(), Json::text).raw("}");
        }
        if let Some(format) = reidentified {
            self.raw(r#","reidentified":"#).any(format);
        }
        self.raw(r#","xml":"#).element(xml).end(unknown)
    }

    fn element(&mut self, element: &Element) -> &mut Json {
        self.raw("[").text(&element.name);
        for (index, (name, value)) in element.attributes.iter().enumerate() {
            self.raw(if index == 0 { ",{" } else { "," }).text(name).raw(":").text(value);
        }
        if !element.attributes.is_empty() {
            self.raw("}");
        }
        for node in &element.nodes {
            match node {
                Node::Text(text) => self.raw(",").text(text),
                Node::Element(child) => self.raw(",").element(child),
            };
        }
        self.raw("]")
    }

    fn seda(&mut self, seda: SedaVersion) -> &mut Json {
        self.raw(r#","seda":"#).plain(seda.number().as_bytes())
    }

    fn id(&mut self, id: &Id) -> &mut Json {
        self.plain(&id.characters())
    }

    fn text(&mut self, text: &str) -> &mut Json {
        // A fold has no early exit, and so is vectorised.
        let is_special = |byte: u8| (byte < b' ') | (byte == b'"') | (byte == b'\\');
        match text.bytes().fold(false, |found, byte| found | is_special(byte)) {
            true => self.any(&text),
            false => self.plain(text.as_bytes()),
        }
    }

    fn optional<T>(
        &mut self,
        key: &str,
        value: Option<T>,
        write: impl FnOnce(&mut Json, T) -> &mut Json,
    ) -> &mut Json {
        match value {
            Some(value) => write(self.raw(key), value),
            None => self,
        }
    }

    fn list<T>(
        &mut self,
        items: &[T],
        write: impl for<'a> Fn(&'a mut Json, &T) -> &'a mut Json,
    ) -> &mut Json {
        self.raw("[");
        for (index, item) in items.iter().enumerate() {
            write(if index == 0 { self } else { self.raw(",") }, item);
        }
        self.raw("]")
    }

    fn end(&mut self, unknown: &Map<String, Value>) -> &mut Json {
        for (key, value) in unknown {
            self.raw(",").text(key).raw(":").any(value);
        }
        self.raw("}")
    }

    fn any(&mut self, value: &impl Serialize) -> &mut Json {
        serde_json::to_writer(&mut self.0, value).expect("a record is plain data");
        self
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn escapes_and_unknown_fields_come_out_as_they_went_in() {
        let id = Id::operation(1, [7; 10]);
        let xml = json!(["{urn:\"x}A", {"a": "\\", "b": ""}, "é\n\u{1}\u{7f}", ["B"], "\""]);
        let object = json!({
            "id": id, "ingest": id, "seda": "2.1", "usage": "BinaryMaster_2",
            "format": {"puid": "fmt/1", "mime": "a/\"b"}, "xml": xml, "later": [1, null],
        });
        let group = json!({
            "id": id, "version": 3, "ingest": id, "seda": "2.3", "xml": xml,
            "objects": [object, object], "new\t": {"a": 1},
        });
        let unit = json!({
            "id": id, "version": 0, "ingest": id, "kind": "FILING_UNIT", "seda": "2.0",
            "agency": "A\\B", "parents": [id, id], "xml": xml, "later": true,
        });
        for (kind, value) in [("group", group), ("unit", unit)] {
            let text = value.to_string().into_bytes();
            let record = Record::parse(kind.as_bytes(), &text).unwrap().unwrap();
            assert_eq!(Json(Vec::new()).record(&record).0, text);
        }
    }
}
