//! The certificate of integrity: what an audit that read the objects again found of each.

use serde_json::Value;

use super::report::{self, items, text};
use super::table::{Column, Table};
use super::{Kind, Paper, deposit, facts, refused};
use crate::access::View;
use crate::failure::Result;
use crate::model::Operation;
use crate::refusal::{NoPaper, Stop};
use crate::wording::Lang;
use crate::wording::paper::{self as wording, Label, Signer, label};

const COLUMNS: &[Column] = &deposit::columns(Column::cell(Label::Finding, "word"));

pub fn draw(view: &View, audit: &Operation, lang: Lang) -> Result<Paper, Stop> {
    let (heading, _) = report::read::<Value>(view, audit)?;
    let summary = &heading.summary["extendedInfo"];
    let counts = ["OK", "WARNING", "KO"]
        .map(|it| summary["globalResults"]["objectsCount"][it].as_u64().unwrap_or_default());
    let ([_, unsure, damaged], read) = (counts, counts.iter().sum::<u64>());
    if read == 0 {
        return Err(refused(audit, NoPaper::NothingDone));
    }
    // An audit may only have looked whether the files are there.
    if !audit.events.iter().any(|event| event.name.ends_with("AUDIT_FILE_INTEGRITY")) {
        return Err(refused(audit, NoPaper::NotOfThatKind));
    }
    let agencies =
        || summary["originatingAgencyResults"].as_object().into_iter().flat_map(|it| it.keys());
    if !agencies().all(|agency| view.shows_agency(Some(agency))) {
        return Err(refused(audit, NoPaper::Hidden));
    }

    let mut table = Table::new(COLUMNS);
    if damaged > 0 {
        list(view, audit, true, &mut table, lang)?;
    }
    list(view, audit, false, &mut table, lang)?;
    let named = agencies().map(|it| &**it).filter(|it| !it.is_empty());
    Ok(Paper {
        kind: if damaged > 0 { Kind::DamageReport } else { Kind::IntegrityCertificate },
        operation: audit.id,
        lang,
        issuer: facts::services(view, items(&summary["opis"]).filter_map(report::id), lang)?,
        facts: vec![
            (Label::OriginatingAgency, facts::agencies(view, named, lang)?),
            (Label::Scope, scope(view, &heading.context, lang)?),
            (Label::FilesRead, wording::number(read, lang)),
            (Label::FilesDamaged, wording::number(damaged, lang)),
        ],
        statement: wording::integrity_statement(&audit.ended, damaged, lang),
        notes: wording::integrity_notes(read.saturating_sub(table.length()), unsure, lang),
        table,
        evidence: facts::evidence(view, audit, lang)?,
        signers: &[Signer::Certifier],
    })
}

/// Adds the files that were found damaged, or else the others.
fn list(
    view: &View,
    audit: &Operation,
    damaged: bool,
    table: &mut Table,
    lang: Lang,
) -> Result<(), Stop> {
    let whole = view.for_tenant(view.tenant);
    for line in report::read::<Value>(view, audit)?.1 {
        let line = line?;
        // An erasure may have emptied the line.
        let Some(id) = report::id(&line["detailId"]) else { continue };
        let Some(group) = whole.find_group(id)? else { continue };
        let unit = view.units_of_group(id)?.first().copied();
        let unit = view.unit(unit.ok_or_else(|| refused(audit, NoPaper::Hidden))?)?;
        let versions = items(&line["params"]["objectVersions"]);
        for version in versions.filter(|it| (it["status"] == "KO") == damaged) {
            let id = report::id(&version["id"]);
            if let Some(object) = group.objects.iter().find(|it| Some(it.id) == id) {
                table.add(0, deposit::row(object, Some(&unit), finding(version, lang), lang))?;
            }
        }
    }
    Ok(())
}

fn finding(version: &Value, lang: Lang) -> String {
    let copies = |status: &str| {
        let copies = items(&version["offerIds"]).filter(|copy| copy["status"] == status);
        copies.map(|copy| text(&copy["id"])).collect::<Vec<_>>()
    };
    wording::finding(&copies("KO"), &copies("WARNING"), lang)
}

fn scope(view: &View, request: &Value, lang: Lang) -> Result<String> {
    let unit = report::id(&request["unit"]).map(|id| view.find_unit(id)).transpose()?.flatten();
    Ok(match (unit, &*text(&request["auditType"]).to_lowercase()) {
        (Some(unit), _) => wording::unit_and_below(unit.title(), lang),
        (_, "tenant") => label(Label::AllHoldings, lang).to_owned(),
        (_, "originatingagency") => label(Label::AgencyHoldings, lang).to_owned(),
        _ => label(Label::SomeHoldings, lang).to_owned(),
    })
}
