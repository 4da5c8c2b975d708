//! The ways out of the archive: elimination, deletion after a transfer, deletion of versions.
//!
//! Each decides what may go, and hands it to [`Dead`](dead::Dead), which leaves the tombstones and
//! tells the store what to erase. Their reports hold ids and codes only, so they can stay for good.

mod dead;
pub(super) mod elimination;
mod fates;
mod listing;
mod outline;
mod plan;
mod reply;
mod traces;
mod units;
pub(super) mod versions;

pub use fates::{Fate, fates};
pub use listing::Listing;
pub use outline::{Branch, Lot};
pub use plan::{PLAN, Planned, Reason, plan, reason_to_spare, run_plan};
pub use reply::{REPLY_NAMES, REPLY_STEPS, take_reply};
pub use versions::delete_versions;

const ELIMINATION: &str = "ELIMINATION";
