//! A request to Vitam's API, once its caller is known.

use serde::{Deserialize, Serialize};

use crate::model::Id;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Visit {
    /// The operation that the request starts takes this id.
    pub request: Id,
    /// That operation starts then, however long it waits.
    pub received: String,
    pub context: String,
    /// The SHA-256 of a person's certificate.
    pub person: Option<String>,
    /// Whatever the caller put in `X-Application-Id`.
    pub application: Option<String>,
}
