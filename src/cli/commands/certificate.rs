//! The commands that register, list, revoke and delete certificates.

use std::path::Path;

use serde_json::{Map, Value};

use super::log::print_problems;
use super::referential::{read, tell};
use super::{Done, issue, list};
use crate::cli::args::server::{self, Certificate};
use crate::cli::{Context, table};
use crate::consult::entries::entry_json;
use crate::consult::entries::plain;
use crate::model::referential::Referential;
use crate::model::{Operation, Outcome};
use crate::referential::Upload;
use crate::referential::certificates::{Certificates, Designation, Holder};
use crate::refusal::Stop;
use crate::text::excerpt;
use crate::wording;
use crate::wording::report::Heading;

type Row = Map<String, Value>;

/// Enough of a fingerprint to tell it from the others.
pub const SHORT: usize = 16;

pub fn run(context: &Context, command: Certificate) -> Result<Outcome, Stop> {
    let certificates = |change: &dyn Fn(Certificates) -> Result<Operation, Stop>| {
        change(Certificates::of(&context.open()?, &context.scope))
    };
    let (path, operation) = match &command {
        Certificate::Issue(args) => return issue::run(context, args),
        Certificate::List => return list(context).map(|()| Outcome::Ok),
        Certificate::Add { file, holder: of } => {
            (file, uploaded(file, |file| certificates(&|all| all.add(&file, holder(of))))?)
        }
        Certificate::ImportCrl { file } => {
            (file, uploaded(file, |file| certificates(&|all| all.import_list(&file)))?)
        }
        Certificate::Revoke(server::Which { certificate: path }) => {
            (path, designated(path, |which| certificates(&|all| all.revoke(&which)))?)
        }
        Certificate::Remove(server::Which { certificate: path }) => {
            (path, designated(path, |which| certificates(&|all| all.delete(&which)))?)
        }
    };
    report_change(context, &path.to_string_lossy(), &operation)
}

pub fn report_change(
    context: &Context,
    subject: &str,
    operation: &Operation,
) -> Result<Outcome, Stop> {
    report(context, subject, operation, Referential::Certificates, |row| cells(context, row))
}

pub fn holder(args: &server::Holder) -> Holder<'_> {
    args.context.as_deref().map_or(Holder::Person, |context| Holder::Application { context })
}

pub fn uploaded<T>(path: &Path, work: impl FnOnce(Upload) -> Result<T, Stop>) -> Result<T, Stop> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    work(Upload { name: &name, bytes: &read(path)? })
}

pub fn designated<T>(
    path: &Path,
    work: impl FnOnce(Designation) -> Result<T, Stop>,
) -> Result<T, Stop> {
    match fingerprint(&path.to_string_lossy()).filter(|_| !path.is_file()) {
        Some(start) => work(Designation::Fingerprint(&start)),
        None => uploaded(path, |file| work(Designation::File(file))),
    }
}

/// As we, OpenSSL or a browser print it.
fn fingerprint(text: &str) -> Option<String> {
    let digits = text.rsplit('=').next()?.replace([':', ' '], "").to_ascii_lowercase();
    let is_one = digits.len() >= 8 && digits.bytes().all(|it| it.is_ascii_hexdigit());
    is_one.then(|| excerpt(&digits))
}

/// A fingerprint says little to a person, so each certificate that changed is shown as a row.
pub fn report<const N: usize>(
    context: &Context,
    subject: &str,
    operation: &Operation,
    of: Referential,
    cells: impl Fn(&Row) -> [String; N],
) -> Result<Outcome, Stop> {
    if context.json || operation.differences.is_empty() {
        return tell(context, subject, operation, false);
    }
    let mut rows = context.read(|view| {
        let entries = view.stored_entries(of)?;
        Ok(entries.iter().map(|entry| entry_json(view, entry)).collect::<Vec<_>>())
    })?;
    rows.retain(|row| operation.differences.iter().any(|it| row["Identifier"] == it.identifier));
    super::referential::headline(context, subject, operation, false)?;
    table::print(context, "  ", rows.iter().map(cells))?;
    print_problems(context, &operation.problems)?;
    Ok(operation.outcome)
}

pub fn list(context: &Context) -> Done {
    use Heading::*;
    let rows = context.read(|view| {
        let entries = view.imported(Referential::Certificates)?;
        Ok(entries.iter().map(|entry| entry_json(view, entry)).collect())
    })?;
    let headings = [Fingerprint, Status, Expiry, ApplicationContext, Name];
    list::print(context, rows, headings, |row: Row| cells(context, &row))
}

fn cells(context: &Context, row: &Row) -> [String; 5] {
    let cell = |field: &str| excerpt(&row.get(field).map(plain).unwrap_or_default());
    let has_expired =
        cell("Status") == "VALID" && cell("ExpirationDate") < crate::runtime::clock::now();
    [
        cell("Identifier").chars().take(SHORT).collect(),
        if has_expired { "EXPIRED".to_owned() } else { cell("Status") },
        table::time(&cell("ExpirationDate")),
        match row.contains_key("ContextId") {
            true => cell("ContextId"),
            false => wording::certificate::personal(context.lang),
        },
        cell("SubjectDN"),
    ]
}
