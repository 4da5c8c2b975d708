//! Work that a person starts and watches. It goes on without them, and tells how far it is.
//!
//! Unlike a job, an errand is not on disk. Nobody is told that it is done until it is, and one that
//! a restart cuts short has changed nothing.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::failure::{AtPath, Failure};
use crate::model::{Id, Limits};
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::runtime::locked;
use crate::store::Store;
use crate::watch::{Notice, Observer, Phase, Watch};

const AT_ONCE: usize = 3;
const MOST_PENDING: usize = 20;
const REMEMBERED_FOR: Duration = Duration::from_secs(7 * 86_400);
const MOST_REMEMBERED: usize = 500;

/// `A` says what an errand is about, and `T` is what it gives.
pub struct Errands<A, T> {
    store: Store,
    shared: Arc<Shared<A, T>>,
}

struct Shared<A, T> {
    board: Mutex<Board<A, T>>,
    changed: Condvar,
}

struct Board<A, T> {
    by_id: BTreeMap<Id, Errand<A, T>>,
    is_closed: bool,
}

pub struct Errand<A, T> {
    pub id: Id,
    pub about: Arc<A>,
    pub stage: Stage<T>,
    owner: String,
    since: Instant,
    gauge: Arc<Gauge>,
}

pub enum Stage<T> {
    Waiting,
    Running,
    Ended(Arc<Result<T, Stop>>),
}

struct Gauge {
    phase: Mutex<Option<(Phase, u64)>>,
    done: AtomicU64,
    is_halted: AtomicBool,
    server: Watch,
}

impl Observer for Gauge {
    fn begin(&self, phase: Phase, total: u64) {
        *locked(&self.phase) = Some((phase, total));
        self.done.store(0, Relaxed);
    }

    fn advance(&self, amount: u64) {
        self.done.fetch_add(amount, Relaxed);
    }

    fn notice(&self, notice: Notice) {
        self.server.notice(notice);
    }

    fn wants_to_stop(&self) -> bool {
        self.is_halted.load(Relaxed)
    }
}

impl<A, T> Errand<A, T> {
    /// The phase under way, with what is done of it and its total.
    pub fn progress(&self) -> Option<(Phase, u64, u64)> {
        let (phase, total) = (*locked(&self.gauge.phase))?;
        Some((phase, self.gauge.done.load(Relaxed).min(total), total))
    }

    pub fn has_ended(&self) -> bool {
        matches!(self.stage, Stage::Ended(_))
    }

    fn copy(&self) -> Errand<A, T> {
        let stage = match &self.stage {
            Stage::Waiting => Stage::Waiting,
            Stage::Running => Stage::Running,
            Stage::Ended(result) => Stage::Ended(result.clone()),
        };
        let (about, owner, gauge) = (self.about.clone(), self.owner.clone(), self.gauge.clone());
        Errand { id: self.id, about, stage, owner, since: self.since, gauge }
    }
}

impl<A: Send + Sync + 'static, T: Send + Sync + 'static> Errands<A, T> {
    pub fn new(store: Store) -> Self {
        let board = Mutex::new(Board { by_id: BTreeMap::new(), is_closed: false });
        Errands { store, shared: Arc::new(Shared { board, changed: Condvar::new() }) }
    }

    /// `work` gets a store that reports its progress, and the errand's id.
    pub fn start(
        &self,
        owner: &str,
        about: A,
        work: impl FnOnce(&Store, Id) -> Result<T, Stop> + Send + 'static,
    ) -> Result<Id, Stop> {
        let mut board = locked(&self.shared.board);
        let mut excess = board.by_id.len().saturating_sub(MOST_REMEMBERED);
        board.by_id.retain(|_, it| {
            let goes = it.has_ended() && (excess > 0 || it.since.elapsed() > REMEMBERED_FOR);
            excess = excess.saturating_sub(goes.into());
            !goes
        });
        if board.is_closed {
            return Err(Failure::Interrupted.into());
        }
        if board.by_id.values().filter(|it| it.owner == owner && !it.has_ended()).count()
            >= MOST_PENDING
        {
            return Err(Refusal::TooManyPending { most: MOST_PENDING }.into());
        }
        let (phase, done, is_halted) = Default::default();
        let gauge = Arc::new(Gauge { phase, done, is_halted, server: self.store.watch.clone() });
        let (id, shared) = (clock::new_operation_id(), self.shared.clone());
        let store = self.store.watched_by(Watch::new(gauge.clone()));
        let run = move || {
            shared.wait_for_a_turn(id);
            let tried = catch_unwind(AssertUnwindSafe(|| {
                store.watch.check()?;
                work(&store, id)
            }));
            shared.set(id, Stage::Ended(Arc::new(tried.unwrap_or(Err(Failure::Crashed.into())))));
        };
        thread::Builder::new()
            .stack_size(Limits::STACK_BYTES)
            .spawn(run)
            .reading(self.store.root())?;
        let (about, owner, since) = (Arc::new(about), owner.to_owned(), Instant::now());
        board.by_id.insert(id, Errand { id, about, stage: Stage::Waiting, owner, since, gauge });
        Ok(id)
    }

    /// Oldest first.
    pub fn of(&self, owner: &str) -> Vec<Errand<A, T>> {
        let board = locked(&self.shared.board);
        board.by_id.values().filter(|it| it.owner == owner).map(Errand::copy).collect()
    }

    /// It ends at its next safe point, unless it is already past its commit.
    pub fn cancel(&self, id: Id) {
        if let Some(errand) = locked(&self.shared.board).by_id.get(&id) {
            errand.gauge.is_halted.store(true, Relaxed);
        }
        self.shared.changed.notify_all();
    }

    pub fn wait_for(&self, id: Id, patience: Duration) {
        let is_on =
            |board: &mut Board<A, T>| board.by_id.get(&id).is_some_and(|it| !it.has_ended());
        drop(self.shared.changed.wait_timeout_while(locked(&self.shared.board), patience, is_on));
    }

    /// Cancels them all, and waits until they have ended.
    pub fn stop(&self) {
        let mut board = locked(&self.shared.board);
        board.is_closed = true;
        board.by_id.values().for_each(|it| it.gauge.is_halted.store(true, Relaxed));
        self.shared.changed.notify_all();
        drop(self.shared.changed.wait_while(board, |it| !it.by_id.values().all(Errand::has_ended)));
    }
}

impl<A, T> Shared<A, T> {
    fn wait_for_a_turn(&self, id: Id) {
        let must_wait = |board: &mut Board<A, T>| {
            let running = board.by_id.values().filter(|it| matches!(it.stage, Stage::Running));
            running.count() >= AT_ONCE && !board.by_id[&id].gauge.wants_to_stop()
        };
        let waited = self.changed.wait_while(locked(&self.board), must_wait);
        let mut board = waited.unwrap_or_else(PoisonError::into_inner);
        board.by_id.entry(id).and_modify(|it| it.stage = Stage::Running);
    }

    fn set(&self, id: Id, stage: Stage<T>) {
        locked(&self.board).by_id.entry(id).and_modify(|it| it.stage = stage);
        self.changed.notify_all();
    }
}
