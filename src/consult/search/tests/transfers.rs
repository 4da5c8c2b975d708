//! Two transfers whose units, links and objects are drawn from a fixed seed.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::Archive;

const UNITS: usize = 90;
const GROUPS: usize = 45;
const WORDS: &str = "journal journaux Délibération délibérer de la du à porte portes port \
    publication public l'été ID0501 ID7 12 3 né ne Œuvre conseil municipal";
const DATES: &str = "1998 1998-03 1998-03-14 1998-03-01 1998-03-14T10:00:00 2004-12-31 \
    1998-03-14T10:00:00+02:00 2004-12-31T23:59:59.5 1998-01-01";

struct Dice(blake3::OutputReader);

impl Dice {
    fn below(&mut self, end: usize) -> usize {
        let mut bytes = [0; 2];
        self.0.fill(&mut bytes);
        usize::from(u16::from_le_bytes(bytes)) % end
    }

    fn pick<'a>(&mut self, list: &'a str) -> &'a str {
        list.split(' ').nth(self.below(list.split(' ').count())).unwrap()
    }

    fn sentence(&mut self) -> String {
        Vec::from_iter((0..=self.below(5)).map(|_| self.pick(WORDS))).join(" ")
    }

    /// From none to `most` of an element.
    fn some(&mut self, most: usize, name: &str, inside: impl Fn(&mut Dice) -> String) -> String {
        let end = name.split(' ').next().unwrap();
        (0..self.below(most + 1)).map(|_| format!("<{name}>{}</{end}>", inside(self))).collect()
    }

    fn any(&mut self, most: usize, name: &str, list: &str) -> String {
        self.some(most, name, |dice| dice.pick(list).to_owned())
    }
}

pub fn store_in(folder: &Path) -> PathBuf {
    let archive = Archive::open_or_create(folder.join("store")).unwrap();
    for agency in ["TOWN", "PORT"] {
        let mut dice = Dice(blake3::Hasher::new().update(agency.as_bytes()).finalize_xof());
        let package = folder.join(agency);
        fs::create_dir_all(package.join("Content")).unwrap();
        let groups: String = (0..GROUPS).map(|at| group(&mut dice, at, &package)).collect();
        let units: String = (0..UNITS).map(|at| unit(&mut dice, at)).collect();
        let manifest = format!(
            "<ArchiveTransfer xmlns='fr:gouv:culture:archivesdefrance:seda:v2.2'>\
             <Date>2020-01-15T09:00:00</Date><MessageIdentifier>M</MessageIdentifier>\
             <CodeListVersions/><DataObjectPackage>{groups}\
             <DescriptiveMetadata>{units}</DescriptiveMetadata><ManagementMetadata>\
             <OriginatingAgencyIdentifier>{agency}</OriginatingAgencyIdentifier>\
             </ManagementMetadata></DataObjectPackage>\
             <ArchivalAgency><Identifier>A</Identifier></ArchivalAgency>\
             <TransferringAgency><Identifier>T</Identifier></TransferringAgency></ArchiveTransfer>"
        );
        fs::write(package.join("manifest.xml"), manifest).unwrap();
        let ingested = archive.ingest(&package).unwrap();
        assert!(ingested.accepted, "{:?}", ingested.problems);
    }
    folder.join("store")
}

fn group(dice: &mut Dice, number: usize, package: &Path) -> String {
    let mut objects = String::new();
    for usage in &["BinaryMaster", "Dissemination_1", "Thumbnail"][..=dice.below(3)] {
        let (id, bytes) = (format!("{usage}{number}"), dice.sentence());
        fs::write(package.join("Content").join(&id), &bytes).unwrap();
        let (digest, name) = (hex::encode(Sha256::digest(&bytes)), dice.sentence());
        let modified = dice.any(1, "LastModified", "1998-03-14T10:00:00 2004-12-31T00:00:00Z");
        objects += &format!(
            "<BinaryDataObject id='{id}'><DataObjectVersion>{usage}</DataObjectVersion>\
             <Uri>Content/{id}</Uri><MessageDigest algorithm='SHA-256'>{digest}</MessageDigest>\
             <FileInfo><Filename>{name}</Filename>{modified}</FileInfo></BinaryDataObject>"
        );
    }
    format!("<DataObjectGroup id='G{number}'>{objects}</DataObjectGroup>")
}

/// Links go to later units only, so there is no cycle.
fn unit(dice: &mut Dice, number: usize) -> String {
    let long = "x".repeat(300);
    let rule = |dice: &mut Dice| {
        let (id, start) = (dice.pick("R1 R2"), dice.any(1, "StartDate", "1998-03-14 2004-12-31"));
        format!("<Rule>{id}</Rule>{start}{}", dice.any(1, "PreventInheritance", "true false 1"))
    };
    let management = dice.some(1, "Management", |dice| dice.some(1, "AccessRule", rule));
    let event = |dice: &mut Dice| format!("<EventDateTime>{}</EventDateTime>", dice.pick(DATES));
    let content = [
        dice.any(1, "DescriptionLevel", "Item File RecordGrp"),
        format!("<Title>{}</Title>", dice.sentence()),
        dice.some(1, "Title xml:lang='en'", Dice::sentence),
        dice.any(2, "OriginatingSystemId", &format!("a b {long}1 {long}2")),
        dice.some(1, "Description", Dice::sentence),
        dice.any(3, "Tag", "a A ab é b-2 10 9"),
        dice.some(2, "Writer", |dice| format!("<FullName>{}</FullName>", dice.sentence())),
        dice.any(1, "StartDate", DATES),
        dice.some(2, "Event", event),
        dice.some(1, "Gps", |dice| format!("<GpsAltitude>{}</GpsAltitude>", dice.pick("-5 0 12"))),
        dice.some(2, "Own", Dice::sentence),
    ];
    let children = BTreeSet::from_iter((0..dice.below(3)).map(|_| number + 1 + dice.below(20)));
    let link = |child| {
        format!(
            "<ArchiveUnit id='L{number}-{child}'><ArchiveUnitRefId>U{child}</ArchiveUnitRefId></ArchiveUnit>"
        )
    };
    let mut inside: String = children.into_iter().filter(|it| *it < UNITS).map(link).collect();
    if number < GROUPS + 20 {
        let group = format!(
            "<DataObjectGroupReferenceId>G{}</DataObjectGroupReferenceId>",
            number % GROUPS
        );
        inside += &format!("<DataObjectReference>{group}</DataObjectReference>");
    }
    format!(
        "<ArchiveUnit id='U{number}'>{management}<Content>{}</Content>{inside}</ArchiveUnit>",
        content.concat()
    )
}
