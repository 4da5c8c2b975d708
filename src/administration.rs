//! Changes to the store's own set-up. Each is an operation of the administration tenant,
//! but a rebuild of the index, which is logged where it was asked for.

use crate::access::Scope;
use crate::logbook::{Log, setup};
use crate::model::record::{SettingRecord, TenantRecord};
use crate::model::settings::Setting;
use crate::model::{Id, Record, Settings, Tenant};
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::text::excerpt;

pub const REINDEXATION: &str = "REINDEXATION_OPERATION";

pub fn add_tenant(store: &Store, number: Tenant) -> Result<Id, Stop> {
    store.write(|writer| {
        if writer.snapshot.catalog.tenants()?.contains(&number) {
            return Err(Refusal::TenantExists(number).into());
        }
        let record = Record::Tenant(TenantRecord { number });
        Ok(setup::commit(store, writer, None, "TENANT_CREATION", number.to_string(), record)?)
    })
}

/// With no value, the default comes back. Gives the operation, and the value now in force.
pub fn set(
    store: &Store,
    scope: &Scope,
    key: &str,
    value: Option<&str>,
) -> Result<(Id, Option<String>), Stop> {
    let setting = Setting::named(key).ok_or_else(|| Refusal::NoSetting { key: excerpt(key) })?;
    store.write(|writer| {
        let mut settings = Settings::new(scope.view(store, &writer.snapshot)?.settings()?.strict);
        value.iter().try_for_each(|value| apply(&mut settings, setting, value))?;
        let in_force = settings.get(setting);
        let label = excerpt(&format!("{key} = {}", in_force.as_deref().unwrap_or_default()));
        let (value, tenant) =
            (value.and(in_force.clone()), setting.is_of_a_tenant().then_some(scope.tenant));
        let record = Record::Setting(SettingRecord { key: key.to_owned(), value, tenant });
        let operation =
            setup::commit(store, writer, scope.caller(), "SETTING_UPDATE", label, record)?;
        Ok((operation, in_force))
    })
}

/// Refuses a value that [`set`] would.
pub fn check(setting: Setting, value: &str) -> Result<(), Stop> {
    apply(&mut Settings::new(false), setting, value)
}

fn apply(settings: &mut Settings, setting: Setting, value: &str) -> Result<(), Stop> {
    let refusal =
        |expected| Refusal::SettingValue { key: setting.key(), value: excerpt(value), expected };
    Ok(settings.set(setting, value).map_err(refusal)?)
}

/// Rebuilds the whole cache, and logs the names by which the caller will know it.
pub fn reindex(store: &Store, scope: &Scope, names: Vec<String>) -> Result<(), Stop> {
    let mut log = Log::begin(scope, REINDEXATION, "MASTERDATA");
    log.operation.data = Some(serde_json::json!({"Indexes": names}));
    store.rebuild()?;
    store.cool();
    Ok(log.commit(store).map(drop)?)
}
