//! A whole ingest into a new store, beside the least that any archive must do with the same bytes:
//! read them, take their SHA-512, write them and sync.

use std::fmt::Write as _;
use std::fs::File;
use std::hint::black_box;
use std::io::{BufWriter, Read, Write};
use std::path::Path;

use archive::Archive;
use criterion::{BatchSize, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use sha2::{Digest, Sha512};
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

/// On the disk of the build: the system's own temporary folder may be memory, where a sync is free.
fn folder() -> TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

/// An uncompressed ZIP of distinct files, with a unit for each.
fn write_sip(path: &Path, files: usize, size: usize) {
    let mut zip = zip::ZipWriter::new(BufWriter::new(File::create(path).unwrap()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let (mut noise, mut bytes) = (blake3::Hasher::new().finalize_xof(), vec![0; size]);
    let (mut groups, mut units) = (String::new(), String::new());
    for n in 0..files {
        noise.fill(&mut bytes);
        zip.start_file(format!("Content/{n}.bin"), stored).unwrap();
        zip.write_all(&bytes).unwrap();
        let digest = hex::encode(Sha512::digest(&bytes));
        writeln!(
            groups,
            r#"<DataObjectGroup id="G{n}"><BinaryDataObject id="O{n}"><Uri>Content/{n}.bin</Uri>
            <MessageDigest algorithm="SHA-512">{digest}</MessageDigest><Size>{size}</Size>
            </BinaryDataObject></DataObjectGroup>"#
        )
        .unwrap();
        writeln!(
            units,
            r#"<ArchiveUnit id="U{n}"><Content><DescriptionLevel>Item</DescriptionLevel>
            <Title>Délibération n° {n} du conseil municipal</Title></Content><DataObjectReference>
            <DataObjectGroupReferenceId>G{n}</DataObjectGroupReferenceId>
            </DataObjectReference></ArchiveUnit>"#
        )
        .unwrap();
    }
    zip.start_file("manifest.xml", stored).unwrap();
    write!(
        zip,
        r#"<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.3">
        <Date>2020-01-15T09:00:00</Date><MessageIdentifier>B</MessageIdentifier><CodeListVersions/>
        <DataObjectPackage>{groups}<DescriptiveMetadata>{units}</DescriptiveMetadata>
        <ManagementMetadata><OriginatingAgencyIdentifier>TOWN</OriginatingAgencyIdentifier>
        </ManagementMetadata></DataObjectPackage>
        <ArchivalAgency><Identifier>ARCHIVES</Identifier></ArchivalAgency>
        <TransferringAgency><Identifier>TOWN</Identifier></TransferringAgency></ArchiveTransfer>"#
    )
    .unwrap();
    zip.finish().unwrap().flush().unwrap();
}

/// One thread, one file and one sync: it parses, checks and indexes nothing.
fn hash_and_copy(from: &Path, to: &Path) {
    let (mut from, mut to) = (File::open(from).unwrap(), File::create(to).unwrap());
    let (mut hasher, mut piece) = (Sha512::new(), vec![0; 256 << 10]);
    while let length @ 1.. = from.read(&mut piece).unwrap() {
        hasher.update(&piece[..length]);
        to.write_all(&piece[..length]).unwrap();
    }
    to.sync_all().unwrap();
    black_box(hasher.finalize());
}

fn ingest(criterion: &mut Criterion) {
    for (name, files, size) in
        [("5000 files of 4 KiB", 5000, 4 << 10), ("4 files of 32 MiB", 4, 32 << 20)]
    {
        let source = folder();
        let sip = source.path().join("sip.zip");
        write_sip(&sip, files, size);

        let mut group = criterion.benchmark_group(format!("ingest/{name}"));
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        group.throughput(Throughput::Bytes(sip.metadata().unwrap().len()));
        group.bench_function("archive", |bencher| {
            let new_store = || {
                let folder = folder();
                (Archive::open_or_create(folder.path()).unwrap(), folder)
            };
            bencher.iter_batched_ref(
                new_store,
                |(archive, _)| assert_eq!(archive.ingest(&sip).unwrap().objects, files as u64),
                BatchSize::PerIteration,
            );
        });
        group.bench_function("hash and copy", |bencher| {
            let copy = |to: &mut TempDir| hash_and_copy(&sip, &to.path().join("copy"));
            bencher.iter_batched_ref(folder, copy, BatchSize::PerIteration);
        });
        group.finish();
    }
}

criterion_group!(benches, ingest);
criterion_main!(benches);
