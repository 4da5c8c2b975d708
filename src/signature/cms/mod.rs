//! CAdES and plain CMS: each signer, its countersignatures, and the tokens that it carries.

mod imprint;
mod token;

use std::sync::Arc;

pub(super) use token::Imprint;

use super::{
    Beside, Budget, Content, Covers, Finding, Format, Inquiry, Limit, Notice, Part, Problem, sniff,
};
use crate::crypto::ber::{Node, OID, SEQUENCE};
use crate::crypto::{Fault, Hash, SignedData, Signer, values_of};

const COUNTERSIGNATURE: &str = "1.2.840.113549.1.9.6";
/// Of countersignatures, and of tokens within tokens.
const DEEPEST: usize = 8;
const MALFORMED: Problem = Problem::Malformed(Part::Cms);

/// Where a `SignerInfo` lies, and what it signs.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub data: &'a SignedData<'a>,
    pub signed: &'a Beside<'a>,
    pub format: Format,
    /// How many signatures hold it.
    pub depth: usize,
}

/// Zeros may follow the value, and a `TimeStampResp` may wrap it.
pub(super) fn signed_data(bytes: &[u8]) -> Option<SignedData<'_>> {
    let whole = Node::first_in(bytes)?;
    SignedData::read(if whole.child(0)?.tag() == OID { whole } else { whole.child(1)? })
}

impl Inquiry<'_> {
    pub(super) fn cms_file(&mut self, bytes: &[u8], beside: &Beside) -> Result<(), Problem> {
        let decoded = match bytes.first() {
            Some(&SEQUENCE) => None,
            _ => Some(sniff::unarmoured(bytes, false).ok_or(MALFORMED)?),
        };
        let data = signed_data(decoded.as_deref().unwrap_or(bytes)).ok_or(MALFORMED)?;
        if data.is_timestamp() {
            return self.token(Some(data), Covers::Document, Imprint::Of(beside), 0).map(drop);
        }
        let mut attached = data.content.as_deref().map(|it| Content::in_memory("", &[it]));
        if let Some(own) = attached.as_mut().filter(|_| !beside.documents.is_empty()) {
            let digest = own.digest(Hash::Sha512, self.budget)?;
            match beside.covered(false, Hash::Sha512, self.budget, |it| Ok(it == digest)) {
                Ok(document) => own.mark = document,
                Err(_) => self.found.notices.push(Notice::OwnContent { path: None }),
            }
        }
        let attached = Vec::from_iter(&attached);
        let signed = if attached.is_empty() { *beside } else { Beside::of(&attached) };
        self.signers(Setting { data: &data, signed: &signed, format: Format::Cades, depth: 0 })
            .map(drop)
    }

    /// Gives the place of each signer's finding.
    pub(super) fn signers(&mut self, setting: Setting) -> Result<Vec<usize>, Problem> {
        self.found.material.gather(setting.data, self.budget)?;
        setting.data.signers.iter().map(|info| self.signer(*info, setting, false)).collect()
    }

    fn signer(&mut self, info: Node, setting: Setting, is_counter: bool) -> Result<usize, Problem> {
        if setting.depth > DEEPEST {
            return Err(Problem::Limit(Limit::Nesting));
        }
        let Some(signer) = Signer::read(info) else {
            return self.add(Finding::failed(setting.format, MALFORMED));
        };
        self.found.material.gather_attributes(&signer, self.budget)?;
        let mut finding = Finding::new(setting.format);
        finding.is_countersignature = is_counter;
        self.verify_signer(&signer, setting, &mut finding);
        let (mark, place) = (finding.mark(), self.add(finding)?);

        let mut value = Content::in_memory("", &[&signer.value]);
        value.mark = mark;
        let value = [&value];
        let value = Beside::of(&value);
        let mut held = Vec::new();
        for (kind, node) in values_of(signer.signed).chain(values_of(signer.unsigned)) {
            let (first, depth) = (self.found.findings.len(), setting.depth + 1);
            if kind == COUNTERSIGNATURE {
                let format =
                    if setting.format == Format::Pades { Format::Pades } else { Format::Cades };
                self.signer(node, Setting { signed: &value, format, depth, ..setting }, true)?;
            } else if let Some(covers) = imprint::covers(&kind) {
                let (token, budget) = (SignedData::read(node), self.budget);
                let rebuilt =
                    imprint::Rebuilder::new(&kind, &signer, setting, token.as_ref(), mark);
                let rebuild = |hash| rebuilt.digest(hash, &held, budget);
                let imprint = match covers {
                    Covers::Signature => Imprint::Of(&value),
                    Covers::Content => Imprint::Of(setting.signed),
                    _ => Imprint::Rebuilt(&rebuild),
                };
                self.token(token, covers, imprint, depth)?;
            }
            held.extend(self.since(first).iter().map(|it| (kind.clone(), node, it.mark())));
        }
        Ok(place)
    }

    fn verify_signer(&self, signer: &Signer, setting: Setting, finding: &mut Finding) {
        finding.time = signer.claimed_time();
        let known = || self.found.material.certificates.iter().chain(self.anchors.all());
        finding.check(self.budget.spend(Budget::SIGNATURE + known().count()));
        let named = signer.named_among(known().map(|it| &**it));
        let vouched = named.iter().find(|it| signer.vouches_for(it) == Ok(true));
        let certificate = vouched.or(named.first()).copied();
        finding.signer = known()
            .find(|it| certificate.is_some_and(|own| std::ptr::eq(own, &***it)))
            .map(Arc::clone);
        match certificate.map(|it| signer.vouches_for(it)) {
            None => finding.fail(Problem::NoCertificate),
            Some(Ok(false)) => finding.fail(Problem::OtherCertificate),
            Some(vouches) => drop(finding.check(vouches)),
        }
        let declared_type = signer.content_type().filter(|_| !finding.is_countersignature);
        if declared_type.is_some_and(|it| it.content != setting.data.content_type.content) {
            finding.fail(MALFORMED);
        }
        let Some(hash) = finding.check(signer.hash.clone()) else { return };
        finding.is_weak |= hash.is_weak();
        let key = certificate.map(|it| &it.key);
        if let Some((key, scheme)) = key.zip(finding.check(signer.scheme())) {
            finding.uses(key, scheme);
        }

        let declared = signer.message_digest();
        let covered = setting.signed.covered(false, hash, self.budget, |digest| match &declared {
            Some(declared) => Ok(declared == digest),
            None => {
                self.budget.spend(Budget::SIGNATURE)?;
                match signer.verify(key.ok_or(Problem::NoCertificate)?, digest) {
                    Err(unknown @ Fault::Unknown(_)) => Err(unknown.into()),
                    verified => Ok(verified.is_ok()),
                }
            }
        });
        finding.over.extend(match &covered {
            Ok(mark) => vec![*mark],
            Err(_) => setting.signed.documents.iter().map(|it| it.mark).collect(),
        });
        match covered {
            // With no digest to compare, all that is known is that the value does not hold.
            Err(Problem::Digest(_)) if declared.is_none() => finding.fail(Problem::Value),
            covered => drop(finding.check(covered)),
        }
        if let Some(key) = key.filter(|_| declared.is_some())
            && let Some(scheme) = finding.check(signer.verify(key, &[]))
        {
            finding.uses(key, scheme);
        }
    }
}
