//! Logs a change to the store's own set-up, as an operation of the administration tenant.

use crate::failure::Result;
use crate::model::operation::Caller;
use crate::model::{Id, Operation, Record};
use crate::runtime::clock;
use crate::store::{ADMIN_TENANT, Store, Writer};

pub fn commit(
    store: &Store,
    writer: Writer,
    caller: Option<Caller>,
    workflow: &str,
    label: String,
    record: Record,
) -> Result<Id> {
    let id = clock::new_operation_id();
    let mut change = store.begin(ADMIN_TENANT, id)?;
    change.add(record)?;
    let operation = Operation::administrative(id, workflow, Some(label), clock::now());
    writer.commit(change, Operation { caller, ..operation })?;
    Ok(id)
}
