//! What every subject needs: transfers to send, a store to send them to, and ways to read back.

mod files;
mod object;
mod package;
mod rules;
mod sip;
mod store;
mod unit;

pub use files::{files_under, flip_byte, flip_in, noise};
pub use object::Object;
pub use package::{Container, Exported};
pub use rules::*;
pub use sip::{Sip, escape, leaf};
pub use store::{Answer, Receipt, Running, TestStore, text, texts};
pub use unit::Unit;
