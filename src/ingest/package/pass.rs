//! What the threads that read one package share: its results, and the reasons to stop.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use super::fault::MOST_FAULTS;
use super::{Fault, Flaw, Hint, Intake};
use crate::digest::Algorithm;
use crate::failure::{Failure, Result};
use crate::format::Evidence;
use crate::model::StoredBytes;
use crate::runtime::locked;

/// How much more is read of a package that is already refused. A small one thus gets all its
/// faults listed, and a huge one a quick answer.
pub const GRACE: u64 = 32 << 20;

/// Why some reading did not reach its end.
pub enum Halt<Bad = Flaw> {
    /// The package is at fault.
    Bad(Bad),
    Failed(Failure),
    /// For a reason that another thread holds.
    Stopped,
}

impl From<Flaw> for Halt<Flaw> {
    fn from(flaw: Flaw) -> Self {
        Halt::Bad(flaw)
    }
}

impl From<Fault> for Halt<Fault> {
    fn from(fault: Fault) -> Self {
        Halt::Bad(fault)
    }
}

impl<Bad> From<Failure> for Halt<Bad> {
    fn from(failure: Failure) -> Self {
        Halt::Failed(failure)
    }
}

impl Halt<Flaw> {
    pub fn of(self, file: &str) -> Halt<Fault> {
        match self {
            Halt::Bad(flaw) => Halt::Bad(flaw.of(file)),
            Halt::Failed(failure) => Halt::Failed(failure),
            Halt::Stopped => Halt::Stopped,
        }
    }
}

/// What was learnt of a file.
pub struct Measured {
    pub bytes: StoredBytes,
    /// The digest that the hint asked for, unless that was SHA-512.
    pub hinted: Option<(Algorithm, Box<[u8]>)>,
    pub evidence: Evidence,
}

pub struct Pass<'a> {
    pub path: &'a Path,
    pub intake: &'a Intake<'a>,
    pub hint: Hint,
    /// False if the watch counts compressed bytes.
    advances_watch: bool,
    /// Whether it reads on to the end, however many files are flawed.
    pub is_thorough: bool,
    stopped: AtomicBool,
    has_flaws: AtomicBool,
    read_since_flaw: AtomicU64,
    findings: Mutex<Findings>,
}

#[derive(Default)]
pub struct Findings {
    /// By the number of the file.
    pub measured: Vec<Option<Measured>>,
    pub flaws: Vec<(usize, Flaw)>,
    failure: Option<Failure>,
}

impl<'a> Pass<'a> {
    pub fn new(path: &'a Path, intake: &'a Intake<'a>, advances_watch: bool) -> Pass<'a> {
        Pass {
            path,
            intake,
            hint: Hint::default(),
            advances_watch,
            is_thorough: false,
            stopped: AtomicBool::new(false),
            has_flaws: AtomicBool::new(false),
            read_since_flaw: AtomicU64::new(0),
            findings: Mutex::default(),
        }
    }

    /// Called before each piece is read.
    pub fn step(&self, bytes: usize) -> Result<(), Halt> {
        self.intake.watch.check()?;
        if self.advances_watch {
            self.intake.watch.advance(bytes as u64);
        }
        if self.has_flaws.load(Relaxed)
            && self.read_since_flaw.fetch_add(bytes as u64, Relaxed) > GRACE
        {
            self.stop();
        }
        if self.is_stopped() { Err(Halt::Stopped) } else { Ok(()) }
    }

    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    pub fn record(&self, file: usize, measured: Measured) {
        let all = &mut self.findings().measured;
        if all.len() <= file {
            all.resize_with(file + 1, || None);
        }
        all[file] = Some(measured);
    }

    /// Notes why a file has no measure.
    pub fn give_up(&self, file: usize, halt: Halt) {
        match halt {
            Halt::Bad(flaw) if self.is_thorough => self.findings().flaws.push((file, flaw)),
            Halt::Bad(flaw) => {
                self.has_flaws.store(true, Relaxed);
                let flaws = &mut self.findings().flaws;
                flaws.push((file, flaw));
                if flaws.len() >= MOST_FAULTS {
                    self.stop();
                }
            }
            Halt::Failed(failure) => self.fail(failure),
            Halt::Stopped => {}
        }
    }

    pub fn fail(&self, failure: Failure) {
        self.findings().failure.get_or_insert(failure);
        self.stop();
    }

    pub fn finish(self) -> Result<Findings> {
        let mut findings = std::mem::take(&mut *self.findings());
        findings.flaws.sort_by_key(|(file, _)| *file);
        if !self.is_thorough {
            findings.flaws.truncate(MOST_FAULTS);
        }
        findings.failure.take().map_or(Ok(findings), Err)
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        locked(&self.findings)
    }
}
