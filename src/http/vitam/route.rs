//! One row of the table of routes.

use super::answer::Answer;
use super::call::Call;
use super::error::Error;
use crate::habilitation::{Demand, Grant};

pub type Handler = fn(&mut Call) -> Result<Answer, Error>;

pub const JSON: &str = "application/json";
pub const BYTES: &str = "application/octet-stream";

/// The routes that share the start of their paths.
pub struct Base {
    pub path: &'static str,
    /// What its routes ask of a context, unless one asks for more.
    pub grant: Grant,
    pub routes: &'static [Route],
}

/// A row that still lacks its handler, and so cannot enter the table.
pub type Unserved = Route<()>;

#[derive(Clone, Copy)]
pub struct Route<H = Handler> {
    pub verb: &'static str,
    /// It has at most one `{parameter}`. An `{id}` or a `{pid}` may hold slashes.
    pub path: &'static str,
    pub permission: Option<&'static str>,
    pub takes: Takes,
    pub gives: Gives,
    pub summary: &'static str,
    pub handler: H,
    /// Those that it reads, beside the ones of every request.
    pub headers: &'static [&'static str],
    grant: Option<Grant>,
    needs_admin_tenant: bool,
}

/// The first five are the shapes of the query language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Multi,
    Single,
    ById,
    Batch,
    Update,
    Json,
    Bytes,
    Xml,
    Nothing,
}

/// With its usual status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    List(u16),
    Json,
    Bytes,
    /// Or nothing that a program reads.
    Nothing(u16),
}

impl Takes {
    pub fn media(self) -> Option<&'static str> {
        match self {
            Takes::Nothing => None,
            Takes::Bytes => Some(BYTES),
            Takes::Xml => Some("application/xml"),
            _ => Some(JSON),
        }
    }
}

impl Gives {
    pub fn media(self) -> Option<&'static str> {
        match self {
            Gives::Nothing(_) => None,
            Gives::Bytes => Some(BYTES),
            _ => Some(JSON),
        }
    }

    pub fn status(self) -> u16 {
        match self {
            Gives::List(status) | Gives::Nothing(status) => status,
            _ => 200,
        }
    }
}

impl Unserved {
    /// An empty permission is none.
    pub const fn new(
        verb: &'static str,
        path: &'static str,
        permission: &'static str,
        (takes, gives): (Takes, Gives),
        summary: &'static str,
    ) -> Unserved {
        Route {
            verb,
            path,
            permission: if permission.is_empty() { None } else { Some(permission) },
            takes,
            gives,
            summary,
            handler: (),
            headers: &[],
            grant: None,
            needs_admin_tenant: false,
        }
    }

    pub const fn to(self, handler: Handler) -> Route {
        Route {
            verb: self.verb,
            path: self.path,
            permission: self.permission,
            takes: self.takes,
            gives: self.gives,
            summary: self.summary,
            handler,
            headers: self.headers,
            grant: self.grant,
            needs_admin_tenant: self.needs_admin_tenant,
        }
    }

    pub const fn reading(self, headers: &'static [&'static str]) -> Unserved {
        Route { headers, ..self }
    }

    pub const fn on_admin_tenant(self) -> Unserved {
        Route { needs_admin_tenant: true, ..self }
    }

    pub const fn under_contract(self) -> Unserved {
        Route { grant: Some(Grant::AccessContract), ..self }
    }

    pub const fn for_any_context(self) -> Unserved {
        Route { grant: Some(Grant::Nothing), ..self }
    }
}

impl Route {
    pub fn demand(&self, base: &Base) -> Demand {
        Demand {
            permission: self.permission,
            grant: self.grant.unwrap_or(base.grant),
            needs_admin_tenant: self.needs_admin_tenant,
        }
    }

    /// Download tools ask for a file's size with `HEAD`.
    pub fn takes_verb(&self, verb: &str) -> bool {
        let is_download =
            (self.verb, self.takes, self.gives) == ("GET", Takes::Nothing, Gives::Bytes);
        self.verb == verb || (is_download && verb == "HEAD")
    }

    pub fn parameter(&self) -> Option<&'static str> {
        Some(self.path.split_once('{')?.1.split_once('}')?.0)
    }
}
