//! Packages that are one change away from a sound one.

use std::fs;
use std::sync::Arc;

use ::tar::EntryType;

use super::build::{self, Package, patch_directory, tar_entry, tar_header};
use super::pass::GRACE;
use super::*;
use crate::watch::Observer;
use crate::wording::{Lang, Worded};

const ARCHIVES: &[Container] = CONTAINERS.split_last().unwrap().1;

/// Fields of an entry in a ZIP's directory.
const FLAGS: usize = 8;
const METHOD: usize = 10;
const CRC: usize = 16;
const PACKED_SIZE: usize = 20;
const SIZE: usize = 24;
const MODE: usize = 40;
const OFFSET: usize = 42;

fn faults_of(bytes: &[u8]) -> Vec<Fault> {
    Dock::dry().faults(Package::of(bytes))
}

/// The faults of a TAR, which compressing it must not change.
fn tar_faults(tar: &[u8]) -> Vec<Fault> {
    let faults = faults_of(tar);
    assert_eq!(faults_of(&build::gzip(tar)), faults);
    faults
}

#[test]
fn what_is_no_package_is_told_so() {
    for bytes in [&b""[..], b"%PDF-1.7", &[0; 2048], &build::gzip(&noise(2048))] {
        assert_eq!(faults_of(bytes), [Fault::NotAPackage]);
    }
    let dock = Dock::dry();
    assert_eq!(dock.faults(dock.folder.path().join("absent.zip")), [Fault::Missing]);
    assert_eq!(dock.faults(dock.folder.path()), [Fault::NoManifest { strict: false }]);
}

#[test]
fn a_package_cut_anywhere_is_refused() {
    for container in ARCHIVES {
        let whole = container.bytes(&sip(&["Content/a"]));
        let step = if *container == Container::Tar { 64 } else { 1 };
        for length in (0..whole.len()).step_by(step) {
            let codes: Vec<_> = faults_of(&whole[..length]).iter().map(Fault::code).collect();
            assert_eq!(codes, ["CHECK_CONTAINER.KO"], "{container:?} cut at {length}");
        }
    }
    let tar = build::tar(&sip(&["Content/a"]));
    assert_eq!(tar_faults(&tar[..1540]), [Flaw::Cut.of("Content/a")]);
    assert_eq!(tar_faults(&tar[..2048]), [Flaw::Cut.into()]);
}

#[test]
fn a_zip_inside_a_cut_zip_is_not_taken_for_it() {
    let inner = Container::Zip.bytes(&sip(&["Content/a"]));
    let outer = Container::StoredZip.bytes(&[file("Content/inner.zip", &inner)]);
    let directory = memchr::memmem::rfind(&outer, b"PK\x01\x02").unwrap();
    assert!(matches!(faults_of(&outer[..directory])[..], [Fault::Flawed { file: None, .. }]));
}

#[test]
fn no_changed_byte_gives_other_content() {
    for container in [Container::Zip, Container::StoredZip, Container::TarGz, Container::TarBz2] {
        let sound = container.bytes(&sip(&["Content/a"]));
        for at in 0..sound.len() {
            let mut bytes = sound.clone();
            bytes[at] ^= 1 << (at % 8);
            let unloaded = Dock::dry().unload(Package::of(&bytes)).unwrap();
            assert_eq!(unloaded.files.is_some(), unloaded.faults.is_empty());
            if let Some(files) = unloaded.files {
                assert_eq!(files.manifest_blob(), Member::of(MANIFEST));
                (0..files.len()).for_each(|n| assert_holds(&files, files.name(n), b"Content/a"));
            }
        }
    }
}

#[test]
fn a_zip_entry_must_be_what_its_header_says() {
    let name = "Content/a";
    let cases = [
        (CRC, &[0; 4][..], Flaw::Corrupt.of(name)),
        (SIZE, &[10], Flaw::Corrupt.of(name)),
        (SIZE, &[0xfe, 0xff, 0xff, 0xff], Flaw::Corrupt.of(name)),
        (SIZE, &[0], Flaw::Overrun.of(name)),
        (PACKED_SIZE, &[2], Flaw::Corrupt.of(name)),
        (PACKED_SIZE, &[15], Flaw::Overlap.of(name)),
        (PACKED_SIZE, &[0, 1], Flaw::Overlap.of(name)),
        (FLAGS, &[1], Flaw::Encrypted.of(name)),
        (METHOD, &[14], Flaw::Unsupported.of(name)),
        (MODE, &0o120_777u16.to_le_bytes(), Fault::Link { file: name.into() }),
        (MODE, &0o010_644u16.to_le_bytes(), Fault::Special { file: name.into() }),
    ];
    for container in [Container::Zip, Container::StoredZip] {
        for (field, value, fault) in &cases {
            let mut zip = container.bytes(&sip(&[name]));
            patch_directory(&mut zip, *field, value);
            assert_eq!(faults_of(&zip), std::slice::from_ref(fault), "{container:?} {field}");
        }
    }
}

#[test]
fn a_zip_entry_may_not_go_on_past_a_sound_start() {
    for length in [100, 2 << 20, 9 << 20] {
        let items = [file("manifest.xml", MANIFEST), file("Content/a", &vec![0; length + 1])];
        let mut zip = Container::Zip.bytes(&items);
        patch_directory(&mut zip, SIZE, &(length as u32).to_le_bytes());
        patch_directory(&mut zip, CRC, &crc32fast::hash(&vec![0; length]).to_le_bytes());
        assert_eq!(faults_of(&zip), [Flaw::Overrun.of("Content/a")]);
    }
}

#[test]
fn two_zip_entries_may_not_share_their_bytes() {
    let mut zip = Container::Zip.bytes(&sip(&["Content/a"]));
    patch_directory(&mut zip, OFFSET, &[0; 4]);
    assert_eq!(faults_of(&zip), ["manifest.xml", "Content/a"].map(|name| Flaw::Overlap.of(name)));
}

#[test]
fn every_damaged_file_is_listed_up_to_a_cap() {
    let damaged = |count: usize| {
        let files = (0..count).map(|n| file(&format!("Content/{n}"), b"north"));
        let items: Vec<_> = files.chain(sip(&[])).collect();
        faults_of(&build::replace(Container::StoredZip.bytes(&items), b"north", b"south"))
    };
    assert_eq!(damaged(2), ["Content/0", "Content/1"].map(|name| Flaw::Corrupt.of(name)));
    assert_eq!(damaged(300).len(), 100);
}

#[test]
fn a_damaged_manifest_is_blamed_on_the_container_whatever_its_parser_says() {
    let manifest = [&b"north"[..], &vec![b' '; 2 * PIECE]].concat();
    let zip = Container::StoredZip.bytes(&[file("manifest.xml", &manifest)]);
    let (dock, package) = (Dock::dry(), Package::of(&build::replace(zip, b"north", b"south")));
    assert_eq!(dock.faults(&package), [Flaw::Corrupt.of("manifest.xml")]);
    for verdict in [ControlFlow::Break(()), ControlFlow::Continue(())] {
        let unloaded = unload(&package.path, &dock.intake(), |_, _| Ok(verdict)).unwrap();
        assert_eq!(unloaded.faults, [Flaw::Corrupt.of("manifest.xml")]);
        assert_eq!(unloaded.manifest, None);
    }
}

#[test]
fn a_refused_manifest_stops_the_hashing() {
    for container in CONTAINERS {
        let (dock, package) = (Dock::open(), container.pack(&sip(&["Content/a"])));
        let refuse = |_: &mut dyn Read, _: &Hint| Ok(ControlFlow::Break("not XML"));
        let unloaded = unload(&package.path, &dock.intake(), refuse).unwrap();
        assert_eq!((unloaded.faults, unloaded.manifest), (vec![], Some("not XML")));
        assert!(unloaded.files.is_none() && !dock.has_written(), "{container:?}");
    }
}

#[test]
fn a_refused_stream_is_not_read_to_its_end() {
    let huge = |name: &[u8]| tar_header(name, EntryType::Regular, 2 * GRACE);
    let escaping = Fault::EscapingName { file: "../a".into() };
    assert_eq!(faults_of(&build::gzip(&huge(b"../a"))), [escaping]);

    let tar = [tar_entry(b"manifest.xml", EntryType::Regular, b"?"), huge(b"Content/a")].concat();
    let (dock, package) = (Dock::dry(), Package::of(&build::gzip(&tar)));
    let unloaded = unload(&package.path, &dock.intake(), |_, _| Ok(ControlFlow::Break(7))).unwrap();
    assert_eq!((unloaded.faults, unloaded.manifest), (vec![], Some(7)));
}

#[test]
fn a_name_may_not_leave_the_package() {
    let names = ["Content/../../a", "Content\\..\\b", "/Content/c", "C:\\Content\\d"];
    for container in ARCHIVES {
        for dock in [Dock::dry(), Dock::strict()] {
            let faults = dock.faults(container.pack(&sip(&names)));
            assert_eq!(faults, names.map(|name| Fault::EscapingName { file: name.into() }));
        }
    }
}

#[test]
fn two_files_may_not_have_one_name() {
    let duplicate = |name: &str| [Fault::DuplicateName { file: name.into() }];
    let twins = [
        ("Content/é", "Content/e\u{301}"),
        ("Content\\a", "content/a"),
        ("./Content/a", "Content/a"),
    ];
    for (first, second) in twins {
        assert_eq!(tar_faults(&build::tar(&sip(&[first, second]))), duplicate(second));
    }
    assert_eq!(tar_faults(&build::tar(&sip(&["manifest.xml"]))), duplicate("manifest.xml"));
    let zip = Container::Zip.bytes(&sip(&["Content/one", "Content/two"]));
    assert_eq!(faults_of(&build::replace(zip, b"/two", b"/one")), duplicate("Content/one"));
}

#[test]
fn a_tar_holds_only_files_and_folders() {
    let file = String::from("Content/a");
    let cases = [
        (EntryType::Symlink, 0, Fault::Link { file: file.clone() }),
        (EntryType::Link, 0, Fault::Link { file: file.clone() }),
        (EntryType::Fifo, 0, Fault::Special { file: file.clone() }),
        (EntryType::Char, 0, Fault::Special { file: file.clone() }),
        (EntryType::GNUSparse, 0, Flaw::Unsupported.of(&file)),
        (EntryType::GNULongName, 1 << 32, Fault::OversizedHeaders),
        (EntryType::XHeader, u64::MAX, Fault::OversizedHeaders),
        (EntryType::Regular, u64::MAX, Flaw::Corrupt.into()),
    ];
    for (kind, size, fault) in cases {
        let tar = [tar_header(file.as_bytes(), kind, size), build::tar(&sip(&[]))].concat();
        assert_eq!(tar_faults(&tar), [fault], "{kind:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_holds_only_files_and_folders() {
    let package = Container::Folder.pack(&sip(&["Content/a"]));
    let (content, outside) = (package.path.join("Content"), package.path.with_file_name("outside"));
    fs::write(&outside, "elsewhere").unwrap();
    // Backups made with hard links are ordinary files.
    fs::hard_link(&outside, content.join("hard")).unwrap();
    std::os::unix::fs::symlink(&package, content.join("loop")).unwrap();
    rustix::fs::mkfifoat(rustix::fs::CWD, content.join("pipe"), 0o600.into()).unwrap();
    let expected = [
        Fault::Link { file: "Content/loop".into() },
        Fault::Special { file: "Content/pipe".into() },
    ];
    assert_eq!(Dock::dry().faults(&package), expected);
    assert_eq!(Dock::dry().faults(content.join("pipe")), [Fault::NotAPackage]);
}

#[test]
fn a_file_that_changes_after_the_listing_is_refused() {
    for changed in [Some("longer than Content/a"), Some("short"), None] {
        let (dock, package) = (Dock::dry(), Container::Folder.pack(&sip(&["Content/a"])));
        let path = package.path.join("Content/a");
        let unloaded = unload(&package.path, &dock.intake(), |_, _| {
            changed.map_or_else(|| fs::remove_file(&path), |text| fs::write(&path, text)).unwrap();
            Ok(ControlFlow::Continue(()))
        });
        assert_eq!(unloaded.unwrap().faults, [Flaw::Changed.of("Content/a")]);
    }
}

#[test]
fn stray_files_refuse_a_package_whose_manifest_is_still_read() {
    for container in CONTAINERS {
        let items = sip(&["Content/a", "Copy/a", "Copy/b", "notes.txt"]);
        let unloaded = Dock::dry().unload(container.pack(&items)).unwrap();
        let expected = [
            Fault::SecondRootFile { file: "notes.txt".into() },
            Fault::StrayFolder { folder: "Copy".into(), file: "Copy/a".into() },
        ];
        assert_eq!(unloaded.faults, expected, "{container:?}");
        assert_eq!(unloaded.manifest.unwrap(), MANIFEST);
        assert!(unloaded.files.is_none());
    }
}

#[test]
fn a_strict_store_has_none_of_the_leniencies() {
    let names = ["Content/.DS_Store", "Content/a b", "Content/a#", "Content/é", "Content\\a"];
    for container in ARCHIVES {
        let faults = Dock::strict().faults(container.pack(&sip(&names)));
        assert_eq!(faults, names.map(|name| Fault::ForbiddenCharacters { file: name.into() }));
        let wrapped = container.pack(&[file("Top 1/manifest.xml", MANIFEST)]);
        assert_eq!(Dock::strict().faults(wrapped), [Fault::NoManifest { strict: true }]);
    }
}

#[test]
fn limits_are_kept_to_the_unit() {
    let size = MANIFEST.len() as u64;
    for container in CONTAINERS {
        let package = container.pack(&sip(&["Content/a", "Content/b"]));
        let faults = |objects, manifest_bytes| {
            let limits = Limits { objects, manifest_bytes, ..Limits::default() };
            Dock { limits, ..Dock::dry() }.faults(&package)
        };
        assert_eq!(faults(2, size), []);
        assert_eq!(faults(1, size), [Fault::TooManyFiles { limit: 1 }]);
        let file = "manifest.xml".into();
        assert_eq!(faults(2, size - 1), [Fault::ManifestTooLarge { file, size, limit: size - 1 }]);
    }
}

#[test]
fn a_crowded_package_is_counted_before_it_is_held_in_memory() {
    for container in [Container::Zip, Container::Tar, Container::Folder] {
        let package = container.pack(&sip(&["Content/a", "Content/b", "Content/c"]));
        let list = |objects| {
            let dock = Dock { limits: Limits { objects, ..Limits::default() }, ..Dock::dry() };
            let source = Source::open(&package.path).unwrap();
            let listing = parallel::list(&source, &dock.intake(), 1).unwrap();
            (listing.entries.len(), listing.container_faults)
        };
        assert_eq!(list(3), (4, vec![]));
        assert_eq!(list(2), (1, vec![Fault::TooManyFiles { limit: 2 }]));
    }
}

#[test]
fn what_does_not_fit_is_not_written() {
    for container in CONTAINERS {
        let dock = Dock { room: Some(1000), ..Dock::open() };
        let items = [file("Content/a", &[0; 1001]), file("manifest.xml", MANIFEST)];
        let result = dock.unload(container.pack(&items));
        assert!(matches!(result, Err(Failure::NoRoom { needed: 1001.., available: 1000 })));
        assert!(!dock.has_written());
    }
}

#[test]
fn an_interruption_or_a_failing_disk_is_no_fault_of_the_package() {
    struct Stop;
    impl Observer for Stop {
        fn wants_to_stop(&self) -> bool {
            true
        }
    }
    for container in CONTAINERS {
        let package = container.pack(&sip(&["Content/a"]));
        let dock = Dock { watch: Watch::new(Arc::new(Stop)), ..Dock::open() };
        assert!(matches!(dock.unload(&package), Err(Failure::Interrupted)));
        let dock = Dock::open();
        fs::remove_dir(dock.folder.path()).unwrap();
        assert!(matches!(dock.unload(&package), Err(Failure::Write { .. })));
    }
}

#[test]
fn a_flaw_is_worded_for_its_file_or_for_the_package() {
    let cause = |fault: Fault, lang| fault.words(lang).cause;
    assert_eq!(cause(Flaw::Cut.into(), Lang::English), "the package is cut short");
    assert_eq!(cause(Flaw::Cut.of("Content/a"), Lang::French), "le fichier Content/a est tronqué");
}
