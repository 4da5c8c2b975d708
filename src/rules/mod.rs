//! Management rules: what a unit declares, what its transfer adds, and what it inherits.
//!
//! Everything is computed from the `Management` elements of the records; nothing is stored.

mod adopt;
mod declaration;
mod inherit;
#[cfg(test)]
mod tests;

pub use adopt::adopt_transfer_rules;
pub use declaration::{declared, management_json};
pub use inherit::inherited_json;

pub const CATEGORIES: [&str; 7] = [
    "StorageRule",
    "AppraisalRule",
    "AccessRule",
    "DisseminationRule",
    "ReuseRule",
    "ClassificationRule",
    "HoldRule",
];

/// The one property that belongs to no category.
const NEED_AUTHORIZATION: &str = "NeedAuthorization";
