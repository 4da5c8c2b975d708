use super::*;

#[test]
fn a_sync_copies_only_what_is_new_and_makes_no_work_for_the_next() {
    let (store, annex) = pair();
    assert_same(&store, &annex);
    fs::create_dir(store.root.join("secrets")).unwrap();
    fs::write(store.root.join("secrets/key"), "hush").unwrap();
    store.assert_sound();
    let idle = sync(&store);
    assert_eq!((&idle["operations"], &idle["files"]), (&0.into(), &0.into()));
    assert!(!annex.join("secrets").exists() && !annex.join("cache").exists());
    fs::remove_dir_all(store.root.join("secrets")).unwrap();

    store.accept(&Sip::document("Map", "south"));
    store.run(&["audit", "--replica", "annex"]).exits(0);
    let next = sync(&store);
    assert_eq!((&next["operations"], &next["files"]), (&1.into(), &2.into()));
    assert_same(&store, &annex);
}

#[test]
fn a_sync_puts_back_what_a_replica_has_lost() {
    let (store, annex) = pair();
    for name in store.plain_files().keys() {
        for (_, harm) in &HARMS[1..] {
            harm(&annex.join(name));
            sync(&store);
            assert_same(&store, &annex);
        }
    }
}

#[test]
fn a_file_that_is_damaged_before_its_first_sync_is_named_and_not_copied() {
    let (store, _) = TestStore::holding(&transfer());
    let (annex, blob) = (add(&store, "annex"), file_with(&store, &film()));
    store.accept(&Sip::document("Map", "south"));
    flip_byte(&store.root.join(&blob), 7);
    for _ in 0..2 {
        store.run(&["replica", "sync"]).exits(1).says(&blob);
        assert!(!annex.join(&blob).exists());
    }
    assert!(plain_files(&annex)[JOURNAL] == store.plain_files()[JOURNAL]);
    flip_byte(&store.root.join(&blob), 7);
    assert_eq!(sync(&store)["files"], 1);
    assert_same(&store, &annex);
}

#[test]
fn a_sync_that_fails_midway_leaves_an_older_store_and_resumes() {
    let (store, _) = TestStore::holding(&transfer());
    let annex = add(&store, "annex");
    let (journal, obstacle) = (plain_files(&annex)[JOURNAL].clone(), annex.join("tenants/0/blobs"));
    fs::create_dir(annex.join("tenants/0")).unwrap();
    fs::write(&obstacle, "in the way").unwrap();
    store.run(&["replica", "sync"]).exits(3).says("cannot write");
    fs::remove_file(obstacle).unwrap();
    assert!(plain_files(&annex)[JOURNAL] == journal);

    let older = TestStore::new();
    older.run(&["restore", annex.to_str().unwrap()]).exits(0).says("WARNING");
    older.assert_sound();
    store.run(&["audit", "--replica", "annex"]).exits(0);

    // What the first run left is read before it is trusted.
    let records = plain_files(&annex).into_keys().find(|it| it.contains("0/records/")).unwrap();
    flip_byte(&annex.join(records), 50);
    let lacking = store.plain_files().len() - plain_files(&annex).len();
    assert_eq!(sync(&store)["files"], lacking + 1);
    assert_same(&store, &annex);
}

#[test]
fn a_long_journal_survives_a_killed_sync_and_damage_on_both_sides() {
    let (store, annex) = pair();
    lengthen_journal(&store, 2100);
    let short = fs::metadata(annex.join(JOURNAL)).unwrap().len();
    let mut running = store.start(&["replica", "sync"]);
    while fs::metadata(annex.join(JOURNAL)).unwrap().len() == short {
        assert!(running.child.try_wait().unwrap().is_none(), "{:?}", running.finish());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    running.child.kill().unwrap();
    running.finish();
    store.run(&["audit", "--replica", "annex"]).exits(0);
    assert!(sync(&store)["files"].as_u64().unwrap() <= 1100);
    assert_same(&store, &annex);
    assert!(files_under(&annex.join("tmp")).keys().eq(["upkeep/is-a-replica.json"]));

    let second = "journal/00000002.jsonl";
    flip_byte(&store.root.join(second), 1000);
    flip_byte(&annex.join(second), 90_000);
    fs::remove_file(store.root.join(JOURNAL)).unwrap();
    store.run(&["audit", "--repair"]).exits(0);
    store.run(&["audit", "--replica", "annex"]).exits(1).says(second);
    store.run(&["audit", "--replica", "annex", "--repair"]).exits(0);
    assert_same(&store, &annex);
}

#[test]
fn an_unplugged_replica_is_left_alone_and_holds_back_no_other() {
    let (store, annex) = pair();
    let (vault, drawer) = (add(&store, "vault"), store.scratch());
    fs::rename(&annex, &drawer).unwrap();
    store.run(&["replica", "sync"]).exits(1).says("missing or empty").says("OK vault");
    assert!(!annex.exists());
    // An empty mount point.
    fs::create_dir(&annex).unwrap();
    store.run(&["replica", "sync", "annex"]).exits(1);
    store.run(&["audit", "--replica", "annex", "--repair"]).exits(1);
    store.run(&["audit", "--repair"]).exits(0).says("missing or empty");
    assert_eq!(fs::read_dir(&annex).unwrap().count(), 0);
    assert_same(&store, &vault);
    let run = store.json(&["replica", "list"]).remove(0)["sync"].take();
    assert_eq!(run["outcome"], "KO");
    assert!(text(&run["last_ok"]) < text(&run["time"]));

    fs::remove_dir(&annex).unwrap();
    fs::rename(&drawer, &annex).unwrap();
    sync(&store);
    assert_same(&store, &annex);
}

#[test]
fn the_replica_of_another_store_is_left_alone() {
    let ((store, annex), (_other, theirs)) = (pair(), pair());
    fs::remove_dir_all(&annex).unwrap();
    fs::rename(theirs, &annex).unwrap();
    let before = (files_under(&annex), store.plain_files());
    store.run(&["replica", "sync"]).exits(1).says("another store");
    store.run(&["audit", "--replica", "annex", "--repair"]).exits(1).says("another store");
    store.run(&["audit", "--repair", "--repair-from", annex.to_str().unwrap()]).exits(0);
    assert!((files_under(&annex), store.plain_files()) == before);
}

#[test]
fn a_replica_that_a_twin_has_written_to_is_left_alone() {
    let (store, annex) = pair();
    let twin = restored(&annex);
    store.accept(&Sip::document("Map", "south"));
    sync(&store);
    let before = files_under(&annex);
    twin.run(&["replica", "sync"]).exits(1).says("later operations");

    for title in ["Deed", "Will"] {
        twin.accept(&Sip::document(title, title));
        let own = twin.plain_files();
        twin.run(&["replica", "sync"]).exits(1).says("diverged");
        twin.run(&["audit", "--replica", "annex", "--repair"]).exits(1).says("diverged");
        twin.run(&["audit", "--repair"]).exits(0);
        assert!(files_under(&annex) == before && twin.plain_files() == own);
    }
    // Nor does damage to the one entry that tells them apart open the way.
    flip_byte(&annex.join(JOURNAL), before[JOURNAL].len() - 10);
    twin.run(&["replica", "sync"]).exits(1).says("diverged");
    sync(&store);
    assert_same(&store, &annex);
}

#[test]
fn a_replica_can_be_read_but_takes_no_operation_and_keeps_no_cache() {
    let (store, _) = TestStore::holding(&transfer());
    let copy = add(&store, "annex");
    let there = ["--store", copy.to_str().unwrap()];
    store.run(&[&there[..], &["tenant", "add", "2"]].concat()).exits(3);
    sync(&store);
    assert_eq!(store.titles(&there), ["Film", "Letter", "Note"]);
    let sip = store.pack(&Sip::document("Stray", "text"), Container::Zip);
    for write in [&["ingest", &sip][..], &["tenant", "add", "2"], &["seal"], &["audit", "--repair"]]
    {
        store.run(&[&there, write].concat()).exits(3).says("this folder is a replica");
    }
    assert!(copy.join("cache").exists() && !copy.join("secrets").exists());
    assert_eq!(sync(&store)["operations"], 0);
    assert!(!copy.join("cache").exists());

    let restored = store.scratch();
    store.run(&["--store", &restored, "restore", there[1]]).exits(0);
    assert_eq!(store.json(&["--store", &restored, "replica", "list"])[0]["behind"], 0);
    fs::remove_file(copy.join("tmp/upkeep/is-a-replica.json")).unwrap();
    store.run(&[&there[..], &["ingest", &sip]].concat()).exits(0);
}
