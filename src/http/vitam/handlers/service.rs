//! What the server tells of itself.

use serde_json::{Value, json};

use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::Call;
use crate::http::vitam::error::Error;
use crate::http::vitam::handlers::ingests::WORKFLOWS;
use crate::http::vitam::route::Route;
use crate::ingest;
use crate::upkeep::{self, Standing};
use crate::wording;

pub fn tenants(call: &mut Call) -> Result<Answer, Error> {
    Ok(Answer::json(200, &call.read(|view| Ok(view.tenants()?))?))
}

pub fn endpoints(call: &mut Call) -> Result<Answer, Error> {
    let endpoint = |route: &Route| {
        json!({
            "permission": route.permission,
            "verb": route.verb,
            "endpoint": format!("{}{}", call.base.path, route.path),
            "consumedMediaTypes": route.takes.media().as_slice(),
            "producedMediaTypes": route.gives.media().as_slice(),
            "description": route.summary,
        })
    };
    Ok(Answer::json(200, &call.base.routes.iter().map(endpoint).collect::<Vec<_>>()))
}

pub fn schedule(call: &mut Call) -> Result<Answer, Error> {
    let job = |it: Standing| {
        let (time, outcome) = it.last.map(|last| (last.time, last.outcome)).unzip();
        Some(json!({
            "name": it.chore, "replica": it.replica, "everySeconds": it.period?.seconds,
            "lastRun": time, "lastOutcome": outcome,
        }))
    };
    Ok(Answer::list(
        200,
        &Vec::from_iter(upkeep::standings(&call.api.store)?.into_iter().filter_map(job)),
    ))
}

pub fn workflows(call: &mut Call) -> Result<Answer, Error> {
    let definition = |id: &str, (workflow, process): (&str, &str), steps: &[&str]| {
        let steps: Vec<_> =
            steps.iter().map(|it| json!({"stepName": it, "behavior": "BLOCKING"})).collect();
        let name = wording::subject(workflow, call.api.lang);
        json!({"id": id, "identifier": workflow, "name": name, "typeProc": process, "steps": steps})
    };
    let ingests = WORKFLOWS.into_iter().map(|(id, (kind, is_blank))| {
        let names = if is_blank { ingest::BLANK_TEST } else { ingest::workflow_of(kind) };
        definition(id, names, &ingest::steps_of(kind, is_blank))
    });
    let others = crate::jobs::workflows().into_iter();
    let others = others.map(|(names, steps)| definition(names.0, names, &steps));
    Ok(Answer::list(200, &ingests.chain(others).collect::<Vec<Value>>()))
}
