//! The access log: which objects left the store under a contract that asks for it.

use super::View;
use crate::failure::Result;
use crate::model::access_log::{ACCESS_LOG, Access};
use crate::model::{Id, Object, Operation, Record};
use crate::runtime::clock;

impl View<'_> {
    /// Comes before the bytes are handed over: what cannot be logged is not given.
    pub fn log_access(&self, objects: impl Iterator<Item = Result<(Id, Object)>>) -> Result<()> {
        const BATCH: usize = 1000;
        let Some(contract) = self.contract.as_ref().filter(|it| it.logs_access) else {
            return Ok(());
        };
        let (id, time) = (clock::new_operation_id(), clock::now());
        let visit = self.scope.visit.as_ref();
        let own =
            self.scope.account().map_or("archive".to_owned(), |name| format!("console:{name}"));
        let application =
            visit.map_or(own.as_str(), |it| it.application.as_deref().unwrap_or_default());
        let mut change = self.store.begin(self.tenant, id)?;
        let mut lines = Vec::new();
        for object in objects {
            let (unit, object) = object?;
            lines.extend(object.bytes.map(|bytes| Access {
                event_date_time: time.trim_end_matches('Z').to_owned(),
                x_request_id: visit.map_or(id, |it| it.request),
                application_id: application.to_owned(),
                object_identifier: object.id,
                size: bytes.size.to_string(),
                qualifier: object.usage.usage.name().to_owned(),
                version: object.usage.version.to_string(),
                context_id: visit.map(|it| it.context.clone()).unwrap_or_default(),
                contract_id: contract.identifier.clone(),
                archives_id: unit,
            }));
            if lines.len() == BATCH {
                change.add_each(std::mem::take(&mut lines), |line| Ok(Record::Access(line)))?;
            }
        }
        change.add_each(lines, |line| Ok(Record::Access(line)))?;
        let operation = Operation::administrative(id, ACCESS_LOG, None, time);
        self.store
            .writer()?
            .commit(change, Operation { process: ACCESS_LOG.to_owned(), ..operation })
    }

    /// Oldest first.
    pub fn access_log(&self) -> Result<Vec<Access>> {
        let mut lines = Vec::new();
        self.each_access(|line| {
            lines.push(line);
            Ok(())
        })?;
        Ok(lines)
    }

    /// Oldest first.
    pub fn each_access(&self, each: impl FnMut(Access) -> Result<()>) -> Result<()> {
        self.snapshot.catalog.each_access(self.tenant, each)
    }
}
