//! Why a unit is left as it was, or a whole request refused.

use jiff::civil::Date;

use super::{Refusal, Stop};
use crate::description::Flaw;
use crate::model::Id;
use crate::{rules, seda};

#[derive(Clone, Debug)]
pub enum Fault {
    Unfit(seda::Unfit),
    Seda(seda::Fault),
    Flaw(Flaw),
    Rules(rules::Misshapen),
    Character { field: String },
    TooLong { field: String, most: u64 },
    CostlyReplacement { field: String },
    SystemField { field: String },
    NoTarget { name: String },
    RulesInTree,
    NoFinalAction { category: &'static str },

    NothingAsked,
    CategoryTwice { category: &'static str },
    Contradiction { one: String, other: String },
    Misplaced { key: String, place: &'static str },

    NoUnits,
    SeveralUnits { count: usize },
    Unchanged,
    SomeFailed { count: u64 },

    NotUpdatedBy,
    ChangedSince { unit: Id, operation: Id },
    NothingToRevert,

    TooManyMoves { entries: usize, units: usize, links: usize },
    Links,
    NoParent { name: String },
    AddedAndPulled { unit: Id, parent: Id },
    Cycle { unit: Id },
    Rank { unit: Id, parent: Id },
    TooDeep { unit: Id, most: u64 },
    Held { unit: Id, rule: String, origin: Id },

    NotHeld { rule: String },
    HeldAbove { rule: String, origin: Id },

    NotADay { text: String },
    DayToCome { day: Date },
    NotAPlan { operation: Id },
    SparesNothing { name: String },
    Spared { count: u64 },
    Hidden { count: u64 },
    NothingToErase,
    NoObjects,
    NotAReply,
    InvalidReply { line: u32, fault: seda::Fault },
    OtherArchive { found: String, asked: String },
    NotAccepted { code: String },
    NoTransfer { name: String },
    Versions,
}

impl Fault {
    pub fn is_on_rules(&self) -> bool {
        use Fault::*;
        matches!(self, Rules(_) | RulesInTree | NoFinalAction { .. })
            || matches!(self, Flaw(self::Flaw::Rule(_) | self::Flaw::UnknownLevel { .. }))
    }
}

impl From<Flaw> for Fault {
    fn from(flaw: Flaw) -> Fault {
        Fault::Flaw(flaw)
    }
}

impl From<rules::Misshapen> for Fault {
    fn from(misshapen: rules::Misshapen) -> Fault {
        Fault::Rules(misshapen)
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Refusal::Lifecycle(Box::new(fault)).into()
    }
}
