//! The threads that build, parse and index records, and those that read ahead.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, mpsc};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::Result;
use crate::model::Limits;

/// Those that this process may use.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Started at first use, so that a search starts none. It is not rayon's global pool, which
/// belongs to the program and whose stacks may be too small for a deep XML tree.
pub fn pool() -> &'static ThreadPool {
    const MOST_THREADS: usize = 8;
    static POOL: LazyLock<ThreadPool> = LazyLock::new(|| {
        let builder = ThreadPoolBuilder::new().stack_size(Limits::STACK_BYTES);
        builder.num_threads(cores().min(MOST_THREADS)).build().expect("the system starts threads")
    });
    &POOL
}

/// Maps the items in order of taking, and stops at a failure. It has threads of its own, because
/// its work waits on disks and networks, and must not keep an ingest from the pool.
pub fn side_by_side<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Relaxed)).filter(|index| *index < items.len());
    let run = || -> Result<Vec<(usize, R)>> {
        let done = std::iter::from_fn(take).map(|index| Ok((index, work(&items[index])?)));
        done.collect::<Result<_>>().inspect_err(|_| next.store(items.len(), Relaxed))
    };
    let mut done = std::thread::scope(|scope| {
        let helpers: Vec<_> =
            (1..cores().clamp(4, 8).min(items.len())).map(|_| scope.spawn(run)).collect();
        let mut done = run()?;
        for helper in helpers {
            done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok::<_, crate::failure::Failure>(done)
    })?;
    done.sort_unstable_by_key(|(index, _)| *index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}

/// Hands `each` what `make` gives for each item, in order. Threads of its own make up to some
/// 1,700 more meanwhile, so `each` may wait on a disk.
pub fn ahead<T: Sync, R: Send>(
    items: &[T],
    make: impl Fn(&T) -> Result<R> + Sync,
    mut each: impl FnMut(&T, R) -> Result<()>,
) -> Result<()> {
    const BATCH: usize = 128;
    const MOST_THREADS: usize = 4;
    if items.len() <= BATCH {
        return items.iter().try_for_each(|item| each(item, make(item)?));
    }
    let threads = cores().min(MOST_THREADS);
    std::thread::scope(|scope| {
        let start = |first: usize| {
            let ((sender, receiver), make) = (mpsc::sync_channel(2), &make);
            let mut batches = items.chunks(BATCH).skip(first).step_by(threads);
            let send = move |batch: &[T]| sender.send(Vec::from_iter(batch.iter().map(make))).ok();
            let thread = std::thread::Builder::new().stack_size(Limits::STACK_BYTES);
            let thread = thread.spawn_scoped(scope, move || batches.try_for_each(send));
            (receiver, thread.expect("the system starts threads"))
        };
        let mut makers = Vec::from_iter((0..threads).map(start));
        for (batch, maker) in items.chunks(BATCH).zip((0..threads).cycle()) {
            let Ok(made) = makers[maker].0.recv() else {
                let panic = makers.swap_remove(maker).1.join().expect_err("it has a batch left");
                std::panic::resume_unwind(panic)
            };
            batch.iter().zip(made).try_for_each(|(item, made)| each(item, made?))?;
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::failure::Failure;

    #[test]
    fn what_is_made_ahead_comes_in_order_and_stops_at_the_first_failure() {
        let numbers = Vec::from_iter(0..2000);
        for failing in [0, 127, 128, 700, 1999, 2000] {
            let make = |it: &usize| if *it < failing { Ok(it * 2) } else { Err(Failure::Crashed) };
            let mut seen = Vec::new();
            let outcome = ahead(&numbers, make, |it, made| {
                seen.push((*it, made));
                Ok(())
            });
            assert_eq!(outcome.is_ok(), failing == 2000);
            assert!(seen.into_iter().eq((0..failing).map(|it| (it, it * 2))));
        }
    }

    #[test]
    fn a_panic_ahead_reaches_the_caller() {
        let make = |it: &usize| Ok(1 / (900 - it));
        let run = || ahead(&Vec::from_iter(0..=900), make, |_, _| Ok(()));
        assert!(std::panic::catch_unwind(run).is_err());
    }
}
