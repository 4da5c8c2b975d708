//! Resip's names for objects, groups and metadata files.

use super::*;

const UNIT: &str = "\u{FEFF}<?xml version='1.0'?>\r\n<Content><Title>Lot &amp; plans</Title></Content>\
    <Management><AccessRule><Rule>ACC-1</Rule></AccessRule></Management>";

#[test]
fn names_make_objects_groups_and_descriptions() {
    let share = Share::with(&[
        ("a/__ArchiveUnitMetadata.xml", UNIT),
        ("a/__BinaryMaster_1__plan.txt", "plan"),
        ("a/__Thumbnail_small.txt", "small"),
        (
            "a/__BinaryMaster_1__BinaryDataObjectMetadata.xml",
            "<Size>1</Size><FileInfo><Filename>Plan: north.txt</Filename></FileInfo>",
        ),
        ("a/__PhysicalMaster_1__PhysicalDataObjectMetadata.xml", "<PhysicalId>9 W</PhysicalId>"),
        ("b/ArchiveUnitContent.xml", "<Content><Title>Older</Title></Content>"),
        ("b/##group##/__TextContent_2_text.txt", "text"),
        ("b/__init__.py", "pass"),
    ]);
    let (receipt, sip) = share.pack(&[]);
    assert_eq!([&receipt.json["units"], &receipt.json["objects"]], [4, 5]);
    assert_holds(
        &flat(&sip),
        &[
            "</AccessRule></Management><Content><Title>Lot &amp; plans</Title></Content>",
            "<Filename>Plan: north.txt</Filename><LastModified>",
            "<Size>4</Size>",
            "<DataObjectVersion>Thumbnail_1</DataObjectVersion>",
            "<Filename>small.txt</Filename>",
            "<DataObjectVersion>PhysicalMaster_1</DataObjectVersion><PhysicalId>9 W</PhysicalId>",
            "<DataObjectVersion>TextContent_2</DataObjectVersion>",
        ],
    );
    share.deposit(&[]).accepted();
    let expected = ["Mairie", "Mairie > Lot & plans", "Mairie > Older", "Older > __init__.py"];
    assert_eq!(share.outline(), expected);
    assert_eq!(share.store.get(&share.store.ids()["Lot & plans"]), b"plan");
}

#[test]
fn a_resip_export_gives_the_header_and_flags_win() {
    let global = "<Comment>Kept</Comment><MessageIdentifier>V-1</MessageIdentifier>\
        <ArchivalAgreement>OLD</ArchivalAgreement>\
        <ArchivalAgency><Identifier>AD</Identifier></ArchivalAgency>\
        <TransferringAgency><Identifier>T</Identifier></TransferringAgency>";
    let management = "<ManagementMetadata>\
        <OriginatingAgencyIdentifier>P</OriginatingAgencyIdentifier></ManagementMetadata>";
    let share = Share::with(&[
        ("__GlobalMetadata.xml", global),
        ("__ManagementMetadata.xml", management),
        ("a/", ""),
        ("b.txt", "b"),
    ]);
    share.store.run(&["pack", "Mairie", "-o", "a.zip", "--contract", "NEW"]).exits(0);
    assert_holds(
        &flat(&Some(Exported::read(share.root.with_file_name("a.zip")))),
        &[
            "<Comment>Kept</Comment><Date>",
            "V-1</MessageIdentifier><ArchivalAgreement>NEW</ArchivalAgreement>",
            "<OriginatingAgencyIdentifier>P<",
            "<ArchivalAgency><Identifier>AD<",
        ],
    );
    share.deposit(&[]).accepted();
    assert_eq!(share.outline(), ["a", "b.txt"]);
    assert_eq!(share.unit("a")["#originating_agency"], "TOWN");
}

#[test]
fn one_run_places_every_fault() {
    let version = "<DataObjectVersion>BinaryMaster_2</DataObjectVersion>";
    let backwards = "<Content><Title>T</Title><StartDate>2020-01-01</StartDate>\
        <EndDate>2019-01-01</EndDate></Content>";
    let share = Share::with(&[
        ("a/__BinaryMaster_1__one.txt", "1"),
        ("a/__BinaryMaster__two.txt", "2"),
        ("b/__BinaryMaster_1__one.txt", "1"),
        ("b/__BinaryMaster_1__BinaryDataObjectMetadata.xml", version),
        ("c/__Thumbnail_1__BinaryDataObjectMetadata.xml", "<Size>1</Size>"),
        ("d/##g##/stray.txt", "x"),
        ("e/##g##/__BinaryMaster_1__one.txt", "1"),
        ("e/__Thumbnail_1__one.txt", "1"),
        ("f/__ArchiveUnitMetadata.xml", "<Content>\n<Title>a & b</Title></Content>"),
        ("g/__ArchiveUnitMetadata.xml", "<Content>\n\n<SentDate>soon</SentDate></Content>"),
        ("h/__ArchiveUnitMetadata.xml", "<Title>Alone</Title>"),
        ("i/__ArchiveUnitMetadata.xml", backwards),
    ]);
    let expected = [
        "OBJECT.KO a/__BinaryMaster__two.txt",
        "OBJECT.KO b/__BinaryMaster_1__BinaryDataObjectMetadata.xml",
        "OBJECT.KO c/__Thumbnail_1__BinaryDataObjectMetadata.xml",
        "OBJECT.KO d/##g##/stray.txt",
        "OBJECT.KO e/##g##",
        "DESCRIPTION.KO f/__ArchiveUnitMetadata.xml:2",
        "DESCRIPTION.KO g/__ArchiveUnitMetadata.xml:3",
        "DESCRIPTION.KO h/__ArchiveUnitMetadata.xml:1",
    ];
    assert_eq!(problems(&share.deposit(&[])), expected);
    assert_eq!(share.store.count(), 0);
    assert_eq!(problems(&share.pack(&[]).0)[..8], expected);
    for folder in ["a", "b", "c", "d", "e", "f", "g", "h"] {
        fs::remove_dir_all(share.root.join(folder)).unwrap();
    }
    assert_eq!(share.pack(&[]).0.json["problems"][0]["file"], "i");
}

#[test]
fn an_extension_of_no_namespace_keeps_none() {
    let packed =
        |content: &str| flat(&Share::with(&[("__ArchiveUnitMetadata.xml", content)]).pack(&[]).1);
    let own = packed(r#"<Content><Title>T</Title><Foo xmlns=""><Bar>1</Bar></Foo></Content>"#);
    assert_holds(&own, &[r#"<Title>T</Title><Foo xmlns=""><Bar>1</Bar></Foo>"#]);
    let whole = packed(r#"<Content xmlns=""><Title>T</Title></Content>"#);
    assert_holds(&whole, &["<Content><Title>T</Title></Content>"]);
}
