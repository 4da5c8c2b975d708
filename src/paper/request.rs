//! The disposal request: the series of a plan, for a supervisor to approve row by row.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use serde_json::Value;

use super::outline::{self, Branch, Extent, Sums};
use super::table::{Column, Row, Table};
use super::{Kind, Paper, facts, refused, report};
use crate::access::{View, loose};
use crate::failure::{AtPath, Result};
use crate::model::{Id, Operation, Unit};
use crate::refusal::{NoPaper, Stop};
use crate::rules::APPRAISAL;
use crate::rules::What;
use crate::wording::Lang;
use crate::wording::paper::{self as wording, Label, Signer};

const COLUMNS: &[Column] = &[
    Column::cell(Label::Series, "title"),
    Column::under(Label::FiledUnder, ""),
    Column::under(Label::ReferenceCode, ""),
    Column::under(Label::SystemId, "code"),
    Column::cell(Label::Dates, "years").on_page_only(),
    Column::in_sheet_only(Label::FirstYear),
    Column::in_sheet_only(Label::LastYear),
    Column::cell(Label::Retention, "rule"),
    Column::under(Label::Rule, ""),
    Column::under(Label::Ended, ""),
    Column::cell(Label::Volume, "volume").on_page_only(),
    Column::in_sheet_only(Label::Files),
    Column::in_sheet_only(Label::Bytes),
    Column::cell(Label::Decision, "decision"),
    Column::under(Label::AlsoSpared, ""),
];
const SERIES: [&str; 4] = ["Fonds", "Subfonds", "Series", "Subseries"];
/// More documents than this, in one folder that stays, share a row.
const MOST_LOOSE: usize = 20;

pub fn draw(view: &View, plan: &Operation, lang: Lang) -> Result<Paper, Stop> {
    let (heading, lines) = report::read::<Value>(view, plan)?;
    let (whole, mut due, mut spared) = (view.for_tenant(view.tenant), BTreeSet::new(), 0);
    for line in lines {
        let line = line?;
        match report::id(&line["id"]).filter(|_| line["status"] == "DESTROY") {
            Some(id) if view.find_unit(id)?.is_some() => _ = due.insert(id),
            Some(id) if whole.find_unit(id)?.is_some() => {
                return Err(refused(plan, NoPaper::Hidden));
            }
            Some(_) => return Err(refused(plan, NoPaper::Spent)),
            None => spared += 1,
        }
    }

    let (mut agencies, mut ingests, mut counted) =
        (BTreeSet::new(), BTreeSet::new(), HashSet::new());
    let branches = outline::branches(view, &due, Sums::Apart, |unit, has_children| {
        agencies.extend(unit.agency.clone());
        ingests.insert(unit.ingest);
        // A group goes with its last unit.
        let mut group = view.group_of(unit)?.filter(|group| counted.insert(group.id));
        if let Some(id) = group.as_ref().map(|group| group.id)
            && !whole.units_of_group(id)?.iter().all(|unit| due.contains(unit))
        {
            group = None;
        }
        let mut extent = Extent::of(group.iter().flat_map(|group| &group.objects));
        for item in view.lineage(unit)?.rules.in_category(Some(APPRAISAL)) {
            if let What::Rule { end, .. } = item.what {
                extent.add_rule(&item.name, end);
            }
        }
        Ok((unit.is_folder(has_children) && is_a_series(unit), extent))
    })?;

    let (mut table, mut total) = (Table::new(COLUMNS), Extent::default());
    let rows = with_loose_units_together(view, branches, &due)?;
    for (index, (branch, is_a_part)) in rows.iter().enumerate() {
        let below = rows[index + 1..].iter().take_while(|(it, _)| it.depth > branch.depth).count();
        let next_number = index + 2;
        total.add(&branch.extent);
        let row = row(view, branch, *is_a_part, next_number..next_number + below, lang)?;
        table.add(branch.depth, row)?;
    }
    Ok(Paper {
        kind: Kind::DisposalRequest,
        operation: plan.id,
        lang,
        issuer: facts::services(view, ingests, lang)?,
        facts: vec![
            (
                Label::RequestingAgency,
                facts::agencies(view, agencies.iter().map(|it| &**it), lang)?,
            ),
            (Label::Hierarchy, String::new()),
            (Label::DateRange, total.range()),
            (Label::Volume, total.volume(lang)),
            (Label::ListedOn, wording::time(report::text(&heading.context["date"]), lang)),
        ],
        statement: wording::request_statement(due.is_empty(), lang),
        table,
        notes: wording::request_notes(due.is_empty(), spared, lang),
        evidence: facts::evidence(view, plan, lang)?,
        signers: if due.is_empty() { &[] } else { &[Signer::Requester, Signer::Supervisor] },
    })
}

/// A row of a request, as an approval refuses it.
pub struct RequestRow {
    pub title: String,
    pub filed_under: String,
    /// What a run takes as an exception.
    pub name: String,
}

/// The first `most`, in the order of their numbers, and how many there are.
pub fn rows(
    view: &View,
    plan: &Operation,
    most: usize,
    lang: Lang,
) -> Result<(Vec<RequestRow>, u64), Stop> {
    let mut table = draw(view, plan, lang)?.table;
    let row = |mut row: Row| {
        let [title, filed_under, name] =
            [Label::Series, Label::FiledUnder, Label::SystemId].map(|label| {
                let place = COLUMNS.iter().position(|it| it.label == label);
                std::mem::take(&mut row.values[place.expect("a request has this column")])
            });
        RequestRow { title, filed_under, name }
    };
    let rows = table.rows().and_then(|rows| rows.take(most).map(|it| it.map(row)).collect());
    Ok((rows.reading(&std::env::temp_dir())?, table.length()))
}

fn is_a_series(unit: &Unit) -> bool {
    let has_own_rule = unit.management().is_some_and(|it| it.at(&[APPRAISAL, "Rule"]).is_some());
    has_own_rule || unit.field("DescriptionLevel").is_some_and(|level| SERIES.contains(&level))
}

/// Each with whether it is only the loose documents of its top unit.
fn with_loose_units_together(
    view: &View,
    branches: Vec<Branch>,
    due: &BTreeSet<Id>,
) -> Result<Vec<(Branch, bool)>> {
    let folder_of = |branch: &Branch| loose::folder_of(view, &view.unit(branch.top)?, due);
    let folders: Vec<_> = branches.iter().map(folder_of).collect::<Result<_>>()?;
    let mut counts = HashMap::<Id, usize>::new();
    folders.iter().flatten().for_each(|folder| *counts.entry(*folder).or_default() += 1);
    // Each is a top row, then the rows below it.
    let (mut blocks, mut places, mut place) = (Vec::<Vec<_>>::new(), HashMap::new(), 0);
    for (branch, folder) in branches.into_iter().zip(folders) {
        match folder.filter(|folder| counts[folder] > MOST_LOOSE) {
            Some(top) => {
                place = *places.entry(top).or_insert_with(|| {
                    blocks.push(vec![(Branch { top, depth: 0, extent: Extent::default() }, true)]);
                    blocks.len() - 1
                });
                blocks[place][0].0.extent.add(&branch.extent);
            }
            None if branch.depth > 0 => blocks[place].push((branch, false)),
            None => {
                place = blocks.len();
                blocks.push(vec![(branch, false)]);
            }
        }
    }
    Ok(blocks.into_iter().flatten().collect())
}

fn row(
    view: &View,
    branch: &Branch,
    is_a_part: bool,
    rows_below: Range<usize>,
    lang: Lang,
) -> Result<Vec<String>> {
    let (unit, book, extent) = (view.unit(branch.top)?, view.rule_book()?, &branch.extent);
    let mut row = vec![
        if is_a_part {
            wording::part_of(unit.title(), extent.units, lang)
        } else {
            unit.title().to_owned()
        },
        if branch.depth == 0 { facts::place(view, &unit)? } else { String::new() },
        facts::reference_code(&unit),
        if is_a_part { loose::name(unit.id) } else { unit.id.to_string() },
    ];
    row.extend(extent.date_cells());
    let lengths =
        extent.rules.keys().filter_map(|rule| book.of_category(rule, APPRAISAL)?.duration);
    let lengths = lengths.map(|it| crate::wording::referential::duration(it, lang));
    row.push(lengths.collect::<Vec<_>>().join(", "));
    row.push(extent.rules.keys().cloned().collect::<Vec<_>>().join(", "));
    row.push(
        extent
            .rules
            .values()
            .flatten()
            .max()
            .map(|day| wording::short_day(*day, lang))
            .unwrap_or_default(),
    );
    let if_empty = if rows_below.is_empty() { Label::NoFile } else { Label::SeeBelow };
    row.extend(extent.volume_cells(if_empty, lang));
    row.extend([String::new(), wording::row_numbers(rows_below, lang)]);
    Ok(row)
}
