//! The table of routes. The permission check and the OpenAPI document both come from it.

mod access;
mod admin;
mod ingest;

use super::handlers::service;
use super::route::{Base, Gives, Route, Takes, Unserved};
use crate::habilitation::Grant;

pub static BASES: [Base; 4] = [
    Base { path: "/ingest-external/v1", grant: Grant::AnIngestContract, routes: ingest::ROUTES },
    Base { path: "/access-external/v1", grant: Grant::AccessContract, routes: access::ROUTES },
    Base {
        path: "/access-external/v2",
        grant: Grant::AccessContract,
        routes: access::SECOND_VERSION,
    },
    Base { path: "/admin-external/v1", grant: Grant::Tenant, routes: admin::ROUTES },
];

#[rustfmt::skip]
pub static OF_EVERY_BASE: [Route; 2] = [
    get("/tenants", "", (Takes::Nothing, Gives::Json), "Lists the tenants").for_any_context().to(service::tenants),
    Route::new("OPTIONS", "", "", (Takes::Nothing, Gives::Json), "Lists the routes below this path").for_any_context().to(service::endpoints),
];

type Exchange = (Takes, Gives);

const LIST: Gives = Gives::List(200);
/// The answer comes before the operation's end.
const STARTED: Gives = Gives::List(202);
const SEARCH: Exchange = (Takes::Single, LIST);
const READ: Exchange = (Takes::Nothing, LIST);
const PROJECT: Exchange = (Takes::ById, LIST);
const UPDATE: Exchange = (Takes::Update, LIST);
const ORDER: Exchange = (Takes::Json, LIST);
const DOWNLOAD: Exchange = (Takes::Nothing, Gives::Bytes);

type Text = &'static str;

const fn get(path: Text, permission: Text, exchange: Exchange, summary: Text) -> Unserved {
    Route::new("GET", path, permission, exchange, summary)
}

const fn post(path: Text, permission: Text, exchange: Exchange, summary: Text) -> Unserved {
    Route::new("POST", path, permission, exchange, summary)
}

const fn put(path: Text, permission: Text, exchange: Exchange, summary: Text) -> Unserved {
    Route::new("PUT", path, permission, exchange, summary)
}

const fn delete(path: Text, permission: Text, exchange: Exchange, summary: Text) -> Unserved {
    Route::new("DELETE", path, permission, exchange, summary)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use axum::http::{HeaderMap, Method};

    use super::{BASES, OF_EVERY_BASE};
    use crate::http::vitam::routing::{self, Target};
    use crate::model::permissions::is_permission;

    #[test]
    fn no_released_route_changes() {
        let (mut lines, mut open) = (Vec::new(), vec!["/openapi.json".to_owned()]);
        for base in &BASES {
            open.push(format!("{}/status", base.path));
            for route in base.routes.iter().chain(&OF_EVERY_BASE) {
                let permission = route.permission.unwrap_or("-");
                lines.push(format!("{} {}{} {permission}", route.verb, base.path, route.path));
            }
        }
        // These have no row in the table.
        open.retain(|path| {
            matches!(routing::find(&Method::GET, path, &HeaderMap::new()), Ok(Target::Open(_)))
        });
        lines.extend(open.iter().map(|path| format!("GET {path} -")));
        crate::snapshot::expect("api-routes", lines);
    }

    #[test]
    fn each_route_has_a_permission_of_its_own_that_a_profile_can_name() {
        let mut seen = BTreeSet::new();
        for route in BASES.iter().flat_map(|base| base.routes) {
            let permission = route.permission.unwrap_or_default();
            assert!(is_permission(permission) && seen.insert(permission), "{}", route.path);
            assert!(route.path.matches('{').count() <= 1, "{}", route.path);
        }
    }
}
