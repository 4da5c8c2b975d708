//! Gathers the files of a package, whatever its container, and checks each as it comes.

use super::fault::note;
use super::source::{Entry, Place};
use super::{Fault, Flaw, Intake, code_page, names};

/// Linux's `PATH_MAX`.
const LONGEST_NAME: usize = 4096;

/// What a container says that an entry is.
pub enum Kind {
    File { size: u64, place: Place },
    Folder,
    Link,
    Special,
    Flawed(Flaw),
}

pub struct Listing {
    pub entries: Vec<Entry>,
    pub container_faults: Vec<Fault>,
    pub name_faults: Vec<Fault>,
    strict: bool,
    most_files: u64,
    /// Past this many, files are counted but left out of `entries`.
    most_kept: usize,
    files: u64,
    /// Folders and ignored files included.
    met: u64,
    name_bytes: u64,
}

impl Listing {
    pub fn new(intake: &Intake) -> Listing {
        Listing::keeping(usize::MAX, intake)
    }

    pub fn keeping(most_kept: usize, intake: &Intake) -> Listing {
        Listing {
            entries: Vec::new(),
            container_faults: Vec::new(),
            name_faults: Vec::new(),
            strict: intake.strict,
            most_files: intake.limits.objects,
            most_kept,
            files: 0,
            met: 0,
            name_bytes: 0,
        }
    }

    pub fn kept_all(&self) -> bool {
        self.files == self.entries.len() as u64
    }

    pub fn has_faults(&self) -> bool {
        !(self.container_faults.is_empty() && self.name_faults.is_empty())
    }

    /// Refuses a package that has, or announces, this many entries of all kinds.
    pub fn check_count(&self, entries: u64) -> Result<(), Fault> {
        // A file may come with a folder, and the Finder doubles both. One file is the manifest.
        let fits = entries <= self.most_files.saturating_mul(4).saturating_add(1000)
            && self.files <= self.most_files.saturating_add(1);
        if fits { Ok(()) } else { Err(Fault::TooManyFiles { limit: self.most_files }) }
    }

    /// Tells whether the entry is a file to read, now the last of `entries`. An error is a limit
    /// passed, and ends the listing.
    pub fn add(&mut self, raw_name: &[u8], kind: Kind) -> Result<bool, Fault> {
        self.met += 1;
        self.name_bytes += raw_name.len() as u64;
        // Names are held in memory, and a compressed TAR can hold gigabytes of them in no space.
        if raw_name.len() > LONGEST_NAME || self.name_bytes > (32 << 20) + 256 * self.met {
            return Err(Fault::OversizedHeaders);
        }
        let entry = self.admit(raw_name, kind);
        self.files += u64::from(entry.is_some());
        let entry = entry.filter(|_| self.entries.len() < self.most_kept);
        let is_file = entry.is_some();
        self.entries.extend(entry);
        self.check_count(self.met).map(|()| is_file)
    }

    fn admit(&mut self, raw_name: &[u8], kind: Kind) -> Option<Entry> {
        let decoded;
        let (written, legacy_name) = match str::from_utf8(raw_name) {
            Ok(name) => (name, None),
            Err(_) => {
                decoded = code_page::usual_reading(raw_name);
                (decoded.as_str(), Some(raw_name.into()))
            }
        };
        if names::escapes(written) {
            note(&mut self.name_faults, Fault::EscapingName { file: written.to_owned() });
            return None;
        }
        let name = match self.strict {
            true => written.trim_start_matches("./").to_owned(),
            false => names::tidy(written),
        };
        let fault = match kind {
            Kind::Folder => return None,
            _ if !self.strict && names::is_finder_litter(&name) => return None,
            Kind::Link => Fault::Link { file: name },
            Kind::Special => Fault::Special { file: name },
            Kind::Flawed(flaw) => flaw.of(&name),
            Kind::File { .. } if name.is_empty() || name.contains('\0') => {
                Flaw::Corrupt.of(written)
            }
            Kind::File { size, place } => {
                if self.strict && !names::is_plain(&name) {
                    note(&mut self.name_faults, Fault::ForbiddenCharacters { file: name.clone() });
                }
                return Some(Entry { name, legacy_name, size, place });
            }
        };
        note(&mut self.container_faults, fault);
        None
    }
}
