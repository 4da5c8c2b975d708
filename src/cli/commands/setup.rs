//! The commands about the store as a whole.

use serde_json::json;

use super::answer::tell;
use super::{Done, list};
use crate::administration;
use crate::cli::Context;
use crate::model::settings::Setting;
use crate::model::{Outcome, Tenant};
use crate::refusal::Stop;
use crate::store::Store;
use crate::wording::report::{self, Heading};

pub fn init(context: &Context, strict: bool) -> Done {
    let operation = Store::create(&context.root, strict, context.watch())?.creation()?;
    let json = json!({
        "operation": operation, "outcome": Outcome::Ok, "store": context.root.to_string_lossy(),
        "strict": strict,
    });
    tell(context, json, report::created(&context.root, strict, context.lang))
}

pub fn rebuild(context: &Context) -> Done {
    let operations = context.open()?.rebuild()?.mark.number;
    let json = json!({"outcome": Outcome::Ok, "operations": operations});
    tell(context, json, report::rebuilt(operations, context.lang))
}

pub fn salvage(context: &Context) -> Result<Outcome, Stop> {
    let left_out = context.open()?.salvage()?;
    let outcome = if left_out.is_empty() { Outcome::Ok } else { Outcome::Warning };
    if context.json {
        let files: Vec<_> = left_out.iter().map(|file| file.to_string_lossy()).collect();
        context.out.json(&json!({"outcome": outcome, "left_out": files}))?;
    } else {
        left_out
            .iter()
            .try_for_each(|file| context.out.line(report::left_out(file, context.lang)))?;
        context.out.line(outcome.name())?;
    }
    Ok(outcome)
}

pub fn add_tenant(context: &Context, tenant: Tenant) -> Done {
    let operation = administration::add_tenant(&context.open()?, tenant)?;
    let json = json!({"operation": operation, "outcome": Outcome::Ok, "tenant": tenant});
    tell(context, json, report::tenant_added(tenant, context.lang))
}

pub fn set(context: &Context, key: &str, value: Option<&str>) -> Done {
    let (operation, value) = administration::set(&context.open()?, &context.scope, key, value)?;
    let json = json!({"operation": operation, "outcome": Outcome::Ok, "key": key, "value": value});
    tell(context, json, format!("{key} = {}", value.unwrap_or_default()))
}

pub fn list_settings(context: &Context) -> Done {
    let settings = context.read(|view| Ok(view.settings()?))?;
    let rows =
        Setting::ALL.map(|(setting, key)| json!({"key": key, "value": settings.get(setting)}));
    list::print(context, rows.into(), [Heading::Setting, Heading::Value], |row| {
        ["key", "value"].map(|field| row[field].as_str().unwrap_or_default().to_owned())
    })
}
