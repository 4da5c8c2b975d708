//! The certificate of destruction. The store keeps no title, name or digest of what it destroyed,
//! so this lists identifiers and sizes, and points to the signed request for the rest.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::report::{self, items, text};
use super::table::{Column, Table};
use super::{Kind, Paper, facts, refused};
use crate::access::View;
use crate::failure::Result;
use crate::model::{Id, Operation};
use crate::refusal::{NoPaper, Stop};
use crate::wording::paper::{self as wording, Label, Signer, label};
use crate::wording::{Lang, size};

const COLUMNS: &[Column] = &[
    Column::cell(Label::Nature, "kind"),
    Column::cell(Label::SystemId, "identifier"),
    Column::under(Label::PersistentId, ""),
    Column::cell(Label::TransferNumber, ""),
    Column::cell(Label::Usage, "word"),
    Column::cell(Label::Size, "size").on_page_only(),
    Column::in_sheet_only(Label::Bytes),
];

struct List<'a> {
    view: &'a View<'a>,
    lang: Lang,
    table: Table,
    /// Each with its number.
    transfers: BTreeMap<Id, String>,
    units: u64,
    files: u64,
    physical: u64,
    bytes: u64,
}

pub fn draw(view: &View, elimination: &Operation, lang: Lang) -> Result<Paper, Stop> {
    let (heading, lines) = report::read::<Value>(view, elimination)?;
    let (table, transfers) = (Table::new(COLUMNS), BTreeMap::new());
    let mut list = List { view, lang, table, transfers, units: 0, files: 0, physical: 0, bytes: 0 };
    let (mut agencies, mut spared) = (BTreeSet::new(), 0);
    for line in lines {
        let gone = &line?["params"];
        if gone["status"] != "DELETED" {
            spared += u64::from(gone["type"] == "Unit" && gone["status"] != "ALREADY_DELETED");
            continue;
        }
        if !view.shows_agency(gone["originatingAgency"].as_str()) {
            return Err(refused(elimination, NoPaper::Hidden));
        }
        agencies.extend(gone["originatingAgency"].as_str().map(String::from));
        if gone["type"] == "Unit" {
            list.add(Label::Unit, &gone["id"], gone)?;
        }
        for (id, version) in items(&gone["objectIds"]).zip(items(&gone["objectVersions"])) {
            list.add(Label::Object, id, version)?;
        }
    }
    if !elimination.outcome.is_accepted() || list.units == 0 {
        return Err(refused(elimination, NoPaper::NothingDone));
    }
    let mut facts = vec![
        (Label::OriginatingAgency, facts::agencies(view, agencies.iter().map(|it| &**it), lang)?),
        (Label::Volume, wording::total(list.units, list.files, list.physical, list.bytes, lang)),
        // Vitam's route takes no approval, which is then written in by hand.
        (Label::Approval, text(&heading.context["Approval"]).to_owned()),
    ];
    facts.extend(heading.context["Plan"].as_str().map(|plan| (Label::Request, plan.to_owned())));
    Ok(Paper {
        kind: Kind::DestructionCertificate,
        operation: elimination.id,
        lang,
        issuer: facts::services(view, list.transfers.into_keys(), lang)?,
        facts,
        statement: wording::destruction_statement(&elimination.ended, lang),
        table: list.table,
        notes: wording::destruction_notes(spared, list.physical > 0, lang),
        evidence: facts::evidence(view, elimination, lang)?,
        signers: &[Signer::Certifier],
    })
}

impl List<'_> {
    fn add(&mut self, nature: Label, id: &Value, gone: &Value) -> Result<()> {
        let ingest = report::id(&gone["opi"]);
        if let Some(ingest) = ingest.filter(|id| !self.transfers.contains_key(id)) {
            let number = self.view.operation(ingest)?.label.unwrap_or_else(|| ingest.to_string());
            self.transfers.insert(ingest, number);
        }
        // The report gives a physical object the size 0, and its tombstone none.
        let remains = report::id(id).map(|id| self.view.tombstone(id)).transpose()?.flatten();
        let bytes = remains.and_then(|remains| remains.size);
        *match (nature, bytes) {
            (Label::Unit, _) => &mut self.units,
            (_, Some(_)) => &mut self.files,
            (_, None) => &mut self.physical,
        } += 1;
        self.bytes += bytes.unwrap_or_default();
        let names =
            items(&gone["persistentIdentifier"]).map(|it| text(&it["PersistentIdentifierContent"]));
        let row = [
            label(nature, self.lang).to_owned(),
            text(id).to_owned(),
            names.collect::<Vec<_>>().join(" "),
            ingest.and_then(|id| self.transfers.get(&id)).cloned().unwrap_or_default(),
            text(&gone["version"]).to_owned(),
            bytes.map(|bytes| size(bytes, self.lang)).unwrap_or_default(),
            bytes.map(|bytes| bytes.to_string()).unwrap_or_default(),
        ];
        self.table.add(0, row)
    }
}
