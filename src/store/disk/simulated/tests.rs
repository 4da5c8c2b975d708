use std::collections::BTreeSet;

use super::*;
use crate::store::disk::{self, Appender};

fn listed(image: &Image) -> String {
    let line = |(path, bytes): &(PathBuf, Option<file::Bytes>)| match bytes {
        Some(bytes) => format!("{}={}", path.display(), bytes.escape_ascii()),
        None => format!("{}/", path.display()),
    };
    Vec::from_iter(image.0.iter().map(line)).join(" ")
}

#[test]
fn bytes_and_names_each_need_their_own_sync() {
    let disk = Disk::empty();
    let [synced, unsynced, unnamed] = ["a", "b", "c"].map(|name| disk.root().join(name));
    disk::write_new(&synced, b"one").unwrap();
    Appender::create(&unsynced).unwrap().append(b"two").unwrap();
    disk::sync_folder(disk.root()).unwrap();
    disk::write_new(&unnamed, b"three").unwrap();

    let after = |cut| listed(&disk.tree().after(cut));
    assert_eq!(after(Cut::Synced), "a=one b=");
    assert_eq!(after(Cut::Names), "a=one b= c=three");
    assert_eq!(after(Cut::Everything), "a=one b=two c=three");
}

#[test]
fn a_rename_is_whole_and_a_removal_may_not_be() {
    let disk = Disk::empty();
    let at = |name: &str| disk.root().join(name);
    disk::create_folder(&at("f")).unwrap();
    ["a", "f/x", "f/y"].iter().for_each(|name| disk::write_new(&at(name), b"").unwrap());
    disk.load(Tree::of(&disk.tree().written()));
    disk::rename(&at("a"), &at("b")).unwrap();
    disk::remove(&at("f")).unwrap();

    let found = (0..200).map(|seed| listed(&disk.tree().after(Cut::Random(seed))));
    let rests = ["", " f/", " f/ f/x=", " f/ f/y=", " f/ f/x= f/y="];
    let possible = rests.iter().flat_map(|rest| [format!("a={rest}"), format!("b={rest}")]);
    assert_eq!(BTreeSet::from_iter(found), BTreeSet::from_iter(possible));
}

#[test]
fn a_second_sync_does_not_bring_what_the_first_lost() {
    let disk = Disk::empty();
    let path = disk.root().join("a");
    assert!(disk.trace(Some(Fault::Once(2)), || disk::write_new(&path, b"ab")).0.is_err());
    disk::sync_file(&path).unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), b"ab");
    assert_eq!(listed(&disk.tree().after(Cut::Everything)), r"a=\x00\x00");
}

#[test]
fn a_disk_fails_only_its_own_folder_and_notices_a_write_that_went_round_it() {
    let (disk, other) = (Disk::empty(), TempDir::new().unwrap());
    let write =
        || [disk.root(), other.path()].map(|it| disk::write_new(&it.join("a"), b"").is_ok());
    assert_eq!(disk.trace(Some(Fault::From(0)), write).0, [false, true]);
    assert_eq!(disk.stray(), None);
    std::fs::write(disk.root().join("b"), "").unwrap();
    assert_eq!(disk.stray(), Some("b".into()));
}

#[test]
fn a_folder_that_supplants_another_is_never_seen_in_part() {
    let disk = Disk::empty();
    let at = |name: &str| disk.root().join("c").join(name);
    let fill = |folder: &str| {
        disk::create_folder(&at(folder)).unwrap();
        for name in ["x", "y"] {
            disk::write_new(&at(folder).join(name), folder.as_bytes()).unwrap();
        }
    };
    fill("v");
    disk.adopt();
    fill("next");
    let (_, steps) = disk.trace(None, || disk::supplant(&at("next"), &at("v")).unwrap());

    let (old, new) = ("c/v/ c/v/x=v c/v/y=v", "c/v/ c/v/x=next c/v/y=next");
    let mut found = BTreeSet::new();
    for cut in (0..50).map(Cut::Random) {
        for mut image in steps.iter().map(|step| step.tree.after(cut)) {
            image.0.retain(|(path, _)| path.starts_with("c/v"));
            found.insert(listed(&image));
        }
        assert_eq!(listed(&disk.tree().after(cut)), format!("c/ {new}"));
    }
    assert_eq!(found, BTreeSet::from([old, "", new].map(String::from)));
}
