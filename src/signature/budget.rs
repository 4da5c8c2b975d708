//! Bounds the work on one file. It counts work and not time, so that a verdict never varies.

use std::cell::Cell;

use super::{Limit, Problem};
use crate::watch::Watch;

/// Its unit is the hashing of one byte.
pub struct Budget<'a> {
    left: Cell<u64>,
    watch: &'a Watch,
}

impl<'a> Budget<'a> {
    /// To visit a node of XML or an object of a PDF.
    pub const NODE: usize = 32;
    /// To verify a signature value.
    pub const SIGNATURE: usize = 512 << 10;
    /// To parse one byte of XML or PDF.
    pub const PARSING: usize = 4;

    pub fn new(own_bytes: u64, bytes_beside: u64, watch: &'a Watch) -> Budget<'a> {
        let earned = own_bytes.saturating_mul(200).saturating_add(bytes_beside.saturating_mul(20));
        Budget { left: earned.saturating_add(1 << 30).into(), watch }
    }

    /// An interruption empties it. The caller then drops what was found.
    pub fn spend(&self, amount: usize) -> Result<(), Problem> {
        let left = self.left.get().checked_sub(amount as u64);
        let left = left.filter(|_| !self.watch.wants_to_stop());
        self.left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Problem::Limit(Limit::Work))
    }
}
