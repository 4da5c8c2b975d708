//! The doors of the server.

pub mod console;
mod files;
mod message;
pub mod site;
pub mod transport;
pub mod vitam;
