//! Reads folders whole, and damages files in known ways.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// Every file below `top`, by its relative name with slashes.
pub fn files_under(top: &Path) -> BTreeMap<String, Vec<u8>> {
    let (mut files, mut pending) = (BTreeMap::new(), vec![top.to_owned()]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let name = path.strip_prefix(top).unwrap().to_str().unwrap();
            files.insert(name.replace(std::path::MAIN_SEPARATOR, "/"), fs::read(&path).unwrap());
        }
    }
    files
}

pub fn flip_byte(path: &Path, offset: usize) {
    let mut bytes = fs::read(path).unwrap();
    bytes[offset] ^= 1;
    fs::write(path, bytes).unwrap();
}

/// Changes one bit where the file holds `needle`. Returns false if it does not.
pub fn flip_in(path: &Path, needle: &[u8]) -> bool {
    let offset = memchr::memmem::find(&fs::read(path).unwrap(), needle);
    offset.inspect(|offset| flip_byte(path, *offset)).is_some()
}

/// Bytes that do not compress, the same for the same seed.
pub fn noise(seed: &str, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    blake3::Hasher::new().update(seed.as_bytes()).finalize_xof().fill(&mut bytes);
    bytes
}
