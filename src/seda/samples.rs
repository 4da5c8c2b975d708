//! Small manifests for this module's tests.

use std::convert::Infallible;

use super::reader::Manifest;
use super::{Part, XmlWriter, read_manifest};
use crate::model::{Element, Limits, SedaVersion};

/// A transfer whose package starts on line 2.
pub fn manifest(version: SedaVersion, objects: &str, units: &str) -> String {
    let namespace = version.namespace();
    format!(
        "<ArchiveTransfer xmlns='{namespace}' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'>\
         <Date>2024-01-01T00:00:00</Date><MessageIdentifier>M</MessageIdentifier>\
         <CodeListVersions><ReplyCodeListVersion>a</ReplyCodeListVersion>\
         <MessageDigestAlgorithmCodeListVersion>a</MessageDigestAlgorithmCodeListVersion>\
         <FileFormatCodeListVersion>a</FileFormatCodeListVersion></CodeListVersions>\n\
         <DataObjectPackage>{objects}<DescriptiveMetadata>{units}</DescriptiveMetadata>\
         <ManagementMetadata/></DataObjectPackage>\
         <ArchivalAgency><Identifier>A</Identifier></ArchivalAgency>\
         <TransferringAgency><Identifier>T</Identifier></TransferringAgency></ArchiveTransfer>"
    )
}

/// A transfer of one unit, `U`.
pub fn with_content(version: SedaVersion, content: &str) -> String {
    manifest(
        version,
        "",
        &format!("<ArchiveUnit id='U'><Content>{content}</Content></ArchiveUnit>"),
    )
}

pub fn read(input: impl std::io::Read, limits: &Limits) -> (Manifest, Vec<Part>) {
    let mut parts = Vec::new();
    let manifest = read_manifest(input, limits, |_, part| {
        parts.push(part);
        Ok::<(), Infallible>(())
    });
    (manifest.unwrap(), parts)
}

/// The last unit or object of a manifest that must be valid.
pub fn last_part(manifest: impl AsRef<[u8]>) -> Element {
    let (manifest, mut parts) = read(manifest.as_ref(), &Limits::default());
    assert_eq!(manifest.faults, []);
    match parts.pop() {
        Some(Part::UnitEnd(element) | Part::Object(element)) => element,
        other => panic!("{other:?}"),
    }
}

/// A transfer that holds this unit or object, as the writer writes it.
pub fn rewritten(element: &Element, version: SedaVersion) -> String {
    let mut writer = XmlWriter::new(Vec::new(), "Root", version).unwrap();
    writer.element(element).unwrap();
    let text = String::from_utf8(writer.finish().unwrap()).unwrap();
    let inside = text.splitn(3, '\n').last().unwrap().trim_end().trim_end_matches("</Root>");
    match element.name == "ArchiveUnit" {
        true => manifest(version, "", inside),
        false => manifest(version, inside, ""),
    }
}

pub const SIGNATURE_2_0: &str = "<Signature><DateSignature>2020-01-01T00:00:00</DateSignature>\
    <Signer><Corpname>S</Corpname><SigningTime>2020-01-02T00:00:00</SigningTime></Signer>\
    <Validator><Corpname>V</Corpname><ValidationTime>2020-01-03T00:00:00</ValidationTime></Validator>\
    <ReferencedObject><SignedObjectId>U</SignedObjectId>\
    <SignedObjectDigest algorithm='MD5'>00</SignedObjectDigest></ReferencedObject></Signature>";
