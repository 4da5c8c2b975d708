//! Proves that nothing changed.
//!
//! A record is a leaf of its operation's journal entry, and an entry a leaf of a seal, whose root
//! carries a timestamp. [`sealing`] makes seals and [`inspection`] checks them. A [`proof`] is that
//! path for one unit, and an [`inquiry`] walks it for many.

mod file;
pub mod inquiry;
pub mod inspection;
mod ledger;
pub mod outside;
pub mod proof;
pub mod sealing;
mod stamping;
mod tree;

use std::path::PathBuf;

pub use ledger::{Ledger, Sealed};

use crate::model::Id;
use crate::refusal::{Refusal, Stop};
use crate::timestamp;

/// Why a seal is not made, or a proof not built.
#[derive(Clone, Debug)]
pub enum Fault {
    /// The setting says that timestamps travel as files.
    ByFiles,
    NothingToSeal,
    /// With the reason that the network gave.
    Unreachable {
        url: String,
        reason: String,
    },
    Reply(timestamp::Fault),
    /// The token covers something else than was asked.
    OtherImprint,
    StaleReply {
        path: PathBuf,
    },
    Seal {
        operation: Id,
        flaw: inspection::Flaw,
    },
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Refusal::Evidence(fault).into()
    }
}
