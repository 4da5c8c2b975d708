//! Holds what a transfer's header names to the referentials: agencies, contracts and profile.

use std::collections::BTreeSet;

use crate::access::View;
use crate::failure::Result;
use crate::ingest::policy::{Objection, Terms};
use crate::ingest::problem::Problems;
use crate::model::operation::Declared;
use crate::model::referential::{Entry, Referential};
use crate::model::{Element, UnitKind};
use crate::text::excerpt;

pub fn management(header: &Element) -> Option<&Element> {
    header.at(&["DataObjectPackage", "ManagementMetadata"])
}

/// A holding tree belongs to no agency.
pub fn originating_agency(header: &Element, kind: UnitKind) -> Option<&str> {
    let agency = management(header)?.text_at(&["OriginatingAgencyIdentifier"]);
    agency.filter(|_| kind != UnitKind::HoldingTree)
}

pub struct HeaderChecks<'a> {
    pub view: &'a View<'a>,
    pub header: &'a Element,
    pub kind: UnitKind,
    pub strict: bool,
    /// Gains each name that is looked up.
    pub named: &'a mut BTreeSet<Declared>,
    pub problems: &'a mut Problems,
}

impl<'a> HeaderChecks<'a> {
    pub fn agencies(&mut self) -> Result<()> {
        if self.kind == UnitKind::HoldingTree {
            return Ok(());
        }
        if self.strict && originating_agency(self.header, self.kind).is_none() {
            self.report(self.management_line(), Objection::NoOriginatingAgency);
        }
        let mut agencies = ["OriginatingAgencyIdentifier", "SubmissionAgencyIdentifier"]
            .map(|name| self.field(name));
        if agencies[0].map(Element::text) == agencies[1].map(Element::text) {
            agencies[1] = None;
        }
        for agency in agencies.into_iter().flatten() {
            self.known(Referential::Agencies, agency.text(), agency.line)?;
        }
        Ok(())
    }

    /// The ingest contract and its management contract, as far as the store knows them.
    pub fn contracts(&mut self) -> Result<(Option<Entry>, Option<Entry>)> {
        let Some(field) = self.header.child("ArchivalAgreement").filter(|it| !it.text().is_empty())
        else {
            if self.strict {
                self.report(self.header.line, Objection::NoContract);
            }
            return Ok((None, None));
        };
        let contract = self.active(Referential::IngestContracts, field.text(), field.line)?;
        if contract.is_some()
            && let Some(denial) = self.view.bar_to_ingest(field.text())?
        {
            self.report(field.line, Objection::Context(denial));
        }
        let management = match contract.as_ref().and_then(|it| it.text("ManagementContractId")) {
            Some(identifier) => {
                self.active(Referential::ManagementContracts, identifier, field.line)?
            }
            None => None,
        };
        Ok((contract, management))
    }

    /// The profile that the manifest must follow, if it names one that has a file.
    pub fn profile(&mut self, terms: &Terms) -> Result<Option<Entry>> {
        let field = self.field("ArchivalProfile");
        let (name, line) =
            (field.map(Element::text), field.map_or(self.management_line(), |it| it.line));
        let profile = match name {
            Some(name) if !terms.profiles.is_empty() => {
                self.active(Referential::Profiles, name, line)?
            }
            Some(name) => self.look_up(Referential::Profiles, name)?,
            None => None,
        };
        let is_listed = terms.profiles.iter().any(|listed| Some(&**listed) == name);
        // Of a profile that is unknown or inactive, enough has been said.
        if !terms.profiles.is_empty() && !is_listed && !self.problems.refuses("CHECK_HEADER") {
            let (profile, listed) = (name.map(excerpt), terms.profiles.clone());
            self.report(line, Objection::ProfileNotListed { profile, listed });
        }
        let profile = profile.filter(|profile| profile.file.is_some());
        if let Some(name) = name.filter(|_| self.strict && profile.is_none()) {
            self.report(line, Objection::NoProfileFile { profile: excerpt(name) });
        }
        Ok(profile)
    }

    fn field(&self, name: &str) -> Option<&'a Element> {
        management(self.header)?.child(name).filter(|field| !field.text().is_empty())
    }

    fn management_line(&self) -> u32 {
        management(self.header).unwrap_or(self.header).line
    }

    fn look_up(&mut self, of: Referential, identifier: &str) -> Result<Option<Entry>> {
        self.named.insert(Declared {
            referential: of,
            identifier: identifier.to_owned(),
            category: None,
        });
        self.view.entry(of, identifier)
    }

    /// A strict store refuses a name that it does not hold.
    fn known(&mut self, of: Referential, identifier: &str, line: u32) -> Result<Option<Entry>> {
        let entry = self.look_up(of, identifier)?;
        if entry.is_none() && self.strict {
            self.report(line, Objection::Unknown { of, identifier: excerpt(identifier) });
        }
        Ok(entry)
    }

    fn active(&mut self, of: Referential, identifier: &str, line: u32) -> Result<Option<Entry>> {
        let entry = self.known(of, identifier, line)?;
        if entry.as_ref().is_some_and(|entry| !entry.is_active()) {
            self.report(line, Objection::Inactive { of, identifier: excerpt(identifier) });
        }
        Ok(entry.filter(Entry::is_active))
    }

    fn report(&mut self, line: u32, objection: Objection) {
        self.problems.at_line(line, None, objection);
    }
}
