//! Deletes a context or a security profile that nothing names. Its versions stay.

use super::Target;
use super::fault::Fault;
use super::kind::Kind;
use crate::model::Operation;
use crate::model::referential::{Entry, Referential};
use crate::refusal::Stop;
use crate::text::excerpt;

/// What can be deleted, with the referential and the field that may name it.
pub const DELETABLE: [(Referential, Referential, &str); 2] = [
    (Referential::Contexts, Referential::Certificates, "ContextId"),
    (Referential::SecurityProfiles, Referential::Contexts, "SecurityProfile"),
];

impl Target<'_> {
    pub fn delete(&self, identifier: &str) -> Result<Operation, Stop> {
        let event = Kind::of(self.of).event.replace("IMPORT", "DELETE");
        self.revise(&event, identifier, None, |revision, _| {
            let old = self.existing(revision, identifier)?;
            for (_, of, field) in DELETABLE.into_iter().filter(|(named, ..)| *named == self.of) {
                for user in revision.view.imported(of)? {
                    if user.text(field) == Some(identifier) {
                        let fault = Fault::StillNamed { of, identifier: excerpt(&user.identifier) };
                        revision.report(None, Some(identifier), fault);
                    }
                }
            }
            revision.write(Entry { removed: true, ..revision.next_version(old.fields) });
            Ok(())
        })
    }
}
