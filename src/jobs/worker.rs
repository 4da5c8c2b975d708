//! One turn of one job.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Shared;
use super::board::{Ending, Signals, Turn};
use super::job::{Job, Pace};
use super::task::{Run, Task};
use crate::access::Scope;
use crate::failure::Failure;
use crate::model::Outcome;
use crate::model::operation::Event;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::watch::{Notice, Observer, Phase, Watch};

const MOST_ATTEMPTS: u8 = 3;

struct Listening {
    signals: Arc<Signals>,
    is_committing: AtomicBool,
    server: Watch,
}

impl Observer for Listening {
    fn begin(&self, phase: Phase, _total: u64) {
        self.is_committing.store(phase == Phase::Indexing, Relaxed);
    }

    fn notice(&self, notice: Notice) {
        self.server.notice(notice);
    }

    fn wants_to_stop(&self) -> bool {
        let Signals { halt, closing } = &*self.signals;
        halt.load(Relaxed) || (closing.load(Relaxed) && !self.is_committing.load(Relaxed))
    }
}

impl Shared {
    pub(super) fn listening_to(&self, signals: Arc<Signals>) -> Store {
        let server = self.store.watch.clone();
        let listening = Listening { signals, is_committing: AtomicBool::new(false), server };
        self.store.watched_by(Watch::new(Arc::new(listening)))
    }

    pub(super) fn serve(&self) {
        while let Some(turn) = self.board.next_turn() {
            self.work(turn);
        }
    }

    pub(super) fn work(&self, Turn { mut job, signals }: Turn) {
        let store = self.listening_to(signals);
        let (scope, upload) = (job.scope.clone(), self.queue.upload(job.id));
        let run = Run { store: &store, scope: &scope, upload: &upload, lang: self.lang };

        let tried = catch_unwind(AssertUnwindSafe(|| self.advance(&mut job, &run)));
        let ending = match tried.unwrap_or(Err(Failure::Crashed.into())) {
            Ok(Some(ending)) => ending,
            _ if self.is_logged(&job) => Ending::Logged,
            Err(Stop::Failed(Failure::Interrupted)) => Ending::Interrupted,
            Err(why) => match catch_unwind(AssertUnwindSafe(|| job.task.give_up(&run, &why))) {
                Ok(Ok(())) => Ending::Logged,
                Ok(Err(Failure::Interrupted)) => Ending::Interrupted,
                _ => Ending::Stalled,
            },
            Ok(None) => Ending::Stalled,
        };
        self.board.end_turn(job, ending, &self.queue);
    }

    /// `None` once the task has run, which does not prove that it was logged.
    fn advance(&self, job: &mut Job, run: &Run) -> Result<Option<Ending>, Stop> {
        // The last process may have died between the commit and the removal of the note.
        if self.is_logged(job) {
            return Ok(Some(Ending::Logged));
        }
        if job.pace == Pace::Cancel {
            return Err(Refusal::Cancelled.into());
        }
        if job.attempts >= MOST_ATTEMPTS {
            return Err(Failure::Crashed.into());
        }
        self.board.count_attempt(job.id, &self.queue)?;
        if job.pace != Pace::Resume && step(job, run)? {
            return Ok(Some(Ending::Stepped));
        }
        if matches!(job.task, Task::Preservation(_)) && lacks_its_means(job, run)? {
            return Ok(Some(Ending::Stepped));
        }
        job.task.run(run).map(|()| None)
    }

    fn is_logged(&self, job: &Job) -> bool {
        let found = Scope::owner(job.scope.tenant)
            .read(&self.store, |view| Ok(view.find_operation(job.id)?.is_some()));
        found.unwrap_or(false)
    }
}

fn rehearse(job: &mut Job, run: &Run) -> Result<(), Stop> {
    let events = job.task.rehearse(run)?;
    job.rehearsed = events.chunk_by(|_, next| !next.is_step()).map(<[_]>::to_vec).collect();
    Ok(())
}

/// A missing scenario or griffin can be supplied, so the job pauses rather than ends.
fn lacks_its_means(job: &mut Job, run: &Run) -> Result<bool, Stop> {
    rehearse(job, run)?;
    job.steps_done = job.rehearsed.len();
    Ok(job.rehearsed.iter().flatten().any(|event| event.outcome() == Outcome::Fatal))
}

/// Goes one check further. False if that check refuses, or if none is left: the task then runs
/// whole, since all its other steps are one commit.
fn step(job: &mut Job, run: &Run) -> Result<bool, Stop> {
    let wanted = if job.pace == Pace::Next { job.steps_done + 1 } else { job.steps_done.max(1) };
    let refuses = |steps: &[Vec<Event>]| {
        steps.iter().take(wanted).flatten().any(|event| !event.outcome().is_accepted())
    };
    if job.pace == Pace::Replay || job.rehearsed.is_empty() || refuses(&job.rehearsed) {
        rehearse(job, run)?;
    }
    let goes_on = wanted <= job.rehearsed.len() && !refuses(&job.rehearsed);
    if goes_on {
        job.steps_done = wanted;
    }
    Ok(goes_on)
}
