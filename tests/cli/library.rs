//! The public library, beside the command line on one store.

use archive::Archive;

use crate::support::*;

#[test]
fn the_library_and_the_command_line_agree() {
    let store = TestStore::new();
    let archive = Archive::open_or_create(&store.root).unwrap();
    let ingested =
        archive.ingest(store.pack(&Sip::document("Plan", "north"), Container::Zip)).unwrap();
    assert_eq!((ingested.accepted, ingested.units, ingested.objects), (true, 1, 1));
    store.accept(&Sip::document("Map", "south"));

    let (id, mut bytes) = (ingested.roots[0].as_str(), Vec::new());
    assert_eq!(archive.search("map", 10).unwrap(), store.search(&["map"]));
    assert_eq!(archive.show(id).unwrap(), store.show(id));
    assert_eq!(archive.get(id, &mut bytes).unwrap(), 5);
    assert_eq!(bytes, b"north");

    let (dip, sip) = (store.scratch(), store.scratch());
    archive.export_dip(&[id], &dip).unwrap();
    assert_eq!(Exported::read(dip.into()).files, store.export(&[id]).files);
    archive.export_sip(&[id], &sip).unwrap();
    assert!(archive.tenant(1).ingest(&sip).unwrap().accepted);
    assert_eq!(store.titles(&["--tenant", "1"]), ["Plan"]);
}

#[test]
fn a_refused_transfer_is_a_value_and_a_refused_request_an_error() {
    let store = TestStore::new();
    assert!(Archive::open(&store.root).unwrap_err().is_refusal());
    let archive = Archive::open_or_create(&store.root).unwrap();
    let altered = Sip::document("Plan", "north").with_file("Content/O1.txt", "south");
    let ingested = archive.ingest(store.pack(&altered, Container::Folder)).unwrap();
    assert_eq!((ingested.accepted, &*ingested.problems[0].code), (false, "CHECK_DIGEST.KO"));
    assert!(archive.show("nothing").unwrap_err().to_string().contains("nothing"));
    assert!(archive.search("(", 10).unwrap_err().is_refusal());
    assert!(archive.tenant(9).search("plan", 10).unwrap_err().is_refusal());
}

#[test]
fn damage_is_a_failure_and_not_a_refusal() {
    let (store, receipt) = TestStore::holding(&Sip::document("Plan", "the north wing"));
    assert!(
        store.plain_files().keys().any(|name| flip_in(&store.root.join(name), b"the north wing"))
    );
    let error = Archive::open(&store.root).unwrap().get(receipt.root(), Vec::new()).unwrap_err();
    assert!(!error.is_refusal(), "{error}");
}
