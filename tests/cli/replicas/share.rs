use super::*;

/// Four large files, oldest first.
fn films() -> (TestStore, Vec<String>) {
    let store = TestStore::new();
    let ingest = |title: &str| {
        let bytes = noise(title, 2 << 20);
        store.accept(&Sip::document(title, &bytes));
        file_with(&store, &bytes)
    };
    let files = ["One", "Two", "Three", "Four"].map(ingest).into();
    (store, files)
}

fn share(store: &TestStore, flags: &[&str]) -> Vec<String> {
    let args = [&["audit", "--share", "20", "--json"], flags].concat();
    let report = store.run(&args).json().remove(0);
    assert!(report["bytes"].as_u64().unwrap() < 9 << 20 && report["postponed"] != 0);
    let mut files = texts(report["damage"].as_array().unwrap(), "file");
    files.sort();
    files
}

#[test]
fn shares_go_round_oldest_check_first_and_keep_reporting_damage() {
    let (store, files) = films();
    let annex = add(&store, "annex");
    sync(&store);
    for (folder, flags) in [(&annex, &["--replica", "annex"][..]), (&store.root, &[])] {
        assert!(share(&store, flags).is_empty());
        // The first was just checked, so it now comes last.
        files[..3].iter().for_each(|file| flip_byte(&folder.join(file), 9));
        for found in [&[1][..], &[1, 2], &[1, 2], &[0, 1, 2]] {
            let mut expected: Vec<_> = found.iter().map(|index| files[*index].clone()).collect();
            expected.sort();
            assert_eq!(share(&store, flags), expected);
        }
        assert!(share(&store, &[flags, &["--repair"]].concat()).is_empty());
    }
    assert_same(&store, &annex);
}

#[test]
fn any_share_notices_a_missing_file() {
    let (store, files) = films();
    fs::remove_file(store.root.join(&files[3])).unwrap();
    store.run(&["audit", "--share", "1%"]).exits(1).says("Four").says("later share");
    store.run(&["audit", "--share", "0"]).exits(2);
}

#[test]
fn an_audit_needs_nowhere_to_write() {
    let (store, _) = pair();
    fs::remove_dir_all(store.root.join("tmp")).unwrap();
    fs::write(store.root.join("tmp"), "no folder can be made here").unwrap();
    for args in [&["audit"][..], &["audit", "--share", "50"], &["audit", "--replica", "annex"]] {
        let mut command = store.command(args);
        Answer::from(command.env("TMPDIR", store.root.join("tmp")).output().unwrap()).exits(0);
    }
}
