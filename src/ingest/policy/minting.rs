//! Gives new units and objects an ARK. Its name is their system id, which is never given twice.

use serde::Deserialize;

use crate::model::referential::Entry;
use crate::model::{Element, Id, Object, Settings, Unit, UsageVersion};
use crate::seda;

pub struct Minting {
    /// The setting `ark-naan`, for units that have no ARK of their own.
    fallback: Option<String>,
    policies: Vec<Policy>,
}

/// A management contract's `PersistentIdentifierPolicy`.
#[derive(Deserialize)]
struct Policy {
    #[serde(rename = "PersistentIdentifierAuthority")]
    authority: u64,
    #[serde(rename = "PersistentIdentifierUnit")]
    covers_units: bool,
    #[serde(rename = "PersistentIdentifierUsages")]
    usages: Vec<Versions>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Versions {
    usage_name: String,
    initial_version: bool,
    intermediary_version: String,
}

impl Minting {
    pub fn new(settings: &Settings, management_contract: Option<&Entry>) -> Minting {
        let policies = management_contract.and_then(|it| it.part("PersistentIdentifierPolicy"));
        Minting { fallback: settings.ark_naan.clone(), policies: policies.unwrap_or_default() }
    }

    pub fn name_unit(&self, unit: &mut Unit) {
        let by_contract = self.policies.iter().find(|policy| policy.covers_units);
        let authority = match by_contract {
            Some(policy) => Some(policy.authority.to_string()),
            None => self.fallback.clone().filter(|_| !unit.persistent_identifiers().any(is_ark)),
        };
        if let Some((authority, content)) = authority.zip(unit.xml.child_mut("Content")) {
            seda::insert(content, ark(&authority, unit.id), unit.seda);
        }
    }

    /// The group's objects from `first_new` on are those of this transfer.
    pub fn name_objects(&self, objects: &mut [Object], first_new: usize) {
        for index in (first_new..objects.len()).filter(|_| !self.policies.is_empty()) {
            let own = objects[index].usage;
            let is_last = !objects.iter().any(|it| it.usage.usage == own.usage && it.usage > own);
            let covers = |policy: &&Policy| policy.usages.iter().any(|it| it.covers(own, is_last));
            if let Some(policy) = self.policies.iter().find(covers) {
                let Object { id, seda, xml, .. } = &mut objects[index];
                seda::insert(xml, ark(&policy.authority.to_string(), *id), *seda);
            }
        }
    }
}

impl Versions {
    fn covers(&self, own: UsageVersion, is_last: bool) -> bool {
        let by_rank = match &*self.intermediary_version {
            _ if own.version <= 1 => self.initial_version,
            "ALL" => true,
            "LAST" => is_last,
            _ => false,
        };
        by_rank && self.usage_name == own.usage.name()
    }
}

/// Alone, or behind a resolver's address.
fn is_ark(identifier: &str) -> bool {
    identifier.to_ascii_lowercase().split('/').any(|step| step.starts_with("ark:"))
}

fn ark(authority: &str, id: Id) -> Element {
    Element::new("PersistentIdentifier")
        .with(Element::leaf("PersistentIdentifierType", "ark"))
        .with(Element::leaf("PersistentIdentifierReference", authority))
        .with(Element::leaf("PersistentIdentifierContent", format!("ark:/{authority}/{id}")))
}
