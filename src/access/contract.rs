//! What an access contract lets its holder see.
//!
//! The same five rules are written twice: as a query, for searches, and as a test of one unit.

use jiff::civil::Date;

use crate::model::referential::Entry;
use crate::model::{Id, Unit, UnitKind, Usage};
use crate::query::Query;
use crate::store::catalog::Lineage;

/// How much a caller may change. Each allows those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Right {
    Read,
    Describe,
    /// Rules, profiles and parents too.
    Manage,
}

pub struct Contract {
    pub identifier: String,
    pub logs_access: bool,
    pub right: Right,
    /// `None` for all.
    agencies: Option<Vec<String>>,
    /// `None` for all.
    usages: Option<Vec<Usage>>,
    /// Empty for the whole tenant.
    roots: Vec<Id>,
    excluded: Vec<Id>,
    /// The categories whose rules must all have ended.
    ended: Vec<String>,
    yesterday: Date,
}

impl Contract {
    pub fn new(entry: &Entry, today: Date) -> Contract {
        let ids = |field| entry.texts(field).filter_map(|id| id.parse().ok()).collect();
        let usages = entry.texts("DataObjectVersion").filter_map(|usage| usage.parse().ok());
        let agencies = entry.texts("OriginatingAgencies").map(String::from);
        Contract {
            identifier: entry.identifier.clone(),
            logs_access: entry.text("AccessLog") == Some("ACTIVE"),
            right: match (entry.flag("WritingPermission"), entry.flag("WritingRestrictedDesc")) {
                (false, _) => Right::Read,
                (true, true) => Right::Describe,
                (true, false) => Right::Manage,
            },
            agencies: (!entry.flag("EveryOriginatingAgency")).then(|| agencies.collect()),
            usages: (!entry.flag("EveryDataObjectVersion")).then(|| usages.collect()),
            roots: ids("RootUnits"),
            excluded: ids("ExcludedRootUnits"),
            ended: entry.texts("RuleCategoryToFilter").map(String::from).collect(),
            yesterday: today.yesterday().unwrap_or(today),
        }
    }

    pub fn filter(&self) -> Query {
        let branches =
            |tops: &[Id]| Query::Or(tops.iter().map(|top| Query::at_or_under(*top)).collect());
        let mut all = vec![Query::Not(Box::new(branches(&self.excluded)))];
        if let Some(agencies) = &self.agencies {
            let listed = agencies.iter().map(|agency| Query::within_agency(agency));
            all.push(Query::Or(listed.chain([Query::of_kind(UnitKind::HoldingTree)]).collect()));
        }
        all.extend((!self.roots.is_empty()).then(|| branches(&self.roots)));
        all.extend(
            self.ended.iter().map(|category| Query::rules_ended_by(category, self.yesterday)),
        );
        Query::And(all)
    }

    pub fn shows(&self, unit: &Unit, lineage: &Lineage) -> bool {
        let is_within = |top: &Id| *top == unit.id || lineage.ancestors.binary_search(top).is_ok();
        let has_ended = |category: &String| {
            lineage.rules.last_end(category).is_some_and(|end| end <= self.yesterday)
        };
        let is_of_an_agency = self.agencies.is_none()
            || unit.kind == UnitKind::HoldingTree
            || lineage.agencies.iter().any(|agency| self.shows_agency(Some(agency)));
        is_of_an_agency
            && (self.roots.is_empty() || self.roots.iter().any(is_within))
            && !self.excluded.iter().any(is_within)
            && self.ended.iter().all(has_ended)
    }

    pub fn shows_agency(&self, agency: Option<&str>) -> bool {
        let is_listed = |listed: &Vec<String>| listed.iter().any(|own| Some(&**own) == agency);
        self.agencies.as_ref().is_none_or(is_listed)
    }

    pub fn gives(&self, usage: Usage) -> bool {
        self.usages.as_ref().is_none_or(|usages| usages.contains(&usage))
    }
}
