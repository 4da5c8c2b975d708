//! Why a signature is broken, or could not be checked.

use crate::crypto;
use crate::text::excerpt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    Malformed(Part),
    RepeatedId(String),
    RepeatedMember,
    PagesChanged,
    /// With the level of the certification.
    ForbiddenChange(i64),
    /// With the name of what differs, if it has one.
    Digest(Option<String>),
    OtherCertificate,
    Value,

    Absent(Option<String>),
    NoCertificate,
    /// An algorithm, a transform or an expression.
    Unknown(String),
    Limit(Limit),
    Unreadable,
    DocumentType,
    /// A signed PDF lies among the bytes of another file.
    Wrapped,
    /// The revisions of a PDF cannot be set side by side.
    NotCompared,
    /// Tools differ on the bytes that such a token covers, so another imprint proves nothing.
    NotRebuilt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Cms,
    Token,
    ByteRange,
    Xml,
    XmlSignature,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Size,
    Nesting,
    Members,
    Signatures,
    Work,
}

impl Limit {
    /// Of what is held in memory.
    pub const BYTES: u64 = 256 << 20;
    pub const ZIP_LEVELS: usize = 3;
    pub const MEMBERS: usize = 100_000;
    pub const SIGNATURES: usize = 10_000;
}

impl Problem {
    /// The lowest is the one to report.
    pub fn rank(&self) -> usize {
        use Problem::*;
        match self {
            Malformed(_) | RepeatedId(_) | RepeatedMember | PagesChanged | ForbiddenChange(_) => 0,
            Digest(_) | OtherCertificate => 1,
            Value => 2,
            Absent(_) => 3,
            NoCertificate => 4,
            Unknown(_) | Limit(_) | Unreadable | DocumentType | Wrapped | NotCompared
            | NotRebuilt => 5,
        }
    }

    pub fn breaks(&self) -> bool {
        self.rank() <= Problem::Value.rank()
    }

    /// Of ETSI EN 319 102-1.
    pub fn subindication(&self) -> Option<&'static str> {
        const BY_RANK: [&str; 5] = [
            "FORMAT_FAILURE",
            "HASH_FAILURE",
            "SIG_CRYPTO_FAILURE",
            "SIGNED_DATA_NOT_FOUND",
            "NO_SIGNING_CERTIFICATE_FOUND",
        ];
        BY_RANK.get(self.rank()).copied()
    }

    pub fn unknown(name: &str) -> Problem {
        let usual = match name {
            "1.3.101.112" => "Ed25519",
            "1.3.101.113" => "Ed448",
            "1.2.840.113549.2.5" | "1.2.840.113549.1.1.4" => "MD5",
            "1.3.36.3.2.1" => "RIPEMD-160",
            "1.2.840.10040.4.1" | "1.2.840.10040.4.3" | "2.16.840.1.101.3.4.3.2" => "DSA",
            other => other,
        };
        Problem::Unknown(excerpt(usual))
    }
}

impl From<crypto::Fault> for Problem {
    fn from(fault: crypto::Fault) -> Problem {
        match fault {
            crypto::Fault::Wrong => Problem::Value,
            crypto::Fault::Unknown(name) => Problem::unknown(&name),
        }
    }
}
