//! Standard error: notices, the progress bar, and Ctrl-C.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use super::output::printable;
use crate::runtime::locked;
use crate::watch::{Notice, Observer, Phase};
use crate::wording::{Lang, report, size};

/// The shell's status for a program that Ctrl-C ended.
pub const INTERRUPTED: u8 = 130;

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

pub struct Terminal {
    lang: Lang,
    shows_progress: bool,
    started: Instant,
    done: AtomicU64,
    progress: Mutex<Progress>,
    is_stopping: AtomicBool,
}

enum Progress {
    Idle,
    Unseen { phase: Phase, total: u64 },
    Shown(ProgressBar),
}

impl Terminal {
    pub fn new(lang: Lang) -> Terminal {
        Terminal {
            lang,
            shows_progress: io::stderr().is_terminal(),
            started: Instant::now(),
            done: AtomicU64::new(0),
            progress: Mutex::new(Progress::Idle),
            is_stopping: AtomicBool::new(false),
        }
    }

    /// From now on Ctrl-C lets the work clean up. A second one does not wait, which is safe too.
    pub fn catch_interrupts(self: &Arc<Self>) {
        let terminal = self.clone();
        // Without a handler the signal kills the process, which the store is built to survive.
        let _ = ctrlc::set_handler(move || {
            if terminal.is_stopping.swap(true, Relaxed) {
                std::process::exit(INTERRUPTED.into());
            }
        });
    }

    pub fn say(&self, message: &str, detail: Option<&str>) {
        let mut text = format!("archive: {}\n", printable(message));
        text.extend(detail.map(|detail| format!("  {}\n", printable(detail))));
        // With standard error gone there is nobody left to tell.
        let write = || drop(io::stderr().write_all(text.as_bytes()));
        match &*self.progress() {
            Progress::Shown(bar) => bar.suspend(write),
            _ => write(),
        }
    }

    /// Takes the bar away, before a result is printed.
    pub fn clear(&self) {
        if let Progress::Shown(bar) = std::mem::replace(&mut *self.progress(), Progress::Idle) {
            bar.finish_and_clear();
        }
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        locked(&self.progress)
    }

    fn bar(&self, phase: Phase, total: u64) -> ProgressBar {
        let lang = self.lang;
        let (template, length) = match phase {
            Phase::Listing => ("{prefix} {pos}", None),
            _ => ("{prefix} {wide_bar} {amounts}, {eta} {msg}", Some(total)),
        };
        let amounts = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
            let [done, all, rate] =
                [state.pos().min(total), total, state.per_sec() as u64].map(|it| size(it, lang));
            let _ = match phase {
                Phase::Verifying => write!(out, "{} / {}", state.pos(), report::units(total, lang)),
                _ => write!(out, "{done} / {all}, {rate}/s"),
            };
        };
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        let style = style.with_key("amounts", amounts);
        length
            .map_or_else(ProgressBar::no_length, ProgressBar::new)
            .with_style(style)
            .with_prefix(report::phase(phase, self.lang))
            .with_message(report::time_left(self.lang))
    }
}

impl Observer for Terminal {
    fn begin(&self, phase: Phase, total: u64) {
        if self.shows_progress {
            self.clear();
            self.done.store(0, Relaxed);
            *self.progress() = Progress::Unseen { phase, total };
        }
    }

    fn advance(&self, amount: u64) {
        if !self.shows_progress {
            return;
        }
        let done = self.done.fetch_add(amount, Relaxed) + amount;
        // Workers must not queue for a bar that another is drawing.
        let Ok(mut progress) = self.progress.try_lock() else { return };
        match &*progress {
            Progress::Shown(bar) => bar.set_position(done),
            Progress::Unseen { phase, total } if self.started.elapsed() > PATIENCE => {
                let bar = self.bar(*phase, *total).with_position(done);
                bar.reset_eta();
                *progress = Progress::Shown(bar);
            }
            _ => {}
        }
    }

    fn notice(&self, notice: Notice) {
        self.say(&report::notice(&notice, self.lang), None);
    }

    fn wants_to_stop(&self) -> bool {
        self.is_stopping.load(Relaxed)
    }
}
