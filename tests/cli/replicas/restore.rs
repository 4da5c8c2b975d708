use super::*;

#[test]
fn a_restore_needs_only_the_replica_and_speaks_of_the_secrets() {
    let (store, annex) = pair();
    let (units, before) = (store.search(&[]), files_under(&annex));
    fs::remove_dir_all(&store.root).unwrap();
    let answer = store.run(&["restore", annex.to_str().unwrap()]).exits(0);
    answer.says("secrets/").says("backup of its own").says("(annex)");
    assert!(files_under(&annex) == before);
    assert_same(&store, &annex);
    assert_eq!(store.search(&[]), units);
    store.accept(&Sip::document("Map", "south"));
    sync(&store);
    assert_same(&store, &annex);
}

#[test]
fn a_restore_writes_over_nothing() {
    let (store, annex) = pair();
    let (from, new, before) = (annex.to_str().unwrap(), TestStore::new(), store.plain_files());
    store.run(&["restore", from]).exits(1).says("already a store");
    assert!(store.plain_files() == before);
    new.run(&["restore", &store.scratch()]).exits(1).says("no journal");
    new.run(&["restore", from, "--store", &format!("{from}/new")]).exits(1);
    fs::write(annex.join("format.json"), r#"{"archive_store_format":2}"#).unwrap();
    new.run(&["restore", from]).exits(3).says("newer release");
    assert!(!new.root.exists());
    fs::copy(store.root.join("format.json"), annex.join("format.json")).unwrap();
    fs::create_dir(&new.root).unwrap();
    fs::write(new.root.join("README.txt"), "mine").unwrap();
    new.run(&["restore", from]).exits(1).says("neither a store nor an empty folder");
    assert_eq!(files_under(&new.root).len(), 1);
}

#[test]
fn a_damaged_replica_gives_what_is_sound_and_another_gives_the_rest() {
    let (store, annex) = pair();
    let vault = add(&store, "vault");
    sync(&store);
    let sound = store.plain_files();
    for (name, bytes) in &sound {
        flip_byte(&annex.join(name), bytes.len() / 2);
        let new = TestStore::new();
        let answer = new.run(&["restore", annex.to_str().unwrap()]);
        // A pack's frame follows from its record, so damage there costs nothing.
        if new.plain_files() != sound {
            answer.exits(1).says(name);
        }
        assert!(new.plain_files().get(name) != plain_files(&annex).get(name), "{name}");
        new.run(&["audit", "--repair", "--repair-from", vault.to_str().unwrap()]).exits(0);
        assert!(new.plain_files() == sound, "{name}");
        flip_byte(&annex.join(name), bytes.len() / 2);
    }
}

#[test]
fn a_restore_that_was_killed_is_no_store_and_goes_on() {
    let (store, _) = pair();
    lengthen_journal(&store, 1100);
    let (new, from) = (TestStore::new(), store.root.to_str().unwrap());
    let mut running = new.start(&["restore", from]);
    while !new.root.join("tenants/0/packs").exists() {
        assert!(running.child.try_wait().unwrap().is_none(), "{:?}", running.finish());
        std::thread::yield_now();
    }
    running.child.kill().unwrap();
    running.finish();
    if !new.root.join(JOURNAL).exists() {
        assert_ne!(new.run(&["search"]).status, Some(0));
        assert_ne!(new.run(&["init"]).status, Some(0));
        new.run(&["restore", from]).exits(0);
    }
    assert!(new.plain_files() == store.plain_files());
    assert_eq!(new.count(), 3);
}
