//! The tokens in a signer's attributes, and the bytes that the long-term ones cover
//! (ETSI EN 319 122-1).

use std::collections::HashSet;

use super::Setting;
use super::token::Rebuilt;
use crate::crypto::ber::Node;
use crate::crypto::{Hash, SignedData, Signer, values_of};
use crate::signature::finding::Mark;
use crate::signature::{Budget, Covers, Problem};

const SMIME: &str = "1.2.840.113549.1.9.16.2.";
const ARCHIVE_V3: &str = "0.4.0.1733.2.4";
/// The first hashes whole attributes, and the others each value after its type.
const HASH_INDEXES: [&str; 3] = ["0.4.0.1733.2.5", "0.4.0.19122.1.4", "0.4.0.19122.1.5"];

pub fn covers(attribute: &str) -> Option<Covers> {
    Some(match attribute.strip_prefix(SMIME) {
        Some("14") => Covers::Signature,
        Some("20") => Covers::Content,
        Some("25" | "26") => Covers::References,
        Some("27" | "48") => Covers::Archive,
        _ if attribute == ARCHIVE_V3 => Covers::Archive,
        _ => return None,
    })
}

/// A finding among a signer's attributes, after the type and the value that hold it.
pub type Held<'a> = (String, Node<'a>, Mark);

pub struct Rebuilder<'a> {
    attribute: &'a str,
    signer: &'a Signer<'a>,
    setting: Setting<'a>,
    /// The token's own list of what it covers.
    index: Option<Node<'a>>,
    signature: Mark,
}

impl<'a> Rebuilder<'a> {
    pub fn new<'t: 'a>(
        attribute: &'a str,
        signer: &'a Signer<'a>,
        setting: Setting<'a>,
        token: Option<&SignedData<'t>>,
        signature: Mark,
    ) -> Rebuilder<'a> {
        let own = token.and_then(|it| Signer::read(*it.signers.first()?)?.unsigned);
        let index = values_of(own).find(|(kind, _)| HASH_INDEXES.contains(&kind.as_str()));
        Rebuilder { attribute, signer, setting, index: index.map(|(_, it)| it), signature }
    }

    pub fn digest(&self, hash: Hash, held: &[Held], budget: &Budget) -> Result<Rebuilt, Problem> {
        budget.spend(self.signer.unsigned.map_or(0, |it| it.raw.len()))?;
        let references = || self.contents("21").chain(self.contents("22"));
        match self.attribute.strip_prefix(SMIME) {
            Some("25") => {
                let first = [&*self.signer.value].into_iter().chain(self.contents("14"));
                let stamps =
                    held.iter().filter(|(kind, ..)| covers(kind) == Some(Covers::Signature));
                let marks = stamps.map(|(.., mark)| *mark).chain([self.signature]);
                Ok((hash.of_all(first.chain(references())), marks.collect()))
            }
            Some("26") => Ok((hash.of_all(references()), Vec::new())),
            Some(_) => Err(Problem::unknown(self.attribute)),
            None => self.archived(hash, held, budget).ok_or(Problem::NotRebuilt)?,
        }
    }

    /// Of the unsigned attributes of one type, less their headers.
    fn contents(&self, last_arc: &str) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let kind = Some(format!("{SMIME}{last_arc}"));
        let all = self.signer.unsigned.into_iter().flat_map(Node::items);
        all.filter(move |it| it.kind() == kind).map(|it| it.content)
    }

    /// `None` if the index is missing, or lists what is no longer there.
    fn archived(
        &self,
        hash: Hash,
        held: &[Held],
        budget: &Budget,
    ) -> Option<Result<Rebuilt, Problem>> {
        let (index, data) = (self.index?, self.setting.data);
        let fields = index.children()?;
        let [ref algorithm @ .., certificates, revocations, attributes] = fields[..] else {
            return None;
        };
        let own = algorithm.first().map_or(Ok(Hash::Sha256), |it| Hash::read(*it)).ok()?;
        let stored = || data.certificates.iter().chain(&data.revocations);
        budget.spend(stored().map(|it| it.raw.len()).sum()).ok()?;
        let mut present: HashSet<_> = stored().map(|it| own.of(it.raw)).collect();
        let listed: HashSet<_> = attributes.items().map(|it| it.content).collect();
        let mut covered = HashSet::new();
        for attribute in self.signer.unsigned?.items() {
            let whole = own.of(attribute.raw);
            for value in attribute.child(1)?.items() {
                let alone = own.of_all([attribute.child(0)?.raw, value.raw]);
                if listed.contains(&*whole) || listed.contains(&*alone) {
                    covered.insert(value.raw.as_ptr());
                }
                present.insert(alone);
            }
            present.insert(whole);
        }
        let mut all = [certificates, revocations, attributes].into_iter().flat_map(Node::items);
        all.all(|it| present.contains(it.content)).then_some(())?;

        let declared = self.signer.message_digest()?;
        let signed = self.setting.signed;
        let content = signed.covered(false, self.signer.hash.clone().ok()?, budget, |digest| {
            Ok(digest == declared)
        });
        Some(content.and_then(|mark| {
            let mut files = signed.documents.iter().chain(signed.others);
            let file = files.find(|it| it.mark == mark).ok_or(Problem::NotRebuilt)?;
            let digest = file.digest(hash, budget)?;
            let fields = self.signer.fields.iter().map(|it| it.raw);
            let pieces = [data.content_type.raw, &digest].into_iter().chain(fields);
            let inside = held.iter().filter(|(_, value, _)| covered.contains(&value.raw.as_ptr()));
            let marks = inside.map(|(.., mark)| *mark).chain([self.signature, mark]);
            Ok((hash.of_all(pieces.chain([index.raw])), marks.collect()))
        }))
    }
}
