//! What an ingest contract allows.

use crate::model::referential::Entry;
use crate::model::{Id, Usage};

/// The default is for a contract that the store does not know, and restricts nothing.
#[derive(Default)]
pub struct Terms {
    pub contract: String,
    /// A transfer must name one of these, if there are any.
    pub profiles: Vec<String>,
    /// The stored unit that the transfer's top units go under.
    pub parent: Option<String>,
    pub attaching: Attaching,
    /// A transfer attaches only at or below these, if there are any.
    pub nodes: Vec<Id>,
    pub needs_master: bool,
    /// The usages that may join a stored group. `None` for all.
    pub added_usages: Option<Vec<Usage>>,
    /// `None` for all.
    pub formats: Option<Vec<String>>,
    pub takes_unidentified: bool,
}

/// Whether a transfer may name stored units to attach to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Attaching {
    #[default]
    Allowed,
    Required,
    Forbidden,
}

impl Terms {
    pub fn of(contract: &Entry) -> Terms {
        let texts = |field| contract.texts(field).map(String::from).collect();
        let usages = contract.texts("DataObjectVersion").filter_map(|usage| usage.parse().ok());
        Terms {
            contract: contract.identifier.clone(),
            profiles: texts("ArchiveProfiles"),
            parent: contract.text("LinkParentId").map(String::from),
            attaching: match contract.text("CheckParentLink") {
                Some("REQUIRED") => Attaching::Required,
                Some("UNAUTHORIZED") => Attaching::Forbidden,
                _ => Attaching::Allowed,
            },
            nodes: contract.texts("CheckParentId").filter_map(|id| id.parse().ok()).collect(),
            needs_master: contract.flag("MasterMandatory"),
            added_usages: (!contract.flag("EveryDataObjectVersion")).then(|| usages.collect()),
            formats: (!contract.flag("EveryFormatType")).then(|| texts("FormatType")),
            takes_unidentified: contract.flag("FormatUnidentifiedAuthorized"),
        }
    }
}
