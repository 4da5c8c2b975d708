//! The requests of Vitam's API that are answered before their work is done.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::disposal::{elimination, versions};
use super::work::{Done, Target, Work};
use super::{bulk, fields, mass, reclassify, recompute, revert};
use crate::access::{Right, View};
use crate::model::Id;
use crate::model::operation::Event;
use crate::query::dsl::{Bulk, Mass, Move, Revert, Selection};
use crate::refusal::Stop;

/// Finds the units of a query in Vitam's language.
pub type Select = fn(&View, &Selection) -> Result<Vec<Id>, Stop>;

/// Each holds its request as it was sent.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    Descriptions(Value),
    Rules(Value),
    Bulk(Value),
    Revert(Value),
    Reclassification(Value),
    ComputeRules(Value),
    DropComputedRules(Value),
    Analysis(Value),
    Elimination(Value),
    DeleteVersions(Value),
    /// After this change of the referential of rules.
    EndDates(Id),
}

impl Order {
    /// Its `evType` and `evTypeProc`.
    pub fn names(&self) -> (&'static str, &'static str) {
        match self {
            Order::Descriptions(_) => ("MASS_UPDATE_UNIT_DESC", "MASS_UPDATE"),
            Order::Rules(_) => ("MASS_UPDATE_UNIT_RULE", "MASS_UPDATE"),
            Order::Bulk(_) => ("BULK_ATOMIC_UPDATE_UNIT_DESC", "BULK_UPDATE"),
            Order::Revert(_) => revert::NAMES,
            Order::Reclassification(_) => reclassify::NAMES,
            Order::ComputeRules(_) => ("COMPUTE_INHERITED_RULES", "COMPUTE_INHERITED_RULES"),
            Order::DropComputedRules(_) => {
                ("COMPUTE_INHERITED_RULES_DELETE", "COMPUTE_INHERITED_RULES")
            }
            Order::Analysis(_) => elimination::ANALYSIS,
            Order::Elimination(_) => elimination::ACTION,
            Order::DeleteVersions(_) => versions::NAMES,
            Order::EndDates(_) => ("UPDATE_RULES_ARCHIVE_UNITS", "UPDATE"),
        }
    }

    /// Those that it logs when all goes well.
    #[rustfmt::skip]
    pub fn steps(&self) -> &'static [&'static str] {
        const CHECK: &str = "STP_CHECK_AND_COMPUTE";
        const LIST: &str = "STP_COMPUTE_INHERITED_RULES_PREPARATION";
        match self {
            Order::Descriptions(_) => &[CHECK, "STP_UPDATE", "STP_MASS_UPDATE_FINALIZE"],
            Order::Rules(_) => &[CHECK, "STP_INVALIDATE", "STP_UPDATE", "STP_MASS_UPDATE_FINALIZE"],
            Order::Bulk(_) => &[CHECK, "STP_UPDATE", "STP_BULK_ATOMIC_UPDATE_FINALIZE"],
            Order::Revert(_) => &["STP_CHECK_REVERT", "STP_REVERT_UPDATE", "STP_REVERT_UPDATE_FINALIZE"],
            Order::Reclassification(_) => &[
                "STP_RECLASSIFICATION_PREPARATION", "STP_UNIT_DETACHMENT", "STP_UNIT_ATTACHMENT",
                "STP_UNIT_GRAPH_COMPUTE", "STP_OBJECT_GROUP_GRAPH_COMPUTE", "STP_RECLASSIFICATION_FINALIZATION",
            ],
            Order::ComputeRules(_) => &[LIST, "STP_COMPUTE_INHERITED_RULES_ACTION"],
            Order::DropComputedRules(_) => &[LIST, "STP_COMPUTE_INHERITED_RULES_DELETE_ACTION"],
            Order::Analysis(_) => &[
                "STP_ELIMINATION_ANALYSIS_PREPARATION", "STP_ELIMINATION_ANALYSIS_UNIT_INDEXATION",
                "STP_ELIMINATION_ANALYSIS_FINALIZATION",
            ],
            Order::Elimination(_) => &[
                "STP_ELIMINATION_ACTION_PREPARATION", "STP_ELIMINATION_ACTION_DELETE_UNIT",
                "STP_ELIMINATION_ACTION_OBJECT_GROUP_PREPARATION", "STP_ELIMINATION_ACTION_DELETE_OBJECT_GROUP",
                "STP_ELIMINATION_ACTION_DETACH_OBJECT_GROUP", "STP_ELIMINATION_ACTION_ACCESSION_REGISTER_PREPARATION",
                "STP_ELIMINATION_ACTION_ACCESSION_REGISTER_UPDATE", "STP_ELIMINATION_ACTION_REPORT_GENERATION",
                "STP_ELIMINATION_ACTION_FINALIZATION",
            ],
            Order::DeleteVersions(_) => &[
                "STP_DELETE_GOT_VERSIONS_PREPARATION", "STP_DELETE_GOT_VERSIONS_ACTION",
                "STP_DELETE_GOT_VERSIONS_FINALIZATION",
            ],
            Order::EndDates(_) => &["STP_PREPARE_LISTS", "STP_UPDATE_ARCHIVE_UNITS"],
        }
    }

    /// Checks its grammar, and tells what its caller must be allowed.
    pub fn right(&self) -> Result<Right, Stop> {
        Ok(match self {
            Order::Descriptions(request) => fields::right_for(&Mass::parse(request)?.actions),
            Order::Rules(request) | Order::Elimination(request) => {
                Selection::parse(&request["dslRequest"]).map(|_| Right::Manage)?
            }
            Order::Bulk(request) => {
                let (bulk, mut right) = (Bulk::parse(request)?, Right::Describe);
                for index in 0..bulk.count() {
                    right = right.max(fields::right_for(&bulk.query(index)?.actions));
                }
                right
            }
            Order::Revert(request) => Revert::parse(request).map(|_| Right::Describe)?,
            Order::Reclassification(request) => Move::parse_all(request).map(|_| Right::Manage)?,
            Order::ComputeRules(request) | Order::DropComputedRules(request) => {
                Selection::parse(request).map(|_| Right::Read)?
            }
            Order::Analysis(request) => {
                Selection::parse(&request["dslRequest"]).map(|_| Right::Read)?
            }
            Order::DeleteVersions(request) => {
                versions::asked_in(request)?;
                Selection::parse(&request["DslQuery"]).map(|_| Right::Manage)?
            }
            Order::EndDates(_) => Right::Manage,
        })
    }

    pub fn run(&self, target: Target, select: Select) -> Result<Done, Stop> {
        let right = self.right()?;
        let decide = |work: &mut Work| {
            // The contract may have changed while the request waited.
            work.view.expect_right(right)?;
            self.decide(work, select)
        };
        match self {
            Order::Elimination(_) | Order::DeleteVersions(_) => target.erase(self.names(), decide),
            _ => target.perform(self.names(), decide),
        }
    }

    /// The events of its first step, which only checks.
    pub fn rehearse(&self, view: &View, select: Select) -> Result<Vec<Event>, Stop> {
        let mut work = Work::new(view, self.names(), true);
        work.stops_early = true;
        self.decide(&mut work, select)?;
        Ok(work.log.end().events)
    }

    fn decide(&self, work: &mut Work, select: Select) -> Result<(), Stop> {
        match self {
            Order::Descriptions(request) => mass::of_descriptions(work, request, select),
            Order::Rules(request) => mass::of_rules(work, request, select),
            Order::Bulk(request) => bulk::run(work, request, select),
            Order::Revert(request) => revert::run(work, request, select),
            Order::Reclassification(request) => reclassify::run(work, request, select),
            Order::ComputeRules(request) | Order::DropComputedRules(request) => {
                recompute::inherited_rules(work, request, select)
            }
            Order::Analysis(request) => elimination::analyse(work, request, select),
            Order::Elimination(request) => elimination::act(work, request, select),
            Order::DeleteVersions(request) => versions::run(work, request, select),
            Order::EndDates(cause) => recompute::end_dates(work, *cause),
        }
    }
}
