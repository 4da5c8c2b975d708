//! The download of the access log.

use serde::Deserialize;
use serde_json::json;

use super::bounds::instant;
use crate::consult::access_log::zipped;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::body;
use crate::http::vitam::call::{Call, Lane};
use crate::http::vitam::download::Label;
use crate::http::vitam::error::Error;
use crate::http::vitam::route::BYTES;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase", deny_unknown_fields)]
struct Period {
    start_date: Option<String>,
    end_date: Option<String>,
}

pub fn download(call: &mut Call) -> Result<Answer, Error> {
    let period: Period = body::shaped(&call.json_or(json!({}))?)?;
    let from = instant("StartDate", period.start_date.as_deref(), false)?;
    let to = instant("EndDate", period.end_date.as_deref(), true)?;
    let file =
        call.read_in(Lane::Long, |view| Ok(zipped(view, from.as_deref(), to.as_deref())?))?;
    let version = call.scope.operation_id().to_string();
    call.send_file(file, &version, Label { name: "access-log.zip", media: BYTES })
}
