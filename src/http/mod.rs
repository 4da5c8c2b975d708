//! The server: Vitam's API and the web console, on one port.

mod console;
mod credentials;
mod files;
mod message;
mod serve;
mod site;
mod transport;
pub mod vitam;

pub use credentials::Sources;
pub use serve::{Options, PORT, Ready, invitation_link, serve};
