//! What happens to units after their ingest: updates, moves, holds, disposal and preservation.
//!
//! Each operation is decided under the writer's lock and is one commit. It writes the next version
//! of the units that it changes, and what changed is read from those versions. Whatever may quote a
//! description goes to its caller or to its report, never to its record in the logbook.

mod bulk;
mod chosen;
mod disposal;
mod fields;
mod hold;
mod mass;
mod notice;
mod order;
pub mod preservation;
mod reclassify;
mod recompute;
mod revert;
mod revision;
mod rule_actions;
mod update;
mod work;

pub use chosen::Chosen;
pub use disposal::{
    Branch, Fate, Listing, Lot, PLAN, Planned, REPLY_NAMES, REPLY_STEPS, Reason, delete_versions,
    fates, plan, reason_to_spare, run_plan, take_reply,
};
pub use fields::seda_names;
pub use hold::{Hold, hold, release};
pub use notice::Notice;
pub use order::{Order, Select};
pub use reclassify::move_unit;
pub use recompute::new_end_dates;
pub use revert::revert;
pub use update::{CHECK_RULES, update};
pub use work::{Done, Target};

pub use crate::refusal::lifecycle::Fault;

/// How many units an operation takes, unless its request gives a threshold.
const USUAL_THRESHOLD: u64 = 100_000;
