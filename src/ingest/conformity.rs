//! Holds a manifest to the archival profile that it names.
//!
//! The name comes at the manifest's end, so the text is copied as it goes by, and read again.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::thread;

use super::policy::Objection;
use super::problem::Problems;
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::Limits;
use crate::model::referential::Entry;
use crate::profile::{Language, TransferProfile};
use crate::text::excerpt;

/// The file has no name, so the system removes it however the process ends.
pub struct ManifestCopy {
    file: File,
    folder: PathBuf,
    failure: Option<io::Error>,
}

/// Reads through to a copy, if there is one.
pub struct Copying<'a>(pub &'a mut dyn Read, pub Option<&'a mut ManifestCopy>);

impl Read for Copying<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(out)?;
        if let Some(copy) = self.1.as_mut().filter(|copy| copy.failure.is_none()) {
            copy.failure = copy.file.write_all(&out[..length]).err();
        }
        Ok(length)
    }
}

impl ManifestCopy {
    pub fn create(folder: &Path) -> Result<ManifestCopy> {
        let file = crate::store::disk::scratch_file(folder)?;
        Ok(ManifestCopy { file, folder: folder.to_owned(), failure: None })
    }

    pub fn check(self, view: &View, profile: &Entry, problems: &mut Problems) -> Result<()> {
        let ManifestCopy { mut file, folder, failure } = self;
        failure.map_or_else(|| file.rewind(), Err).writing(&folder)?;
        let Some(blob) = profile.file else { return Ok(()) };
        let (schema, name) =
            (view.file_of(profile.referential, blob)?, || excerpt(&profile.identifier));
        let Ok(compiled) = TransferProfile::compile(Language::of(profile), &schema) else {
            problems.at_line(0, None, Objection::NoProfileFile { profile: name() });
            return Ok(());
        };
        let violations = thread::scope(|threads| {
            let builder = thread::Builder::new().stack_size(Limits::STACK_BYTES);
            let checking =
                builder.spawn_scoped(threads, || compiled.check(BufReader::new(file)))?;
            checking.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        for violation in violations.reading(&folder)? {
            let line = violation.line().unwrap_or_default();
            problems.at_line(
                line,
                None,
                Objection::ManifestBreaches { profile: name(), violation },
            );
        }
        Ok(())
    }
}
