//! `trust`: the certificates from which signers are trusted.

use super::certificate::{common_cells, designated, registered, report, uploaded};
use super::{Done, list};
use crate::cli::Context;
use crate::cli::args::signatures::Trust;
use crate::model::Outcome;
use crate::model::referential::Referential::TrustAnchors as Anchors;
use crate::referential::trust::TrustAnchors;
use crate::refusal::Stop;
use crate::store::Store;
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
    report(context, &path.to_string_lossy(), &operation, Anchors, common_cells)
}

pub fn list(context: &Context) -> Done {
    let headings = [Heading::Fingerprint, Heading::Expiry, Heading::Name];
    list::print(context, registered(context, Anchors)?, headings, |row| common_cells(&row))
}
