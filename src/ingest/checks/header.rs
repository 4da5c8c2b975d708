//! What a transfer names in the store's referentials: agencies, contract, profiles and rules.

use std::collections::BTreeSet;

use crate::ingest::outline::rules_of;
use crate::ingest::problem::{Cause, Problems};
use crate::model::operation::{Declared, Referential};
use crate::model::{Element, UnitKind};
use crate::wording::excerpt;

const MANAGEMENT: [&str; 2] = ["DataObjectPackage", "ManagementMetadata"];

pub fn management(header: &Element) -> Option<&Element> {
    header.at(&MANAGEMENT)
}

/// A holding tree belongs to no agency.
pub fn originating_agency(header: &Element, kind: UnitKind) -> Option<&str> {
    let agency = management(header)?.text_at(&["OriginatingAgencyIdentifier"]);
    agency.filter(|_| kind != UnitKind::HoldingTree)
}

/// A strict store demands what an open one does without.
pub fn required_fields(header: &Element, kind: UnitKind, problems: &mut Problems) {
    if kind != UnitKind::HoldingTree && originating_agency(header, kind).is_none() {
        let line = management(header).unwrap_or(header).line;
        problems.at_line(line, None, Cause::NoOriginatingAgency);
    }
    if header.text_at(&["ArchivalAgreement"]).is_none() {
        problems.at_line(header.line, None, Cause::NoContract);
    }
}

/// Adds what the header names to `named`. A strict store refuses each name that it does not hold.
pub fn names(
    header: &Element,
    kind: UnitKind,
    strict: bool,
    named: &mut BTreeSet<Declared>,
    problems: &mut Problems,
) {
    let field = |name| management(header).and_then(|management| management.child(name));
    let has_agencies = kind != UnitKind::HoldingTree;
    let fields = [
        (Referential::Agencies, field("OriginatingAgencyIdentifier").filter(|_| has_agencies)),
        (Referential::Agencies, field("SubmissionAgencyIdentifier").filter(|_| has_agencies)),
        (Referential::IngestContracts, header.child("ArchivalAgreement")),
        (Referential::Profiles, field("ArchivalProfile").filter(|_| kind == UnitKind::Archive)),
    ];
    for (referential, field) in fields {
        let Some(field) = field.filter(|field| !field.text().is_empty()) else { continue };
        let identifier = field.text().to_owned();
        if named.insert(Declared { referential, identifier, category: None }) && strict {
            let identifier = excerpt(field.text());
            problems.at_line(field.line, None, Cause::Unknown { referential, identifier });
        }
    }
    named.extend(management(header).into_iter().flat_map(rules_of));
}
