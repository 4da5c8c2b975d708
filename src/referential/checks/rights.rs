//! The entries that say who may do what: contracts, contexts and security profiles.

use serde_json::{Value, json};

use super::{Checks, not_found};
use crate::failure::Result;
use crate::model::Tenant;
use crate::model::permissions::is_permission;
use crate::model::referential::{Entry, Referential};
use crate::referential::fault::Fault;
use crate::text::excerpt;

impl Checks<'_> {
    pub(super) fn ingest_contract(&mut self, contract: &mut Entry) -> Result<()> {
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

    pub(super) fn management_contract(&mut self, contract: &Entry) {
        let policy = contract.fields.get("VersionRetentionPolicy").unwrap_or(&Value::Null);
        let usages = policy["Usages"].as_array().into_iter().flatten();
        let mut of_masters =
            usages.filter(|usage| usage["UsageName"] == "BinaryMaster").chain([policy]);
        if of_masters.any(|it| it["InitialVersion"] == false || it["IntermediaryVersion"] == "NONE")
        {
            self.faults.push(Fault::MasterNotRetained);
        }
    }

    pub(super) fn context(&mut self, context: &Entry) -> Result<()> {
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

    pub(super) fn security_profile(&mut self, profile: &Entry) {
        if profile.flag("FullAccess") && profile.texts("Permissions").next().is_some() {
            self.contradiction("Permissions", true, "FullAccess = true");
        }
        let unknown = profile.texts("Permissions").filter(|name| !is_permission(name));
        self.faults.extend(unknown.map(|name| Fault::UnknownPermission { name: excerpt(name) }));
    }
}
