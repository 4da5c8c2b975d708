//! The tokens in a XAdES signature, and the bytes that each kind covers (ETSI EN 319 132-1).

use std::collections::HashSet;

use roxmltree::Node;

use super::canonical::{Method, NodeSet};
use super::reference::{self, Follower, Target};
use super::tree;
use crate::crypto::Hash;
use crate::signature::cms::{self, Imprint};
use crate::signature::finding::Mark;
use crate::signature::{Beside, Content, Covers, Finding, Format, Inquiry, Problem};

const REFERENCE_LISTS: [&str; 6] = [
    "CompleteCertificateRefs",
    "CompleteCertificateRefsV2",
    "CompleteRevocationRefs",
    "AttributeCertificateRefs",
    "AttributeCertificateRefsV2",
    "AttributeRevocationRefs",
];

/// A signature whose references have been followed.
pub struct Followed<'a, 'i> {
    pub follower: Follower<'a, 'i>,
    pub mark: Mark,
    /// Those of `SignedInfo`, each with what it covers if that has its digest.
    pub references: Vec<(Node<'a, 'i>, Option<Target<'a, 'i>>)>,
}

/// Each finding of a document, with the element that it stands for.
pub type Placed<'a, 'i> = Vec<(Node<'a, 'i>, Mark)>;

fn covers(property: Node) -> Option<Covers> {
    Some(match property.tag_name().name().trim_end_matches("V2") {
        "SignatureTimeStamp" => Covers::Signature,
        "AllDataObjectsTimeStamp" | "IndividualDataObjectsTimeStamp" => Covers::Content,
        "SigAndRefsTimeStamp" | "RefsOnlyTimeStamp" => Covers::References,
        "ArchiveTimeStamp" => Covers::Archive,
        _ => return None,
    })
}

impl Inquiry<'_> {
    pub(super) fn xml_tokens<'a, 'i>(
        &mut self,
        signature: &Followed<'a, 'i>,
        placed: &mut Placed<'a, 'i>,
    ) -> Result<(), Problem> {
        let holders = [
            ["Object", "QualifyingProperties", "SignedProperties", "SignedDataObjectProperties"],
            ["Object", "QualifyingProperties", "UnsignedProperties", "UnsignedSignatureProperties"],
        ];
        let holders = holders.iter().flat_map(|it| tree::under(signature.follower.signature, it));
        for property in holders.flat_map(|it| it.children()) {
            let Some(covers) = covers(property) else { continue };
            for token in tree::all(property, "EncapsulatedTimeStamp") {
                let bytes = tree::bytes_of(token).unwrap_or_default();
                let data = cms::signed_data(&bytes);
                let place = if covers == Covers::Signature {
                    let mut value = Vec::new();
                    let written = signature.write(property, &mut |it| value.extend_from_slice(it));
                    let mut value = Content::in_memory("", &[&value]);
                    value.mark = signature.mark;
                    match written {
                        Ok(_) => self.token(data, covers, Imprint::Of(&Beside::of(&[&value])), 1),
                        Err(why) => {
                            self.token(data, covers, Imprint::Rebuilt(&|_| Err(why.clone())), 1)
                        }
                    }
                } else {
                    let rebuild = |hash: Hash| {
                        let mut hasher = hash.hasher();
                        let parts = signature.write(property, &mut |it| hasher.update(it))?;
                        Ok((hasher.finish(), signature.marks_in(&parts, placed)))
                    };
                    self.token(data, covers, Imprint::Rebuilt(&rebuild), 1)
                }?;
                placed.push((token, self.found.findings[place].mark()));
            }
            for _ in tree::all(property, "XMLTimeStamp") {
                let format = Format::Token(covers);
                self.add(Finding::failed(format, Problem::unknown("XMLTimeStamp")))?;
            }
        }
        Ok(())
    }
}

impl<'a, 'i> Followed<'a, 'i> {
    /// Hands over what the token of a property covers, and gives the elements among that.
    fn write(
        &self,
        property: Node<'a, 'i>,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<Vec<Node<'a, 'i>>, Problem> {
        let Follower { signature, budget, .. } = self.follower;
        let method = tree::all(property, "CanonicalizationMethod").next();
        let method = method.map_or(Ok(Method::default()), Method::read)?;
        let name = property.tag_name().name().trim_end_matches("V2");

        let included: Vec<_> =
            tree::all(property, "Include").filter_map(|it| it.attribute("URI")).collect();
        let is_wanted = |reference: Node| match name {
            "ArchiveTimeStamp" => true,
            "AllDataObjectsTimeStamp" => {
                reference.attribute("Type").is_none_or(|it| !it.ends_with("#SignedProperties"))
            }
            "IndividualDataObjectsTimeStamp" => included
                .iter()
                .any(|uri| reference::decoded(uri).strip_prefix('#') == reference.attribute("Id")),
            _ => false,
        };
        budget.spend(self.references.len() * included.len())?;
        for (reference, target) in self.references.iter().filter(|(it, _)| is_wanted(*it)) {
            self.follower.feed(*reference, target.ok_or(Problem::NotRebuilt)?, &method, sink)?;
        }

        let mut earlier: Vec<_> =
            property.prev_siblings().skip(1).filter(Node::is_element).collect();
        earlier.reverse();
        let own = |name| Vec::from_iter(tree::all(signature, name));
        let keep = |mut nodes: Vec<Node<'a, 'i>>, also: &str| {
            nodes.retain(|it| {
                it.has_tag_name(also) || REFERENCE_LISTS.contains(&it.tag_name().name())
            });
            nodes
        };
        let parts = match name {
            "SignatureTimeStamp" => own("SignatureValue"),
            "SigAndRefsTimeStamp" => {
                [own("SignatureValue"), keep(earlier, "SignatureTimeStamp")].concat()
            }
            "RefsOnlyTimeStamp" => keep(earlier, ""),
            "ArchiveTimeStamp" => {
                let mut objects = own("Object");
                objects.retain(|it| !property.ancestors().any(|above| above == *it));
                [own("SignedInfo"), own("SignatureValue"), own("KeyInfo"), earlier, objects]
                    .concat()
            }
            _ => Vec::new(),
        };
        parts.iter().try_for_each(|it| method.write(&NodeSet::new(*it, true), budget, sink))?;
        Ok(parts)
    }

    /// The findings whose value lies within these elements.
    fn marks_in(&self, parts: &[Node], placed: &Placed) -> Vec<Mark> {
        let parts: HashSet<_> = parts.iter().map(Node::id).collect();
        let inside =
            placed.iter().filter(|(it, _)| it.ancestors().any(|it| parts.contains(&it.id())));
        inside.map(|(_, mark)| *mark).collect()
    }
}
