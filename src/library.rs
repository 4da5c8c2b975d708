//! The public library: a thin facade over the operations.

use std::fmt;
use std::io::Write;
use std::path::Path;

use serde_json::Value;

use crate::access::Scope;
use crate::consult::operations::Totals;
use crate::consult::unit::{full_json, unit_json};
use crate::export::{self, Chosen, Form};
use crate::ingest::{self, Request};
use crate::model::{Outcome, Tenant, UnitKind};
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::watch::Watch;
use crate::wording::{self, Lang, Worded};

/// One tenant of a store. It holds no file open, and other programs may use the store meanwhile.
#[derive(Clone)]
pub struct Archive {
    store: Store,
    scope: Scope,
}

/// How an ingest ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ingested {
    /// The operation's id in the logbook.
    pub operation: String,
    /// Whether the transfer is stored, with or without warnings.
    pub accepted: bool,
    pub units: u64,
    pub objects: u64,
    /// The system ids of the transfer's top units.
    pub roots: Vec<String>,
    /// Why it was refused, or what it was warned of.
    pub problems: Vec<Problem>,
}

/// Something wrong with a transfer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// Vitam's outcome detail, such as `CHECK_DIGEST.KO`.
    pub code: String,
    /// The place, the cause and the fix, in English.
    pub message: String,
}

/// A request that was refused, or a technical failure. Either way nothing was lost.
#[derive(Debug)]
pub struct Error {
    message: String,
    is_refusal: bool,
}

impl Archive {
    /// Opens tenant 0 of the store in this folder.
    pub fn open(folder: impl AsRef<Path>) -> Result<Archive, Error> {
        Ok(Archive::of(Store::open(folder.as_ref(), Watch::silent()).map_err(error)?))
    }

    /// As [`open`](Self::open), but makes an open store if the folder is missing or empty.
    pub fn open_or_create(folder: impl AsRef<Path>) -> Result<Archive, Error> {
        Ok(Archive::of(Store::open_or_create(folder.as_ref(), Watch::silent()).map_err(error)?))
    }

    fn of(store: Store) -> Archive {
        Archive { store, scope: Scope::owner(Tenant(0)) }
    }

    /// Another tenant of the same store.
    pub fn tenant(&self, number: u32) -> Archive {
        Archive { store: self.store.clone(), scope: Scope::owner(Tenant(number)) }
    }

    /// Takes in a SIP, all or nothing. A refused transfer is not an `Err`: see its problems.
    pub fn ingest(&self, package: impl AsRef<Path>) -> Result<Ingested, Error> {
        let request = Request::new(package.as_ref(), UnitKind::Archive, Lang::English);
        let receipt = ingest::ingest(&self.store, &self.scope, request).map_err(error)?;
        let Totals { units, objects, .. } = Totals::of(&receipt.operation);
        let problems = receipt.operation.problems.iter().map(|problem| Problem {
            code: problem.code.clone(),
            message: wording::problem_line(problem, Lang::English),
        });
        let mut problems: Vec<_> = problems.collect();
        if receipt.operation.outcome == Outcome::Fatal {
            let message = problems.pop().map(|failure| failure.message).unwrap_or_default();
            return Err(Error { message, is_refusal: false });
        }
        Ok(Ingested {
            operation: receipt.operation.id.to_string(),
            accepted: receipt.operation.outcome.is_accepted(),
            units,
            objects,
            roots: receipt.roots.iter().map(ToString::to_string).collect(),
            problems,
        })
    }

    /// The best `limit` units for a query, as `archive search --json` prints them.
    pub fn search(&self, query: &str, limit: usize) -> Result<Vec<Value>, Error> {
        let query = Query::parse(query).map_err(|fault| error(Refusal::Query(fault).into()))?;
        self.read(|view| {
            let hits = view.search(&query, Some(limit))?.into_iter();
            hits.map(|id| Ok(unit_json(view, &view.unit(id)?)?.into())).collect()
        })
    }

    /// One unit with its object group, as `archive show --json` prints it.
    pub fn show(&self, id: &str) -> Result<Value, Error> {
        self.read(|view| Ok(full_json(view, &view.unit_named(id)?, false)?.into()))
    }

    /// Writes an object's bytes, and returns their number. `id` is as for `archive get`. On an
    /// `Err`, discard what was written.
    pub fn get(&self, id: &str, mut out: impl Write) -> Result<u64, Error> {
        self.read(|view| {
            let (_, bytes) = view.take_object(id, None)?;
            export::copy_blob(view, bytes.blake3, &mut out, Path::new("<output>"))?;
            Ok(bytes.size)
        })
    }

    /// Writes these units and all below them as a DIP.
    pub fn export_dip(&self, ids: &[&str], zip: impl AsRef<Path>) -> Result<(), Error> {
        self.export(ids, Form::Dip, zip.as_ref())
    }

    /// Writes these units and all below them as a SIP for another archive.
    pub fn export_sip(&self, ids: &[&str], zip: impl AsRef<Path>) -> Result<(), Error> {
        self.export(ids, Form::Sip, zip.as_ref())
    }

    fn export(&self, ids: &[&str], form: Form, path: &Path) -> Result<(), Error> {
        let chosen = Chosen::Units(ids.iter().map(ToString::to_string).collect());
        self.read(|view| export::export(view, &chosen, form, None, path).map(drop))
    }

    fn read<T>(
        &self,
        work: impl FnMut(&crate::access::View) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        self.scope.read(&self.store, work).map_err(error)
    }
}

impl fmt::Debug for Archive {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Archive({:?}, tenant {})", self.store.root(), self.scope.tenant)
    }
}

impl Error {
    /// Whether the request was at fault, such as an unknown id, and not the machine.
    pub fn is_refusal(&self) -> bool {
        self.is_refusal
    }
}

fn error(stop: Stop) -> Error {
    let words = stop.words(Lang::English);
    let message = format!("{} ({})", words.cause, wording::fix_line(&words.fix, Lang::English));
    Error { message, is_refusal: matches!(stop, Stop::Refused(_)) }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests;
