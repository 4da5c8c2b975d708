//! XMLDSig and XAdES: every `ds:Signature` of a document.

mod canonical;
mod key;
mod reference;
mod stamps;
pub(super) mod tree;
mod xpath;

use std::collections::HashSet;
use std::sync::LazyLock;

use canonical::{Method, NodeSet};
pub(super) use reference::decoded;
use reference::{Follower, Target};
use regex::bytes::Regex;
use roxmltree::{Document, Node};
use stamps::Followed;
use tree::DSIG;

use super::trust::Material;
use super::{Beside, Budget, Finding, Format, Inquiry, Notice, Problem, declared};
use crate::crypto::Key;

const SIGNED_PROPERTIES: [&str; 4] =
    ["Object", "QualifyingProperties", "SignedProperties", "SignedSignatureProperties"];

impl Inquiry<'_> {
    pub(super) fn xml(&mut self, bytes: &[u8], beside: &Beside) -> Result<(), Problem> {
        if !has_a_signature_tag(bytes) {
            return Ok(());
        }
        let text = tree::decode(bytes, self.budget)?;
        let document = tree::parse(&text)?;
        let mut signatures = Vec::new();
        for node in document.descendants().filter(Node::is_element) {
            let add = match node.tag_name().name() {
                "X509Certificate" | "EncapsulatedX509Certificate" => Material::add_certificate,
                "X509CRL" | "EncapsulatedCRLValue" => Material::add_list,
                "EncapsulatedOCSPValue" => Material::add_reply,
                _ => {
                    signatures.extend(Some(node).filter(|it| it.has_tag_name((DSIG, "Signature"))));
                    continue;
                }
            };
            self.budget.spend(node.range().len())?;
            add(&mut self.found.material, &tree::bytes_of(node).unwrap_or_default(), self.budget)?;
        }
        let (mut followed, mut placed) = (Vec::new(), Vec::new());
        for signature in signatures {
            let mut finding = Finding::new(Format::Xades);
            let claims = tree::under(signature, &SIGNED_PROPERTIES).into_iter();
            let claims = claims.map(|it| (it, false.into())).collect();
            let follower = Follower { signature, beside, budget: self.budget, claims };
            let mut own = Followed { follower, mark: finding.mark(), references: Vec::new() };
            let checked = self.xml_signature(&mut own, &mut finding);
            finding.check(checked);
            placed.extend(tree::all(signature, "SignatureValue").map(|it| (it, finding.mark())));
            self.add(finding)?;
            followed.push(own);
        }
        if has_unsigned_text(&document, &followed) {
            self.found.notices.push(Notice::PartlySigned { path: None });
        }
        // The inner ones first, since an outer token may cover theirs.
        followed.sort_by_key(|it| it.follower.signature.range().end);
        followed.iter().try_for_each(|it| self.xml_tokens(it, &mut placed))
    }

    fn xml_signature(&self, own: &mut Followed, finding: &mut Finding) -> Result<(), Problem> {
        let signature = own.follower.signature;
        let info = tree::only(signature, "SignedInfo")?;
        let (mut waiting, mut opened) = (reference::all_in(info)?, HashSet::new());
        waiting.reverse();
        while let Some(reference) = waiting.pop() {
            let checked = own.follower.check(reference, &mut finding.over);
            let found = finding.check(checked);
            finding.is_weak |= found.is_some_and(|(_, hash)| hash.is_weak());
            let target = found.map(|(target, _)| target);
            if reference.parent() == Some(info) {
                own.references.push((reference, target));
            }
            for manifest in target.into_iter().flat_map(reference::manifests) {
                if opened.insert(manifest.id()) {
                    waiting.extend(tree::all(manifest, "Reference"));
                }
            }
        }

        let signed = own.follower.claims.iter().filter(|(_, is_signed)| is_signed.get());
        let properties: Vec<_> = signed.map(|(claim, _)| *claim).collect();
        let claimed = properties.iter().flat_map(|it| tree::all(*it, "SigningTime")).next();
        finding.time = claimed.and_then(|it| declared::instant(&tree::text_of(it)));
        finding.is_countersignature =
            signature.ancestors().any(|it| it.has_tag_name("CounterSignature"));
        let known = self.found.material.certificates.iter().chain(self.anchors.all());
        let certificates = key::certificates(signature, &properties, known, self.budget)?;
        finding.signer = certificates.first().cloned();

        let bare = key::bare(signature).filter(|_| certificates.is_empty());
        let keys: Vec<&Key> = certificates.iter().map(|it| &it.key).chain(&bare).collect();
        let value = tree::bytes_of(tree::only(signature, "SignatureValue")?)?;
        let first = keys.first().ok_or(Problem::NoCertificate)?;
        let scheme = key::scheme(tree::only(info, "SignatureMethod")?)?;
        let mut hasher = scheme.hash.hasher();
        let method = Method::read(tree::only(info, "CanonicalizationMethod")?)?;
        method.write(&NodeSet::new(info, true), self.budget, &mut |it| hasher.update(it))?;
        let digest = hasher.finish();
        self.budget.spend(keys.len() * Budget::SIGNATURE)?;
        let Some(place) = keys.iter().position(|it| it.verify(scheme, &digest, &value).is_ok())
        else {
            finding.uses(first, scheme);
            return Ok(first.verify(scheme, &digest, &value)?);
        };
        finding.uses(keys[place], scheme);
        finding.signer = certificates.get(place).cloned();
        Ok(())
    }
}

/// Nothing is said if a reference does not hold: its own line tells of that.
fn has_unsigned_text(document: &Document, signatures: &[Followed]) -> bool {
    let mut signed: HashSet<_> = signatures.iter().map(|it| it.follower.signature.id()).collect();
    for (_, target) in signatures.iter().flat_map(|it| &it.references) {
        match target {
            Some(Target::Inside(node, _)) => signed.extend([node.id()]),
            Some(Target::File(_)) => {}
            None => return false,
        }
    }
    let mut waiting = Vec::from_iter(Some(document.root()).filter(|_| !signed.is_empty()));
    while let Some(node) = waiting.pop() {
        if node.is_text() && node.text().is_some_and(|it| !it.trim().is_empty()) {
            return true;
        }
        waiting.extend(node.children().filter(|_| !signed.contains(&node.id())));
    }
    false
}

/// A page that only speaks of signatures is no signed document that fails to parse.
fn has_a_signature_tag(bytes: &[u8]) -> bool {
    static TAG: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?-u)<([^\s<>:]+:)?SignedInfo[\s>]").expect("valid"));
    let is_utf_16 = bytes.iter().take(8).any(|it| *it == 0);
    is_utf_16 || TAG.is_match(bytes) && memchr::memmem::find(bytes, DSIG.as_bytes()).is_some()
}
