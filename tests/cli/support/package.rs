//! Puts named bytes into each kind of container, and takes an export out of its ZIP.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug)]
pub enum Container {
    Zip,
    Tar,
    TarGz,
    TarBz2,
    Folder,
}

impl Container {
    pub const ALL: [Container; 5] = [Self::Zip, Self::Tar, Self::TarGz, Self::TarBz2, Self::Folder];

    pub fn write(self, entries: &[(String, Vec<u8>)], path: &Path) {
        let file = || File::create(path).unwrap();
        match self {
            Self::Zip => {
                let mut zip = zip::ZipWriter::new(file());
                for (name, bytes) in entries {
                    zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
                    zip.write_all(bytes).unwrap();
                }
                zip.finish().unwrap();
            }
            Self::Tar => drop(tar(entries, file())),
            Self::TarGz => {
                let gzip = flate2::write::GzEncoder::new(file(), flate2::Compression::fast());
                tar(entries, gzip).finish().unwrap();
            }
            Self::TarBz2 => {
                let bzip = bzip2::write::BzEncoder::new(file(), bzip2::Compression::fast());
                tar(entries, bzip).finish().unwrap();
            }
            Self::Folder => {
                for (name, bytes) in entries {
                    let file = path.join(name);
                    fs::create_dir_all(file.parent().unwrap()).unwrap();
                    fs::write(file, bytes).unwrap();
                }
            }
        }
    }
}

fn tar<W: Write>(entries: &[(String, Vec<u8>)], out: W) -> W {
    let mut tar = tar::Builder::new(out);
    for (name, bytes) in entries {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        header.set_mode(0o644);
        tar.append_data(&mut header, name, &bytes[..]).unwrap();
    }
    tar.into_inner().unwrap()
}

/// A DIP or a SIP that the program wrote.
pub struct Exported {
    pub path: PathBuf,
    pub manifest: String,
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Exported {
    pub fn read(path: PathBuf) -> Exported {
        let mut zip = zip::ZipArchive::new(File::open(&path).unwrap()).unwrap();
        let mut files = BTreeMap::new();
        for index in 0..zip.len() {
            let (mut entry, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
            entry.read_to_end(&mut bytes).unwrap();
            let name = String::from_utf8(entry.name_raw().to_vec()).unwrap();
            files.extend(entry.is_file().then_some((name, bytes)));
        }
        let manifest = String::from_utf8(files.remove("manifest.xml").unwrap()).unwrap();
        Exported { path, manifest, files }
    }
}
