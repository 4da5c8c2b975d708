//! The commands that register, list, revoke and delete certificates.

use std::path::Path;

use super::findings::print_problems;
use super::list::{Row, cell};
use super::referential::{read, tell};
use super::{Done, issue, list};
use crate::cli::args::server::{self, Certificate};
use crate::cli::{Context, table};
use crate::consult::entries::entry_json;
use crate::model::referential::Referential;
use crate::model::{Operation, Outcome};
use crate::pki::short_fingerprint;
use crate::referential::Upload;
use crate::referential::certificates::{Certificates, Designation, Holder};
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::text::excerpt;
use crate::wording;
use crate::wording::report::Heading;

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
    match typed_fingerprint(&path.to_string_lossy()).filter(|_| !path.is_file()) {
        Some(start) => work(Designation::Fingerprint(&start)),
        None => uploaded(path, |file| work(Designation::File(file))),
    }
}

/// As we, OpenSSL or a browser print it.
fn typed_fingerprint(text: &str) -> Option<String> {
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
    let (of, headings) =
        (Referential::Certificates, [Fingerprint, Status, Expiry, ApplicationContext, Name]);
    list::print(context, registered(context, of)?, headings, |row| cells(context, &row))
}

pub fn registered(context: &Context, of: Referential) -> Result<Vec<Row>, Stop> {
    context.read(|view| Ok(view.imported(of)?.iter().map(|it| entry_json(view, it)).collect()))
}

/// The fingerprint, the expiry and the name of any certificate.
pub fn common_cells(row: &Row) -> [String; 3] {
    let fingerprint = short_fingerprint(&cell(row, "Identifier")).to_owned();
    [fingerprint, table::time(&cell(row, "ExpirationDate")), cell(row, "SubjectDN")]
}

fn cells(context: &Context, row: &Row) -> [String; 5] {
    let ([fingerprint, expiry, name], status) = (common_cells(row), cell(row, "Status"));
    let has_expired = status == "VALID" && cell(row, "ExpirationDate") < clock::now();
    let holder = match row.contains_key("ContextId") {
        true => cell(row, "ContextId"),
        false => wording::certificate::personal(context.lang),
    };
    [fingerprint, if has_expired { "EXPIRED".to_owned() } else { status }, expiry, holder, name]
}
