//! The transfers that the tests ingest.

use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha512};

use crate::store::blobs::LARGEST_PACKED;

/// In the title and the bytes of what is due for destruction, and nowhere else.
pub const SECRET: &str = "qzxwvk";

pub const RULES: &str = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n\
    APP-5,AppraisalRule,Accounts,,5,Year\n";

/// Writes a transfer of one unit for each title, whose object holds that title. A title with `film`
/// gets an object too large for a pack.
pub fn write(folder: &Path, titles: &[&str]) -> PathBuf {
    let package = folder.join(blake3::hash(titles.concat().as_bytes()).to_hex().as_str());
    fs::create_dir_all(package.join("Content")).unwrap();
    let (mut groups, mut units) = (String::new(), String::new());
    for (number, title) in titles.iter().enumerate() {
        let padding = vec![0; if title.contains("film") { LARGEST_PACKED } else { 0 }];
        let bytes = [title.as_bytes(), &padding].concat();
        fs::write(package.join(format!("Content/{number}")), &bytes).unwrap();
        let digest = hex::encode(Sha512::digest(&bytes));
        groups += &format!(
            "<DataObjectGroup id='G{number}'><BinaryDataObject id='O{number}'>\
             <DataObjectVersion>BinaryMaster_1</DataObjectVersion><Uri>Content/{number}</Uri>\
             <MessageDigest algorithm='SHA-512'>{digest}</MessageDigest>\
             </BinaryDataObject></DataObjectGroup>"
        );
        let fate = if title.contains(SECRET) { "Destroy" } else { "Keep" };
        units += &format!(
            "<ArchiveUnit id='U{number}'><Management><AppraisalRule><Rule>APP-5</Rule>\
             <StartDate>2001-01-01</StartDate><FinalAction>{fate}</FinalAction></AppraisalRule>\
             </Management><Content><Title>{title}</Title></Content><DataObjectReference>\
             <DataObjectGroupReferenceId>G{number}</DataObjectGroupReferenceId>\
             </DataObjectReference></ArchiveUnit>"
        );
    }
    let manifest = format!(
        "<ArchiveTransfer xmlns='fr:gouv:culture:archivesdefrance:seda:v2.2'>\
         <Date>2020-01-15T09:00:00</Date><MessageIdentifier>M</MessageIdentifier>\
         <CodeListVersions/><DataObjectPackage>{groups}\
         <DescriptiveMetadata>{units}</DescriptiveMetadata><ManagementMetadata>\
         <OriginatingAgencyIdentifier>TOWN</OriginatingAgencyIdentifier>\
         </ManagementMetadata></DataObjectPackage>\
         <ArchivalAgency><Identifier>A</Identifier></ArchivalAgency>\
         <TransferringAgency><Identifier>T</Identifier></TransferringAgency></ArchiveTransfer>"
    );
    fs::write(package.join("manifest.xml"), manifest).unwrap();
    package
}
