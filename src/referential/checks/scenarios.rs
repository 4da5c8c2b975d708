//! Preservation scenarios, and the griffins that they name.

use super::{Checks, not_found};
use crate::failure::Result;
use crate::model::referential::{Entry, Referential};
use crate::model::scenario::Scenario;
use crate::referential::fault::Fault;

impl Checks<'_> {
    pub(super) fn scenario(&mut self, entry: &Entry) -> Result<()> {
        let scenario = Scenario::of(entry);
        let all = || scenario.treatments();
        for (field, is_empty) in [
            ("ActionList", entry.texts("ActionList").next().is_none()),
            (
                "GriffinByFormat.FormatList",
                scenario.by_format.iter().any(|it| it.formats.is_empty()),
            ),
            ("ActionDetail", all().any(|it| it.actions.is_empty())),
        ] {
            self.faults.extend(is_empty.then(|| Fault::Missing { field: field.to_owned() }));
        }
        self.faults.extend(all().next().is_none().then_some(Fault::NoGriffin));
        let griffins = all().map(|it| it.griffin.as_str());
        let formats = scenario.by_format.iter().flat_map(|it| &it.formats).map(String::as_str);
        self.faults.extend(not_found(
            self.view,
            griffins,
            "GriffinIdentifier",
            Referential::Griffins,
        )?);
        self.faults.extend(not_found(self.view, formats, "FormatList", Referential::Formats)?);
        Ok(())
    }

    /// In any tenant, since griffins are shared.
    pub(super) fn scenario_naming(&self, griffin: &str) -> Result<Option<String>> {
        let names_it = |it: &Entry| Scenario::of(it).treatments().any(|own| own.griffin == griffin);
        for tenant in self.view.tenants()? {
            let all = self.view.for_tenant(tenant).imported(Referential::PreservationScenarios)?;
            if let Some(user) = all.into_iter().find(names_it) {
                return Ok(Some(user.identifier));
            }
        }
        Ok(None)
    }
}
