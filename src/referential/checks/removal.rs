//! What keeps an import from removing an entry.

use super::Checks;
use crate::failure::Result;
use crate::model::referential::{Entry, Referential};
use crate::referential::fault::{Fault, User};

impl Checks<'_> {
    /// Of an entry that an import leaves out. `registered` are the agencies that have holdings.
    pub fn removal(&mut self, entry: &Entry, registered: &[String]) -> Result<()> {
        let name = entry.identifier.as_str();
        let naming = |of, field| -> Result<Option<User>> {
            let mut others = self.view.imported(of)?.into_iter();
            let user = others.find(|other| other.texts(field).any(|it| it == name));
            Ok(user.map(|user| User::Entry { of, identifier: user.identifier }))
        };
        let user = match entry.referential {
            Referential::Agencies if registered.contains(&entry.identifier) => Some(User::Register),
            Referential::Agencies => naming(Referential::AccessContracts, "OriginatingAgencies")?,
            Referential::Rules => {
                let category = entry.text("RuleType").unwrap_or_default();
                let uses =
                    self.view.uses_of_rule(name)?.into_iter().filter(|(_, own)| *own == category);
                Some(uses.count()).filter(|count| *count > 0).map(User::Units)
            }
            Referential::Ontology if self.force => None,
            Referential::Ontology if entry.text("Origin") == Some("INTERNAL") => {
                self.faults.push(Fault::InternalDropped);
                None
            }
            Referential::Ontology => self.unit_profile_naming(name)?,
            Referential::Griffins => {
                let of = Referential::PreservationScenarios;
                self.scenario_naming(name)?.map(|identifier| User::Entry { of, identifier })
            }
            _ => None,
        };
        self.faults.extend(user.map(|by| Fault::InUse { by }));
        Ok(())
    }

    /// In any tenant, since the ontology is shared.
    fn unit_profile_naming(&self, field: &str) -> Result<Option<User>> {
        let of = Referential::UnitProfiles;
        for tenant in self.view.tenants()? {
            let profiles = self.in_tenant(tenant, |view| view.imported(of))?.unwrap_or_default();
            if let Some(user) =
                profiles.iter().find(|it| it.texts("Fields").any(|own| own == field))
            {
                return Ok(Some(User::Entry { of, identifier: user.identifier.clone() }));
            }
        }
        Ok(None)
    }
}
