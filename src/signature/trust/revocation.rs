//! What a revocation list (RFC 5280) or an OCSP reply (RFC 6960) says of one certificate.

use jiff::{SignedDuration, Timestamp};

use crate::crypto::ber::{ENUMERATED, Node, SEQUENCE, choice};
use crate::crypto::{Cert, Hash, Signed, extension};
use crate::pki::Name;

/// How long an answer stands if it does not say.
const USUAL_LIFE: SignedDuration = SignedDuration::from_hours(24);
const REMOVED_FROM_LIST: usize = 8;

pub struct Evidence {
    body: Vec<u8>,
    pub signed: Signed,
    /// That of a list. A reply names one in each answer.
    issuer: Option<Name>,
}

#[derive(Clone, Copy)]
pub enum Answer {
    GoodUntil(Timestamp),
    RevokedAt(Timestamp),
}

impl Evidence {
    pub fn list(der: &[u8]) -> Option<Evidence> {
        let whole = Node::first_in(der)?;
        let body = whole.child(0)?;
        let issuer = Name::read(body.items().filter(|it| it.tag() == SEQUENCE).nth(1)?.raw)?;
        Some(Evidence {
            body: body.raw.to_vec(),
            signed: Signed::read(whole)?,
            issuer: Some(issuer),
        })
    }

    /// From a whole response or its basic part. With the certificates that it holds.
    pub fn reply(der: &[u8]) -> Option<(Evidence, Vec<Node<'_>>)> {
        let mut whole = Node::first_in(der)?;
        if whole.child(0)?.tag() == ENUMERATED {
            whole = Node::first_in(whole.child(1)?.child(0)?.child(1)?.content)?;
        }
        let (body, signed) = (whole.child(0)?.raw.to_vec(), Signed::read(whole)?);
        let certificates = whole.tagged(choice(0)).and_then(|it| it.child(0)?.children());
        Some((Evidence { body, signed, issuer: None }, certificates.unwrap_or_default()))
    }

    pub fn size(&self) -> usize {
        self.body.len()
    }

    pub fn is_reply(&self) -> bool {
        self.issuer.is_none()
    }

    /// Whoever signed it.
    pub fn on(&self, holder: &Cert, issuer: &Cert) -> Option<Answer> {
        let body = Node::first_in(&self.body)?;
        match &self.issuer {
            Some(name) if *name == holder.issuer => listed(body, holder),
            Some(_) => None,
            None => {
                let answers = body.items().filter(|it| it.tag() == SEQUENCE).last()?.items();
                answers.filter(|it| is_about(*it, holder, issuer) == Some(true)).find_map(answered)
            }
        }
    }
}

fn listed(body: Node, holder: &Cert) -> Option<Answer> {
    let mut entries =
        body.items().filter(|it| it.tag() == SEQUENCE).nth(2).into_iter().flat_map(Node::items);
    let is_revoked = |entry: &Node| {
        let reason = || extension(entry.child(2)?, "2.5.29.21")?.number();
        entry.child(0).map(Node::magnitude) == Some(&holder.serial)
            && reason() != Some(REMOVED_FROM_LIST)
    };
    if let Some(entry) = entries.find(is_revoked) {
        return Some(Answer::RevokedAt(entry.child(1)?.time()?));
    }
    let extensions = body.tagged(choice(0)).and_then(|it| it.child(0));
    let value = |oid| extension(extensions?, oid);
    // Absence from a list proves something only if the list is whole, and is for this certificate.
    let is_delta = value("2.5.29.27").is_some();
    if is_delta || value("2.5.29.28").is_some_and(|scope| !is_in_scope(scope, holder)) {
        return None;
    }
    let mut times = body.items().filter_map(Node::time);
    Some(good(times.next()?, times.next()))
}

fn is_in_scope(scope: Node, holder: &Cert) -> bool {
    let is_authority = holder.room_below.is_some();
    scope.items().all(|field| match field.tag() {
        0xa0 => field
            .child(0)
            .into_iter()
            .flat_map(Node::items)
            .any(|name| memchr::memmem::find(&holder.distribution_points, name.raw).is_some()),
        0x81 => field.content == [0] || !is_authority,
        0x82 => field.content == [0] || is_authority,
        0x84 => true,
        _ => field.content == [0],
    })
}

fn is_about(answer: Node, holder: &Cert, issuer: &Cert) -> Option<bool> {
    let [algorithm, name, key, serial] = answer.child(0)?.children()?[..] else { return None };
    let hash = Hash::read(algorithm).ok()?;
    Some(
        serial.magnitude() == holder.serial
            && key.content == hash.of(&issuer.key_bits)
            && [&holder.issuer, &issuer.subject].iter().any(|it| name.content == hash.of(&it.der)),
    )
}

fn answered(answer: Node) -> Option<Answer> {
    let status = answer.child(1)?;
    match status.tag() {
        0x80 => {
            let next = answer.tagged(choice(0)).and_then(|it| it.child(0)?.time());
            Some(good(answer.child(2)?.time()?, next))
        }
        0xa1 => Some(Answer::RevokedAt(status.child(0)?.time()?)),
        _ => None,
    }
}

fn good(issued: Timestamp, next: Option<Timestamp>) -> Answer {
    Answer::GoodUntil(next.unwrap_or(issued.checked_add(USUAL_LIFE).unwrap_or(issued)))
}
