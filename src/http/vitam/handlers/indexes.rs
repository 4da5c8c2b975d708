//! Vitam builds an index, then switches to it. One rebuild here does both, for every collection.

use serde::Deserialize;
use serde_json::json;

use crate::administration::{self, REINDEXATION};
use crate::http::vitam::answer::Answer;
use crate::http::vitam::body;
use crate::http::vitam::call::{Call, one_of};
use crate::http::vitam::error::{Error, Fault};
use crate::model::Tenant;
use crate::model::referential::COLLECTIONS;
use crate::refusal::Refusal;
use crate::text::excerpt;

pub fn rebuild(call: &mut Call) -> Result<Answer, Error> {
    #[derive(Deserialize)]
    struct Wanted {
        collection: String,
        tenants: Option<Vec<Tenant>>,
    }
    let wanted: Vec<Wanted> = body::shaped(&call.json()?)?;
    if wanted.is_empty() {
        return Err(Fault::NoField { field: "collection" }.into());
    }
    let (known, operation) = (call.read(|view| Ok(view.tenants()?))?, call.scope.operation_id());
    let (mut results, mut names) = (Vec::new(), Vec::new());
    for Wanted { collection, tenants } in wanted {
        let (collection, mut done) = (collection_named(&collection)?, Vec::new());
        for tenant in tenants.filter(|it| !it.is_empty()).unwrap_or_else(|| known.clone()) {
            if !known.contains(&tenant) {
                return Err(Error::from(Refusal::NoTenant(tenant)).with_status(400));
            }
            let alias = format!("{}_{tenant}", collection.to_lowercase());
            let name = format!("{alias}_{operation}");
            done.push(json!({"aliasName": alias, "indexName": name, "tenants": [tenant]}));
            names.push(name);
        }
        results.push(json!({"collectionName": collection, "OK": done, "KO": []}));
    }
    call.commit(|store| administration::reindex(store, &call.scope, names))?;
    Ok(Answer::list(201, &results))
}

/// Changes nothing, so it only checks that a rebuild gave each name.
pub fn switch(call: &mut Call) -> Result<Answer, Error> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Wanted {
        alias: String,
        index_name: String,
    }
    let wanted: Vec<Wanted> = body::shaped(&call.json()?)?;
    let mut results = Vec::new();
    for Wanted { alias, index_name } in wanted {
        let id = index_name.strip_prefix(&alias).and_then(|it| it.strip_prefix('_')?.parse().ok());
        let data = call.logged(id)?.filter(|it| it.workflow == REINDEXATION).and_then(|it| it.data);
        let names = data.as_ref().and_then(|it| it["Indexes"].as_array());
        if !names.is_some_and(|names| names.iter().any(|it| *it == index_name)) {
            return Err(Fault::NotFound { name: excerpt(&index_name) }.into());
        }
        results.push(json!({"alias": alias, "indexName": index_name, "statusCode": "OK"}));
    }
    Ok(Answer::list(200, &results))
}

/// Vitam's own tools write `Unit`, `unit` and `LOGBOOK_OPERATION`.
fn collection_named(word: &str) -> Result<&'static str, Error> {
    let bare = word.replace('_', "");
    let own = COLLECTIONS.iter().copied().find(|it| it.eq_ignore_ascii_case(&bare));
    let choices = Vec::from_iter(COLLECTIONS.iter().map(|it| (*it, *it)));
    one_of("collection", own.unwrap_or(word), &choices)
        .map_err(|it| Error::from(it).with_status(400))
}
