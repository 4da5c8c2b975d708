//! `/access-external`

use super::{
    DOWNLOAD, Exchange, LIST, ORDER, PROJECT, READ, SEARCH, STARTED, UPDATE, delete, get, post, put,
};
use crate::consult::search::Results::*;
use crate::http::vitam::handlers::searches::{self, search, stream};
use crate::http::vitam::handlers::{access_log, changes, dips, logbooks, objects, preservation};
use crate::http::vitam::headers::{QUALIFIER, RANGE, VERSION};
use crate::http::vitam::route::{Gives, Route, Takes};
use crate::lifecycle::Order;

const MULTI: Exchange = (Takes::Multi, LIST);
const STREAM: Exchange = (Takes::Multi, Gives::Bytes);
const BATCH: Exchange = (Takes::Batch, LIST);
const START: Exchange = (Takes::Json, STARTED);

#[rustfmt::skip]
pub const ROUTES: &[Route] = &[
    get("/units", "units:read", MULTI, "Searches the units").to(|it| search(it, Units)),
    get("/units/stream", "units:stream", STREAM, "Gives all the units that match, one a line").to(|it| stream(it, Units)),
    get("/unitsWithInheritedRules", "unitsWithInheritedRules:read", MULTI, "Searches the units, and adds the rules that each inherits").to(|it| search(it, UnitsWithInheritedRules)),
    get("/units/{unit}", "units:id:read:json", PROJECT, "Reads a unit").to(searches::unit),
    get("/units/byunitspersistentidentifier/{pid}", "units:unitsbypersistentidentifier:id:read", PROJECT, "Finds the units that have a persistent identifier").to(searches::named_units),
    put("/units/{unit}", "units:id:update", UPDATE, "Updates a unit").to(changes::unit),
    post("/units", "units:update", ORDER, "Updates the descriptions of many units").to(|it| changes::start(it, Order::Descriptions)),
    post("/units/rules", "units:rules:update", ORDER, "Updates the rules of many units").to(|it| changes::start(it, Order::Rules)),
    post("/units/bulk", "units:bulk:update", ORDER, "Updates many units, each in its own way").to(|it| changes::start(it, Order::Bulk)),
    post("/revert/units", "units:update:revert", ORDER, "Undoes an update").to(|it| changes::start(it, Order::Revert)),
    post("/units/computedInheritedRules", "computeInheritedRules:action", BATCH, "Logs the request: inherited rules are always up to date").to(|it| changes::start(it, Order::ComputeRules)),
    delete("/units/computedInheritedRules", "computeInheritedRules:delete", BATCH, "Logs the request: inherited rules are always kept").to(|it| changes::start(it, Order::DropComputedRules)),
    post("/reclassification", "reclassification:update", START, "Changes the parents of units").to(|it| changes::start(it, Order::Reclassification)),

    get("/objects", "objects:read", MULTI, "Searches the object groups").to(|it| search(it, Groups)),
    get("/objects/stream", "objects:stream", STREAM, "Gives all the groups that match, one a line").to(|it| stream(it, Groups)),
    get("/units/{unit}/objects", "units:id:objects:read:json", PROJECT, "Reads a unit's object group").to(searches::group_of_unit),
    get("/units/{unit}/objects", "units:id:objects:read:binary", DOWNLOAD, "Gives one object of a unit").reading(&[QUALIFIER, VERSION, RANGE]).to(objects::of_unit),
    get("/objects/byunitspersistentidentifier/{pid}", "objects:unitsbypersistentidentifier:id:objects:read:binary", DOWNLOAD, "Gives an object of the unit that has a persistent identifier; takes ?qualifier= and &version=").reading(&[RANGE]).to(objects::of_named_unit),
    get("/objects/byobjectspersistentidentifier/{pid}", "objects:objectsbypersistentidentifier:id:read", (Takes::ById, Gives::Json), "Finds the groups whose object has a persistent identifier").to(searches::named_groups),
    get("/objects/byobjectspersistentidentifier/{pid}", "objects:objectsbypersistentidentifier:id:read:binary", DOWNLOAD, "Gives the object that has a persistent identifier").reading(&[RANGE]).to(objects::named),
    post("/units/{unit}/objects/accessRequests", "units:id:objects:accessrequests:create", READ, "Says that an object can be read at once").reading(&[QUALIFIER, VERSION]).to(objects::request_access),
    get("/accessRequests", "accessrequests:check", ORDER, "Answers 406: no storage here is cold").to(objects::no_cold_storage),
    delete("/accessRequests", "accessrequests:remove", ORDER, "Answers 406: no storage here is cold").to(objects::no_cold_storage),
    post("/deleteGotVersions", "objects:deleteGotVersions", ORDER, "Deletes versions of objects").to(|it| changes::start(it, Order::DeleteVersions)),

    post("/dipexport", "dipexport:create", (Takes::Multi, STARTED), "Builds a minimal DIP in SEDA 2.2").to(dips::minimal),
    get("/dipexport/{operation}/dip", "dipexport:id:dip:read", DOWNLOAD, "Gives a DIP").reading(&[RANGE]).to(|it| dips::download(it, "EXPORT_DIP")),
    post("/transfers", "transfers:create", START, "Builds a transfer to another archive").to(dips::transfer),
    get("/transfers/{operation}/sip", "transfers:id:sip:read", DOWNLOAD, "Gives that transfer").reading(&[RANGE]).to(|it| dips::download(it, "ARCHIVE_TRANSFER")),
    post("/transfers/reply", "transfers:reply", (Takes::Xml, STARTED), "Deletes what the other archive has accepted").to(dips::transfer_reply),
    post("/elimination/analysis", "elimination:analysis", START, "Finds what may be destroyed").to(|it| changes::start(it, Order::Analysis)),
    post("/elimination/action", "elimination:action", START, "Destroys what may be").to(|it| changes::start(it, Order::Elimination)),
    post("/preservation", "preservation:update", ORDER, "Runs a preservation scenario").to(preservation::start),

    get("/logbookoperations", "logbookoperations:read", SEARCH, "Searches the operations, each with its last two events").to(logbooks::search),
    get("/logbookoperations/{operation}", "logbookoperations:id:read", PROJECT, "Reads an operation with all its events").to(logbooks::operation),
    get("/logbookunitlifecycles/{unit}", "logbookunitlifecycles:id:read", PROJECT, "Reads a unit's life cycle").to(logbooks::unit),
    get("/logbookobjectslifecycles/{group}", "logbookobjectslifecycles:id:read", PROJECT, "Reads a group's life cycle").to(logbooks::group),
    get("/storageaccesslog", "storageaccesslog:read:binary", (Takes::Json, Gives::Bytes), "Gives the access log, as a ZIP with one file a day").to(access_log::download),
];

#[rustfmt::skip]
pub const SECOND_VERSION: &[Route] = &[
    post("/dipexport", "dipexportv2:create", START, "Builds a DIP").to(dips::order),
];
