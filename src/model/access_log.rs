//! A line of the access log. Its JSON is Vitam's, and part of the storage format.

use serde::{Deserialize, Serialize};

use super::Id;

/// The `process` of an operation that only writes such lines. It is left out of the logbook.
pub const ACCESS_LOG: &str = "ACCESS_LOG";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Access {
    pub event_date_time: String,
    pub x_request_id: Id,
    pub application_id: String,
    pub object_identifier: Id,
    pub size: String,
    pub qualifier: String,
    pub version: String,
    pub context_id: String,
    pub contract_id: String,
    pub archives_id: Id,
}
