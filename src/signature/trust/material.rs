//! The certificates and the revocation data that one file embeds, wherever they lie in it.

use std::collections::HashSet;
use std::sync::Arc;

use super::revocation::Evidence;
use crate::crypto::ber::{Node, SEQUENCE, choice};
use crate::crypto::{Cert, SignedData, Signer, values_of};
use crate::signature::{Budget, Problem};

const CERTIFICATE_VALUES: &str = "1.2.840.113549.1.9.16.2.23";
const REVOCATION_VALUES: &str = "1.2.840.113549.1.9.16.2.24";
const ADOBE_REVOCATION: &str = "1.2.840.113583.1.1.8";

#[derive(Default)]
pub struct Material {
    pub certificates: Vec<Arc<Cert>>,
    pub evidence: Vec<Evidence>,
    seen: HashSet<blake3::Hash>,
}

/// What cannot be read is left out: at worst, a certificate is then untrusted.
impl Material {
    pub fn add_certificate(&mut self, der: &[u8], budget: &Budget) -> Result<(), Problem> {
        if self.is_new(der, budget)? {
            self.certificates.extend(Cert::read(der).map(Arc::new));
        }
        Ok(())
    }

    pub fn add_list(&mut self, der: &[u8], budget: &Budget) -> Result<(), Problem> {
        if self.is_new(der, budget)? {
            self.evidence.extend(Evidence::list(der));
        }
        Ok(())
    }

    pub fn add_reply(&mut self, der: &[u8], budget: &Budget) -> Result<(), Problem> {
        if self.is_new(der, budget)?
            && let Some((reply, certificates)) = Evidence::reply(der)
        {
            self.evidence.push(reply);
            certificates.iter().try_for_each(|it| self.add_certificate(it.raw, budget))?;
        }
        Ok(())
    }

    fn is_new(&mut self, der: &[u8], budget: &Budget) -> Result<bool, Problem> {
        budget.spend((der.len() + 256) * Budget::PARSING)?;
        Ok(self.seen.insert(blake3::hash(der)))
    }

    pub fn gather(&mut self, data: &SignedData, budget: &Budget) -> Result<(), Problem> {
        data.certificates.iter().try_for_each(|it| self.add_certificate(it.raw, budget))?;
        data.revocations.iter().try_for_each(|it| match it.tag() {
            SEQUENCE => self.add_list(it.raw, budget),
            _ => self.add_reply(it.child(1).map_or(&[], |it| it.raw), budget),
        })
    }

    pub fn gather_attributes(&mut self, signer: &Signer, budget: &Budget) -> Result<(), Problem> {
        for (kind, value) in values_of(signer.signed).chain(values_of(signer.unsigned)) {
            let listed = |number| {
                value
                    .tagged(choice(number))
                    .and_then(|it| it.child(0))
                    .into_iter()
                    .flat_map(Node::items)
            };
            if kind == CERTIFICATE_VALUES {
                value.items().try_for_each(|it| self.add_certificate(it.raw, budget))?;
            } else if kind == REVOCATION_VALUES || kind == ADOBE_REVOCATION {
                listed(0).try_for_each(|it| self.add_list(it.raw, budget))?;
                listed(1).try_for_each(|it| self.add_reply(it.raw, budget))?;
            }
        }
        Ok(())
    }
}
