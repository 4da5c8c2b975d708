use std::net::TcpListener;

use super::*;

#[test]
fn a_declaration_survives_a_rebuild_and_a_removal_keeps_the_files() {
    let (store, annex) = pair();
    store.run(&["rebuild"]).exits(0);
    store.accept(&Sip::document("Map", "south"));
    let listed = store.json(&["replica", "list"]).remove(0);
    assert_eq!(text(&listed["location"]), annex.to_str().unwrap());
    assert_eq!((&listed["behind"], text(&listed["sync"]["outcome"])), (&1.into(), "OK"));
    store.run(&["replica", "list", "--lang", "fr"]).exits(0).says("annex").says("Emplacement");

    let before = plain_files(&annex);
    store.run(&["replica", "remove", "annex"]).exits(0);
    store.run(&["replica", "sync"]).exits(1).says("no replica");
    store.run(&["replica", "remove", "annex"]).exits(1).says("no replica “annex”");
    assert!(plain_files(&annex) == before);

    store.run(&["replica", "add", "again", annex.to_str().unwrap()]).exits(0);
    assert_eq!(sync(&store)["operations"], 3);
    assert_same(&store, &annex);
}

#[test]
fn a_bad_declaration_is_refused_and_changes_nothing() {
    let (store, annex) = pair();
    let (other, _) = TestStore::holding(&Sip::document("Map", "south"));
    let (free, file, used) = (store.scratch(), store.file("mine"), store.scratch());
    fs::create_dir(&used).unwrap();
    fs::write(format!("{used}/thesis.odt"), "mine").unwrap();
    let before = (store.plain_files(), files_under(&other.root));
    for (name, location, cause) in [
        ("../up", free.as_str(), "cannot name a replica"),
        ("annex", &free, "already has a replica"),
        ("new", "archive-store/copy", "one lies in the other"),
        ("new", ".", "one lies in the other"),
        ("new", annex.join("more").to_str().unwrap(), "the replica “annex”"),
        ("new", &format!("{free}/disk/copy"), "does not exist"),
        ("new", &file, "other files"),
        ("new", &used, "other files"),
        ("new", other.root.to_str().unwrap(), "another store"),
        ("new", "s3://key:hush@bucket", "neither a folder nor"),
    ] {
        let answer = store.run(&["replica", "add", name, location]).exits(1).says(cause);
        assert!(!answer.stderr.contains("hush"));
    }
    assert!((store.plain_files(), files_under(&other.root)) == before);
    assert!(!Path::new(&free).exists() && files_under(Path::new(&used)).len() == 1);
}

#[test]
fn a_bucket_with_no_keys_is_refused_before_any_connection() {
    let (store, _) = TestStore::holding(&Sip::document("Map", "south"));
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    for args in [&["replica", "add", "far", "s3://b/p"][..], &["restore", "s3://b/p"]] {
        let mut command = store.command(args);
        command.env_clear();
        command.env("AWS_ACCESS_KEY_ID", "id").env("AWS_ENDPOINT_URL", &address);
        command.env("AWS_METADATA_ENDPOINT", &address);
        Answer::from(command.output().unwrap()).exits(1).says("no keys");
        command.env_remove("AWS_ACCESS_KEY_ID");
        Answer::from(command.output().unwrap()).exits(1).says("no keys");
    }
    assert!(listener.accept().is_err());
    assert!(store.json(&["replica", "list"]).is_empty());
}

#[test]
fn a_declaration_speaks_of_the_secrets_and_outlives_the_folder_that_it_was_made_in() {
    let (store, _) = TestStore::holding(&Sip::document("Map", "south"));
    let (working, root) = (PathBuf::from(store.scratch()), store.root.to_str().unwrap());
    fs::create_dir(&working).unwrap();
    store.run(&["replica", "add", "usb", "nowhere/../disk9"]).exits(1).says("does not exist");
    let mut add = store.command(&["replica", "add", "usb", "../disk9", "--store", root, "--json"]);
    let answer = Answer::from(add.current_dir(&working).output().unwrap()).exits(0);
    assert!(answer.stderr.contains("secrets") && answer.stderr.contains("back it up"));
    let disk = store.root.canonicalize().unwrap().with_file_name("disk9");
    let added = answer.json().remove(0);
    assert_eq!([&added["replica"], &added["location"]], ["usb", disk.to_str().unwrap()]);

    fs::remove_dir(working).unwrap();
    assert_eq!(sync(&store)["replica"], "usb");
    assert_same(&store, &disk);
}

#[test]
fn status_counts_every_operation_and_those_that_a_replica_lacks() {
    let (store, _) = pair();
    let behind = || store.json(&["status"])[0]["upkeep"][2]["behind"].clone();
    assert_eq!(behind(), 0);
    let logs = serde_json::json!({
        "EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "AccessLog": "ACTIVE",
    });
    store.define("access-contracts", "C", logs);
    store.run(&["get", &store.ids()["Note"], "-o", &store.scratch(), "--contract", "C"]).exits(0);

    assert_eq!([&behind(), &store.json(&["replica", "list"])[0]["behind"]], [2, 2]);
    assert_eq!(fs::read_to_string(store.root.join(JOURNAL)).unwrap().lines().count(), 5);
    assert_eq!(store.json(&["status"])[0]["operations"], 5);
    store
        .run(&["status"])
        .exits(0)
        .says("OK, 2 operations behind")
        .says("5, of which 1 only in the access log");
    store.run(&["status", "--lang", "fr"]).says("2 opérations de retard");
}
