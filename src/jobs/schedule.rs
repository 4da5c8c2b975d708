//! Does the chores when the settings say. Each kind has its thread, so that a long audit delays no
//! seal.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::Shared;
use crate::upkeep::{self, Chore};

impl Shared {
    pub(super) fn keep_up(&self, chore: Chore) {
        const BEAT: Duration = Duration::from_secs(1);
        // On a full disk no result is kept, and a chore would seem due for ever.
        let mut tried: HashMap<Option<String>, Instant> = HashMap::new();
        while !self.board.closes_within(BEAT) {
            let all = upkeep::standings(&self.store).unwrap_or_default();
            for standing in all.iter().filter(|it| it.chore == chore && it.is_due()) {
                let period = Duration::from_secs(standing.period.map_or(0, |it| it.seconds));
                if tried.get(&standing.replica).is_none_or(|last| last.elapsed() >= period) {
                    let store = self.listening_to(self.board.signals.clone());
                    // `status` tells how it went, or that it is late.
                    let _ = catch_unwind(AssertUnwindSafe(|| upkeep::run(&store, standing)));
                    tried.insert(standing.replica.clone(), Instant::now());
                }
            }
        }
    }
}
