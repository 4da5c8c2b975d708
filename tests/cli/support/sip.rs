//! Builds transfers. Each unit, group and object starts a line, so that a test can tell its place.

use super::{Object, Unit};

pub fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;").replace('\r', "&#13;")
}

pub fn leaf(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escape(text))
}

#[derive(Clone, Debug)]
pub struct Sip {
    version: &'static str,
    agency: String,
    contract: String,
    objects: String,
    units: String,
    management: String,
    files: Vec<(String, Vec<u8>)>,
    edits: Vec<(String, String)>,
}

impl Sip {
    /// SEDA 2.3, from the agency `TOWN`, with nothing in it.
    pub fn new() -> Sip {
        Sip {
            version: "2.3",
            agency: leaf("OriginatingAgencyIdentifier", "TOWN"),
            contract: String::new(),
            objects: String::new(),
            units: String::new(),
            management: String::new(),
            files: Vec::new(),
            edits: Vec::new(),
        }
    }

    /// The unit `U1`, whose group `G1` holds the object `O1`, the file `Content/O1.txt`.
    pub fn document(title: &str, bytes: impl AsRef<[u8]>) -> Sip {
        Sip::new().group("G1", [Object::file("O1", bytes)]).unit(Unit::new("U1", title).group("G1"))
    }

    /// A document whose title and bytes are the version. It has no `DataObjectGroup` element, which
    /// SEDA 2.0 lacks.
    pub fn of_version(version: &'static str) -> Sip {
        let object =
            Object::file("O1", version).field("DataObjectGroupId", "G1").usage("BinaryMaster");
        Sip::new().version(version).object(object).unit(Unit::new("U1", version).group("G1"))
    }

    pub fn version(self, version: &'static str) -> Sip {
        Sip { version, ..self }
    }

    pub fn agency(self, agency: &str) -> Sip {
        Sip { agency: leaf("OriginatingAgencyIdentifier", agency), ..self }
    }

    pub fn without_agency(self) -> Sip {
        Sip { agency: String::new(), ..self }
    }

    pub fn contract(self, contract: &str) -> Sip {
        Sip { contract: leaf("ArchivalAgreement", contract), ..self }
    }

    /// Goes in `ManagementMetadata`, after the agency.
    pub fn management(mut self, xml: &str) -> Sip {
        self.management += xml;
        self
    }

    pub fn group(mut self, id: &str, objects: impl IntoIterator<Item = Object>) -> Sip {
        self.objects += &format!("\n<DataObjectGroup id=\"{id}\">");
        self = objects.into_iter().fold(self, Sip::object);
        self.objects += "</DataObjectGroup>";
        self
    }

    /// An object outside any `DataObjectGroup` element.
    pub fn object(mut self, object: Object) -> Sip {
        self.objects += &object.to_string();
        self.files.extend(object.entry());
        self
    }

    pub fn unit(mut self, unit: Unit) -> Sip {
        self.units += &unit.to_string();
        self
    }

    /// Adds or replaces a file of the package, and leaves the manifest as it is.
    pub fn with_file(self, name: &str, bytes: impl AsRef<[u8]>) -> Sip {
        let mut sip = self.without_file(name);
        sip.files.push((name.into(), bytes.as_ref().into()));
        sip
    }

    pub fn without_file(mut self, name: &str) -> Sip {
        self.files.retain(|(own, _)| own != name);
        self
    }

    /// Replaces text of the finished manifest.
    pub fn edit(mut self, old: &str, new: &str) -> Sip {
        self.edits.push((old.into(), new.into()));
        self
    }

    pub fn manifest(&self) -> String {
        let Sip { version, agency, contract, objects, units, management, .. } = self;
        let lists = if *version == "2.0" { CODE_LISTS_2_0 } else { "" };
        let manifest = format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v{version}">
<Date>2020-01-15T09:00:00</Date><MessageIdentifier>TRANSFER-1</MessageIdentifier>
{contract}<CodeListVersions>{lists}</CodeListVersions>
<DataObjectPackage>{objects}
<DescriptiveMetadata>{units}
</DescriptiveMetadata>
<ManagementMetadata>{agency}{management}</ManagementMetadata>
</DataObjectPackage>
<ArchivalAgency><Identifier>ARCHIVES</Identifier></ArchivalAgency>
<TransferringAgency><Identifier>CLERK</Identifier></TransferringAgency>
</ArchiveTransfer>
"#
        );
        self.edits.iter().fold(manifest, |manifest, (old, new)| {
            assert!(manifest.contains(old), "no {old:?} to edit in {manifest}");
            manifest.replace(old, new)
        })
    }

    /// The line of the manifest that has this `id` attribute.
    pub fn line_of(&self, id: &str) -> usize {
        let attribute = format!(" id=\"{id}\"");
        self.manifest().lines().position(|line| line.contains(&attribute)).unwrap() + 1
    }

    pub fn entries(&self) -> Vec<(String, Vec<u8>)> {
        let manifest = ("manifest.xml".to_owned(), self.manifest().into_bytes());
        [manifest].into_iter().chain(self.files.iter().cloned()).collect()
    }
}

const CODE_LISTS_2_0: &str = "<ReplyCodeListVersion>1</ReplyCodeListVersion>\
    <MessageDigestAlgorithmCodeListVersion>1</MessageDigestAlgorithmCodeListVersion>\
    <FileFormatCodeListVersion>1</FileFormatCodeListVersion>";
