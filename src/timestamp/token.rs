//! Reads a timestamp reply. It exists as a [`Token`] only once its signature has held.

use jiff::Timestamp;
use jiff::civil::DateTime;
use x509_parser::prelude::{FromDer, X509Certificate};

use super::ber::{FIRST_CHOICE, INTEGER, Node, SEQUENCE};
use super::{Fault, oid, signer};
use crate::model::Sha512;
use crate::pki::Certificate;
use crate::wording::excerpt;

/// Real ones have a few kilobytes, and up to four certificates.
const MOST_BYTES: usize = 64 << 10;
const MOST_CERTIFICATES: usize = 16;

#[derive(Clone, Debug)]
pub struct Token {
    /// `None` if it is of another digest.
    pub imprint: Option<Sha512>,
    pub time: Timestamp,
    pub signer: Certificate,
    /// All that it holds, the signer's included.
    pub certificates: Vec<Certificate>,
}

impl Token {
    pub fn read(reply: &[u8]) -> Result<Token, Fault> {
        let whole = Some(reply).filter(|it| it.len() <= MOST_BYTES).and_then(Node::one_in);
        let whole = whole.ok_or(Fault::Malformed)?;
        let (status, reason) = whole.child(0).and_then(status).ok_or(Fault::Malformed)?;
        if status > 1 {
            return Err(Fault::Rejected { status, reason });
        }
        let (content, certificates, info) =
            whole.child(1).and_then(parts).ok_or(Fault::Malformed)?;
        let signer = signer::verified(info, &content, &certificates)?.clone();
        let (imprint, time) = statement(&content).ok_or(Fault::Malformed)?;
        let parsed = parse(&signer).ok_or(Fault::Malformed)?;
        if !parsed.extended_key_usage().ok().flatten().is_some_and(|it| it.value.time_stamping) {
            return Err(Fault::NotForTimestamps);
        }
        if !is_valid_at(&parsed, time) {
            return Err(Fault::OutsideItsDates);
        }
        Ok(Token { imprint, time, signer: signer.clone(), certificates })
    }

    pub fn pem(&self) -> String {
        self.certificates.iter().map(Certificate::pem).collect()
    }

    /// Whether the signer is one of the anchors, or was certified by one when it signed.
    pub fn leads_to(&self, anchors: &[Certificate]) -> bool {
        let certifies = |issuer: &Certificate, holder: &Certificate| {
            parse(issuer).zip(parse(holder)).is_some_and(|(issuer, holder)| {
                issuer.subject() == holder.issuer()
                    && issuer.is_ca()
                    && is_valid_at(&holder, self.time)
                    && holder.verify_signature(Some(issuer.public_key())).is_ok()
            })
        };
        let (mut reached, mut others) = (vec![&self.signer], Vec::from_iter(&self.certificates));
        while let Some(holder) = reached.pop() {
            if anchors.iter().any(|anchor| anchor.der == holder.der || certifies(anchor, holder)) {
                return true;
            }
            reached.extend(others.extract_if(.., |issuer| certifies(issuer, holder)));
        }
        false
    }
}

fn parse(certificate: &Certificate) -> Option<X509Certificate<'_>> {
    X509Certificate::from_der(&certificate.der).ok().map(|(_, parsed)| parsed)
}

fn is_valid_at(certificate: &X509Certificate, time: Timestamp) -> bool {
    let validity = certificate.validity();
    (validity.not_before.timestamp()..=validity.not_after.timestamp()).contains(&time.as_second())
}

fn status(info: Node) -> Option<(u8, String)> {
    let [number] = *info.child(0).filter(|it| it.tag() == INTEGER)?.content else { return None };
    let words = info.child(1).filter(|it| it.tag() == SEQUENCE).and_then(|it| it.child(0));
    Some((
        number,
        words.map(|it| excerpt(&String::from_utf8_lossy(it.content))).unwrap_or_default(),
    ))
}

/// The signed content, the certificates, and the one `SignerInfo`.
fn parts(token: Node) -> Option<(Vec<u8>, Vec<Certificate>, Node)> {
    token.child(0).filter(|it| it.is_oid(oid::SIGNED_DATA))?;
    let signed = token.child(1)?.child(0)?.children()?;
    let content = signed.get(2)?.child(1)?.child(0)?.octets()?;
    let listed = signed.get(3).filter(|it| it.tag() == FIRST_CHOICE).and_then(Node::children);
    let certificates = listed.into_iter().flatten().filter_map(|it| Certificate::from_der(it.raw));
    let [info] = signed.last()?.children()?[..] else { return None };
    Some((content, certificates.take(MOST_CERTIFICATES).collect(), info))
}

/// The imprint and the time of a `TSTInfo`.
fn statement(content: &[u8]) -> Option<(Option<Sha512>, Timestamp)> {
    let [_, _, imprint, _, time, ..] = Node::one_in(content)?.children()?[..] else { return None };
    let digest = imprint.child(1)?.octets()?.try_into().ok().map(Sha512);
    let digest = digest.filter(|_| {
        imprint.child(0).and_then(|it| it.child(0)).is_some_and(|it| it.is_oid(oid::SHA_512))
    });
    // A fraction of a second may follow, and is dropped.
    let time = std::str::from_utf8(time.content).ok()?.strip_suffix('Z')?.get(..14)?;
    let time = DateTime::strptime("%Y%m%d%H%M%S", time).ok()?;
    Some((digest, jiff::tz::Offset::UTC.to_timestamp(time).ok()?))
}
