//! What an accepted import did that its author may not expect.

use super::Target;
use super::kind::{File, Kind};
use crate::model::Operation;
use crate::model::referential::{Effect, Referential};
use crate::refusal::Stop;

pub enum Notice {
    /// The file left them out.
    Removed { of: Referential, identifiers: Vec<String> },
    /// An entry is inactive unless its file says otherwise, which would show only at its first use.
    LeftInactive { of: Referential, identifiers: Vec<String> },
}

impl Target<'_> {
    pub fn notices(&self, import: &Operation) -> Result<Vec<Notice>, Stop> {
        let (of, mut notices) = (self.of, Vec::new());
        let removed = import.differences.iter().filter(|it| it.change == Effect::Removed);
        let identifiers: Vec<_> = removed.map(|it| it.identifier.clone()).collect();
        // Formats that go have a warning of their own.
        if !identifiers.is_empty() && Kind::of(of).file != File::Droid {
            notices.push(Notice::Removed { of, identifiers });
        }
        if of.has_status() && !self.is_dry {
            let entries = self.scope.read(self.store, |view| Ok(view.imported(of)?))?.into_iter();
            let inactive = entries.filter(|it| it.operation == import.id && !it.is_active());
            let identifiers: Vec<_> = inactive.map(|entry| entry.identifier).collect();
            notices.extend(
                (!identifiers.is_empty()).then_some(Notice::LeftInactive { of, identifiers }),
            );
        }
        Ok(notices)
    }
}
