//! What a caller should know of a seal or of a proof that holds all the same.

use crate::model::Id;
use crate::timestamp::Token;

#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// A seal is not by the key of the seal before it, which `former_issuer` certified.
    OtherKey { seal: Id, former_issuer: String },
    /// A proof of `unit` does not cover so many units below it.
    UnitsBelow { unit: Id, count: u64 },
}

impl Notice {
    pub(super) fn of_keys(before: &Token, seal: Id, token: &Token) -> Option<Notice> {
        let former_issuer = before.signer.issuer.clone();
        (before.signer != token.signer).then_some(Notice::OtherKey { seal, former_issuer })
    }
}
