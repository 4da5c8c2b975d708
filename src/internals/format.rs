//! Format identification, for benchmarks and fuzz targets.

use crate::format::{Droid, Matcher};
use crate::wording::{Lang, Worded};

/// The built-in signatures, and those of some DROID files.
pub struct Identifier(Matcher);

impl Identifier {
    /// Says why, if one of the files is refused.
    pub fn new(droid_files: &[&[u8]]) -> Result<Identifier, String> {
        let parsed = droid_files.iter().map(|file| Droid::parse(file)).collect::<Result<_, _>>();
        Ok(Identifier(Matcher::new(parsed.map_err(|fault| fault.words(Lang::English).cause)?)))
    }

    /// The PUID of a file that is held whole.
    pub fn whole(&self, bytes: &[u8], name: &str) -> Option<String> {
        self.0.conclude(&self.0.examine(bytes), name).puid.as_deref().map(str::to_owned)
    }

    /// The PUID of a file that comes in pieces of that length.
    pub fn in_pieces(&self, bytes: &[u8], name: &str, length: usize) -> Option<String> {
        let mut probe = self.0.probe(bytes.len() as u64);
        bytes.chunks(length.max(1)).for_each(|piece| probe.feed(piece));
        self.0.conclude(&probe.finish(), name).puid.as_deref().map(str::to_owned)
    }
}
