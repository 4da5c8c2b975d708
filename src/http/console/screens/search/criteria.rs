//! Reads a search from the fields of its address.

use crate::access::View;
use crate::consult::browse::{self, Facet};
use crate::http::console::fields::Fields;
use crate::http::console::parts::Link;
use crate::http::console::screens::units;
use crate::model::Unit;
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::wording::console::Texts;
use crate::wording::labelled;

/// Each with its field in an address.
pub const FACETS: [(&str, Facet); 4] = [
    ("agency", Facet::Agency),
    ("format", Facet::Format),
    ("action", Facet::FinalAction),
    ("role", Facet::SigningRole),
];

pub struct Criteria {
    pub words: Query,
    pub under: Option<Unit>,
    filters: Vec<Filter>,
}

struct Filter {
    field: &'static str,
    label: String,
    query: Query,
}

pub fn facet_name(facet: Facet, t: Texts) -> String {
    t.field(match facet {
        Facet::Agency => "OriginatingAgency",
        Facet::Format => "Format",
        Facet::FinalAction => "FinalAction",
        _ => "SignatureDescription",
    })
}

pub fn value_name(view: &View, facet: Facet, value: &str, t: Texts) -> Result<String, Stop> {
    match facet {
        Facet::Agency if view.shows_agency(Some(value)) => Ok(units::agency(view, value)?),
        Facet::Format => Ok(units::format_name(view, value, t)?),
        _ => Ok(t.value(value)),
    }
}

/// From `1990-1999`, or `1994`.
pub fn years_in(text: &str) -> Option<(u16, u16)> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    first.parse().ok().zip(last.parse().ok()).filter(|(first, last)| first <= last && *last <= 9999)
}

impl Criteria {
    pub fn of(view: &View, asked: &Fields, t: Texts) -> Result<Criteria, Stop> {
        let mut filters = Vec::new();
        for (field, facet) in FACETS {
            let Some(value) = asked.filled(field) else { continue };
            let label = labelled(&facet_name(facet, t), &value_name(view, facet, value, t)?, t.0);
            filters.push(Filter { field, label, query: facet.is(value) });
        }
        let mut add = |field, label, query: Option<Query>| {
            filters.extend(query.map(|query| Filter { field, label, query }))
        };
        let years = years_in(asked.text("years"))
            .map(|(first, last)| browse::dated(Some(first), Some(last)));
        add("years", labelled(&t.dates(), asked.text("years"), t.0), years);
        add(
            "transfer",
            t.one_transfer(),
            asked.filled("transfer").map(|id| Facet::Transfer.is(id)),
        );
        add(
            "review",
            t.holds_to_review(),
            asked.filled("review").map(|_| browse::holds_to_review(clock::today())),
        );
        Ok(Criteria {
            words: Query::parse(asked.text("q")).map_err(Refusal::Query)?,
            under: asked.filled("under").map(|name| view.unit_named(name)).transpose()?,
            filters,
        })
    }

    pub fn has_words(&self) -> bool {
        self.words != Query::All
    }

    /// It asks only for a place in the plan.
    pub fn is_browsing(&self) -> bool {
        !self.has_words() && self.filters.is_empty()
    }

    pub fn query(&self) -> Query {
        let filters = self.filters.iter().map(|it| it.query.clone());
        let under = self.under.as_ref().map(|unit| Query::under(unit.id));
        Query::And([self.words.clone()].into_iter().chain(filters).chain(under).collect())
    }

    /// Each takes its filter away.
    pub fn chips(&self, asked: &Fields, t: Texts) -> Vec<Link> {
        let under = self.under.as_ref().filter(|_| !self.is_browsing());
        let under = under.map(|unit| ("under", t.within(units::title(unit, t))));
        let all =
            under.into_iter().chain(self.filters.iter().map(|it| (it.field, it.label.clone())));
        all.map(|(field, label)| Link::new(asked.with(field, "").at("/search"), label)).collect()
    }
}
