//! The jobs that have not ended, and whose turn it is.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::job::{Job, Pace, Progress};
use crate::failure::Result;
use crate::model::{Id, Tenant};
use crate::runtime::locked;
use crate::store::ADMIN_TENANT;
use crate::store::queue::Queue;

/// The new jobs that it matches pause after their first step. `None` matches all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForcedPause {
    /// Only that tenant, or the administration tenant, can lift it.
    pub by: Tenant,
    pub tenant: Option<Tenant>,
    pub process: Option<String>,
}

/// How a running job hears that it should end.
#[derive(Default)]
pub struct Signals {
    /// Its caller paused it or cancelled it.
    pub halt: AtomicBool,
    pub closing: AtomicBool,
}

/// The right to run a job.
pub struct Turn {
    pub job: Job,
    pub signals: Arc<Signals>,
}

/// How a turn ended.
pub enum Ending {
    Logged,
    /// The step that was asked for is done.
    Stepped,
    Interrupted,
    Stalled,
}

struct Row {
    job: Job,
    running: Option<Arc<Signals>>,
    /// The pace changed during the turn.
    was_steered: bool,
    is_stalled: bool,
}

#[derive(Default)]
struct Rows {
    /// Ids rise with time, so this is the order of arrival.
    by_id: BTreeMap<Id, Row>,
    pauses: Vec<ForcedPause>,
    is_closed: bool,
}

#[derive(Default)]
pub struct Board {
    rows: Mutex<Rows>,
    changed: Condvar,
    /// For the work that is no job.
    pub signals: Arc<Signals>,
}

impl Row {
    fn is_ready(&self) -> bool {
        self.running.is_none() && !self.is_stalled && self.job.pace != Pace::Pause
    }

    fn start(&mut self) -> Turn {
        self.was_steered = false;
        Turn { job: self.job.clone(), signals: self.running.insert(Arc::default()).clone() }
    }

    fn progress(&self) -> Progress {
        self.job.progress(self.running.is_some(), self.is_stalled)
    }
}

impl Board {
    fn rows(&self) -> MutexGuard<'_, Rows> {
        locked(&self.rows)
    }

    pub fn count(&self, tenant: Tenant) -> usize {
        self.rows().by_id.values().filter(|row| row.job.scope.tenant == tenant).count()
    }

    pub fn add(&self, job: Job) {
        let row = Row { job, running: None, was_steered: false, is_stalled: false };
        self.rows().by_id.insert(row.job.id, row);
        self.changed.notify_all();
    }

    pub fn progress(&self, tenant: Tenant, id: Id) -> Option<Progress> {
        self.rows().by_id.get(&id).filter(|row| row.job.scope.tenant == tenant).map(Row::progress)
    }

    pub fn pending(&self, tenant: Tenant) -> Vec<Progress> {
        let rows = self.rows();
        rows.by_id
            .values()
            .filter(|row| row.job.scope.tenant == tenant)
            .map(Row::progress)
            .collect()
    }

    /// Waits for a job. `None` once the board is closed.
    pub fn next_turn(&self) -> Option<Turn> {
        let mut rows = self.rows();
        while !rows.is_closed {
            if let Some(row) = rows.by_id.values_mut().find(|row| row.is_ready()) {
                return Some(row.start());
            }
            rows = self.changed.wait(rows).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    pub fn claim(&self, id: Id) -> Option<Turn> {
        self.rows().by_id.get_mut(&id).filter(|row| row.is_ready()).map(Row::start)
    }

    /// Notes on disk that a run begins, so that a job that kills the process cannot do so for ever.
    pub fn count_attempt(&self, id: Id, queue: &Queue) -> Result<()> {
        let mut rows = self.rows();
        let Some(Row { job, .. }) = rows.by_id.get_mut(&id) else { return Ok(()) };
        job.attempts = job.attempts.saturating_add(1);
        job.save(queue)
    }

    /// A note that cannot be written or removed now only makes the next start look again.
    pub fn end_turn(&self, ran: Job, ending: Ending, queue: &Queue) {
        if let Ending::Logged = ending {
            self.rows().by_id.remove(&ran.id);
            self.changed.notify_all();
            let _ = queue.remove(ran.id);
        } else if let Some(row) = self.rows().by_id.get_mut(&ran.id) {
            let is_over = matches!(ending, Ending::Stepped) && !row.was_steered;
            row.job = Job { pace: if is_over { Pace::Pause } else { row.job.pace }, ..ran };
            (row.running, row.is_stalled) = (None, matches!(ending, Ending::Stalled));
            let _ = row.job.save(queue);
            self.changed.notify_all();
        }
    }

    /// False if there is no such job. A cancellation cannot be taken back.
    pub fn steer(&self, tenant: Tenant, id: Id, pace: Pace, queue: &Queue) -> Result<bool> {
        let mut rows = self.rows();
        let row = rows.by_id.get_mut(&id).filter(|row| row.job.scope.tenant == tenant);
        let Some(row) = row else { return Ok(false) };
        if row.job.pace != Pace::Cancel && row.job.pace != pace {
            let steered = Job { pace, ..row.job.clone() };
            steered.save(queue)?;
            (row.job, row.was_steered) = (steered, true);
            if let Some(signals) = row.running.as_ref().filter(|_| pace != Pace::Resume) {
                signals.halt.store(true, Relaxed);
            }
        }
        row.is_stalled = false;
        self.changed.notify_all();
        Ok(true)
    }

    pub fn wait_until_idle(&self, id: Id, patience: Duration) {
        let is_busy = |rows: &mut Rows| {
            rows.by_id.get(&id).is_some_and(|it| it.running.is_some() || it.is_ready())
        };
        drop(self.changed.wait_timeout_while(self.rows(), patience, is_busy));
    }

    pub fn retry_stalled(&self) {
        self.rows().by_id.values_mut().for_each(|row| row.is_stalled = false);
        self.changed.notify_all();
    }

    /// Lifting a pause lifts the narrower ones too.
    pub fn force_pause(&self, pause: ForcedPause, is_on: bool) {
        let pauses = &mut self.rows().pauses;
        let lifts = |it: &ForcedPause| {
            [it.by, ADMIN_TENANT].contains(&pause.by)
                && pause.covers(it.tenant, it.process.as_deref())
        };
        pauses.retain(|it| if is_on { *it != pause } else { !lifts(it) });
        pauses.extend(is_on.then_some(pause));
    }

    pub fn holds_back(&self, tenant: Tenant, process: &str) -> bool {
        self.rows().pauses.iter().any(|pause| pause.covers(Some(tenant), Some(process)))
    }

    pub fn close(&self) {
        let mut rows = self.rows();
        rows.is_closed = true;
        let running = rows.by_id.values().filter_map(|row| row.running.as_ref());
        running.chain([&self.signals]).for_each(|signals| signals.closing.store(true, Relaxed));
        self.changed.notify_all();
    }

    pub fn closes_within(&self, time: Duration) -> bool {
        let waited = self.changed.wait_timeout_while(self.rows(), time, |rows| !rows.is_closed);
        waited.unwrap_or_else(PoisonError::into_inner).0.is_closed
    }
}

impl ForcedPause {
    fn covers(&self, tenant: Option<Tenant>, process: Option<&str>) -> bool {
        (self.tenant.is_none() || self.tenant == tenant)
            && (self.process.is_none() || self.process.as_deref() == process)
    }
}
