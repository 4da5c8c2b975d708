//! X.509: reads certificates, keys and revocation lists as people save them, and makes our own.
//!
//! It checks no chain: that is the handshake's business.
//!
//! A [`Certificate`] is one that a handshake may meet, so it must be strict DER, and it keeps no
//! key. `crypto::Cert` is a signer's: it is read as BER, and keeps what a path of trust needs. One
//! type would either register what no handshake takes, or refuse old signatures.

mod certificate;
mod fault;
mod file;
mod make;
mod name;
mod revocation;

pub use certificate::{Certificate, fingerprint, short_fingerprint};
pub use fault::{Content, Fault};
pub use file::private_key;
pub use make::{Host, Identity, Role};
pub use name::Name;
pub use revocation::RevocationList;
