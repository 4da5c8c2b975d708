//! Why a file gives no certificate, key or revocation list that can be used.

/// What a file, or one block of it, holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Certificate,
    RevocationList,
    PrivateKey,
    EncryptedKey,
    PublicKey,
    SigningRequest,
    Pkcs7,
    Pkcs12,
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Empty,
    TooLarge,
    Other {
        wanted: Content,
        found: Content,
    },
    /// With the line on which its block begins, in a PEM file.
    Broken {
        line: Option<usize>,
    },
    SeveralCertificates {
        count: usize,
    },
    Version1,
    Expired {
        on: String,
    },
    IsAuthority,
    NotForClients,
    IndirectList,
    KeyMismatch,
    /// In the words of the library that refused it.
    Unusable {
        reason: String,
    },
}

impl Fault {
    pub fn unusable(reason: impl ToString) -> Fault {
        Fault::Unusable { reason: reason.to_string() }
    }
}
