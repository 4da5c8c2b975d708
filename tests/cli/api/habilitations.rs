//! The chain from a certificate to what a request may do.

use serde_json::{Value, json};

use crate::support::*;

/// An application whose context is `PORTAL`, and whose security profile is `READER`.
fn portal(site: &Site, permissions: &[&str], mut context: Value) -> Issued {
    let profile = json!({"Identifier": "READER", "Name": "Reader", "FullAccess": false, "Permissions": permissions});
    site.store.import("security-profiles", profile);
    context["SecurityProfile"] = "READER".into();
    site.store.define("contexts", "PORTAL", context);
    site.store.issue("PORTAL")
}

fn set(site: &Site, path: &str, fields: Value) {
    let update = json!({"$action": [{"$set": fields}]});
    site.admin().with("X-Tenant-Id", "1").json("PUT", &format!("{ADMIN}/{path}"), update).is(200);
}

#[test]
fn every_route_of_the_document_needs_a_certificate_and_its_permission() {
    let site = Site::new();
    let holder = portal(&site, &["probativevalue:check"], json!({}));
    let (app, stranger) = (site.app(&holder), site.server.anonymous(&holder));
    let document = app.get("/openapi.json").json();
    let (mut connection, mut guarded) = (app.client.connect(), 0);
    let mut anonymous = stranger.connect();
    for (template, verbs) in document["paths"].as_object().unwrap() {
        for (verb, operation) in verbs.as_object().unwrap() {
            let (verb, path) = (verb.to_uppercase(), template.replace(['{', '}'], ""));
            let status = |connection: &mut _| {
                app.headers(|headers| Connection::send(connection, &verb, &path, headers, ""))
                    .unwrap()
                    .status
            };
            assert_eq!(status(&mut anonymous), 401, "{verb} {path}");
            let is_guarded = operation["x-permissions"].is_array();
            assert_eq!(status(&mut connection) == 401, is_guarded, "{verb} {path}");
            guarded += usize::from(is_guarded);
        }
    }
    assert!(guarded > 100, "{guarded}");
}

#[test]
fn a_change_to_any_link_applies_from_the_next_request() {
    let site = Site::new();
    let holder = portal(&site, &["logbookoperations:read"], json!({}));
    let ask = || site.app(&holder).get(&format!("{ACCESS}/logbookoperations"));
    let granting = |tenant, contracts: &[&str]| json!({"EnableControl": true, "Permissions": [{"tenant": tenant, "AccessContracts": contracts}]});
    ask().is(200);
    for (context, words) in
        [(granting(1, &[]), "no right on tenant 0"), (granting(0, &[]), "may not use")]
    {
        set(&site, "contexts/PORTAL", context);
        ask().fails(401, words);
    }
    set(&site, "contexts/PORTAL", granting(0, &["ALL"]));
    ask().is(200);

    site.store.run(&["referential", "deactivate", "access-contracts", "ALL"]).exits(0);
    ask().fails(401, "no active access contract");
    set(&site, "securityprofiles/READER", json!({"Permissions": ["units:read"]}));
    ask().fails(401, "lacks the permission logbookoperations:read");
    set(&site, "contexts/PORTAL", json!({"Status": "INACTIVE"}));
    ask().fails(401, "is inactive");
    site.store.run(&["certificate", "revoke", &holder.certificate]).exits(0);
    ask().fails(401, "revoked");
}

#[test]
fn an_override_is_authorised_as_the_verb_that_it_names() {
    let site = Site::new();
    let app = site.app(&portal(&site, &["rules:read"], json!({})));
    app.with("X-Http-Method-Override", "GET").send("POST", &format!("{ADMIN}/rules/"), "").is(200);
    app.send("POST", &format!("{ADMIN}/rules"), RULES).fails(401, "rules:create");
}

#[test]
fn a_transfer_needs_its_contract_in_the_context() {
    let site = Site::new();
    site.store.define("ingest-contracts", "OTHER", json!({}));
    let context = json!({"EnableControl": true, "Permissions": [{"tenant": 0, "IngestContracts": ["OTHER"]}]});
    let app = site.app(&portal(&site, &["ingests:create"], context));
    let operation = app.submit(&site.packed(Sip::document("Minutes", "we met")), "RESUME");
    assert_eq!(site.admin().settled(&operation), "COMPLETED KO");
    assert!(site.admin().logbook(&operation).to_string().contains("CONTRACT_NOT_IN_CONTEXT.KO"));
}

#[test]
fn a_guarded_permission_needs_a_registered_person_who_is_then_logged() {
    let site = Site::new();
    site.store.run(&["config", "set", "personal-certificate-permissions", "rules:create"]).exits(0);
    let (person, app) = (site.store.issue_personal("Archivist"), site.admin());
    let import = |app: &App| app.send("POST", &format!("{ADMIN}/rules"), RULES);
    let refused = import(&app).is(401).operation();
    assert_eq!(app.logbook(&refused)["evType"], "STP_PERSONAL_CERTIFICATE_CHECK");
    import(&app.with("X-Personal-Certificate", "AAAA")).fails(401, "unknown");
    let signed = app.with("X-Personal-Certificate", &person.header());
    assert_eq!(app.logbook(&import(&signed).is(201).operation())["agIdPers"], person.fingerprint);
    site.store.run(&["certificate", "revoke", &person.certificate]).exits(0);
    import(&signed).fails(401, "revoked");
}

#[test]
fn shared_referentials_change_on_the_administration_tenant_only() {
    let site = Site::new();
    let profile = json!([{"Identifier": "ANY", "Name": "Any", "FullAccess": true}]);
    let import = |app: App| app.json("POST", &format!("{ADMIN}/securityprofiles"), profile.clone());
    import(site.admin()).fails(401, "administration tenant");
    import(site.admin().with("X-Tenant-Id", "1")).is(201);
    site.admin().get(&format!("{ADMIN}/securityprofiles/ANY")).is(200);
}
