//! Checks the seals that a query of the logbook picked.

use serde_json::json;

use super::{Finding, OWN_COPY, Work};
use crate::evidence::Flaw;
use crate::evidence::inspection::Inspection;
use crate::failure::Result;
use crate::model::{Id, Outcome};
use crate::wording::evidence;

/// In order. A flaw stops a seal's check at its action.
const ACTIONS: [&str; 7] = [
    "RETRIEVE_SECURE_TRACEABILITY_DATA_FILE",
    "CHECKS_SECURE_TRACEABILITY_DATA_HASHES",
    "EXTRACT_SECURE_TRACEABILITY_DATA_FILE",
    "CHECK_MERKLE_TREE",
    "VERIFY_TIMESTAMP",
    "CHECK_SEAL_CHAIN",
    "CHECK_SEALED_JOURNAL",
];

/// Its place in [`ACTIONS`], and Vitam's nearest code.
fn placed(flaw: &Flaw) -> (usize, &'static str) {
    match flaw {
        Flaw::NoFile => (0, "FILE_NOT_FOUND"),
        Flaw::Root => (3, "INCORRECT_MERKLE_TREE"),
        Flaw::TokenDiffers => (4, "INEQUAL_TIMESTAMP"),
        Flaw::Token(_) | Flaw::Imprint | Flaw::Untrusted { .. } => (4, "INVALID_TIMESTAMP"),
        Flaw::Chain => (5, "INEQUAL_TIMESTAMP"),
        Flaw::Journal { .. } => (6, "INCORRECT_HASH"),
    }
}

impl Work<'_> {
    pub(super) fn check_seals(&mut self, operations: &[Id]) -> Result<()> {
        let (all, mut outcomes) = (self.ledger.ids(), [None; ACTIONS.len()]);
        for &id in operations.iter().filter(|id| all.contains(id)) {
            let Inspection { sealed, flaw, .. } = Inspection::of(&self.ledger, id)?;
            let stop = flaw.as_ref().map(placed);
            for (index, outcome) in
                outcomes.iter_mut().enumerate().take(stop.map_or(ACTIONS.len(), |it| it.0 + 1))
            {
                let own =
                    if stop.is_some_and(|it| it.0 == index) { Outcome::Ko } else { Outcome::Ok };
                *outcome = (*outcome).max(Some(own));
            }
            let status = if flaw.is_some() { Outcome::Ko } else { Outcome::Ok };
            let found = Some(sealed.file).filter(|_| flaw != Some(Flaw::NoFile));
            self.report.add(status, &json!({
                "id": id, "operationType": "OPERATION", "status": status, "error": stop.map(|it| it.1),
                "message": flaw.map(|it| evidence::finding(&Finding::Seal(it))),
                "securedHash": sealed.file, "offersHashes": {OWN_COPY: found}, "fileId": sealed.seal.file_name(),
            }))?;
        }
        self.log.step("STP_TRACEABILITY_LINKED_CHECKS");
        if outcomes[0].is_none() {
            self.log.action("OBJECTS_LIST_EMPTY", Outcome::Warning, None);
        }
        for (action, outcome) in ACTIONS.into_iter().zip(outcomes) {
            outcome.into_iter().for_each(|outcome| self.log.action(action, outcome, None));
        }
        self.finish("STP_FINALIZE_TRACEABILITY_LINKED_CHECKS", "TRACEABILITY_FINALIZATION");
        Ok(())
    }
}
