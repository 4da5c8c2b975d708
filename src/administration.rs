//! Changes to the store's own set-up. Each is an operation of the administration tenant.

use crate::clock;
use crate::model::record::{SettingRecord, TenantRecord};
use crate::model::settings::{OutOfRange, Setting};
use crate::model::{Id, Operation, Record, Tenant};
use crate::refusal::{Refusal, Stop};
use crate::store::{ADMIN_TENANT, Store, Writer};
use crate::wording::excerpt;

pub fn add_tenant(store: &Store, number: Tenant) -> Result<Id, Stop> {
    let writer = store.writer()?;
    if writer.snapshot.catalog.tenants()?.contains(&number) {
        return Err(Refusal::TenantExists(number).into());
    }
    let record = Record::Tenant(TenantRecord { number });
    commit(store, writer, "TENANT_CREATION", number.to_string(), record)
}

pub fn set(store: &Store, key: &str, value: &str) -> Result<Id, Stop> {
    let setting = Setting::named(key).ok_or_else(|| Refusal::NoSetting { key: excerpt(key) })?;
    let writer = store.writer()?;
    let mut settings = writer.snapshot.catalog.settings()?;
    settings.set(setting, value).map_err(|OutOfRange { highest }| Refusal::SettingValue {
        key: setting.key(),
        value: excerpt(value),
        highest,
    })?;
    let value = settings.get(setting);
    let label = format!("{key} = {value}");
    let record = Record::Setting(SettingRecord { key: key.to_owned(), value });
    commit(store, writer, "SETTING_UPDATE", label, record)
}

fn commit(
    store: &Store,
    writer: Writer,
    workflow: &str,
    label: String,
    record: Record,
) -> Result<Id, Stop> {
    let id = clock::new_operation_id();
    let mut change = store.begin(ADMIN_TENANT, id)?;
    change.add(record)?;
    writer.commit(change, Operation::administrative(id, workflow, Some(label), clock::now()))?;
    Ok(id)
}
