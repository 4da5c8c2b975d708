//! Proves that nothing changed.
//!
//! A record is a leaf of its operation's journal entry, and an entry a leaf of a seal, whose root
//! carries a timestamp. [`sealing`] makes seals and [`inspection`] checks them. A [`proof`] is that
//! path for one unit, and an [`inquiry`] walks it for many.

mod file;
pub mod inquiry;
pub mod inspection;
mod ledger;
mod notice;
pub mod outside;
pub mod proof;
pub mod sealing;
mod stamping;
mod tree;

pub use ledger::{Ledger, Sealed};
pub use notice::Notice;

pub use crate::refusal::evidence::{Fault, Flaw};
