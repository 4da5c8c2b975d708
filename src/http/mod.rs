//! The HTTPS door.

mod message;
pub mod transport;
pub mod vitam;
