//! Runs operations in the background, for the doors that answer before the work is done, and joins
//! those that a door needs together, since they do not import each other.
//!
//! A job is on disk from the moment that it is accepted until its operation is in the journal.
//! Operations are all or nothing, so a job that is paused, stopped or killed simply runs again.

mod board;
mod copies;
pub mod errands;
mod inquiry;
pub mod issuance;
mod job;
pub mod obstacles;
pub mod proofs;
pub mod referentials;
pub mod requests;
mod schedule;
mod task;
pub mod uploads;
mod worker;
mod workflows;

use std::io::Read;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use board::Board;
pub use board::ForcedPause;
pub use inquiry::{InquiryTask, Picking};
use job::Job;
pub use job::{Pace, Progress};
pub use referentials::after_rules;
pub use task::{DipTask, IngestTask, Task};
pub use workflows::workflows;

use crate::access::Scope;
use crate::failure::{AtPath, Result};
use crate::model::{Id, Limits, Tenant};
use crate::refusal::{Refusal, Stop};
use crate::runtime::locked;
use crate::store::Store;
use crate::store::queue::Queue;
use crate::upkeep::Chore;
use crate::watch::Notice;
use crate::wording::Lang;

/// For each tenant.
const MOST_PENDING: usize = 1000;
/// How long a package waits for its caller.
pub const DELIVERY_DAYS: u64 = 7;
/// One can read its package while the other commits.
const WORKERS: usize = 2;

pub struct Jobs {
    shared: Arc<Shared>,
    threads: Mutex<Vec<JoinHandle<()>>>,
}

struct Shared {
    store: Store,
    lang: Lang,
    queue: Queue,
    board: Board,
}

impl Jobs {
    /// Takes up the jobs that an earlier process left.
    pub fn start(store: Store, lang: Lang) -> Result<Jobs, Stop> {
        let queue = Queue::take(&store)?.ok_or(Refusal::AlreadyServed)?;
        let board = Board::default();
        for (path, note) in queue.left_over()? {
            match Job::read(&note) {
                Some(job) => board.add(job),
                None => store.watch.notice(Notice::UnreadableJob { path }),
            }
        }
        let shared = Arc::new(Shared { store, lang, queue, board });
        let spawn = |work: fn(&Shared)| {
            let (own, builder) = (shared.clone(), thread::Builder::new());
            builder.stack_size(Limits::STACK_BYTES).spawn(move || work(&own))
        };
        let background: [fn(&Shared); 4] = [
            Shared::tidy,
            |it| it.keep_up(Chore::Seal),
            |it| it.keep_up(Chore::Sync),
            |it| it.keep_up(Chore::Audit),
        ];
        let threads = (0..WORKERS).map(|_| spawn(Shared::serve)).chain(background.map(spawn));
        let threads = threads.collect::<std::io::Result<_>>().reading(shared.store.root())?;
        Ok(Jobs { shared, threads: Mutex::new(threads) })
    }

    /// On `Ok(Ok(()))` the job and its upload are on disk. The inner error is the sender's.
    pub fn submit(
        &self,
        scope: &Scope,
        task: Task,
        pace: Pace,
        upload: Option<&mut dyn Read>,
    ) -> Result<std::io::Result<()>, Stop> {
        let Shared { queue, board, .. } = &*self.shared;
        if board.count(scope.tenant) >= MOST_PENDING {
            return Err(Refusal::TooManyPending { most: MOST_PENDING }.into());
        }
        let is_held = pace == Pace::Resume && board.holds_back(scope.tenant, task.names().1);
        let job = Job::new(scope, task, if is_held { Pace::Next } else { pace });
        let keep = || -> Result<std::io::Result<()>> {
            match upload.map(|upload| queue.receive(job.id, upload)).transpose()? {
                Some(Err(error)) => Ok(Err(error)),
                _ => job.save(queue).map(Ok),
            }
        };
        let kept = keep();
        match kept {
            Ok(Ok(())) => board.add(job),
            // What cannot be removed now has no note, and goes at the next start.
            _ => drop(queue.remove(job.id)),
        }
        Ok(kept?)
    }

    /// For a short task with no upload, whose caller waits.
    pub fn run_at_once(&self, store: &Store, scope: &Scope, task: &Task) -> Result<(), Stop> {
        let upload = self.shared.queue.upload(scope.operation_id());
        task.run(&task::Run { store, scope, upload: &upload, lang: self.shared.lang })
    }

    /// `None` once it has ended. Ask this before the logbook, and no job is missed by both.
    pub fn progress(&self, tenant: Tenant, id: Id) -> Option<Progress> {
        self.shared.board.progress(tenant, id)
    }

    /// Oldest first.
    pub fn pending(&self, tenant: Tenant) -> Vec<Progress> {
        self.shared.board.pending(tenant)
    }

    /// False if the job has ended. A pause or a cancellation waits until it has taken effect.
    pub fn steer(&self, tenant: Tenant, id: Id, pace: Pace) -> Result<bool> {
        const PATIENCE: Duration = Duration::from_secs(20);
        let Shared { queue, board, .. } = &*self.shared;
        if !board.steer(tenant, id, pace, queue)? {
            return Ok(false);
        }
        // Both workers may be busy for hours.
        if let Some(turn) = (pace == Pace::Cancel).then(|| board.claim(id)).flatten() {
            self.shared.work(turn);
        }
        if matches!(pace, Pace::Pause | Pace::Cancel) {
            board.wait_until_idle(id, PATIENCE);
        }
        Ok(true)
    }

    /// For work that a door does itself, and that must end like a job's at [`Jobs::stop`].
    pub fn store_until_stop(&self) -> Store {
        self.shared.listening_to(self.shared.board.signals.clone())
    }

    /// It holds until it is lifted, or until the process ends.
    pub fn force_pause(&self, pause: ForcedPause, is_on: bool) {
        self.shared.board.force_pause(pause, is_on);
    }

    /// Lets the commits in hand end. All other work waits on disk for the next start.
    pub fn stop(&self) {
        self.shared.board.close();
        let mut threads = locked(&self.threads);
        threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

impl Shared {
    fn tidy(&self) {
        const BEAT: Duration = Duration::from_secs(5);
        const BEATS_A_ROUND: usize = 12;
        for beat in (0..BEATS_A_ROUND).cycle() {
            if beat == 0 {
                self.board.retry_stalled();
                // The next round tries again.
                let kept_for = Duration::from_secs(DELIVERY_DAYS * 86_400);
                let _ = self.store.drop_deliveries(kept_for);
                let _ = self.store.drop_drafts(kept_for);
            }
            if self.board.closes_within(BEAT) {
                return;
            }
            self.store.cool();
        }
    }
}
