//! The threads that build, parse and index records.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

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
