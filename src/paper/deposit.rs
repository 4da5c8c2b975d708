//! The certificate of deposit: each object of a transfer, with the digest taken as it came in.

use std::collections::HashSet;

use super::table::{Column, Table};
use super::{Kind, Paper, facts, refused};
use crate::access::View;
use crate::model::{Object, Operation, Unit};
use crate::refusal::{NoPaper, Stop};
use crate::wording::paper::{self as wording, Label, Signer};
use crate::wording::{Lang, size};

/// Those of an object, then one more.
pub const fn columns(last: Column) -> [Column; 8] {
    [
        Column::cell(Label::Object, ""),
        Column::under(Label::SystemId, "code"),
        Column::under(Label::ProducerId, "beside"),
        Column::in_sheet_only(Label::Usage),
        Column::under(Label::Digest, "digest"),
        Column::cell(Label::Size, "size").on_page_only(),
        Column::in_sheet_only(Label::Bytes),
        last,
    ]
}

const COLUMNS: &[Column] = &columns(Column::cell(Label::Format, "word"));

pub fn row(object: &Object, unit: Option<&Unit>, last: String, lang: Lang) -> [String; 8] {
    const OWN_IDS: [&str; 3] = [
        "OriginatingSystemId",
        "OriginatingAgencyArchiveUnitIdentifier",
        "TransferringAgencyArchiveUnitIdentifier",
    ];
    let in_manifest = object.xml.attribute("id").filter(|_| !object.has_a_made_up_id());
    let own_id = OWN_IDS.iter().find_map(|name| unit?.field(name)).or(in_manifest);
    let name = object.file_name().or(object.xml.text_at(&["PhysicalId"])).or(unit.map(Unit::title));
    let measured =
        object.bytes.map(|it| [it.sha512.to_string(), size(it.size, lang), it.size.to_string()]);
    let [digest, size, bytes] = measured.unwrap_or_default();
    let [name, own_id] = [name, own_id].map(|it| it.unwrap_or_default().to_owned());
    [name, object.id.to_string(), own_id, object.usage.to_string(), digest, size, bytes, last]
}

pub fn draw(view: &View, ingest: &Operation, lang: Lang) -> Result<Paper, Stop> {
    let (transfer, units) = facts::transferred(view, ingest)?;
    if transfer.objects == 0 {
        return Err(refused(ingest, NoPaper::NoObject));
    }
    let mut holders = Vec::from_iter(units);
    for group in &transfer.extended {
        holders.extend(view.units_of_group(*group)?.first());
    }
    let (mut table, mut listed, mut physical) = (Table::new(COLUMNS), HashSet::new(), 0);
    for id in holders {
        view.store.watch.check()?;
        let unit = view.unit(id)?;
        let Some(group) = view.group_of(&unit)?.filter(|it| listed.insert(it.id)) else { continue };
        for object in group.objects.iter().filter(|object| object.ingest == ingest.id) {
            physical += u64::from(object.bytes.is_none());
            table.add(0, row(object, Some(&unit), format(object, lang), lang))?;
        }
    }
    let files = transfer.objects.saturating_sub(physical);
    let mut facts = facts::of_transfer(view, transfer, lang)?;
    facts.push((
        Label::Volume,
        wording::total(transfer.units, files, physical, transfer.bytes, lang),
    ));
    Ok(Paper {
        kind: Kind::DepositCertificate,
        operation: ingest.id,
        lang,
        issuer: facts::services(view, [ingest.id], lang)?,
        facts,
        statement: wording::deposit_statement(&ingest.ended, lang),
        notes: wording::deposit_notes(transfer.objects.saturating_sub(table.length()), lang),
        table,
        evidence: facts::evidence(view, ingest, lang)?,
        signers: &[Signer::Certifier],
    })
}

fn format(object: &Object, lang: Lang) -> String {
    if object.bytes.is_none() {
        return wording::label(Label::PhysicalObject, lang).to_owned();
    }
    let format = object.format_identification().unwrap_or_default();
    match [format.text_at(&["FormatLitteral"]), format.text_at(&["FormatId"])] {
        [_, None | Some("unknown")] => crate::wording::format::unknown(lang),
        [Some(name), Some(puid)] => format!("{puid}, {name}"),
        [None, Some(puid)] => puid.to_owned(),
    }
}
