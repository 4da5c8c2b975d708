//! Why a seal is not made or does not hold.

use std::path::PathBuf;

use super::{Refusal, Stop};
use crate::model::Id;
use crate::timestamp;

/// What is wrong with a seal, in the order in which they are looked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    NoFile,
    /// The lines do not give the root that the file, or the logbook, holds.
    Root,
    TokenDiffers,
    Token(timestamp::Fault),
    Imprint,
    /// It does not follow the seal before it.
    Chain,
    /// The journal is no longer the one that was sealed, from this entry on.
    Journal {
        entry: u64,
    },
    Untrusted {
        signer: String,
    },
}

impl Flaw {
    /// For scripts.
    pub fn code(&self) -> &'static str {
        match self {
            Flaw::NoFile => "NO_FILE",
            Flaw::Root => "WRONG_ROOT",
            Flaw::TokenDiffers => "TOKENS_DIFFER",
            Flaw::Token(_) => "INVALID_TOKEN",
            Flaw::Imprint => "WRONG_IMPRINT",
            Flaw::Chain => "BROKEN_CHAIN",
            Flaw::Journal { .. } => "JOURNAL_REWRITTEN",
            Flaw::Untrusted { .. } => "UNTRUSTED",
        }
    }
}

/// Why a seal is not made, or a proof not built.
#[derive(Clone, Debug)]
pub enum Fault {
    /// The setting says that timestamps travel as files.
    ByFiles,
    NothingToSeal,
    NoSeal,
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
        flaw: Flaw,
    },
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Refusal::Evidence(fault).into()
    }
}
