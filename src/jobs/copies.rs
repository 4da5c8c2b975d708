//! Shows the replicas to an audit.

use crate::access::View;
use crate::evidence::inquiry::Copies;
use crate::failure::{Failure, Result};
use crate::model::Blake3;
use crate::refusal::Stop;
use crate::replica::{self, Mending, Presence, Replicas};

/// What refuses, such as a replica that is away, is only no help.
fn unless_refused<T>(result: Result<T, Stop>) -> Result<Option<T>, Failure> {
    match result {
        Ok(done) => Ok(Some(done)),
        Err(Stop::Refused(_)) => Ok(None),
        Err(Stop::Failed(failure)) => Err(failure),
    }
}

impl Copies for Replicas<'_> {
    fn hold(
        &self,
        view: &View,
        blob: Blake3,
        entry: u64,
        reads: bool,
    ) -> Result<Vec<(String, Option<bool>)>> {
        let had_it = |name: &str| {
            replica::last_sync(view.store, name).is_some_and(|run| run.operations >= entry)
        };
        let told = |(name, presence): (&str, Presence)| {
            let holds = match presence {
                Presence::Sound | Presence::Present => Some(true),
                Presence::Damaged => Some(false),
                Presence::Absent => had_it(name).then_some(false),
                Presence::Unreachable => None,
            };
            (name.to_owned(), holds)
        };
        Ok(unless_refused(self.presence(view.tenant, blob, reads))?
            .into_iter()
            .flatten()
            .map(told)
            .collect())
    }

    fn mend(&self, view: &View, blob: Blake3) -> Result<bool> {
        Ok(unless_refused(self.mend_blob(view.tenant, blob))? == Some(Mending::Mended))
    }
}
