//! What a person has uploaded: a SIP or a plain folder to look at and then archive, or a file to
//! import. It waits in a draft, where it outlives a closed tab and a restart.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::access::{Scope, View};
use crate::failure::{AtPath, Failure, Result};
use crate::ingest::{self, Request};
use crate::model::referential::{Entry, Referential};
use crate::model::{Id, Outcome, SedaVersion, UnitKind};
use crate::pack::{self, Header, Order, Report};
use crate::referential;
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::store::Store;
use crate::store::drafts::{Draft, Inner};
use crate::text::excerpt;
use crate::wording::Lang;

pub struct Upload {
    pub draft: Draft,
    pub note: Note,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Note {
    pub owner: String,
    /// Of its one file or folder.
    pub name: String,
    /// What its sender said that it would hold.
    pub files: u64,
    pub bytes: u64,
    /// Where it is to be imported, if it is no transfer.
    pub import: Option<String>,
    pub choices: Choices,
    /// The last that was to archive it. A crash may have come between its commit and the draft's
    /// removal.
    pub operation: Option<Id>,
}

/// Only `kind` bears on a SIP.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Choices {
    pub kind: Option<UnitKind>,
    pub agency: Option<String>,
    pub archival_agency: Option<String>,
    pub contract: Option<String>,
    pub comment: Option<String>,
    pub under: Option<String>,
    /// A CSV at the top of the folder.
    pub table: Option<String>,
    pub retention: Option<String>,
    pub final_action: Option<String>,
    pub closure: Option<String>,
    pub rules_start: Option<String>,
}

impl Upload {
    /// It has no file yet.
    pub fn begin(store: &Store, note: Note) -> Result<Upload> {
        // It lies on the disk twice, until its draft goes.
        let (needed, available) = (note.bytes.saturating_mul(2), store.room()?);
        if needed > available {
            return Err(Failure::NoRoom { needed, available });
        }
        let upload = Upload { draft: store.draft(clock::new_operation_id()), note };
        upload.save().map(|()| upload)
    }

    pub fn find(store: &Store, id: Id, owner: &str) -> Result<Option<Upload>> {
        let draft = store.draft(id);
        let note = draft.note()?.and_then(|bytes| serde_json::from_slice::<Note>(&bytes).ok());
        Ok(note.filter(|note| note.owner == owner).map(|note| Upload { draft, note }))
    }

    /// Oldest first.
    pub fn transfers_of(store: &Store, owner: &str) -> Result<Vec<Upload>> {
        let found = |draft: &Draft| Upload::find(store, draft.id, owner).transpose();
        let mut all: Vec<_> = store.drafts()?.iter().filter_map(found).collect::<Result<_>>()?;
        all.retain(|upload| upload.note.import.is_none());
        Ok(all)
    }

    /// An agency that was typed by its name gets its identifier, so that it is not made twice.
    pub fn choose(&mut self, view: &View, mut choices: Choices) -> Result<()> {
        let known = view.imported(Referential::Agencies)?;
        for typed in [&mut choices.agency, &mut choices.archival_agency].into_iter().flatten() {
            if let Some(meant) = agency_meant(&known, typed)
                && !view.was_declared(Referential::Agencies, typed)?
            {
                meant.clone_into(typed);
            }
        }
        self.note.choices = choices;
        self.save()
    }

    fn save(&self) -> Result<()> {
        self.draft.save(&serde_json::to_vec(&self.note).expect("a note has only texts for keys"))
    }

    /// A folder that lacks a file would be archived without it, in silence.
    pub fn is_whole(&self) -> Result<bool> {
        Ok(self.path().exists() && self.draft.measure()? == (self.note.files, self.note.bytes))
    }

    fn path(&self) -> PathBuf {
        self.draft.path(&Inner::new(&self.note.name).unwrap_or_default())
    }

    fn top_names(&self) -> impl Iterator<Item = String> {
        let entries = fs::read_dir(self.path()).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok())
    }

    /// Not a package, nor a SIP that was unzipped.
    pub fn is_a_plain_folder(&self) -> bool {
        let is_a_manifest = |name: String| {
            name.to_lowercase().ends_with("manifest.xml") && is_a_transfer(&self.path().join(name))
        };
        self.path().is_dir() && !self.top_names().any(is_a_manifest)
    }

    /// The files that could describe the folder.
    pub fn tables(&self) -> Vec<String> {
        let mut names: Vec<_> =
            self.top_names().filter(|it| it.to_lowercase().ends_with(".csv")).collect();
        names.sort();
        names
    }

    /// Of a file to import. One byte past the limit is enough for each reader to refuse it.
    pub fn bytes(&self) -> Result<Vec<u8>> {
        let (path, mut bytes) = (self.path(), Vec::new());
        let most = referential::MOST_BYTES as u64 + 1;
        File::open(&path)
            .and_then(|file| file.take(most).read_to_end(&mut bytes))
            .reading(&path)?;
        Ok(bytes)
    }

    /// Runs every check, and keeps nothing.
    pub fn check(&self, store: &Store, scope: &Scope, lang: Lang) -> Result<Report, Stop> {
        let report = self.as_sent(self.inspect(store, scope, lang)?);
        let transfer = report.receipt.as_ref().and_then(|it| it.operation.transfer.as_ref());
        let agency = match self.is_a_plain_folder() {
            true => self.note.choices.agency.as_deref(),
            false => transfer.and_then(|it| it.originating_agency()),
        };
        agency.map_or(Ok(()), |agency| expect_in_sight(store, scope, agency)).map(|()| report)
    }

    /// Places its problems in the sender's files, who knows nothing of the server's folders.
    fn as_sent(&self, mut report: Report) -> Report {
        let above = self.draft.path(&Inner::default());
        for file in report.problems.iter_mut().filter_map(|it| it.place.file.as_mut()) {
            if let Ok(inner) = Path::new(file).strip_prefix(&above) {
                *file = inner.to_string_lossy().into_owned();
            }
        }
        report
    }

    fn inspect(&self, store: &Store, scope: &Scope, lang: Lang) -> Result<Report, Stop> {
        if !self.is_a_plain_folder() {
            let path = self.path();
            let (receipt, inspection) = ingest::inspect(store, scope, self.request(&path, lang))?;
            return Ok(Report::of_sip(receipt, inspection));
        }
        let mut order = self.order(lang);
        if order.header.agency.is_some() {
            return pack::inspect(store, scope, &order);
        }
        // The agency is chosen once the folder has been seen.
        order.header.agency = Some("unknown".to_owned());
        if !scope.read(store, |view| Ok(view.settings()?.strict))? {
            return pack::inspect(store, scope, &order);
        }
        (order.under, order.header.contract) = (None, None);
        Store::with_a_new_one(store.watch.clone(), |judge| {
            pack::inspect(judge, &Scope::owner(Default::default()), &order)
        })
    }

    /// As the operation of that id. Its report comes back if its sender may yet mend it by other
    /// choices, and only then does the draft stay.
    pub fn archive(
        mut self,
        store: &Store,
        scope: &Scope,
        id: Id,
        lang: Lang,
    ) -> Result<Option<Report>, Stop> {
        // Only a reading of a SIP tells whose it is.
        if scope.read(store, |view| Ok(view.has_contract()))? {
            self.check(store, scope, lang)?;
        }
        self.note.operation = Some(id);
        self.save()?;
        let (scope, path, is_a_folder) =
            (&scope.starting(id), self.path(), self.is_a_plain_folder());
        let report = match is_a_folder {
            true => pack::deposit(store, scope, &self.order(lang))?,
            false => Report::of_sip(ingest::ingest(store, scope, self.request(&path, lang))?, None),
        };
        // A refused SIP is for its producer to mend.
        if report.outcome().is_accepted() || (report.outcome() == Outcome::Ko && !is_a_folder) {
            // The outcome is logged, whatever becomes of the draft.
            let _ = self.draft.remove();
            return Ok(None);
        }
        Ok(Some(self.as_sent(report)))
    }

    /// The operation that took it in, if one did.
    pub fn archived_by(&self, store: &Store, scope: &Scope) -> Result<Option<Id>, Stop> {
        let Some(id) = self.note.operation else { return Ok(None) };
        let found = scope.read(store, |view| Ok(view.find_operation(id)?))?;
        Ok(found.filter(|it| it.outcome.is_accepted()).map(|it| it.id))
    }

    fn request<'a>(&self, path: &'a Path, lang: Lang) -> Request<'a> {
        Request::new(path, self.note.choices.kind.unwrap_or(UnitKind::Archive), lang)
    }

    fn order(&self, lang: Lang) -> Order {
        let choices = self.note.choices.clone();
        let rules = pack::UsualRules {
            appraisal: choices.retention,
            final_action: choices.final_action,
            access: choices.closure,
            start: choices.rules_start,
        }
        .categories();
        let Choices { kind, agency, archival_agency, contract, comment, under, table, .. } =
            choices;
        Order {
            source: self.path(),
            kind: kind.unwrap_or(UnitKind::Archive),
            metadata: table
                .filter(|name| self.tables().contains(name))
                .map(|name| self.path().join(name)),
            seda: SedaVersion::LATEST,
            header: Header {
                agency,
                archival_agency,
                contract,
                comment,
                rules,
                ..Header::default()
            },
            exclude: Vec::new(),
            keeps_litter: false,
            under,
            lang,
        }
    }
}

/// The one agency with that identifier or else that name, but for case and accents.
fn agency_meant<'a>(known: &'a [Entry], typed: &str) -> Option<&'a str> {
    let folded = |text: &str| -> String {
        text.nfd().filter(|it| !is_combining_mark(*it)).flat_map(char::to_lowercase).collect()
    };
    let typed = folded(typed);
    let alike = |field| {
        let is_like = |it: &&Entry| it.text(field).is_some_and(|own| folded(own) == typed);
        Vec::from_iter(known.iter().filter(is_like))
    };
    match (&alike("Identifier")[..], &alike("Name")[..]) {
        (&[only], _) | ([], &[only]) => Some(&only.identifier),
        _ => None,
    }
}

/// Under an access contract, nobody transfers for an agency that it hides.
fn expect_in_sight(store: &Store, scope: &Scope, agency: &str) -> Result<(), Stop> {
    match scope.read(store, |view| Ok(view.shows_agency(Some(agency))))? {
        true => Ok(()),
        false => Err(Refusal::AgencyNotAllowed { agency: excerpt(agency) }.into()),
    }
}

impl Choices {
    pub fn lacks_a_final_action(&self) -> bool {
        self.retention.is_some() && self.final_action.is_none()
    }
}

fn is_a_transfer(manifest: &Path) -> bool {
    let mut start = Vec::new();
    let _ = File::open(manifest).and_then(|file| file.take(16 << 10).read_to_end(&mut start));
    // UTF-16 puts a zero beside each letter.
    start.retain(|byte| *byte != 0);
    memchr::memmem::find(&start, b"ArchiveTransfer").is_some()
}
