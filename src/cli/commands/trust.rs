//! `trust`: the certificates from which signers are trusted.

use serde_json::{Map, Value};

use super::certificate::{SHORT, designated, report, uploaded};
use super::{Done, list};
use crate::cli::args::signatures::Trust;
use crate::cli::{Context, table};
use crate::consult::entries::entry_json;
use crate::consult::entries::plain;
use crate::model::Outcome;
use crate::model::referential::Referential::TrustAnchors as Anchors;
use crate::referential::trust::TrustAnchors;
use crate::refusal::Stop;
use crate::store::Store;
use crate::text::excerpt;
use crate::wording::report::Heading;

pub fn run(context: &Context, command: &Trust) -> Result<Outcome, Stop> {
    let (path, operation) = match command {
        Trust::Add { file } => {
            let open = || Store::open_or_create(&context.root, context.watch());
            (file, uploaded(file, |file| TrustAnchors::of(&open()?, &context.scope).add(&file))?)
        }
        Trust::Remove { certificate } => {
            let store = context.open()?;
            let anchors = TrustAnchors::of(&store, &context.scope);
            (certificate, designated(certificate, |which| anchors.remove(&which))?)
        }
        Trust::List => return list(context).map(|()| Outcome::Ok),
    };
    report(context, &path.to_string_lossy(), &operation, Anchors, cells)
}

pub fn list(context: &Context) -> Done {
    let rows = context.read(|view| {
        Ok(view.imported(Anchors)?.iter().map(|entry| entry_json(view, entry)).collect())
    })?;
    let headings = [Heading::Fingerprint, Heading::Expiry, Heading::Name];
    list::print(context, rows, headings, |row| cells(&row))
}

fn cells(row: &Map<String, Value>) -> [String; 3] {
    let cell = |field: &str| excerpt(&row.get(field).map(plain).unwrap_or_default());
    let fingerprint = cell("Identifier").chars().take(SHORT).collect();
    [fingerprint, table::time(&cell("ExpirationDate")), cell("SubjectDN")]
}
