//! Seals the entries that the journal has gained since its last seal.
//!
//! The timestamp is fetched with no lock held, so ingests go on while an authority thinks.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jiff::{SignedDuration, Span, Timestamp};
use serde_json::Map;

use super::file::{self, Cited};
use super::tree::{Tree, line_for};
use super::{Fault, Ledger, Notice, Sealed, stamping};
use crate::access::{Scope, View};
use crate::failure::Result;
use crate::logbook::Log;
use crate::model::seal::Seal;
use crate::model::{Id, Sha512};
use crate::refusal::Stop;
use crate::store::{ADMIN_TENANT, Store};
use crate::timestamp::{self, Token};

/// Vitam's figure, which keeps two seals within a day of each other however they are scheduled.
const IDLE: SignedDuration = SignedDuration::from_mins(690);
const EPOCH: &str = "1970-01-01T00:00:00.000Z";

/// A new seal.
pub struct Made {
    pub sealed: Sealed,
    pub token: Token,
    pub notice: Option<Notice>,
}

/// The seals that it made: none if nothing is new and the last is recent.
pub fn seal(store: &Store, by: &Scope) -> Result<Vec<Made>, Stop> {
    let mut made = Vec::new();
    loop {
        let (draft, stamper) =
            read(store, |view| Ok((Draft::new(view)?, view.settings()?.stamper)))?;
        if !draft.is_due {
            return Ok(made);
        }
        let terms = read(store, |view| draft.terms(&Ledger::new(view)?, draft.lines.len()))?;
        let reply = stamping::stamp(store, &stamper, terms.imprint())?;
        let token = Token::read(&reply).map_err(Fault::Reply)?;
        if token.imprint != Some(terms.imprint()) {
            return Err(Fault::OtherImprint.into());
        }
        let sealed = draft.commit(store, by, terms, &reply, token)?;
        let is_last = sealed.is_some() && (draft.lines.len() as u64) < Seal::MOST_ENTRIES;
        made.extend(sealed);
        if is_last {
            return Ok(made);
        }
    }
}

/// A request to carry to an authority, and how many entries it covers. Nothing is kept of it.
pub fn request(store: &Store) -> Result<(Vec<u8>, usize), Stop> {
    read(store, |view| {
        let draft = Some(Draft::new(view)?).filter(|it| it.is_due).ok_or(Fault::NothingToSeal)?;
        let terms = draft.terms(&Ledger::new(view)?, draft.lines.len())?;
        Ok((timestamp::request(terms.imprint()), terms.count))
    })
}

/// Finds again how far the journal went when the request was made.
pub fn accept(store: &Store, reply: &[u8], path: &Path) -> Result<Made, Stop> {
    let token = Token::read(reply).map_err(Fault::Reply)?;
    let stale = || Fault::StaleReply { path: path.to_owned() };
    let (draft, terms) = read(store, |view| {
        let (draft, ledger) = (Draft::new(view)?, Ledger::new(view)?);
        for count in (1..=draft.lines.len()).rev() {
            store.watch.check()?;
            let terms = draft.terms(&ledger, count)?;
            if Some(terms.imprint()) == token.imprint {
                return Ok((draft, terms));
            }
        }
        Err(stale().into())
    })?;
    Ok(draft.commit(store, &Scope::owner(ADMIN_TENANT), terms, reply, token)?.ok_or_else(stale)?)
}

fn read<T>(store: &Store, work: impl FnMut(&View) -> Result<T, Stop>) -> Result<T, Stop> {
    Scope::owner(ADMIN_TENANT).read(store, work)
}

/// The entries that wait for a seal. A seal's own entry waits for the next, so there is always one.
struct Draft {
    previous: Option<Sealed>,
    lines: Vec<String>,
    times: Vec<String>,
    tree: Tree,
    is_due: bool,
}

/// What is timestamped for the first `count` of them.
struct Terms {
    count: usize,
    root: Sha512,
    cites: [Option<Id>; 3],
    cited: Cited,
}

impl Terms {
    fn imprint(&self) -> Sha512 {
        file::imprint(self.root, &self.cited)
    }
}

impl Draft {
    fn new(view: &View) -> Result<Draft> {
        let previous = Ledger::new(view)?.latest()?;
        let done = previous.as_ref().map_or(0, |it| it.seal.last);
        let is_old = |it: &Sealed| {
            it.made.parse().is_ok_and(|made| Timestamp::now().duration_since(made) > IDLE)
        };
        let (mut lines, mut times, mut is_due) =
            (Vec::new(), Vec::new(), previous.as_ref().is_none_or(is_old));
        view.store.each_journal_line(
            done + 1..=view.entries_so_far().min(done + Seal::MOST_ENTRIES),
            |line| {
                is_due |= line.entry.workflow != Seal::WORKFLOW;
                lines.push(line_for(line.entry.number, line.hash));
                times.push(line.entry.time);
            },
        )?;
        let tree = Tree::of(lines.iter().map(String::as_bytes));
        Ok(Draft { previous, lines, times, tree, is_due })
    }

    /// Citing older tokens shortens the walk from one whose algorithm has aged to a recent one.
    fn terms(&self, ledger: &Ledger, count: usize) -> Result<Terms, Stop> {
        let end = self.times[count - 1]
            .parse::<Timestamp>()
            .ok()
            .map(|it| jiff::tz::Offset::UTC.to_datetime(it));
        let back =
            |span: Span| ledger.first_after(&format!("{:.3}Z", end?.checked_sub(span).ok()?));
        let previous = self.previous.as_ref().map(|it| it.operation);
        let month = back(Span::new().months(1)).filter(|it| Some(*it) != previous);
        let year = back(Span::new().years(1)).filter(|it| ![previous, month].contains(&Some(*it)));
        let (cites, mut cited) = ([previous, month, year], Cited::default());
        for (token, id) in cited.iter_mut().zip(cites) {
            *token = id.map(|id| ledger.seal(id)).transpose()?.map(|it| it.token());
        }
        Ok(Terms { count, root: self.tree.root_of_first(count), cites, cited })
    }

    /// `None` if another seal came first.
    fn commit(
        &self,
        store: &Store,
        by: &Scope,
        terms: Terms,
        reply: &[u8],
        token: Token,
    ) -> Result<Option<Made>, Stop> {
        let (lines, before) =
            (&self.lines[..terms.count], self.previous.as_ref().map(|it| &it.seal));
        let done = before.map_or(0, |it| it.last);
        let mut seal = Seal {
            first: done + 1,
            last: done + terms.count as u64,
            from: before.map_or(EPOCH.to_owned(), |it| it.to.clone()),
            to: self.times[terms.count - 1].clone(),
            root: terms.root,
            token: STANDARD.encode(reply),
            cites: terms.cites,
            size: 0,
            unknown: Map::new(),
        };
        let zip =
            file::write(&seal, lines, &Tree::of(lines.iter().map(String::as_bytes)), &terms.cited);
        seal.size = zip.len() as u64;

        let scope = by.follow_up().moved_to(ADMIN_TENANT);
        let mut log = Log::begin(&scope, Seal::WORKFLOW, Seal::PROCESS);
        log.done("OP_SECURISATION_TIMESTAMP");
        log.done("OP_SECURISATION_STORAGE");
        log.operation.seal = Some(Box::new(seal.clone()));
        let (change, file) = log.with_file(store, &mut &zip[..])?;
        let writer = store.writer()?;
        if scope.view(store, &writer.snapshot)?.seals()?.last().map(|(_, id)| *id) != terms.cites[0]
        {
            return Ok(None);
        }
        let operation = log.end();
        let sealed = Sealed { operation: operation.id, seal, file, made: operation.ended.clone() };
        writer.commit(change, operation)?;
        let before = self.previous.as_ref().and_then(|it| Token::read(&it.token()).ok());
        let notice = before.and_then(|it| Notice::of_keys(&it, sealed.operation, &token));
        Ok(Some(Made { sealed, token, notice }))
    }
}
