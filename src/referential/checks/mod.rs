//! What each referential asks of an entry, beyond the shapes of its fields.

mod descriptions;
mod removal;
mod rights;
mod rules;
mod scenarios;

use super::fault::{Expected, Fault};
use crate::access::{Scope, View};
use crate::failure::Result;
use crate::model::referential::{Entry, Referential};
use crate::model::{Settings, Tenant};
use crate::refusal::Stop;
use crate::text::excerpt;

pub struct Checks<'a> {
    pub view: &'a View<'a>,
    pub settings: &'a Settings,
    /// Lets an ontology change types and drop what is used.
    pub force: bool,
    pub faults: Vec<Fault>,
}

impl Checks<'_> {
    /// Of a new or changed entry. It may complete the entry.
    pub fn entry(&mut self, entry: &mut Entry, before: Option<&Entry>) -> Result<()> {
        if entry.identifier.len() > 256 || entry.identifier.contains(char::is_control) {
            let (field, value) = (entry.referential.key().to_owned(), excerpt(&entry.identifier));
            self.faults.push(Fault::Invalid { field, value, expected: Expected::Identifier });
        }
        match entry.referential {
            Referential::Rules => self.rule(entry, before)?,
            Referential::Ontology => self.field(entry, before),
            Referential::Profiles => self.profile(entry, before),
            Referential::UnitProfiles => self.unit_profile(entry, before)?,
            Referential::IngestContracts => self.ingest_contract(entry)?,
            Referential::AccessContracts => {
                self.entries_exist(entry, "OriginatingAgencies", Referential::Agencies)?;
                self.units_exist(entry, "RootUnits")?;
                self.units_exist(entry, "ExcludedRootUnits")?;
            }
            Referential::ManagementContracts => self.management_contract(entry),
            Referential::Contexts => self.context(entry)?,
            Referential::SecurityProfiles => self.security_profile(entry),
            Referential::Griffins if before.is_some() => {
                let user = self.scenario_naming(&entry.identifier)?;
                self.faults.extend(user.map(|scenario| Fault::GriffinInUse { scenario }));
            }
            Referential::PreservationScenarios => self.scenario(entry)?,
            Referential::UnitSchema if !entry.flag("IsObject") => {
                let name = entry.identifier.rsplit('.').next().unwrap_or_default();
                let ontology = self.view.entries(Referential::Ontology)?;
                if ontology.iter().all(|it| it.identifier != name) {
                    self.faults.push(Fault::FieldNotInOntology { field: excerpt(name) });
                }
            }
            Referential::UnitSchema
            | Referential::Griffins
            | Referential::Agencies
            | Referential::Formats
            | Referential::SignatureFiles
            | Referential::TrustAnchors
            | Referential::Accounts
            | Referential::Certificates => {}
        }
        Ok(())
    }

    /// `None` if there is no such tenant.
    fn in_tenant<T>(
        &self,
        tenant: Tenant,
        read: impl FnOnce(&View) -> Result<T>,
    ) -> Result<Option<T>> {
        match self.view.for_scope(&Scope::owner(tenant)) {
            Ok(view) => read(&view).map(Some),
            Err(Stop::Refused(_)) => Ok(None),
            Err(Stop::Failed(failure)) => Err(failure),
        }
    }

    fn contradiction(&mut self, field: &'static str, must_be_empty: bool, because: &'static str) {
        self.faults.push(Fault::Contradiction { field, must_be_empty, because });
    }

    fn entries_exist(&mut self, entry: &Entry, field: &'static str, of: Referential) -> Result<()> {
        let names = entry.text(field).into_iter().chain(entry.texts(field));
        self.faults.extend(not_found(self.view, names, field, of)?);
        Ok(())
    }

    fn units_exist(&mut self, entry: &Entry, field: &'static str) -> Result<()> {
        for text in entry.text(field).into_iter().chain(entry.texts(field)) {
            let unit = text.parse().ok().map(|id| self.view.find_unit(id)).transpose()?;
            if unit.flatten().is_none() {
                self.faults.push(Fault::NoUnit { field, text: excerpt(text) });
            }
        }
        Ok(())
    }
}

/// An agency that transfers have declared is known well enough to be given access to.
fn not_found<'a>(
    view: &View,
    names: impl Iterator<Item = &'a str>,
    field: &'static str,
    of: Referential,
) -> Result<Vec<Fault>> {
    let mut faults = Vec::new();
    for name in names {
        let is_known = match of {
            Referential::Formats => view.lists_format(name)?,
            Referential::Agencies if view.was_declared(of, name)? => true,
            _ => view.entry(of, name)?.is_some(),
        };
        faults.extend((!is_known).then(|| Fault::NotFound {
            field,
            of,
            identifier: excerpt(name),
        }));
    }
    Ok(faults)
}
