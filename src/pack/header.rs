//! The transfer's header: what the user gives, over what a Resip export holds.

use super::drive::{Drive, Entry, TOP};
use super::folder::Fragments;
use super::{Fault, Notice};
use crate::model::operation::Place;
use crate::model::{Element, UnitKind};
use crate::runtime::clock;
use crate::seda;
use crate::text::excerpt;

const GLOBAL_FILE: &str = "__GlobalMetadata.xml";
const MANAGEMENT_FILE: &str = "__ManagementMetadata.xml";
const MANAGEMENT: &str = "ManagementMetadata";
const GLOBAL_FIELDS: [&str; 10] = [
    "Comment",
    "Date",
    "MessageIdentifier",
    "Signature",
    "ArchivalAgreement",
    "CodeListVersions",
    "RelatedTransferReference",
    "TransferRequestReplyIdentifier",
    "ArchivalAgency",
    "TransferringAgency",
];

#[derive(Clone, Default)]
pub struct Header {
    /// Stands for each of the four agencies that is not given.
    pub agency: Option<String>,
    pub originating_agency: Option<String>,
    pub submission_agency: Option<String>,
    pub transferring_agency: Option<String>,
    pub archival_agency: Option<String>,
    pub contract: Option<String>,
    pub profile: Option<String>,
    pub message_id: Option<String>,
    pub comment: Option<String>,
    /// Categories of rules, for the top units.
    pub rules: Vec<Element>,
}

/// The rules that most folders need, with one start date for both.
pub struct UsualRules {
    pub appraisal: Option<String>,
    pub final_action: Option<String>,
    pub access: Option<String>,
    pub start: Option<String>,
}

impl UsualRules {
    pub fn categories(self) -> Vec<Element> {
        let category = |name, rule: Option<String>, action: Option<String>| {
            let start = rule.as_ref().and(self.start.clone());
            let fields = [("Rule", rule), ("StartDate", start), ("FinalAction", action)];
            let fields =
                fields.into_iter().filter_map(|(name, text)| Some(Element::leaf(name, text?)));
            Some(fields.fold(Element::new(name), Element::with)).filter(|it| !it.nodes.is_empty())
        };
        let appraisal = category("AppraisalRule", self.appraisal, self.final_action);
        appraisal.into_iter().chain(category("AccessRule", self.access, None)).collect()
    }
}

/// Those of a Resip export's two files that are at the top.
pub fn files(drive: &Drive) -> Vec<Entry> {
    let is_one = |entry: &Entry| [GLOBAL_FILE, MANAGEMENT_FILE].contains(&&*drive.name(*entry));
    drive.children(TOP).filter(|entry| drive.is_file(*entry)).filter(is_one).collect()
}

impl Header {
    /// An `ArchiveTransfer` whose `DataObjectPackage` holds only its `ManagementMetadata`.
    pub(super) fn element(
        &self,
        name: &str,
        kind: UnitKind,
        files: &[Entry],
        mut fragments: Fragments,
    ) -> Element {
        let (mut transfer, mut package) =
            (Element::new("ArchiveTransfer"), Element::new("DataObjectPackage"));
        for &file in files {
            match fragments.drive.name(file) == GLOBAL_FILE {
                true => fragments.merge(file, &mut transfer, &GLOBAL_FIELDS),
                false => fragments.merge(file, &mut package, &[MANAGEMENT]),
            }
        }
        let mut management = package.take(|_| true).pop().unwrap_or(Element::new(MANAGEMENT));
        let set = |parent: &mut Element, field: Element| {
            parent.take(|old| old.name == field.name);
            seda::insert(parent, field, fragments.seda);
        };
        let agency = |own: &Option<String>| own.clone().or_else(|| self.agency.clone());

        for (field, text) in [
            ("ArchivalProfile", self.profile.clone()),
            ("OriginatingAgencyIdentifier", agency(&self.originating_agency)),
            ("SubmissionAgencyIdentifier", agency(&self.submission_agency)),
        ] {
            text.into_iter().for_each(|text| set(&mut management, Element::leaf(field, text)));
        }
        for category in &self.rules {
            set(&mut management, category.clone());
            if let (Some(rule), None) = (category.text_at(&["Rule"]), category.child("StartDate")) {
                fragments.found.notices.push(Notice::NoStartDate { rule: excerpt(rule) });
            }
        }
        let now = clock::now();
        let unnamed = transfer.text_at(&["MessageIdentifier"]).is_none();
        let named = || format!("{name} {}", &now[.."2026-01-31T09:30:00".len()]);
        for (field, text) in [
            ("Comment", self.comment.clone()),
            ("MessageIdentifier", self.message_id.clone().or_else(|| unnamed.then(named))),
            ("Date", transfer.child("Date").is_none().then(|| now.clone())),
            ("ArchivalAgreement", self.contract.clone()),
        ] {
            text.into_iter().for_each(|text| set(&mut transfer, Element::leaf(field, text)));
        }
        if transfer.child("CodeListVersions").is_none() {
            set(&mut transfer, Element::new("CodeListVersions"));
        }

        let has_producer = management.text_at(&["OriginatingAgencyIdentifier"]).is_some();
        let mut missing = (!has_producer && kind != UnitKind::HoldingTree).then_some("--agency");
        for (field, flag, given) in [
            ("ArchivalAgency", "--archival-agency", agency(&self.archival_agency)),
            ("TransferringAgency", "--transferring-agency", agency(&self.transferring_agency)),
        ] {
            if given.is_none() && transfer.text_at(&[field, "Identifier"]).is_some() {
                continue;
            }
            missing = missing.or(given.is_none().then_some(flag));
            let identifier = Element::leaf("Identifier", given.unwrap_or_else(|| "unknown".into()));
            set(&mut transfer, Element::new(field).with(identifier));
        }
        set(&mut transfer, package.with(management));
        if let Some(flag) = missing {
            fragments.found.add(Place::default(), Fault::NoAgency { flag });
        }
        transfer
    }
}
