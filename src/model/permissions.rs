//! The permissions that a security profile may name.

const PERMISSIONS: &str = "
    accesscontracts:create:json accesscontracts:id:read accesscontracts:id:update
    accesscontracts:read accessionregisterdetails:read
    accessionregisters:id:accessionregisterdetails:read accessionregisters:read
    accessionregisterssymbolic:read accessrequests:check accessrequests:remove agencies:create
    agencies:id:read agencies:read agenciesfile:check agenciesreferential:id:read
    archiveunitprofiles:create:binary archiveunitprofiles:create:json
    archiveunitprofiles:id:read:json archiveunitprofiles:id:update:json archiveunitprofiles:read
    audit:data:consistency audits:create batchreport:id:read computeInheritedRules:action
    computeInheritedRules:delete contexts:create:json contexts:id:read contexts:id:update
    contexts:read dipexport:create dipexport:id:dip:read dipexportv2:create distributionreport:id:read
    elimination:action elimination:analysis evidenceaudit:check forcepause:check formats:create
    formats:id:read formats:read formatsfile:check griffin:read griffins:create griffins:read
    ingestcontracts:create:json ingestcontracts:id:read ingestcontracts:id:update
    ingestcontracts:read ingests:create ingests:id:archivetransfertreply:read
    ingests:id:manifests:read ingests:local:create job:read logbookobjectslifecycles:id:read
    logbookoperations:create logbookoperations:id:read logbookoperations:read
    logbookunitlifecycles:id:read managementcontracts:create:json managementcontracts:id:read
    managementcontracts:id:update managementcontracts:read objects:deleteGotVersions
    objects:objectsbypersistentidentifier:id:read
    objects:objectsbypersistentidentifier:id:read:binary objects:read objects:stream
    objects:unitsbypersistentidentifier:id:objects:read:binary ontologies:create:binary
    ontologies:create:json ontologies:id:read:binary ontologies:id:read:json
    ontologies:id:update:json ontologies:read operations:id:delete operations:id:read
    operations:id:read:status operations:id:update operations:read preservation:update
    preservationreport:id:read preservationScenario:read preservationScenarios:create
    preservationScenarios:read probativevalue:check probativevalue:create profiles:create:binary
    profiles:create:json profiles:id:read:binary profiles:id:read:json profiles:id:update:binaire
    profiles:id:update:json profiles:read reclassification:update rectificationaudit:check
    referentialaudit:check reindex:create removeforcepause:check rules:create rules:id:read
    rules:read rulesfile:check rulesreferential:id:read rulesreport:id:read schema:unit:create
    schema:unit:read securityprofiles:create:json securityprofiles:id:read
    securityprofiles:id:update securityprofiles:read storageaccesslog:read:binary
    switchindex:create traceability:id:read traceabilitychecks:create
    traceabilitylinkedchecks:create transfers:create transfers:id:sip:read transfers:reply
    units:bulk:update units:id:objects:accessrequests:create units:id:objects:read:binary
    units:id:objects:read:json units:id:read:json units:id:update units:read units:rules:update
    units:stream units:unitsbypersistentidentifier:id:read units:update units:update:revert
    unitsWithInheritedRules:read workflows:read";

/// Those of Vitam's collect service are valid names too, though they guard nothing here.
pub fn is_permission(name: &str) -> bool {
    PERMISSIONS.split_whitespace().any(|known| known == name)
        || ["project:", "transaction:"].iter().any(|service| name.starts_with(service))
}
