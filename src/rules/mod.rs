//! Management rules: what a unit declares, what its transfer adds, and what it inherits.
//!
//! Everything is computed from the `Management` elements of the records and from the referential
//! of rules; nothing is stored.

mod adopt;
mod appraisal;
mod book;
mod carry;
mod declaration;
mod edit;
mod inherit;
mod paths;
#[cfg(test)]
mod tests;
mod verify;

pub use adopt::adopt_transfer_rules;
pub use appraisal::{Say, Status, unopposed_analysis};
pub use book::{Definition, RuleBook};
pub use carry::{kept_apart, left_behind};
pub use declaration::{PROPERTIES, RULE_DETAILS, declared, management_json};
pub use edit::{HOLD, Misshapen, items, leaf, members, rewrite};
pub use inherit::{APPRAISAL, InForce, Item, What};
pub use paths::inherited_json;
pub use verify::{Fault, verify};

pub use crate::model::RULE_CATEGORIES as CATEGORIES;

/// The one property that belongs to no category.
const NEED_AUTHORIZATION: &str = "NeedAuthorization";
