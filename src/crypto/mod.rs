//! Reads other people's CMS and certificates, and verifies their signatures.
//!
//! The arithmetic is that of the RustCrypto crates. Nothing here says whom to trust.

pub mod ber;
mod certificate;
mod hash;
mod key;
mod scheme;
mod signed_data;
mod statement;

pub use certificate::{Cert, Signed, extension};
pub use hash::Hash;
pub use key::Key;
pub use scheme::{Padding, Scheme};
pub use signed_data::{SignedData, Signer, values_of};
pub use statement::Statement;

/// Why a signature does not hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Wrong,
    /// The name of an algorithm or a key that we cannot use.
    Unknown(String),
}
