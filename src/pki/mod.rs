//! X.509: reads certificates, keys and revocation lists as people save them, and makes our own.
//!
//! It checks no chain: that is the handshake's business.

mod certificate;
mod fault;
mod file;
mod make;
mod name;
mod revocation;

pub use certificate::Certificate;
pub use fault::{Content, Fault};
pub use file::private_key;
pub use make::{Host, Identity, Role};
pub use name::Name;
pub use revocation::RevocationList;
