//! Passes a stream of batches through steps of which some must keep their order.
//!
//! A batch stays on one thread from its first step to its last. What it allocates is thus used and
//! freed in one core's cache, and no core waits for a phase to end.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, PoisonError};

use crate::failure::Result;
use crate::runtime::{locked, workers};

struct Source<F> {
    /// `None` once no more batches are wanted, or left.
    take: Option<F>,
    taken: u64,
}

struct Turn<F> {
    /// `None` after a failure.
    settle: Option<F>,
    settled: u64,
}

/// `take` and `settle` see the batches one at a time and in order; `make` and `finish` run on all
/// cores. No step may use rayon: a thread that steals work could wait for its own turn.
pub fn relay<Taken, Made, Settled>(
    take: impl FnMut() -> Result<Option<Taken>> + Send,
    make: impl Fn(Taken) -> Result<Made> + Sync,
    settle: impl FnMut(Made) -> Result<Settled> + Send,
    finish: impl Fn(Settled) -> Result<()> + Sync,
) -> Result<()> {
    let source = Mutex::new(Source { take: Some(take), taken: 0 });
    let turn = Mutex::new(Turn { settle: Some(settle), settled: 0 });
    let (turned, first_failure) = (Condvar::new(), Mutex::new(None));
    let next = || {
        let mut source = locked(&source);
        let mut take = source.take.take()?;
        let batch = take().transpose()?;
        source.take = batch.is_ok().then_some(take);
        source.taken += 1;
        Some((source.taken - 1, batch))
    };
    let run = || {
        while let Some((number, batch)) = next() {
            // A failure waits for its turn too, so that the earliest one is reported.
            let made = batch.and_then(&make);
            let is_early = |turn: &mut Turn<_>| turn.settle.is_some() && turn.settled < number;
            let waited = turned.wait_while(locked(&turn), is_early);
            let mut turn = waited.unwrap_or_else(PoisonError::into_inner);
            let Some(settle) = &mut turn.settle else { break };
            let settled = made.and_then(settle)?;
            turn.settled += 1;
            drop(turn);
            turned.notify_all();
            finish(settled)?;
        }
        Ok(())
    };
    let run_or_stop_all = || {
        let outcome = catch_unwind(AssertUnwindSafe(run));
        if !matches!(outcome, Ok(Ok(()))) {
            locked(&first_failure).get_or_insert(outcome);
            locked(&source).take = None;
            locked(&turn).settle = None;
            turned.notify_all();
        }
    };
    let pool = workers::pool();
    pool.scope(|scope| {
        (1..pool.current_num_threads()).for_each(|_| scope.spawn(|_| run_or_stop_all()));
        run_or_stop_all();
    });
    let failure = locked(&first_failure).take();
    failure.unwrap_or(Ok(Ok(()))).unwrap_or_else(|panic| resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    use super::*;
    use crate::failure::Failure;

    /// Relays the numbers below 500, calling `step` with the step's rank and the number.
    fn relayed(step: impl Fn(u32, u32) -> Result<()> + Sync) -> (Result<()>, Vec<u32>) {
        let (mut numbers, mut settled) = (0..500, Vec::new());
        let outcome = relay(
            || numbers.next().map(|number| step(0, number).map(|()| number)).transpose(),
            |number| step(1, number).map(|()| number),
            |number| step(2, number).map(|()| settled.push(number)).map(|()| number),
            |number| step(3, number),
        );
        (outcome, settled)
    }

    #[test]
    fn batches_settle_in_order_and_all_finish() {
        let finished = AtomicU32::new(0);
        let (outcome, settled) = relayed(|rank, number| {
            finished.fetch_add(u32::from(rank == 3), Relaxed);
            if number % 7 == rank {
                std::thread::yield_now();
            }
            Ok(())
        });
        assert!(outcome.is_ok() && settled.into_iter().eq(0..500));
        assert_eq!(finished.into_inner(), 500);
    }

    #[test]
    fn nothing_settles_after_the_earliest_failure() {
        for failing in 0..3 {
            let (outcome, settled) = relayed(|rank, number| match number {
                40 if rank == failing => Err(Failure::Interrupted),
                41.. if rank == failing => Err(Failure::cache("later")),
                _ => Ok(()),
            });
            assert!(matches!(outcome, Err(Failure::Interrupted)));
            assert!(settled.into_iter().eq(0..40));
        }
    }

    #[test]
    fn a_panic_in_any_step_leaves_no_thread_waiting() {
        for failing in 0..4 {
            let step = |rank, number| {
                assert_ne!((rank, number), (failing, 40));
                Ok(())
            };
            assert!(catch_unwind(|| relayed(step)).is_err());
        }
    }
}
