//! A transfer to another archive as a person asks for it: whole branches, in a file of their own.

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::Path;

use super::order::{Heading, Order};
use super::{target, transfer};
use crate::access::{Scope, View};
use crate::failure::{AtPath, Result};
use crate::logbook::report;
use crate::model::erasure::Listed;
use crate::model::{Blake3, Id, Operation, SedaVersion};
use crate::refusal::Stop;
use crate::store::Store;

pub struct Dispatch<'a> {
    /// The archive that receives the units, and its ingest contract.
    pub agency: &'a str,
    pub contract: &'a str,
    pub path: &'a Path,
}

/// What the SIP holds: nothing if it was refused.
#[derive(Default)]
pub struct Sent {
    pub units: u64,
    pub objects: u64,
    pub bytes: u64,
    /// Of those units, the ones that a reply will not delete.
    pub held: u64,
    /// And the ones that an earlier transfer has too.
    pub sent_before: u64,
}

impl Dispatch<'_> {
    /// Sends the chosen units and all below them.
    pub fn send(
        &self,
        store: &Store,
        scope: &Scope,
        choose: impl Fn(&View) -> Result<Vec<Id>, Stop>,
    ) -> Result<(Operation, Sent), Stop> {
        target::expect_zip(store.root(), self.path)?;
        let operation = transfer::send(store, scope, &self.order(), |view| {
            Ok(view.with_descendants(choose(view)?)?.into_iter().collect())
        })?;
        let Some(list) = operation.file.filter(|_| operation.outcome.is_accepted()) else {
            return Ok((operation, Sent::default()));
        };
        let built = store.delivery(scope.tenant, operation.id);
        target::file(store.root(), self.path, |file| {
            io::copy(&mut File::open(&built).reading(&built)?, file).writing(self.path)
        })?;
        // With no server to sweep it, this copy would stay. The SIP is written even if it does.
        let _ = store.drop_delivery(scope.tenant, operation.id);
        Ok((operation, scope.read(store, |view| Ok(count(view, list)?))?))
    }

    fn order(&self) -> Order {
        let heading = Heading {
            archival_agreement: Some(self.contract.to_owned()),
            archival_agency_identifier: Some(self.agency.to_owned()),
            ..Heading::default()
        };
        Order {
            usages: None,
            seda: SedaVersion::LATEST,
            with_life_cycles: false,
            most_bytes: None,
            heading,
            is_transfer: true,
        }
    }
}

/// From the transfer's report.
fn count(view: &View, list: Blake3) -> Result<Sent> {
    let (mut sent, mut seen) = (Sent::default(), HashSet::new());
    for listed in report::details::<Listed>(&view.blob(list)?)? {
        sent.units += 1;
        sent.sent_before += u64::from(listed.status != "OK");
        let Some(unit) = view.find_unit(listed.id)? else { continue };
        sent.held += u64::from(view.is_held(&unit)?);
        for object in view.group_of(&unit)?.into_iter().flat_map(|group| group.objects) {
            if listed.objects.contains(&object.id) && seen.insert(object.id) {
                sent.objects += 1;
                sent.bytes += object.bytes.map_or(0, |bytes| bytes.size);
            }
        }
    }
    Ok(sent)
}
