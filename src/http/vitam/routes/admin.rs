//! `/admin-external`

use super::{DOWNLOAD, Exchange, LIST, ORDER, READ, SEARCH, UPDATE, delete, get, post, put};
use crate::http::vitam::handlers::imports::{self, Telling, check, import};
use crate::http::vitam::handlers::referentials::{self, read, search, update};
use crate::http::vitam::handlers::{
    evidence, indexes, logbooks, operations, preservation, registers, service,
};
use crate::http::vitam::headers::{ACTION, FILE_NAME, FORCE};
use crate::http::vitam::route::{Gives, Route, Takes};
use crate::model::referential::Referential::*;

const FILE: Exchange = (Takes::Bytes, Gives::Nothing(201));
const FILE_LISTED: Exchange = (Takes::Bytes, Gives::List(201));
const FILE_CHECK: Exchange = (Takes::Bytes, Gives::Bytes);
const ENTRIES: Exchange = (Takes::Json, Gives::Nothing(201));
const ENTRIES_LISTED: Exchange = (Takes::Json, Gives::List(201));
const NAMED: &[&str] = &[FILE_NAME];

#[rustfmt::skip]
pub const ROUTES: &[Route] = &[
    post("/agencies", "agencies:create", FILE, "Replaces the agencies, from CSV").reading(NAMED).to(|it| import(it, Agencies, Telling::Nothing)),
    post("/agenciesfilecheck", "agenciesfile:check", FILE_CHECK, "Checks a file of agencies").to(|it| check(it, Agencies)),
    get("/agencies", "agencies:read", SEARCH, "Searches the agencies").to(|it| search(it, Agencies)),
    get("/agencies/{id}", "agencies:id:read", READ, "Reads an agency").to(|it| read(it, Agencies)),
    get("/agenciesreferential/{operation}", "agenciesreferential:id:read", DOWNLOAD, "Gives the file of an import of agencies").to(|it| imports::file(it, Agencies)),

    post("/rules", "rules:create", FILE, "Replaces the rules, from CSV").reading(NAMED).to(|it| import(it, Rules, Telling::Nothing)),
    post("/rulesfilecheck", "rulesfile:check", FILE_CHECK, "Checks a file of rules").to(|it| check(it, Rules)),
    get("/rules", "rules:read", SEARCH, "Searches the rules").to(|it| search(it, Rules)),
    get("/rules/{id}", "rules:id:read", READ, "Reads a rule").to(|it| read(it, Rules)),
    get("/rulesreport/{operation}", "rulesreport:id:read", DOWNLOAD, "Gives the report of an import").to(imports::report),
    get("/rulesreferential/{operation}", "rulesreferential:id:read", DOWNLOAD, "Gives the file of an import of rules").to(|it| imports::file(it, Rules)),

    post("/formats", "formats:create", FILE, "Replaces the formats, from a DROID signature file").reading(NAMED).on_admin_tenant().to(|it| import(it, Formats, Telling::Nothing)),
    post("/formatsfilecheck", "formatsfile:check", FILE_CHECK, "Checks a signature file").on_admin_tenant().to(|it| check(it, Formats)),
    get("/formats", "formats:read", SEARCH, "Searches the formats").to(|it| search(it, Formats)),
    get("/formats/{id}", "formats:id:read", READ, "Reads a format").to(|it| read(it, Formats)),

    post("/ontologies", "ontologies:create:json", ENTRIES_LISTED, "Replaces the ontology; on tenant 1 only").reading(&[FORCE]).to(imports::ontology),
    get("/ontologies", "ontologies:read", SEARCH, "Searches the ontology").to(|it| search(it, Ontology)),
    get("/ontologies/{id}", "ontologies:id:read:json", READ, "Reads a term of the ontology").to(|it| read(it, Ontology)),
    post("/schema/unit", "schema:unit:create", ORDER, "Adds paths to a unit's description").to(|it| import(it, UnitSchema, Telling::Entries(200))),
    get("/schema/unit", "schema:unit:read", READ, "Lists the paths of a unit's description").to(referentials::unit_paths),

    post("/profiles", "profiles:create:json", ENTRIES_LISTED, "Adds archive profiles").to(|it| import(it, Profiles, Telling::Entries(201))),
    post("/profiles", "profiles:create:binary", FILE_LISTED, "Adds archive profiles, from a file of JSON").to(|it| import(it, Profiles, Telling::Entries(201))),
    get("/profiles", "profiles:read", SEARCH, "Searches the archive profiles").to(|it| search(it, Profiles)),
    get("/profiles/{id}", "profiles:id:read:json", READ, "Reads an archive profile").to(|it| read(it, Profiles)),
    get("/profiles/{id}", "profiles:id:read:binary", DOWNLOAD, "Gives a profile's XSD or RELAX NG file").to(referentials::profile_file),
    put("/profiles/{id}", "profiles:id:update:json", UPDATE, "Updates an archive profile").to(|it| update(it, Profiles)),
    put("/profiles/{id}", "profiles:id:update:binaire", FILE_LISTED, "Gives a profile its XSD or RELAX NG file").reading(NAMED).to(imports::profile_file),

    post("/archiveunitprofiles", "archiveunitprofiles:create:json", ENTRIES_LISTED, "Adds unit profiles").to(|it| import(it, UnitProfiles, Telling::Entries(201))),
    post("/archiveunitprofiles", "archiveunitprofiles:create:binary", FILE_LISTED, "Adds unit profiles, from a file of JSON").to(|it| import(it, UnitProfiles, Telling::Entries(201))),
    get("/archiveunitprofiles", "archiveunitprofiles:read", SEARCH, "Searches the unit profiles").to(|it| search(it, UnitProfiles)),
    get("/archiveunitprofiles/{id}", "archiveunitprofiles:id:read:json", READ, "Reads a unit profile").to(|it| read(it, UnitProfiles)),
    put("/archiveunitprofiles/{id}", "archiveunitprofiles:id:update:json", UPDATE, "Updates a unit profile").to(|it| update(it, UnitProfiles)),

    post("/ingestcontracts", "ingestcontracts:create:json", ENTRIES, "Adds ingest contracts").to(|it| import(it, IngestContracts, Telling::Sentence)),
    get("/ingestcontracts", "ingestcontracts:read", SEARCH, "Searches the ingest contracts").to(|it| search(it, IngestContracts)),
    get("/ingestcontracts/{id}", "ingestcontracts:id:read", READ, "Reads an ingest contract").to(|it| read(it, IngestContracts)),
    put("/ingestcontracts/{id}", "ingestcontracts:id:update", UPDATE, "Updates an ingest contract").to(|it| update(it, IngestContracts)),
    post("/accesscontracts", "accesscontracts:create:json", ENTRIES, "Adds access contracts").to(|it| import(it, AccessContracts, Telling::Sentence)),
    get("/accesscontracts", "accesscontracts:read", SEARCH, "Searches the access contracts").to(|it| search(it, AccessContracts)),
    get("/accesscontracts/{id}", "accesscontracts:id:read", READ, "Reads an access contract").to(|it| read(it, AccessContracts)),
    put("/accesscontracts/{id}", "accesscontracts:id:update", UPDATE, "Updates an access contract").to(|it| update(it, AccessContracts)),
    post("/managementcontracts", "managementcontracts:create:json", ENTRIES, "Adds management contracts").to(|it| import(it, ManagementContracts, Telling::Sentence)),
    get("/managementcontracts", "managementcontracts:read", SEARCH, "Searches the management contracts").to(|it| search(it, ManagementContracts)),
    get("/managementcontracts/{id}", "managementcontracts:id:read", READ, "Reads a management contract").to(|it| read(it, ManagementContracts)),
    put("/managementcontracts/{id}", "managementcontracts:id:update", UPDATE, "Updates a management contract").to(|it| update(it, ManagementContracts)),

    post("/contexts", "contexts:create:json", ENTRIES, "Adds contexts").on_admin_tenant().to(|it| import(it, Contexts, Telling::Sentence)),
    get("/contexts", "contexts:read", SEARCH, "Searches the contexts").to(|it| search(it, Contexts)),
    get("/contexts/{id}", "contexts:id:read", READ, "Reads a context").to(|it| read(it, Contexts)),
    put("/contexts/{id}", "contexts:id:update", UPDATE, "Updates a context").on_admin_tenant().to(|it| update(it, Contexts)),
    post("/securityprofiles", "securityprofiles:create:json", ENTRIES, "Adds security profiles").reading(NAMED).on_admin_tenant().to(|it| import(it, SecurityProfiles, Telling::Nothing)),
    get("/securityprofiles", "securityprofiles:read", SEARCH, "Searches the security profiles").to(|it| search(it, SecurityProfiles)),
    get("/securityprofiles/{id}", "securityprofiles:id:read", READ, "Reads a security profile").to(|it| read(it, SecurityProfiles)),
    put("/securityprofiles/{id}", "securityprofiles:id:update", UPDATE, "Updates a security profile").on_admin_tenant().to(|it| update(it, SecurityProfiles)),

    post("/griffin", "griffins:create", ENTRIES_LISTED, "Replaces the griffins").on_admin_tenant().to(|it| import(it, Griffins, Telling::Entries(201))),
    get("/griffin", "griffins:read", SEARCH, "Searches the griffins").to(|it| search(it, Griffins)),
    get("/griffin/{id}", "griffin:read", READ, "Reads a griffin").to(|it| read(it, Griffins)),
    post("/preservationScenario", "preservationScenarios:create", ENTRIES_LISTED, "Replaces the preservation scenarios").to(|it| import(it, PreservationScenarios, Telling::Entries(201))),
    get("/preservationScenario", "preservationScenarios:read", SEARCH, "Searches the preservation scenarios").to(|it| search(it, PreservationScenarios)),
    get("/preservationScenario/{id}", "preservationScenario:read", READ, "Reads a preservation scenario").to(|it| read(it, PreservationScenarios)),

    get("/accessionregisters", "accessionregisters:read", SEARCH, "Searches what each agency holds").under_contract().to(registers::summaries),
    get("/accessionregisters/{agency}/accessionregisterdetails", "accessionregisters:id:accessionregisterdetails:read", SEARCH, "Searches the transfers of one agency").under_contract().to(registers::details_of_agency),
    get("/accessionregisterdetails", "accessionregisterdetails:read", SEARCH, "Searches the transfers of all agencies").under_contract().to(registers::details),
    get("/accessionregisterssymbolic", "accessionregisterssymbolic:read", SEARCH, "Searches what each agency reaches through attachments").under_contract().to(registers::symbolic),

    get("/operations", "operations:read", ORDER, "Lists the operations that run in the background, ended or not").to(operations::list),
    Route::new("HEAD", "/operations/{operation}", "operations:id:read:status", (Takes::Nothing, Gives::Nothing(200)), "Answers 202 until an operation has ended, with its state in the headers").to(operations::poll),
    get("/operations/{operation}", "operations:id:read", READ, "Reads an operation's state").to(operations::read),
    put("/operations/{operation}", "operations:id:update", READ, "Pauses, steps or resumes an operation").reading(&[ACTION]).to(operations::steer),
    delete("/operations/{operation}", "operations:id:delete", READ, "Cancels an operation").to(operations::cancel),
    get("/workflows", "workflows:read", READ, "Lists the kinds of operation, with their steps").to(service::workflows),
    post("/forcepause", "forcepause:check", ORDER, "Makes new operations pause after their first step").to(|it| operations::force_pause(it, true)),
    post("/removeforcepause", "removeforcepause:check", ORDER, "Lifts a forced pause").to(|it| operations::force_pause(it, false)),
    get("/jobs", "job:read", READ, "Lists the scheduled jobs").to(service::schedule),
    post("/logbookoperations", "logbookoperations:create", ENTRIES, "Records an outside operation").to(logbooks::record_outside),
    get("/batchreport/{operation}", "batchreport:id:read", DOWNLOAD, "Gives the report of an operation on many units").to(evidence::report),
    get("/distributionreport/{operation}", "distributionreport:id:read", DOWNLOAD, "Gives the report of a mass update").to(evidence::report),
    get("/preservationreport/{operation}", "preservationreport:id:read", DOWNLOAD, "Gives the report of a preservation").to(preservation::report),

    post("/audits", "audits:create", ORDER, "Audits objects").under_contract().to(evidence::audit_files),
    post("/audits/referential", "referentialaudit:check", ORDER, "Audits a referential").to(evidence::audit_referential),
    post("/evidenceaudit", "evidenceaudit:check", (Takes::Multi, LIST), "Compares units and objects with the seals").under_contract().to(evidence::audit_evidence),
    post("/rectificationaudit", "rectificationaudit:check", ORDER, "Mends what an evidence audit found").to(evidence::rectify),
    post("/probativevalueexport", "probativevalue:create", ORDER, "Builds a probative value report").under_contract().to(evidence::probative_value),
    get("/traceability/{operation}/datafiles", "traceability:id:read", DOWNLOAD, "Gives the file of a seal").under_contract().to(evidence::seal_file),
    post("/traceabilitychecks", "traceabilitychecks:create", SEARCH, "Checks a seal").under_contract().to(evidence::check_seals_at_once),
    post("/traceability/linkedchecks", "traceabilitylinkedchecks:create", SEARCH, "Checks seals and their chain").under_contract().to(evidence::check_seals),
    post("/reindex", "reindex:create", ENTRIES_LISTED, "Rebuilds the catalog and the index, and puts them in use").to(indexes::rebuild),
    post("/alias", "switchindex:create", ORDER, "Confirms that a rebuilt index is in use").to(indexes::switch),
];
