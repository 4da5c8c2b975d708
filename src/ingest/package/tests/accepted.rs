//! Sound packages, in the many ways that people's tools save them.

use std::fs;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ::tar::EntryType;
use ::zip::write::SimpleFileOptions;
use ::zip::{CompressionMethod, ZipWriter};

use super::build::{self, Package, tar_entry};
use super::*;
use crate::store::blobs::LARGEST_PACKED;
use crate::watch::{Observer, Phase};

fn sized(lengths: impl IntoIterator<Item = usize>) -> Vec<Item> {
    let files = lengths.into_iter().map(|length| (format!("Content/{length}.bin"), noise(length)));
    files.chain([file("manifest.xml", MANIFEST)]).collect()
}

fn assert_staged_whole(package: Package, items: &[Item]) {
    let dock = Dock::strict();
    let files = dock.files(package);
    assert_eq!((files.len(), files.manifest_blob()), (items.len() - 1, Member::of(MANIFEST)));
    for (name, content) in items {
        if name != "manifest.xml" {
            assert_holds(&files, name, content);
            assert_eq!(files.name(files.find(name).unwrap()), name);
        }
        let blob = dock.stage.locate(Member::of(content)).unwrap().unwrap();
        blob.read(&mut |_| Ok(())).unwrap();
    }
}

#[test]
fn every_container_gives_the_same_files() {
    let items = sized([0, 1, 111, 112, 128, 512, 2000, 9000, 70_000]);
    for container in CONTAINERS {
        assert_staged_whole(container.pack(&items), &items);
    }
}

#[test]
fn large_files_come_through_whole_in_pieces_or_alone() {
    let large = (1..=6).map(|step| LARGEST_PACKED + step * 131_072 - step % 2);
    let items = sized([5, 9 << 20, LARGEST_PACKED, 300].into_iter().chain(large));
    for container in CONTAINERS.into_iter().filter(|&container| container != Container::TarBz2) {
        assert_staged_whole(container.pack(&items), &items);
    }
}

#[test]
fn every_kind_of_zip_is_read() {
    let (items, options) = (sized([0, 10, 40_000]), SimpleFileOptions::default());
    let mut streamed = ZipWriter::new_stream(Vec::new());
    streamed.add_directory("Content", options).unwrap();
    for (name, content) in &items {
        streamed.start_file(name.as_str(), options).unwrap();
        streamed.write_all(content).unwrap();
    }
    let streamed = streamed.finish().unwrap().into_inner();
    let zip64 = build::zip(&items, options.large_file(true));
    let bzip2 = build::zip(&items, options.compression_method(CompressionMethod::Bzip2));
    // Without long matches, a Deflate stream is also a Deflate64 one.
    let mut deflate64 = Container::Zip.bytes(&items);
    for (signature, method) in [(b"PK\x03\x04", 8), (b"PK\x01\x02", 10)] {
        for at in memchr::memmem::find_iter(&deflate64.clone(), signature) {
            deflate64[at + method] = 9;
        }
    }
    for zip in [streamed, zip64, bzip2, deflate64] {
        assert_staged_whole(Package::of(&zip), &items);
    }
}

#[test]
fn a_tar_may_have_long_names_and_several_compressed_streams() {
    let (gnu, pax) =
        (format!("Content/{}", "g".repeat(200)), format!("Content/{}", "p".repeat(200)));
    let tar = [
        tar_entry(b"pax_global_header", EntryType::XGlobalHeader, b"13 comment=c\n"),
        tar_entry(b"./", EntryType::Directory, b""),
        tar_entry(b"././@LongLink", EntryType::GNULongName, format!("./{gnu}\0").as_bytes()),
        tar_entry(b"cut", EntryType::Regular, b"gnu"),
        tar_entry(b"pax", EntryType::XHeader, format!("218 path={pax}\n12 size=512\n").as_bytes()),
        build::tar_header(b"cut", EntryType::Regular, 0),
        noise(512),
        build::tar(&[file("./manifest.xml", MANIFEST)]),
    ];
    let items = [file(&gnu, b"gnu"), file(&pax, &noise(512)), file("manifest.xml", MANIFEST)];
    let padded_gzip =
        [tar.each_ref().map(|part| build::gzip(part)).concat(), vec![0; 700]].concat();
    for bytes in [tar.concat(), padded_gzip, tar.each_ref().map(|part| build::bzip2(part)).concat()]
    {
        assert_staged_whole(Package::of(&bytes), &items);
    }
}

#[test]
fn an_open_store_sees_through_a_top_folder_and_finder_files() {
    for container in CONTAINERS {
        for top in ["", "Versement 2024/", "content/"] {
            let items = [
                file(&format!("__MACOSX/{top}._manifest.xml"), b"fork"),
                file(&format!("{top}Content/manifest.xml"), b"an object"),
                file(&format!("{top}Content/.DS_Store"), b"view"),
                file(&format!("{top}lot-1_manifest.xml"), MANIFEST),
                file(&format!("{top}Content/z.txt"), b"last"),
                file(".DS_Store", b"view"),
            ];
            let (dock, package) = (Dock::open(), container.pack(&items));
            let files = dock.files(&package);
            assert_eq!(files.len(), 2, "{container:?} {top}");
            assert_holds(&files, "Content/manifest.xml", b"an object");
            assert_holds(&files, "Content/z.txt", b"last");
            assert_eq!(dock.unload(&package).unwrap().manifest_name.unwrap(), "lot-1_manifest.xml");
        }
    }
}

#[test]
fn only_an_open_store_forgives_the_spelling_of_a_uri() {
    let names = ["content\\e\u{301}te\u{301} 1.txt", "Content/a%20b", "Content/a b", "Content/c"];
    let files = Dock::open().files(Container::Zip.pack(&sip(&names)));
    let found = [
        ("Content/été 1.txt", Some(0)),
        ("CONTENT\\e\u{301}te\u{301} 1.txt", Some(0)),
        ("./Content/%C3%A9t%C3%A9%201.txt", Some(0)),
        ("Content/a%20b", Some(1)),
        ("Content/a b", Some(2)),
        ("Content/C", None),
        ("/Content/c", None),
        ("Content/../Content/c", None),
        ("manifest.xml", None),
    ];
    assert_eq!(found.map(|(uri, _)| (uri, files.find(uri))), found);

    let files = Dock::strict().files(Container::Zip.pack(&sip(&["content/c"])));
    let uris = ["content/c", "Content/c", "content\\c", "content/%63"];
    assert_eq!(uris.map(|uri| files.find(uri)), [Some(0), None, None, None]);
}

#[test]
fn a_name_may_be_in_an_old_code_page() {
    let cases: [(&[u8], &str); 4] =
        [(b"\x90t\x82", "Été"), (b"\xb7_\xd4", "À_È"), (b"\xc9t\x9c", "Étœ"), (b"\xc3\xa9_", "é_")];
    let items = [file("Top/manifest.xml", MANIFEST), file("Top/Content/XXX", b"old")];
    for (raw, name) in cases {
        let zip = build::replace(Container::StoredZip.bytes(&items), b"XXX", raw);
        assert_holds(&Dock::open().files(Package::of(&zip)), &format!("Content/{name}"), b"old");
    }
}

#[test]
fn other_digests_come_from_the_pass_the_stage_or_the_package() {
    let items = sized([0, 700, 5000]);
    let mut wanted: Vec<_> =
        Algorithm::ALL.iter().flat_map(|&a| [(2, a), (0, a), (1, a)]).collect();
    wanted.push(wanted[0]);
    let digest = |&(file, algorithm): &(usize, Algorithm)| {
        let mut hasher = algorithm.hasher();
        hasher.update(&items[file].1);
        hasher.finalize()
    };
    let expected: Vec<_> = wanted.iter().map(digest).collect();
    for container in CONTAINERS {
        let package = container.pack(&items);
        for dock in [Dock::open(), Dock::dry(), Dock { hint: Some(Algorithm::Sha1), ..Dock::dry() }]
        {
            let files = dock.files(&package);
            let number = |file: usize| files.find(&items[file].0).unwrap();
            let wanted: Vec<_> = wanted.iter().map(|&(file, a)| (number(file), a)).collect();
            assert_eq!(files.digests(&wanted, &dock.intake()).unwrap(), expected, "{container:?}");
        }
    }
}

#[test]
fn a_second_reading_is_made_only_at_need_and_notices_a_change() {
    let package =
        Container::Tar.pack(&[file("manifest.xml", MANIFEST), file("Content/a", b"north")]);
    let dock = Dock { hint: Some(Algorithm::Md5), ..Dock::dry() };
    let files = dock.files(&package);
    fs::write(&package, build::replace(fs::read(&package).unwrap(), b"north", b"south")).unwrap();
    let md5 = files.digests(&[(0, Algorithm::Md5)], &dock.intake()).unwrap();
    assert_eq!(md5[0][..], md5::Md5::digest(b"north")[..]);
    let sha1 = files.digests(&[(0, Algorithm::Sha1)], &dock.intake());
    assert!(matches!(sha1, Err(Failure::Read { .. })));
    assert!(!dock.has_written());
}

#[test]
fn what_the_parser_leaves_of_the_manifest_is_staged_too() {
    let manifest = noise(3 * PIECE + 1);
    for container in [Container::Zip, Container::TarGz] {
        let package = container.pack(&[file("manifest.xml", &manifest), file("Content/a", b"a")]);
        let dock = Dock::open();
        let unloaded = unload(&package.path, &dock.intake(), |_, _| Ok(ControlFlow::Continue(())));
        let files = unloaded.unwrap().files.unwrap();
        assert_eq!(files.manifest_blob(), Member::of(&manifest));
        assert_holds(&files, "Content/a", b"a");
    }
}

#[test]
fn progress_reaches_its_total() {
    #[derive(Default)]
    struct Progress(AtomicU64, AtomicU64);
    impl Observer for Progress {
        fn begin(&self, _: Phase, total: u64) {
            self.0.store(total, Relaxed);
        }
        fn advance(&self, amount: u64) {
            self.1.fetch_add(amount, Relaxed);
        }
    }
    for container in CONTAINERS {
        let progress = Arc::new(Progress::default());
        let dock = Dock { watch: Watch::new(progress.clone()), ..Dock::dry() };
        dock.files(container.pack(&sized([10, 3000])));
        assert!(progress.0.load(Relaxed) > 3000);
        assert_eq!(progress.1.load(Relaxed), progress.0.load(Relaxed), "{container:?}");
    }
}

#[test]
fn files_are_identified_however_they_are_read() {
    let mark =
        br#"xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" pdfaid:part="2" pdfaid:conformance="B""#;
    let pdf = |length: usize| {
        let half = noise(length / 2);
        let content = [b"%PDF-1.7\n", &half[..], mark, &half, b"%%EOF"].concat();
        (format!("Content/{length}.bin"), content)
    };
    let mut items = vec![file("Content/a.csv", b"a,b"), file("manifest.xml", MANIFEST)];
    items.extend([100, 2 << 20, 9 << 20].map(pdf));
    for container in CONTAINERS.into_iter().filter(|&container| container != Container::TarBz2) {
        let files = Dock::dry().files(container.pack(&items));
        for (name, _) in items.iter().filter(|(name, _)| name != "manifest.xml") {
            let found = files.identified(files.find(name).unwrap());
            let expected = if name.ends_with("csv") { "x-fmt/18" } else { "fmt/477" };
            assert_eq!(found.puid.as_deref(), Some(expected), "{name}");
        }
    }
}
