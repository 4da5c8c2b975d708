//! The transfer slip: once both sides have signed it, custody has passed.

use std::collections::{BTreeSet, HashSet};

use super::outline::{self, Branch, Extent, Sums};
use super::table::{Column, Table};
use super::{Kind, Paper, facts};
use crate::access::View;
use crate::failure::Result;
use crate::model::{Id, Object, Operation, Unit};
use crate::refusal::Stop;
use crate::wording::Lang;
use crate::wording::paper::{self as wording, Label, Signer};

const COLUMNS: &[Column] = &[
    Column::cell(Label::Title, "title"),
    Column::under(Label::FiledUnder, ""),
    Column::under(Label::ReferenceCode, ""),
    Column::under(Label::SystemId, "code"),
    Column::in_sheet_only(Label::Depth),
    Column::cell(Label::Dates, "years").on_page_only(),
    Column::in_sheet_only(Label::FirstYear),
    Column::in_sheet_only(Label::LastYear),
    Column::cell(Label::Volume, "volume").on_page_only(),
    Column::in_sheet_only(Label::Files),
    Column::in_sheet_only(Label::Bytes),
    Column::cell(Label::FinalAction, "rule"),
    Column::cell(Label::Access, "rule"),
];
const CATEGORIES: [&str; 2] = ["AppraisalRule", "AccessRule"];
/// The histories of so many top units fit in the head.
const MOST_HISTORIES: usize = 10;

/// The rows of a slip, and what its head tells of them.
pub struct Contents {
    pub table: Table,
    pub whole: Extent,
    pub history: String,
}

/// `counts` says which objects of these units change hands.
pub fn contents(
    view: &View,
    units: &BTreeSet<Id>,
    counts: impl Fn(&Object) -> bool,
    lang: Lang,
) -> Result<Contents> {
    let mut counted = HashSet::new();
    let branches = outline::branches(view, units, Sums::Nested, |unit, has_children| {
        let group = view.group_of(unit)?.filter(|group| counted.insert(group.id));
        let objects = group.iter().flat_map(|it| &it.objects).filter(|it| counts(it));
        let (is_folder, mut extent) = (unit.is_folder(has_children), Extent::of(objects));
        if !is_folder {
            extent.exceptions = exceptions(view, unit, units, lang)?;
        }
        Ok((is_folder, extent))
    })?;

    let (mut table, mut whole, mut history) = (Table::new(COLUMNS), Extent::default(), Vec::new());
    for branch in &branches {
        let unit = view.unit(branch.top)?;
        table.add(branch.depth, row(view, &unit, branch, lang)?)?;
        if branch.depth == 0 {
            whole.add(&branch.extent);
            let items = unit.contents().filter_map(|content| content.child("CustodialHistory"));
            for item in items.flat_map(|it| it.all("CustodialHistoryItem")) {
                if history.len() <= MOST_HISTORIES && !history.iter().any(|it| it == item.text()) {
                    history.push(
                        if history.len() < MOST_HISTORIES { item.text() } else { "…" }.to_owned(),
                    );
                }
            }
        }
    }
    Ok(Contents { table, whole, history: history.join("\n") })
}

pub fn draw(view: &View, ingest: &Operation, lang: Lang) -> Result<Paper, Stop> {
    let (transfer, units) = facts::transferred(view, ingest)?;
    let Contents { table, whole, history } =
        contents(view, &units, |object| object.ingest == ingest.id, lang)?;
    let comments = transfer.header.iter().flat_map(|header| header.all("Comment"));
    let files = transfer.objects.saturating_sub(whole.physical);
    let mut facts = facts::of_transfer(view, transfer, lang)?;
    facts.extend([
        (Label::Summary, comments.map(|it| it.text()).collect::<Vec<_>>().join("\n")),
        (Label::DateRange, whole.range()),
        (Label::CustodialHistory, history),
        (
            Label::Volume,
            wording::total(transfer.units, files, whole.physical, transfer.bytes, lang),
        ),
        (Label::Received, wording::time(&ingest.ended, lang)),
    ]);
    let gone = transfer.units.saturating_sub(units.len() as u64);
    Ok(Paper {
        kind: Kind::TransferSlip,
        operation: ingest.id,
        lang,
        issuer: facts::services(view, [ingest.id], lang)?,
        facts,
        statement: wording::slip_statement(lang),
        table,
        notes: wording::slip_notes(gone, lang),
        evidence: facts::evidence(view, ingest, lang)?,
        signers: &[Signer::Sender, Signer::Receiver],
    })
}

/// In words, for each of the [`CATEGORIES`].
fn rules(view: &View, unit: &Unit, lang: Lang) -> Result<[String; 2]> {
    let (in_force, book) = (view.lineage(unit)?.rules, view.rule_book()?);
    Ok(CATEGORIES.map(|category| wording::in_force(&in_force, category, &book, lang)))
}

/// A document has no row, so its folder's row must not speak for it where it has other rules.
fn exceptions(
    view: &View,
    document: &Unit,
    listed: &BTreeSet<Id>,
    lang: Lang,
) -> Result<BTreeSet<&'static str>> {
    let may_differ = document.management().is_some() || document.parents.len() > 1;
    let Some(folder) = document.parents.iter().find(|id| may_differ && listed.contains(id)) else {
        return Ok(BTreeSet::new());
    };
    let (own, above) = (rules(view, document, lang)?, rules(view, &view.unit(*folder)?, lang)?);
    let differing = CATEGORIES.into_iter().enumerate().filter(|(at, _)| own[*at] != above[*at]);
    Ok(differing.map(|(_, category)| category).collect())
}

fn row(view: &View, unit: &Unit, branch: &Branch, lang: Lang) -> Result<Vec<String>> {
    let mut row = vec![
        unit.title().to_owned(),
        if branch.depth == 0 { facts::place(view, unit)? } else { String::new() },
        facts::reference_code(unit),
        unit.id.to_string(),
        (branch.depth + 1).to_string(),
    ];
    row.extend(branch.extent.date_cells());
    row.extend(branch.extent.volume_cells(Label::NoFile, lang));
    for (category, text) in CATEGORIES.into_iter().zip(rules(view, unit, lang)?) {
        let has_exceptions = branch.extent.exceptions.contains(category);
        row.push(if has_exceptions { wording::with_exceptions(&text, lang) } else { text });
    }
    Ok(row)
}
