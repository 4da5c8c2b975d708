//! Writes packages, including those that a careful library would refuse to write.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use ::tar::{EntryType, Header};
use ::zip::write::SimpleFileOptions;
use ::zip::{CompressionMethod, ZipWriter};
use tempfile::TempDir;

pub const MANIFEST: &[u8] = b"<ArchiveTransfer/>";

pub type Item = (String, Vec<u8>);

pub fn file(name: &str, content: &[u8]) -> Item {
    (name.to_owned(), content.to_owned())
}

/// A manifest, then files that each hold their own name.
pub fn sip(names: &[&str]) -> Vec<Item> {
    let files = names.iter().map(|name| file(name, name.as_bytes()));
    [file("manifest.xml", MANIFEST)].into_iter().chain(files).collect()
}

pub fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    blake3::Hasher::new().update(&length.to_le_bytes()).finalize_xof().fill(&mut bytes);
    bytes
}

pub struct Package {
    pub path: PathBuf,
    _home: TempDir,
}

impl Package {
    fn nowhere() -> Package {
        let home = TempDir::new().unwrap();
        Package { path: home.path().join("sip"), _home: home }
    }

    pub fn of(bytes: &[u8]) -> Package {
        let package = Package::nowhere();
        fs::write(&package, bytes).unwrap();
        package
    }
}

impl AsRef<Path> for Package {
    fn as_ref(&self) -> &Path {
        &self.path
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Zip,
    StoredZip,
    Tar,
    TarGz,
    TarBz2,
    Folder,
}

pub const CONTAINERS: [Container; 6] = {
    use Container::*;
    [Zip, StoredZip, Tar, TarGz, TarBz2, Folder]
};

impl Container {
    pub fn bytes(self, items: &[Item]) -> Vec<u8> {
        let method = |method| SimpleFileOptions::default().compression_method(method);
        match self {
            Container::Zip => zip(items, method(CompressionMethod::Deflated)),
            Container::StoredZip => zip(items, method(CompressionMethod::Stored)),
            Container::Tar => tar(items),
            Container::TarGz => gzip(&tar(items)),
            Container::TarBz2 => bzip2(&tar(items)),
            Container::Folder => panic!("a folder is not one file"),
        }
    }

    pub fn pack(self, items: &[Item]) -> Package {
        if self != Container::Folder {
            return Package::of(&self.bytes(items));
        }
        let package = Package::nowhere();
        for (name, content) in items {
            let path = package.path.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        package
    }
}

pub fn zip(items: &[Item], options: SimpleFileOptions) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in items {
        writer.start_file(name.as_str(), options).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Overwrites a field of the last entry in a ZIP's directory.
pub fn patch_directory(zip: &mut [u8], field: usize, value: &[u8]) {
    let at = memchr::memmem::rfind(zip, b"PK\x01\x02").unwrap() + field;
    zip[at..at + value.len()].copy_from_slice(value);
}

/// Replaces every `from` by a `to` of the same length.
pub fn replace(mut bytes: Vec<u8>, from: &[u8], to: &[u8]) -> Vec<u8> {
    for at in memchr::memmem::find_iter(&bytes, from).collect::<Vec<_>>() {
        bytes[at..at + from.len()].copy_from_slice(to);
    }
    bytes
}

pub fn tar_header(name: &[u8], kind: EntryType, size: u64) -> Vec<u8> {
    let mut header = Header::new_gnu();
    header.as_mut_bytes()[..name.len()].copy_from_slice(name);
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_cksum();
    header.as_bytes().to_vec()
}

pub fn tar_entry(name: &[u8], kind: EntryType, content: &[u8]) -> Vec<u8> {
    let mut entry = [&tar_header(name, kind, content.len() as u64), content].concat();
    entry.resize(entry.len().next_multiple_of(512), 0);
    entry
}

pub fn tar(items: &[Item]) -> Vec<u8> {
    let entry = |(name, content): &Item| tar_entry(name.as_bytes(), EntryType::Regular, content);
    items.iter().map(entry).chain([vec![0; 1024]]).collect::<Vec<_>>().concat()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
