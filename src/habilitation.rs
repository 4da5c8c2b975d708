//! The chain from an application's certificate to a [`Scope`]: tenant, context, security profile,
//! person, contract.

use serde::Deserialize;

use crate::access::{Scope, View, Visit};
use crate::failure::Result;
use crate::logbook::Log;
use crate::model::referential::{Entry, Referential};
use crate::model::{Id, Tenant};
use crate::pki::fingerprint;
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::store::{ADMIN_TENANT, Store};
use crate::text::excerpt;

/// What a request says of itself.
pub struct Claim<'a> {
    pub request: Id,
    pub tenant: Tenant,
    /// In DER. Its chain and its dates have been checked.
    pub certificate: &'a [u8],
    /// In DER, and unchecked.
    pub person: Option<&'a [u8]>,
    pub contract: Option<&'a str>,
    pub application: Option<&'a str>,
}

/// What a route asks of its caller.
#[derive(Clone, Copy)]
pub struct Demand {
    pub permission: Option<&'static str>,
    pub grant: Grant,
    pub needs_admin_tenant: bool,
}

/// What a context with its controls on must hold for the tenant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grant {
    Nothing,
    Tenant,
    /// The transfer's own is checked during its ingest.
    AnIngestContract,
    /// The request's. It must also be active, and it filters all that is read.
    AccessContract,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Denial {
    NoCertificate,
    NoTenant(Tenant),
    UnknownCertificate,
    RevokedCertificate,
    NoContext { context: String },
    InactiveContext { context: String },
    TenantNotGranted { context: String, tenant: Tenant },
    NoIngestContractGranted { context: String },
    ContractNotGranted { context: String, contract: String },
    NotAdminTenant,
    NoPermission { profile: String, permission: &'static str },
    NoPerson { permission: &'static str },
    UnknownPerson,
    NoContractNamed,
    UnusableContract { contract: String },
}

/// One item of a context's `Permissions`.
#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Granted {
    #[serde(rename = "tenant")]
    tenant: Tenant,
    #[serde(default)]
    access_contracts: Vec<String>,
    #[serde(default)]
    ingest_contracts: Vec<String>,
}

/// Everything is read afresh, so a change applies from the next request.
pub fn admit(store: &Store, claim: &Claim, demand: Demand) -> Result<Result<Scope, Denial>, Stop> {
    let mut known = None;
    let verdict = Scope::owner(ADMIN_TENANT).read(store, |view| {
        let visit = match application(view, claim, demand)? {
            Ok(visit) => known.insert(visit),
            Err(denial) => return Ok(Err(denial)),
        };
        match person(view, claim, demand)? {
            Ok(person) => visit.person = person,
            Err(denial) => return Ok(Err(denial)),
        }
        let contract = contract(&view.for_scope(&Scope::owner(claim.tenant))?, claim, demand)?;
        let visit = Some(visit.clone());
        Ok(contract.map(|contract| Scope::of_visit(claim.tenant, contract, visit)))
    })?;
    if let Err(denial @ (Denial::NoPerson { .. } | Denial::UnknownPerson)) = &verdict {
        let visit = known.map(|visit| Visit { person: claim.person.map(fingerprint), ..visit });
        let scope = Scope::of_visit(claim.tenant, None, visit);
        let mut log = Log::begin(&scope, "STP_PERSONAL_CERTIFICATE_CHECK", "CHECK");
        log.refuse("PERSONAL_CERTIFICATE_CHECK", denial);
        log.commit(store)?;
    }
    Ok(verdict)
}

/// Whether any application has a certificate with which it could call.
pub fn has_callers(store: &Store) -> Result<bool, Stop> {
    let calls = |it: &Entry| is_valid(it) && it.text("ContextId").is_some();
    Scope::owner(ADMIN_TENANT)
        .read(store, |view| Ok(view.imported(Referential::Certificates)?.iter().any(calls)))
}

fn application(view: &View, claim: &Claim, demand: Demand) -> Result<Result<Visit, Denial>> {
    if !view.tenants()?.contains(&claim.tenant) {
        return Ok(Err(Denial::NoTenant(claim.tenant)));
    }
    let certificate = view.entry(Referential::Certificates, &fingerprint(claim.certificate))?;
    let Some((certificate, name)) =
        certificate.as_ref().and_then(|it| Some((it, it.text("ContextId")?)))
    else {
        return Ok(Err(Denial::UnknownCertificate));
    };
    if !is_valid(certificate) {
        return Ok(Err(Denial::RevokedCertificate));
    }
    let context = match active_context(view, name)? {
        Ok(context) => context,
        Err(denial) => return Ok(Err(denial)),
    };
    if let Some(denial) = missing_grant(&context, claim, demand.grant) {
        return Ok(Err(denial));
    }
    if demand.needs_admin_tenant && claim.tenant != ADMIN_TENANT {
        return Ok(Err(Denial::NotAdminTenant));
    }
    if let Some(permission) = demand.permission {
        let profile = context.text("SecurityProfile").unwrap_or_default();
        let allows = |it: Entry| {
            it.flag("FullAccess") || it.texts("Permissions").any(|own| own == permission)
        };
        if !view.entry(Referential::SecurityProfiles, profile)?.is_some_and(allows) {
            return Ok(Err(Denial::NoPermission { profile: profile.to_owned(), permission }));
        }
    }
    let application = claim.application.map(excerpt);
    Ok(Ok(Visit {
        request: claim.request,
        received: clock::now(),
        context: context.identifier,
        person: None,
        application,
    }))
}

/// A connection can outlast its certificate, and no handshake sees a person's.
fn is_valid(certificate: &Entry) -> bool {
    certificate.text("Status") == Some("VALID")
        && certificate.text("ExpirationDate").is_none_or(|end| *end >= *clock::now())
}

fn active_context(view: &View, name: &str) -> Result<Result<Entry, Denial>> {
    Ok(match view.entry(Referential::Contexts, name)? {
        Some(context) if context.is_active() => Ok(context),
        Some(_) => Err(Denial::InactiveContext { context: name.to_owned() }),
        None => Err(Denial::NoContext { context: name.to_owned() }),
    })
}

fn grants(context: &Entry, tenant: Tenant) -> Vec<Granted> {
    let mut all: Vec<Granted> = context.part("Permissions").unwrap_or_default();
    all.retain(|granted| granted.tenant == tenant);
    all
}

fn missing_grant(context: &Entry, claim: &Claim, wanted: Grant) -> Option<Denial> {
    if wanted == Grant::Nothing || !context.flag("EnableControl") {
        return None;
    }
    let (granted, context) = (grants(context, claim.tenant), context.identifier.clone());
    let lists =
        |contract| granted.iter().any(|it| it.access_contracts.iter().any(|own| own == contract));
    match (wanted, claim.contract) {
        _ if granted.is_empty() => Some(Denial::TenantNotGranted { context, tenant: claim.tenant }),
        (Grant::AnIngestContract, _) if granted.iter().all(|it| it.ingest_contracts.is_empty()) => {
            Some(Denial::NoIngestContractGranted { context })
        }
        (Grant::AccessContract, None) => Some(Denial::NoContractNamed),
        (Grant::AccessContract, Some(contract)) if !lists(contract) => {
            Some(Denial::ContractNotGranted { context, contract: excerpt(contract) })
        }
        _ => None,
    }
}

/// A person who need not be named is recorded only if the store vouches for them.
fn person(view: &View, claim: &Claim, demand: Demand) -> Result<Result<Option<String>, Denial>> {
    let mut person = claim.person.map(fingerprint);
    if let Some(hash) = &person {
        let entry = view.entry(Referential::Certificates, hash)?;
        person =
            person.filter(|_| entry.is_some_and(|it| it.text("Hash").is_some() && is_valid(&it)));
    }
    let guarded = view.settings()?.personal_permissions;
    Ok(match demand.permission.filter(|it| guarded.iter().any(|own| own == it)) {
        Some(permission) if claim.person.is_none() => Err(Denial::NoPerson { permission }),
        Some(_) if person.is_none() => Err(Denial::UnknownPerson),
        _ => Ok(person),
    })
}

fn contract(view: &View, claim: &Claim, demand: Demand) -> Result<Result<Option<String>, Denial>> {
    if demand.grant != Grant::AccessContract {
        return Ok(Ok(None));
    }
    let Some(name) = claim.contract else { return Ok(Err(Denial::NoContractNamed)) };
    Ok(match view.entry(Referential::AccessContracts, name)? {
        Some(contract) if contract.is_active() => Ok(Some(contract.identifier)),
        _ => Err(Denial::UnusableContract { contract: excerpt(name) }),
    })
}

impl View<'_> {
    /// Why the caller's context may not transfer under this ingest contract, if it may not.
    pub fn bar_to_ingest(&self, contract: &str) -> Result<Option<Denial>> {
        let Some(visit) = self.scope.visit() else { return Ok(None) };
        let context = match active_context(self, &visit.context)? {
            Ok(context) => context,
            Err(denial) => return Ok(Some(denial)),
        };
        let granted = grants(&context, self.tenant);
        let is_listed = granted.iter().flat_map(|it| &it.ingest_contracts).any(|it| it == contract);
        Ok((context.flag("EnableControl") && !is_listed).then(|| Denial::ContractNotGranted {
            context: context.identifier,
            contract: excerpt(contract),
        }))
    }
}
