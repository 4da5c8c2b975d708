//! The threads that build, parse and index records.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::Result;
use crate::model::Limits;

/// Started at first use, so that a search starts none. It is not rayon's global pool, which
/// belongs to the program and whose stacks may be too small for a deep XML tree.
pub fn pool() -> &'static ThreadPool {
    const MOST_THREADS: usize = 8;
    static POOL: LazyLock<ThreadPool> = LazyLock::new(|| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let builder = ThreadPoolBuilder::new().stack_size(Limits::STACK_BYTES);
        builder.num_threads(cores.min(MOST_THREADS)).build().expect("the system starts threads")
    });
    &POOL
}

/// Maps the items in order of taking, and stops at a failure. It has threads of its own, because
/// its work waits on disks and networks, and must not keep an ingest from the pool.
pub fn side_by_side<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Relaxed)).filter(|index| *index < items.len());
    let run = || -> Result<Vec<(usize, R)>> {
        let done = std::iter::from_fn(take).map(|index| Ok((index, work(&items[index])?)));
        done.collect::<Result<_>>().inspect_err(|_| next.store(items.len(), Relaxed))
    };
    let mut done = std::thread::scope(|scope| {
        let helpers: Vec<_> =
            (1..cores.clamp(4, 8).min(items.len())).map(|_| scope.spawn(run)).collect();
        let mut done = run()?;
        for helper in helpers {
            done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok::<_, crate::failure::Failure>(done)
    })?;
    done.sort_unstable_by_key(|(index, _)| *index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}
