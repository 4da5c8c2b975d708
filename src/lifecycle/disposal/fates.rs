//! Reads back from its report what a plan, an erasure or a reply decided for each unit or version.

use serde::Deserialize;

use super::plan::PLAN;
use super::{REPLY_NAMES, elimination, versions};
use crate::access::View;
use crate::failure::Result;
use crate::logbook::report;
use crate::model::{Id, Operation};

pub struct Fate {
    /// A unit. For a version, a report names its group instead.
    pub id: Id,
    /// Such as `Dissemination_1`.
    pub version: Option<String>,
    pub status: String,
}

#[derive(Deserialize)]
struct Line {
    #[serde(alias = "objectGroupId")]
    id: Id,
    /// A plan has the unit's number here.
    #[serde(default)]
    version: serde_json::Value,
    status: Option<String>,
    reason: Option<String>,
    params: Option<Params>,
}

#[derive(Deserialize)]
struct Params {
    #[serde(rename = "type")]
    kind: String,
    status: String,
}

/// Those that the view shows. Any other operation has none.
pub fn fates(view: &View, operation: &Operation) -> Result<Vec<Fate>> {
    let workflows = [PLAN, elimination::ACTION.0, REPLY_NAMES.0, versions::NAMES.0];
    let report = operation.file.filter(|_| workflows.contains(&&*operation.workflow));
    let Some(report) = report else { return Ok(Vec::new()) };
    let mut fates = Vec::new();
    for Line { id, version, status, reason, params } in report::details(&view.blob(report)?)? {
        view.store.watch.check()?;
        let of_a_unit = params.filter(|it| it.kind == "Unit").map(|it| it.status);
        let Some(status) = of_a_unit.or(reason).or(status) else { continue };
        if view.tombstone(id)?.is_some()
            || view.find_unit(id)?.is_some()
            || view.find_group(id)?.is_some()
        {
            fates.push(Fate { id, version: version.as_str().map(String::from), status });
        }
    }
    Ok(fates)
}
