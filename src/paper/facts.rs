//! What the heads and the feet of papers have in common.

use std::collections::BTreeSet;

use super::refused;
use crate::access::View;
use crate::failure::{Failure, Result};
use crate::model::operation::Transfer;
use crate::model::{Id, Operation, Unit};
use crate::query::Query;
use crate::refusal::{NoPaper, Stop};
use crate::text::excerpt;
use crate::wording::Lang;
use crate::wording::paper::{self as wording, Label};
use crate::wording::report::listed;

const MOST_NAMED: usize = 20;

/// The operation, and its entry in the journal.
pub fn evidence(view: &View, operation: &Operation, lang: Lang) -> Result<Vec<(Label, String)>> {
    let numbered = view.numbered_operations()?.into_iter().find(|(_, id)| *id == operation.id);
    let (number, _) = numbered.ok_or_else(|| Failure::cache("the logbook lacks an operation"))?;
    let mut hash = String::new();
    view.store.each_journal_line(number..=number, |line| hash = line.hash.to_string())?;
    Ok(vec![
        (Label::Operation, operation.id.to_string()),
        (Label::Event, wording::event(operation, lang)),
        (Label::Author, wording::author(operation.caller.as_ref(), lang)),
        (Label::JournalEntry, wording::entry(number, view.tenant, lang)),
        (Label::EntryHash, hash),
    ])
}

pub fn agencies<'a>(
    view: &View,
    all: impl IntoIterator<Item = &'a str>,
    lang: Lang,
) -> Result<String> {
    let named = all.into_iter().map(|identifier| Ok(view.party(identifier)?.to_string()));
    Ok(listed(named.collect::<Result<Vec<_>>>()?.into_iter(), MOST_NAMED, lang))
}

/// The archive services that these transfers were addressed to.
pub fn services(view: &View, ingests: impl IntoIterator<Item = Id>, lang: Lang) -> Result<String> {
    let mut all = BTreeSet::new();
    for id in ingests {
        all.extend(view.archive_service(&view.operation(id)?)?);
    }
    Ok(listed(all.iter().map(ToString::to_string), MOST_NAMED, lang))
}

/// An accepted transfer, and those of its units that the store still has, if it has any.
pub fn transferred<'a>(
    view: &View,
    ingest: &'a Operation,
) -> Result<(&'a Transfer, BTreeSet<Id>), Stop> {
    let transfer = ingest.transfer.as_ref().filter(|it| it.manifest.is_some());
    let transfer = transfer.ok_or_else(|| refused(ingest, NoPaper::NothingDone))?;
    let (query, whole) = (Query::ingested_by(ingest.id), view.for_tenant(view.tenant));
    let units: BTreeSet<Id> = view.search(&query, None)?.into_iter().collect();
    let mut is_shown = view.shows_agency(transfer.originating_agency());
    for group in &transfer.extended {
        is_shown &= view.find_group(*group)?.is_some() || whole.find_group(*group)?.is_none();
    }
    if !is_shown || units.len() as u64 != whole.count(&query)? {
        return Err(refused(ingest, NoPaper::Hidden));
    }
    if units.is_empty() && transfer.units > 0 {
        return Err(refused(ingest, NoPaper::Gone));
    }
    Ok((transfer, units))
}

/// Who handed over what.
pub fn of_transfer(view: &View, transfer: &Transfer, lang: Lang) -> Result<Vec<(Label, String)>> {
    let header = |path: &[&str]| transfer.header.as_ref()?.text_at(path);
    let sender = transfer.management().and_then(|it| it.text_at(&["SubmissionAgencyIdentifier"]));
    let sender = sender.or(header(&["TransferringAgency", "Identifier"]));
    Ok(vec![
        (Label::TransferNumber, header(&["MessageIdentifier"]).unwrap_or_default().to_owned()),
        (Label::OriginatingAgency, agencies(view, transfer.originating_agency(), lang)?),
        (Label::SubmittingAgency, agencies(view, sender, lang)?),
    ])
}

/// `Town hall › Finance`: the way down to a unit, by first parents.
pub fn place(view: &View, unit: &Unit) -> Result<String> {
    const MOST_STEPS: usize = 6;
    let (mut titles, mut parent) = (Vec::new(), unit.parents.first().copied());
    while let Some(above) = parent.map(|id| view.find_unit(id)).transpose()?.flatten() {
        if titles.len() == MOST_STEPS {
            titles.push("…".to_owned());
            break;
        }
        titles.push(excerpt(above.title()));
        parent = above.parents.first().copied();
    }
    titles.reverse();
    Ok(titles.join(" › "))
}

pub fn reference_code(unit: &Unit) -> String {
    let fields = ["ArchivalAgencyArchiveUnitIdentifier", "OriginatingAgencyArchiveUnitIdentifier"];
    fields.iter().find_map(|name| unit.field(name)).unwrap_or_default().to_owned()
}
