//! RFC 3161: asks for a timestamp, issues one, and reads one back.

mod issue;
mod token;

pub use issue::{issue, request};
pub use token::Token;

/// Why a reply is no timestamp that can be relied on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Malformed,
    /// With the authority's own words, if it gave any.
    Rejected {
        status: u8,
        reason: String,
    },
    NoCertificate,
    Algorithm {
        name: String,
    },
    Signature,
    NotForTimestamps,
    OutsideItsDates,
}

/// Object identifiers.
mod oid {
    pub type Oid = &'static [u64];

    pub const SIGNED_DATA: Oid = &[1, 2, 840, 113549, 1, 7, 2];
    pub const TST_INFO: Oid = &[1, 2, 840, 113549, 1, 9, 16, 1, 4];
    pub const CONTENT_TYPE: Oid = &[1, 2, 840, 113549, 1, 9, 3];
    pub const MESSAGE_DIGEST: Oid = &[1, 2, 840, 113549, 1, 9, 4];
    pub const SIGNING_CERTIFICATE_V2: Oid = &[1, 2, 840, 113549, 1, 9, 16, 2, 47];
    pub const SHA_256: Oid = &[2, 16, 840, 1, 101, 3, 4, 2, 1];
    pub const SHA_512: Oid = &[2, 16, 840, 1, 101, 3, 4, 2, 3];
    pub const ECDSA_SHA_256: Oid = &[1, 2, 840, 10045, 4, 3, 2];
    pub const ANY_POLICY: Oid = &[2, 5, 29, 32, 0];
}

#[cfg(test)]
mod tests {
    use jiff::{SignedDuration, Timestamp};

    use super::*;
    use crate::model::Sha512;
    use crate::pki::{Identity, Role};

    fn stamped(role: Role, after_days: i64) -> (Vec<u8>, Identity) {
        let now = Timestamp::now();
        let authority = Identity::new_authority("Town", now, 9).unwrap();
        let signer = authority.sign("Seals", role, now, 2).unwrap();
        let time = now + SignedDuration::from_hours(24 * after_days);
        (
            issue(&signer, &authority.certificate, Sha512([7; 64]), time, [0xff; 16]).unwrap(),
            authority,
        )
    }

    #[test]
    fn a_token_gives_its_imprint_and_is_trusted_only_through_its_authority() {
        let ((reply, authority), (_, other)) =
            (stamped(Role::Timestamps, 0), stamped(Role::Timestamps, 0));
        let token = Token::read(&reply).unwrap();
        assert_eq!(
            (token.imprint, token.signer.subject.as_str()),
            (Some(Sha512([7; 64])), "CN=Seals")
        );
        assert!(token.leads_to(&[authority.certificate]));
        assert!(token.leads_to(std::slice::from_ref(&token.signer)));
        assert!(!token.leads_to(&[other.certificate]));
    }

    #[test]
    fn a_signer_must_be_meant_for_timestamps_and_within_its_dates() {
        assert_eq!(Token::read(&stamped(Role::Client, 0).0).err(), Some(Fault::NotForTimestamps));
        assert_eq!(
            Token::read(&stamped(Role::Timestamps, 3).0).err(),
            Some(Fault::OutsideItsDates)
        );
    }

    #[test]
    fn no_damage_changes_what_a_trusted_token_says() {
        let (reply, authority) = stamped(Role::Timestamps, 0);
        let (good, anchors) = (Token::read(&reply).unwrap(), [authority.certificate]);
        for at in 0..reply.len() {
            assert!(Token::read(&reply[..at]).is_err(), "cut at {at}");
            let mut damaged = reply.clone();
            damaged[at] ^= 1 << (at % 8);
            if let Some(token) = Token::read(&damaged).ok().filter(|it| it.leads_to(&anchors)) {
                let said = |it: &Token| (it.imprint, it.time, it.signer.subject.clone());
                assert_eq!(said(&token), said(&good), "byte {at}");
            }
        }
    }
}
