//! The units that a caller wants to act on.

use crate::access::View;
use crate::model::Id;
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;

pub enum Chosen<'a> {
    /// By its system id.
    One(&'a str),
    /// By system id or persistent identifier.
    Named(&'a [String]),
    Matching(Query),
}

impl<'a> Chosen<'a> {
    /// The units that the query matches or, without one, those that are named.
    pub fn asked(query: Option<&str>, names: &'a [String]) -> Result<Self, Refusal> {
        Ok(match query {
            Some(query) => Chosen::Matching(Query::parse(query).map_err(Refusal::Query)?),
            None => Chosen::Named(names),
        })
    }

    pub fn ids(&self, view: &View) -> Result<Vec<Id>, Stop> {
        let mut ids = match self {
            Chosen::One(name) => {
                let found = name.parse().ok().map(|id| view.find_unit(id)).transpose()?.flatten();
                vec![found.ok_or_else(|| Refusal::NoUnit { name: excerpt(name) })?.id]
            }
            Chosen::Named(names) => names
                .iter()
                .map(|name| view.unit_named(name).map(|unit| unit.id))
                .collect::<Result<_, _>>()?,
            Chosen::Matching(query) => view.search(query, None)?,
        };
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }
}
