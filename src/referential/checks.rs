//! What each referential asks of an entry, beyond the shapes of its fields.

use serde_json::{Map, Value, json};

use super::fault::{Expected, Fault, User};
use crate::access::{Scope, View};
use crate::failure::Result;
use crate::model::duration::Duration;
use crate::model::permissions::is_permission;
use crate::model::referential::{Entry, Referential};
use crate::model::scenario::Scenario;
use crate::model::{Settings, Tenant};
use crate::profile::UnitSchema;
use crate::query::Query;
use crate::refusal::Stop;
use crate::rules::Definition;
use crate::text::excerpt;

pub struct Checks<'a> {
    pub view: &'a View<'a>,
    pub settings: &'a Settings,
    /// Lets an ontology change types and drop what is used.
    pub force: bool,
    pub faults: Vec<Fault>,
}

/// Brings the spellings of Vitam's older releases up to date, before an entry's shape is checked.
pub fn renew(of: Referential, fields: &mut Map<String, Value>) {
    let rename = |fields: &mut Map<String, Value>, old, new: &str| {
        if !fields.contains_key(new) {
            let value = fields.shift_remove(old);
            fields.extend(value.map(|value| (new.to_owned(), value)));
        }
    };
    match of {
        Referential::AccessContracts => rename(fields, "ExcludeRootUnits", "ExcludedRootUnits"),
        Referential::Contexts => {
            let permissions = fields.get_mut("Permissions").and_then(Value::as_array_mut);
            for permission in permissions.into_iter().flatten().filter_map(Value::as_object_mut) {
                rename(permission, "_tenant", "tenant");
            }
        }
        _ => {}
    }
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

    /// In any tenant, since griffins are shared.
    fn scenario_naming(&self, griffin: &str) -> Result<Option<String>> {
        let names_it = |it: &Entry| Scenario::of(it).treatments().any(|own| own.griffin == griffin);
        for tenant in self.view.tenants()? {
            let all = self.view.for_tenant(tenant).imported(Referential::PreservationScenarios)?;
            if let Some(user) = all.into_iter().find(names_it) {
                return Ok(Some(user.identifier));
            }
        }
        Ok(None)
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

    fn rule(&mut self, rule: &mut Entry, before: Option<&Entry>) -> Result<()> {
        let Definition { category, duration, .. } = Definition::of(rule);
        let given = ["RuleDuration", "RuleMeasurement"].map(|field| (field, rule.text(field)));
        let may_have_none = category == "HoldRule" && given.iter().all(|(_, text)| text.is_none());
        let least = self.settings.rule_minimums.get(&category).copied();
        let fault = match (given.iter().find(|(_, text)| text.is_none()), duration) {
            _ if may_have_none => None,
            (Some((field, _)), _) => Some(Fault::Missing { field: (*field).to_owned() }),
            (None, None) => Some(Fault::Invalid {
                field: "RuleDuration".to_owned(),
                value: excerpt(given[0].1.unwrap_or_default()),
                expected: Expected::Duration,
            }),
            (None, Some(Duration::Unlimited)) => None,
            (None, Some(own)) if own.rough_days() > Duration::LONGEST.rough_days() => {
                Some(Fault::TooLong)
            }
            (None, Some(own)) => least
                .filter(|least| own.rough_days() < least.rough_days())
                .map(|least| Fault::BelowMinimum { least }),
        };
        if let Some(fault) = fault {
            self.faults.push(fault);
            return Ok(());
        }
        let uses = self.view.uses_of_rule(&rule.identifier)?;
        let used_as = |category: &str| uses.iter().filter(|(_, own)| *own == category).count();
        self.faults.extend(match before.map(Definition::of) {
            // It may correct a rule that open transfers declared under two categories.
            Some(old) if used_as(&old.category) == 0 => None,
            Some(old) if old.category != category => {
                Some(Fault::RuleMoved { category: old.category })
            }
            Some(old) if old.duration.is_some() != duration.is_some() => {
                Some(Fault::HoldChangesNature)
            }
            Some(old) if old.duration != duration => {
                Some(Fault::Redated { units: used_as(&category) })
            }
            Some(_) => None,
            None => uses.iter().find(|(_, own)| *own != category).map(|&(_, category)| {
                Fault::DeclaredOtherwise { category, units: used_as(category) }
            }),
        });
        Ok(())
    }

    fn field(&mut self, entry: &mut Entry, before: Option<&Entry>) {
        crate::ontology::complete(&mut entry.fields);
        let name = &entry.identifier;
        if entry.text("Origin") == Some("EXTERNAL") {
            if name.starts_with(['_', '#']) || name.contains(char::is_whitespace) {
                self.faults.push(Fault::NotAFieldName);
            }
            let was_internal = before.is_some_and(|old| old.text("Origin") == Some("INTERNAL"));
            if !self.force && (was_internal || crate::ontology::is_built_in(name)) {
                self.faults.push(Fault::InternalDropped);
            }
        }
        let types = before.and_then(|old| old.text("Type")).zip(entry.text("Type"));
        if let Some((from, to)) = types.filter(|(from, to)| from != to && !self.force) {
            let is_safe =
                matches!(to, "TEXT" | "KEYWORD") && !matches!(from, "LONG" | "DOUBLE" | "BOOLEAN");
            self.faults
                .extend((!is_safe).then(|| Fault::TypeChange { from: from.into(), to: to.into() }));
        }
    }

    fn profile(&mut self, profile: &Entry, before: Option<&Entry>) {
        let changes = |field| profile.text(field) != before.and_then(|old| old.text(field));
        if changes("Path") {
            self.faults.push(Fault::ReadOnly { field: "Path" });
        }
        // Its file is in the old language.
        if profile.file.is_some() && changes("Format") {
            self.faults.push(Fault::ReadOnly { field: "Format" });
        }
    }

    fn unit_profile(&mut self, profile: &mut Entry, before: Option<&Entry>) -> Result<()> {
        let text = profile.text("ControlSchema").unwrap_or_default();
        if before.is_some_and(|old| old.text("ControlSchema") != Some(text))
            && self.view.count(&Query::with_profile(&profile.identifier))? > 0
        {
            self.faults.push(Fault::SchemaInUse);
        }
        let fields = match UnitSchema::compile(text) {
            Ok(schema) => schema.fields(),
            Err(fault) => {
                self.faults.push(Fault::Schema(fault));
                return Ok(());
            }
        };
        let ontology = self.view.entries(Referential::Ontology)?;
        for field in &fields {
            let names_it =
                |it: &Entry| it.identifier == *field || it.text("ApiField") == Some(field);
            if !ontology.iter().any(names_it) {
                self.faults.push(Fault::FieldNotInOntology { field: excerpt(field) });
            }
        }
        profile.fields.insert("Fields".to_owned(), json!(fields));
        Ok(())
    }

    fn ingest_contract(&mut self, contract: &mut Entry) -> Result<()> {
        if let Some(older @ ("ACTIVE" | "INACTIVE")) = contract.text("CheckParentLink") {
            let parent = contract.text("LinkParentId").filter(|_| older == "ACTIVE");
            let limit = parent.map(|parent| ("CheckParentId".to_owned(), json!([parent])));
            contract.fields.extend(limit);
            contract.fields.insert("CheckParentLink".to_owned(), "AUTHORIZED".into());
        }
        self.entries_exist(contract, "ArchiveProfiles", Referential::Profiles)?;
        self.entries_exist(contract, "ManagementContractId", Referential::ManagementContracts)?;
        self.entries_exist(contract, "FormatType", Referential::Formats)?;
        self.units_exist(contract, "LinkParentId")?;
        self.units_exist(contract, "CheckParentId")?;
        let has = |field| contract.texts(field).next().is_some();
        match (contract.flag("EveryFormatType"), has("FormatType")) {
            (true, true) => self.contradiction("FormatType", true, "EveryFormatType = true"),
            (false, false) => self.contradiction("FormatType", false, "EveryFormatType = false"),
            _ => {}
        }
        if contract.text("CheckParentLink") == Some("UNAUTHORIZED") && has("CheckParentId") {
            self.contradiction("CheckParentId", true, "CheckParentLink = UNAUTHORIZED");
        }
        let policy = contract.fields.get("SignaturePolicy").unwrap_or(&Value::Null);
        for flag in ["DeclaredSignature", "DeclaredTimestamp", "DeclaredAdditionalProof"] {
            if policy["SignedDocument"] == "FORBIDDEN" && policy[flag] == true {
                self.contradiction(flag, true, "SignedDocument = FORBIDDEN");
            }
        }
        Ok(())
    }

    fn management_contract(&mut self, contract: &Entry) {
        let policy = contract.fields.get("VersionRetentionPolicy").unwrap_or(&Value::Null);
        let usages = policy["Usages"].as_array().into_iter().flatten();
        let mut of_masters =
            usages.filter(|usage| usage["UsageName"] == "BinaryMaster").chain([policy]);
        if of_masters.any(|it| it["InitialVersion"] == false || it["IntermediaryVersion"] == "NONE")
        {
            self.faults.push(Fault::MasterNotRetained);
        }
    }

    fn context(&mut self, context: &Entry) -> Result<()> {
        self.entries_exist(context, "SecurityProfile", Referential::SecurityProfiles)?;
        let permissions: Vec<Value> = context.part("Permissions").unwrap_or_default();
        for permission in permissions {
            let number = permission["tenant"].as_u64().unwrap_or_default();
            let missing = self.in_tenant(Tenant(number as u32), |view| {
                let mut missing = Vec::new();
                for (field, of) in [
                    ("AccessContracts", Referential::AccessContracts),
                    ("IngestContracts", Referential::IngestContracts),
                ] {
                    let names = permission[field].as_array().into_iter().flatten();
                    missing.extend(not_found(view, names.filter_map(Value::as_str), field, of)?);
                }
                Ok(missing)
            })?;
            self.faults.extend(missing.unwrap_or_else(|| vec![Fault::NoTenant { number }]));
        }
        Ok(())
    }

    fn security_profile(&mut self, profile: &Entry) {
        if profile.flag("FullAccess") && profile.texts("Permissions").next().is_some() {
            self.contradiction("Permissions", true, "FullAccess = true");
        }
        let unknown = profile.texts("Permissions").filter(|name| !is_permission(name));
        self.faults.extend(unknown.map(|name| Fault::UnknownPermission { name: excerpt(name) }));
    }

    fn scenario(&mut self, entry: &Entry) -> Result<()> {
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
