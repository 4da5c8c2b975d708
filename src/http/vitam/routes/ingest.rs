//! `/ingest-external`

use super::{DOWNLOAD, get, post};
use crate::http::vitam::handlers::ingests;
use crate::http::vitam::headers::{ACTION, DIGEST_ALGORITHM, DIGEST_VALUE, FILE_NAME, WORKFLOW};
use crate::http::vitam::route::{Gives, Route, Takes};

const OF_AN_INGEST: &[&str] = &[WORKFLOW, ACTION, DIGEST_ALGORITHM, DIGEST_VALUE, FILE_NAME];

#[rustfmt::skip]
pub const ROUTES: &[Route] = &[
    post("/ingests", "ingests:create", (Takes::Bytes, Gives::Nothing(202)), "Takes in a transfer").reading(OF_AN_INGEST).to(ingests::upload),
    post("/ingests", "ingests:local:create", (Takes::Json, Gives::Nothing(202)), "Takes in a transfer from the upload folder").reading(OF_AN_INGEST).to(ingests::local),
    get("/ingests/{operation}/archivetransferreply", "ingests:id:archivetransfertreply:read", DOWNLOAD, "Gives the reply to a transfer").to(ingests::reply),
    get("/ingests/{operation}/manifests", "ingests:id:manifests:read", DOWNLOAD, "Gives a transfer's manifest as it was received").to(ingests::manifest),
];
