//! Imports and updates the referentials. They differ in their [`kind`], their [`fields`] and
//! their [`checks`]; versions, differences and the logbook are the same for all.
//!
//! Each change is one operation, all or nothing, and a refusal is logged too.

pub mod certificates;
mod checks;
mod deletion;
mod edits;
pub mod fault;
mod fields;
mod files;
mod kind;
mod notice;
mod reading;
mod revision;
mod shape;
mod spellings;
mod summary;
pub mod trust;

pub use deletion::DELETABLE;
pub use edits::Edits;
use fault::Fault;
pub use files::export;
use kind::Kind;
pub use notice::Notice;
pub use reading::{entry, history, schema};
use revision::Revision;
pub use shape::{Absent, Field, Shape};

use crate::access::Scope;
use crate::model::operation::Place;
use crate::model::referential::{Entry, Referential};
use crate::model::{Blake3, Operation, Outcome, Record};
use crate::profile::{Language, TransferProfile};
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::store::blobs::Stage;
use crate::store::{ADMIN_TENANT, Store};
use crate::text::excerpt;
use crate::wording;

/// No reader takes a larger file. Most have a lower limit of their own.
pub const MOST_BYTES: usize = crate::format::MOST_DROID_BYTES;
const MOST_FAULTS: usize = 1000;

/// Where a change goes, and whether it is only rehearsed.
pub struct Target<'a> {
    pub store: &'a Store,
    pub scope: &'a Scope,
    pub of: Referential,
    pub is_dry: bool,
}

pub struct Upload<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

#[derive(Clone, Copy, Default)]
pub struct ImportOptions {
    /// An entry whose identifier exists becomes its next version, and those that the file leaves
    /// out stay. It has no effect on formats.
    pub update: bool,
    /// An ontology may change types, and drop what is internal or used.
    pub force: bool,
}

/// The `evType` of an import.
pub fn import_event(of: Referential) -> &'static str {
    Kind::of(of).event
}

/// Those that a person fills in. The store sets the dates.
pub fn fields_of(of: Referential) -> Vec<Field> {
    Kind::of(of).fields().into_iter().filter(|field| field.absent != Absent::Now).collect()
}

impl Target<'_> {
    /// Adds one entry, as an import of it alone would, and leaves the others.
    pub fn create(&self, edits: Edits) -> Result<Operation, Stop> {
        let (kind, mut fields) = (Kind::of(self.of), Default::default());
        let applied = edits.apply(&kind, &mut fields);
        let identifier = fields.get(self.of.key()).and_then(|it| it.as_str());
        let identifier = identifier.unwrap_or_default().trim().to_owned();
        self.revise(kind.event, &identifier, None, |revision, _| {
            match applied {
                Err(fault) => revision.report(None, None, fault),
                Ok(()) if revision.current(&identifier).is_some() => {
                    revision.report(None, None, Fault::Exists { identifier: excerpt(&identifier) });
                }
                Ok(()) => revision.import(None, fields, false)?,
            }
            Ok(())
        })
    }

    pub fn import(&self, file: &Upload, options: ImportOptions) -> Result<Operation, Stop> {
        self.revise(Kind::of(self.of).event, file.name, Some(file), |revision, bytes| {
            revision.force = options.force;
            Ok(files::import(revision, bytes, options.update)?)
        })
    }

    /// Gives an archive profile its XSD or RELAX NG file.
    pub fn attach_schema(&self, identifier: &str, file: &Upload) -> Result<Operation, Stop> {
        self.revise("STP_IMPORT_PROFILE_FILE", file.name, Some(file), |revision, bytes| {
            let profile = self.existing(revision, identifier)?;
            let (language, mut fields) = (Language::of(&profile), profile.fields);
            match TransferProfile::compile(language, bytes) {
                Err(fault) => revision.report(fault.line(), Some(identifier), Fault::Schema(fault)),
                Ok(_) => {
                    fields.insert("Path".to_owned(), file.name.into());
                    revision.write(Entry {
                        file: Some(Blake3::of(bytes)),
                        ..revision.next_version(fields)
                    });
                    revision.blob = Some(bytes).filter(|_| !revision.written.is_empty());
                }
            }
            Ok(())
        })
    }

    pub fn update(&self, identifier: &str, edits: Edits) -> Result<Operation, Stop> {
        let kind = Kind::of(self.of);
        self.revise(&kind.event.replace("IMPORT", "UPDATE"), identifier, None, |revision, _| {
            let old = self.existing(revision, identifier)?;
            let mut fields = old.fields.clone();
            if let Err(fault) = edits.apply(&kind, &mut fields) {
                revision.report(None, Some(identifier), fault);
                return Ok(());
            }
            if fields.get(self.of.key()) != old.fields.get(self.of.key()) {
                revision.report(None, Some(identifier), Fault::ReadOnly { field: self.of.key() });
                return Ok(());
            }
            Ok(revision.put(None, fields)?)
        })
    }

    fn existing(&self, revision: &Revision, identifier: &str) -> Result<Entry, Refusal> {
        revision.current(identifier).cloned().ok_or_else(|| reading::missing(self.of, identifier))
    }

    /// `decide` runs under the store's lock, so what it checks still holds at the commit.
    fn revise(
        &self,
        event: &str,
        label: &str,
        file: Option<&Upload>,
        decide: impl for<'r> FnOnce(&mut Revision<'r>, &'r [u8]) -> Result<(), Stop>,
    ) -> Result<Operation, Stop> {
        let (id, started) = (self.scope.operation_id(), clock::now());
        let writer = self.store.writer()?;
        let mut view = self.scope.view(self.store, &writer.snapshot)?;
        if self.of.is_shared() {
            view = view.for_scope(&self.scope.moved_to(ADMIN_TENANT))?;
        }
        let mut revision = Revision::new(&view, self.of, id, &started)?;
        decide(&mut revision, file.map_or(&[], |file| file.bytes))?;

        revision.faults.sort_by_key(|it| std::cmp::Reverse(it.fault.outcome()));
        let outcome = revision.faults.first().map_or(Outcome::Ok, |it| it.fault.outcome());
        let events = if file.is_some() { summary::events(&revision, outcome)? } else { Vec::new() };
        let Revision { written, differences, faults, blob, .. } = revision;
        let problem = |it: &revision::Located| {
            let parts = [Some(event), it.fault.detail(self.of), Some(it.fault.outcome().name())];
            let code = parts.into_iter().flatten().collect::<Vec<_>>().join(".");
            let file = file.map(|file| file.name.to_owned());
            wording::logged(
                &code,
                Place { file, line: it.line, column: None, id: it.identifier.clone() },
                &it.fault,
            )
        };
        let operation = Operation {
            outcome,
            ended: clock::now(),
            problems: faults.iter().take(MOST_FAULTS).map(problem).collect(),
            differences: if outcome.is_accepted() { differences } else { Vec::new() },
            events,
            caller: self.scope.caller(),
            data: (!outcome.is_accepted()).then(|| summary::refusal_data(self.of, &faults)),
            file: blob.filter(|_| outcome.is_accepted()).map(Blake3::of),
            ..Operation::administrative(id, event, Some(excerpt(label)), started.clone())
        };
        if !self.is_dry {
            let mut change = self.store.begin(view.tenant, id)?;
            if outcome.is_accepted() {
                let stage = Stage::new(Some(change.folder()), Box::new(|_| false));
                blob.map(|bytes| stage.put(bytes)).transpose()?;
                change.add_blobs(stage.finish()?)?;
                change.add_each(written, |entry| Ok(Record::Entry(entry)))?;
            }
            writer.commit(change, operation.clone())?;
        }
        Ok(operation)
    }
}
