//! Why a package is refused before its manifest is judged.

use std::io::{self, ErrorKind};

/// A refusal lists no more than this.
pub(super) const MOST_FAULTS: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Nothing is at the path.
    Missing,
    NotAPackage,
    /// With no file, it is the container itself.
    Flawed {
        file: Option<String>,
        flaw: Flaw,
    },
    Link {
        file: String,
    },
    /// A pipe, a device or a socket.
    Special {
        file: String,
    },
    TooManyFiles {
        limit: u64,
    },
    /// Names or TAR headers longer than any file system gives.
    OversizedHeaders,
    ManifestTooLarge {
        file: String,
        size: u64,
        limit: u64,
    },
    NoManifest {
        strict: bool,
    },
    /// Absolute, or climbing with `..`.
    EscapingName {
        file: String,
    },
    ForbiddenCharacters {
        file: String,
    },
    DuplicateName {
        file: String,
    },
    SecondRootFile {
        file: String,
    },
    /// `file` is the first one found in the folder.
    StrayFolder {
        folder: String,
        file: String,
    },
}

/// What is wrong with some bytes of a package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    Cut,
    Corrupt,
    /// There are more than the header declares.
    Overrun,
    /// They belong to another entry too.
    Overlap,
    Encrypted,
    /// A compression method, or a kind of entry, that we do not read.
    Unsupported,
    /// A folder's file is no longer the one that was listed.
    Changed,
    Forbidden,
    /// With the system's own words.
    Unreadable(String),
}

impl Fault {
    pub fn code(&self) -> &'static str {
        match self {
            Fault::Missing
            | Fault::NotAPackage
            | Fault::Flawed { .. }
            | Fault::Link { .. }
            | Fault::Special { .. }
            | Fault::TooManyFiles { .. }
            | Fault::OversizedHeaders
            | Fault::ManifestTooLarge { .. } => "CHECK_CONTAINER.KO",
            Fault::NoManifest { .. } => "MANIFEST_FILE_NAME_CHECK.KO",
            Fault::EscapingName { .. }
            | Fault::ForbiddenCharacters { .. }
            | Fault::DuplicateName { .. } => "UPLOAD_SIP.KO",
            Fault::SecondRootFile { .. } => "CHECK_SEDA.CONTAINER_FORMAT.FILE.KO",
            Fault::StrayFolder { .. } => "CHECK_SEDA.CONTAINER_FORMAT.DIRECTORY.KO",
        }
    }

    /// The file of the package that it is about.
    pub fn file(&self) -> Option<&str> {
        match self {
            Fault::Missing
            | Fault::NotAPackage
            | Fault::TooManyFiles { .. }
            | Fault::OversizedHeaders
            | Fault::NoManifest { .. } => None,
            Fault::Flawed { file, .. } => file.as_deref(),
            Fault::Link { file }
            | Fault::Special { file }
            | Fault::ManifestTooLarge { file, .. }
            | Fault::EscapingName { file }
            | Fault::ForbiddenCharacters { file }
            | Fault::DuplicateName { file }
            | Fault::SecondRootFile { file }
            | Fault::StrayFolder { file, .. } => Some(file),
        }
    }
}

impl Flaw {
    pub(super) fn of(self, file: &str) -> Fault {
        Fault::Flawed { file: Some(file.to_owned()), flaw: self }
    }
}

impl From<Flaw> for Fault {
    fn from(flaw: Flaw) -> Fault {
        Fault::Flawed { file: None, flaw }
    }
}

impl From<io::Error> for Flaw {
    fn from(error: io::Error) -> Flaw {
        match error.kind() {
            ErrorKind::UnexpectedEof => Flaw::Cut,
            ErrorKind::PermissionDenied => Flaw::Forbidden,
            _ if error.raw_os_error().is_some() => Flaw::Unreadable(error.to_string()),
            // The system did not raise it, so a decoder did.
            _ => Flaw::Corrupt,
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        Flaw::from(error).into()
    }
}

/// Adds a fault to a list that is not full.
pub(super) fn note(faults: &mut Vec<Fault>, fault: Fault) {
    if faults.len() < MOST_FAULTS {
        faults.push(fault);
    }
}
