//! An export as Vitam's API asks for it: exactly these units, flat, built for a later download.

use serde::{Deserialize, Serialize};

use super::selection::{Manner, Selection};
use super::{Form, package};
use crate::access::View;
use crate::logbook::Log;
use crate::model::{Id, SedaVersion, Usage};
use crate::refusal::{Refusal, Stop};

#[derive(Clone, Serialize, Deserialize)]
pub struct Order {
    /// `None` for all that the contract gives.
    pub usages: Option<Vec<Usage>>,
    pub seda: SedaVersion,
    pub with_life_cycles: bool,
    pub most_bytes: Option<u64>,
    pub heading: Heading,
    /// A SIP for another archive, with every version of each object.
    #[serde(default)]
    pub is_transfer: bool,
}

/// What the caller wants the manifest's header to say.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Heading {
    pub archival_agreement: Option<String>,
    pub originating_agency_identifier: Option<String>,
    pub submission_agency_identifier: Option<String>,
    pub comment: Option<String>,
    pub archival_agency_identifier: Option<String>,
    pub message_request_identifier: Option<String>,
    pub requester_identifier: Option<String>,
    pub authorization_request_reply_identifier: Option<String>,
    pub transferring_agency: Option<String>,
    pub related_transfer_reference: Option<Vec<String>>,
    pub transfer_request_reply_identifier: Option<String>,
}

pub const DIP_STEPS: [&str; 3] =
    ["STP_CREATE_MANIFEST", "STP_PUT_BINARY_ON_WORKSPACE", "STP_STORE_MANIFEST"];

impl Order {
    /// All that can refuse the order. Nothing is written.
    pub fn check(&self, view: &View, operation: Id, units: Vec<Id>) -> Result<Selection, Stop> {
        let manner = Manner {
            operation,
            usages: self.usages.clone(),
            with_life_cycles: self.with_life_cycles,
            heading: self.heading.clone(),
            all_versions: self.is_transfer,
        };
        let selection = Selection::of(view, units.into_iter().collect(), Some(manner))?;
        if selection.newest_stored > self.seda {
            return Err(Refusal::NewerThanAsked {
                found: selection.newest_stored,
                asked: self.seda,
            }
            .into());
        }
        match self.most_bytes.filter(|most| selection.bytes > *most) {
            Some(most) => Err(Refusal::ExportTooLarge { bytes: selection.bytes, most }.into()),
            None => Ok(selection),
        }
    }

    /// Builds the package and notes its steps. The caller commits the log.
    pub fn fill(&self, view: &View, selection: &Selection, log: &mut Log) -> Result<(), Stop> {
        let available = view.store.room()?;
        if selection.bytes > available {
            return Err(
                crate::failure::Failure::NoRoom { needed: selection.bytes, available }.into()
            );
        }
        view.store.deliver(view.tenant, log.operation.id, |file, path| {
            let form = if self.is_transfer { Form::Sip } else { Form::Dip };
            package::write(view, selection, form, self.seda, file, path)?;
            view.log_access(selection.delivered(view))
        })?;
        log.done("CREATE_MANIFEST");
        for (step, action) in
            DIP_STEPS[1..].iter().zip(["PUT_BINARY_ON_WORKSPACE", "STORE_MANIFEST"])
        {
            log.step(step);
            log.done(action);
        }
        Ok(())
    }
}
