//! Reads a timestamp reply. It exists as a [`Token`] only once its signature has held.

use jiff::Timestamp;

use super::Fault;
use crate::crypto::ber::{INTEGER, Node, SEQUENCE};
use crate::crypto::{self, Cert, Hash, SignedData, Signer, Statement};
use crate::model::Sha512;
use crate::pki::Certificate;
use crate::text::excerpt;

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
        let data = whole.child(1).and_then(SignedData::read).filter(SignedData::is_timestamp);
        let data = data.ok_or(Fault::Malformed)?;
        let held = || data.certificates.iter().take(MOST_CERTIFICATES).map(|it| it.raw);
        let signer = verified_signer(&data, &Vec::from_iter(held().filter_map(Cert::read)))?;
        let statement = data.content.as_deref().and_then(Statement::read);
        let Statement { hash, imprint, time } = statement.ok_or(Fault::Malformed)?;
        if !signer.is_for_timestamps {
            return Err(Fault::NotForTimestamps);
        }
        if !signer.validity.contains(&time) {
            return Err(Fault::OutsideItsDates);
        }
        Ok(Token {
            imprint: imprint.try_into().ok().filter(|_| hash == Ok(Hash::Sha512)).map(Sha512),
            time,
            signer: Certificate::from_der(&signer.der).ok_or(Fault::Malformed)?,
            certificates: held().filter_map(Certificate::from_der).collect(),
        })
    }

    pub fn pem(&self) -> String {
        self.certificates.iter().map(Certificate::pem).collect()
    }

    /// Whether the signer is one of the anchors, or was certified by one when it signed.
    pub fn leads_to(&self, anchors: &[Certificate]) -> bool {
        let certifies = |issuer: &Certificate, holder: &Certificate| {
            Cert::read(&issuer.der).zip(Cert::read(&holder.der)).is_some_and(|(issuer, holder)| {
                issuer.room_below.is_some()
                    && holder.validity.contains(&self.time)
                    && !(holder.signed.is_weak() || issuer.key.is_weak())
                    && issuer.has_signed(&holder)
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

/// A seal must last, so what is already weak is refused.
fn verified_signer(data: &SignedData, certificates: &[Cert]) -> Result<Cert, Fault> {
    let [info] = data.signers[..] else { return Err(Fault::Malformed) };
    let (signer, content) =
        Signer::read(info).zip(data.content.as_ref()).ok_or(Fault::Malformed)?;
    let digest = signer.hash.clone()?.of(content);
    if signer.message_digest().as_ref() != Some(&digest)
        || signer.content_type().map(|it| it.raw) != Some(data.content_type.raw)
    {
        return Err(Fault::Signature);
    }
    let certificate = signer.named_among(certificates.iter()).pop().ok_or(Fault::NoCertificate)?;
    let scheme = signer.verify(&certificate.key, &digest)?;
    if scheme.hash.is_weak() || signer.hash?.is_weak() || certificate.key.is_weak() {
        return Err(Fault::Algorithm { name: certificate.key.describe(scheme) });
    }
    Ok(certificate.clone())
}

impl From<crypto::Fault> for Fault {
    fn from(fault: crypto::Fault) -> Fault {
        match fault {
            crypto::Fault::Wrong => Fault::Signature,
            crypto::Fault::Unknown(name) => Fault::Algorithm { name },
        }
    }
}

fn status(info: Node) -> Option<(u8, String)> {
    let [number] = *info.child(0).filter(|it| it.tag() == INTEGER)?.content else { return None };
    let words = info.child(1).filter(|it| it.tag() == SEQUENCE).and_then(|it| it.child(0));
    Some((
        number,
        words.map(|it| excerpt(&String::from_utf8_lossy(it.content))).unwrap_or_default(),
    ))
}
