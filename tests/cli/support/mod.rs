//! What every subject needs: transfers to send, a store to send them to, and ways to read back.

#[cfg(unix)]
mod api;
#[cfg(unix)]
mod browser;
mod files;
#[cfg(unix)]
mod griffin;
#[cfg(unix)]
mod https;
mod object;
mod package;
mod pki;
mod rules;
#[cfg(unix)]
mod server;
mod sip;
mod store;
mod unit;

#[cfg(unix)]
pub use api::{ACCESS, ADMIN, App, INGEST, Site};
#[cfg(unix)]
pub use browser::PASSWORD;
pub use files::{files_under, flip_byte, flip_in, noise};
#[cfg(unix)]
pub use griffin::{example_griffins, griffin, scenario};
#[cfg(unix)]
pub use https::{Client, Connection};
pub use object::Object;
pub use package::{Container, Exported};
pub use pki::{Authority, Issued};
pub use rules::*;
pub use sip::{Sip, escape, leaf};
pub use store::{Answer, Receipt, Running, TestStore, assert_has, text, texts};
pub use unit::Unit;
