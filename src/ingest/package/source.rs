//! Opens a package, and tells its kind from its first bytes.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::decompress::Compression;
use super::{Fault, OnDisk, tar, zip};

pub struct Source {
    pub path: PathBuf,
    pub container: Container,
}

/// A file stays open, so that a second reading sees the same one.
pub enum Container {
    Folder,
    Zip(File),
    Tar(File),
    CompressedTar(File, Compression),
}

/// One file of a package.
pub struct Entry {
    /// With `/` between its parts.
    pub name: String,
    /// The name's bytes, if they are not UTF-8.
    pub legacy_name: Option<Box<[u8]>>,
    pub size: u64,
    pub place: Place,
}

pub enum Place {
    /// An offset in the TAR, once it is decompressed.
    Tar(u64),
    Zip(zip::Place),
    Folder(OnDisk),
    /// It will not be read again, so where it lies is not worth its memory.
    Forgotten,
}

impl Source {
    pub fn open(path: &Path) -> Result<Source, Fault> {
        let found = fs::metadata(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => Fault::Missing,
            _ => error.into(),
        })?;
        let container = match found {
            _ if found.is_dir() => Some(Container::Folder),
            _ if found.is_file() => recognise(File::open(path)?)?,
            _ => None,
        };
        Ok(Source { path: path.to_owned(), container: container.ok_or(Fault::NotAPackage)? })
    }

    pub fn file(&self) -> Option<&File> {
        match &self.container {
            Container::Folder => None,
            Container::Zip(file) | Container::Tar(file) | Container::CompressedTar(file, _) => {
                Some(file)
            }
        }
    }

    /// A package that has one can only be read from its start.
    pub fn compression(&self) -> Option<(&File, Compression)> {
        match &self.container {
            Container::CompressedTar(file, compression) => Some((file, *compression)),
            _ => None,
        }
    }
}

fn recognise(file: File) -> io::Result<Option<Container>> {
    let mut head = Vec::new();
    (&file).take(tar::BLOCK as u64).read_to_end(&mut head)?;
    Ok(Some(match head[..] {
        // First, since a TAR starts with a file's name, which may look like anything.
        _ if head[..].try_into().is_ok_and(tar::is_header) => Container::Tar(file),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Container::Zip(file),
        // The marks of a tool that was ready to split the archive.
        [b'P', b'K', 7, 8, ..] | [b'P', b'K', b'0', b'0', ..] => Container::Zip(file),
        [0x1f, 0x8b, ..] => Container::CompressedTar(file, Compression::Gzip),
        [b'B', b'Z', b'h', ..] => Container::CompressedTar(file, Compression::Bzip2),
        _ => return Ok(None),
    }))
}
