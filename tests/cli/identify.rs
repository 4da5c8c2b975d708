//! `archive identify`.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::support::*;

fn folder_of(store: &TestStore, files: &[(&str, &[u8])]) -> String {
    let folder = store.scratch();
    for (name, bytes) in files {
        let path = Path::new(&folder).join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

#[test]
fn a_folder_is_identified_in_order_without_a_store() {
    let store = TestStore::new();
    let gif = [b"GIF89a", &noise("gif", 1 << 20)[..], b";"].concat();
    let files: [(&str, &[u8]); 3] = [("c", b"\0"), ("a/plan.txt", &gif), ("b.csv", b"a,b")];
    let folder = folder_of(&store, &files);
    let lines = store.json(&["identify", &folder]);
    let answers: Vec<_> = lines.iter().map(|line| json!([line["puid"], line["basis"]])).collect();
    assert_eq!(
        json!(answers),
        json!([["fmt/4", "signature"], ["x-fmt/18", "extension"], [null, "none"]])
    );
    assert_eq!((text(&lines[0]["version"]), text(&lines[0]["mime"])), ("89a", "image/gif"));
    let table = store.run(&["identify", &folder, "--lang", "fr"]).exits(0);
    table.says("Graphics Interchange Format 89a").says("format inconnu");
    assert!(!store.root.exists());
}

#[test]
fn a_path_that_cannot_be_read_is_reported_and_the_others_are_identified() {
    let store = TestStore::new();
    let folder = folder_of(&store, &[("a.txt", b"north")]);
    let answer = store.run(&["identify", &format!("{folder}/absent"), &folder]).exits(1);
    assert!(answer.stderr.contains("absent") && answer.stdout.contains("x-fmt/111"));
}

#[cfg(target_os = "linux")]
#[test]
fn pipes_and_looping_links_do_not_hang() {
    use rustix::fs::{CWD, Mode, mkfifoat};

    let store = TestStore::new();
    let folder = folder_of(&store, &[("a.txt", b"north")]);
    let pipe = format!("{folder}/pipe");
    mkfifoat(CWD, &pipe, Mode::RWXU).unwrap();
    for (link, target) in [("loop", "."), ("to-file", "a.txt"), ("to-pipe", "pipe")] {
        std::os::unix::fs::symlink(target, format!("{folder}/{link}")).unwrap();
    }
    assert_eq!(texts(&store.json(&["identify", &folder]), "puid"), ["x-fmt/111"; 2]);
    assert!(store.run(&["identify", &pipe]).exits(1).stderr.contains("is a pipe"));
}
